package reproduce

import (
	"context"

	"github.com/batlab/batlab/batman"
	"github.com/batlab/batlab/topology"
	"github.com/batlab/batlab/verify"
)

// addProperties checks the paper's three properties on its ring, with no reduction.
func (r *Report) addProperties(ctx context.Context, o Options) error {
	for _, variant := range []string{literal, alternative} {
		result, err := check(ctx, "ring:4", variant, verify.Rounds, verify.Options{Unreduced: true, Jobs: o.Jobs})
		if err != nil {
			return err
		}
		for _, f := range result.Properties {
			r.Claims = append(r.Claims, Claim{
				Key: f.Name, Label: f.Name + " on ring:4", Variant: variant, Published: string(verify.Holds),
				Verdict: string(f.Verdict), Criterion: Verdict, Agrees: new(f.Verdict == verify.Holds),
			})
		}
	}
	return nil
}

func check(ctx context.Context, spec, variant string, schedule verify.Schedule, o verify.Options) (*verify.Result, error) {
	m := verify.Model{Settings: verify.Paper()}
	m.Settings.Schedule = schedule
	var err error
	if m.Topology, err = topology.Generate(spec, 0); err != nil {
		return nil, err
	}
	if m.Variant, err = batman.Lookup(variant); err != nil {
		return nil, err
	}
	result, err := verify.Check(ctx, m, o)
	if err != nil {
		return nil, err
	}
	return result, ctx.Err()
}
