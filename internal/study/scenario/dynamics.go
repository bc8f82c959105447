package scenario

import (
	"cmp"
	"errors"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/batlab/batlab/sim"
)

// eventKinds gives the number of nodes that each kind of event names.
var eventKinds = map[sim.EventKind]int{
	sim.LinkDown: 2, sim.LinkUp: 2, sim.LinkQuality: 2, sim.NodeStop: 1, sim.NodeStart: 1, sim.NodeRestart: 1,
	sim.UplinkDown: 1, sim.UplinkUp: 1,
}

func (s *Scenario) readEvent(node *yaml.Node) error {
	var e sim.Event
	f := numberFields{"at": &e.At}.fields()
	f["quality"] = func(node *yaml.Node) error {
		values, err := scalars(node, "quality")
		if err == nil {
			e.Quality, err = qualities(values)
		}
		return err
	}
	f["type"], f["interfaces"] = linkType(&e.Type), interfaces(&e.Interfaces[0], &e.Interfaces[1])
	for kind, nodes := range eventKinds {
		f[string(kind)] = func(node *yaml.Node) error {
			names, err := scalars(node, string(kind))
			switch {
			case err != nil:
				return err
			case e.Kind != "":
				return fmt.Errorf("this event is both %s and %s: make it two events", e.Kind, kind)
			case len(names) != nodes:
				return fmt.Errorf("%s takes %s", kind, [...]string{1: "one node, such as a", 2: "two nodes, such as [a, b]"}[nodes])
			}
			e.Kind, e.Node, e.Peer = kind, names[0], append(names, "")[1]
			return nil
		}
	}
	if err := f.read(node, "an event", "at"); err != nil {
		return err
	}
	if e.Kind == "" {
		return errors.New("this event does nothing: add a key such as node-stop or link-down")
	}
	s.Dynamics.Events, s.eventLines = append(s.Dynamics.Events, e), append(s.eventLines, node.Line)
	return nil
}

// qualities takes one value for both directions, or one for each.
func qualities(values []string) (*[2]float64, error) {
	if len(values) > 2 {
		return nil, errors.New("a link has at most two qualities: there, and back")
	}
	there, thereErr := parseQuality(values[0])
	back, backErr := parseQuality(values[len(values)-1])
	return &[2]float64{there, back}, cmp.Or(thereErr, backErr)
}

func churnFields(c *sim.Churn) numberFields {
	return numberFields{"mean-up": &c.MeanUp, "mean-down": &c.MeanDown, "from": &c.From}
}

func (s *Scenario) readChurn(node *yaml.Node) error {
	s.Dynamics.Churn = &sim.Churn{}
	return churnFields(s.Dynamics.Churn).fields().read(node, "churn", "mean-up", "mean-down")
}

func movementFields(m *sim.Movement) numberFields {
	return numberFields{
		"width": &m.Width, "height": &m.Height, "range": &m.Range,
		"speed-min": &m.SpeedMin, "speed-max": &m.SpeedMax, "pause": &m.Pause,
	}
}

func (s *Scenario) readMovement(node *yaml.Node) error {
	m := &sim.Movement{}
	s.Dynamics.Movement = m
	f := movementFields(m).fields()
	f["nodes"] = into(&m.Nodes, "nodes", scalars)
	return f.read(node, "movement", "width", "height", "range", "speed-min", "speed-max")
}
