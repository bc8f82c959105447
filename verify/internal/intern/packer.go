package intern

import "github.com/batlab/batlab/batman"

// Packer turns a node's state into a short string. Packed states are mostly
// zeros, so each run of zeros is stored as a zero and its length.
type Packer struct{ plain, short []byte }

// Pack returns a part of a node's state.
func (p *Packer) Pack(node *batman.Driver, part batman.Part) string {
	p.plain, p.short = node.Pack(p.plain[:0], part), p.short[:0]
	for i := 0; i < len(p.plain); {
		start := i
		for i < len(p.plain) && i-start < 255 && p.plain[i] == 0 {
			i++
		}
		if i > start {
			p.short = append(p.short, 0, byte(i-start))
		} else {
			p.short, i = append(p.short, p.plain[i]), i+1
		}
	}
	return string(p.short)
}

// Unpack sets a part of a node's state to what Pack returned.
func (p *Packer) Unpack(node *batman.Driver, part batman.Part, packed string) {
	p.plain = p.plain[:0]
	for i := 0; i < len(packed); i++ {
		if packed[i] != 0 {
			p.plain = append(p.plain, packed[i])
		} else {
			i++
			p.plain = append(p.plain, make([]byte, packed[i])...)
		}
	}
	node.Unpack(p.plain, part)
}
