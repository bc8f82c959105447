package batman

import "unsafe"

// Part selects a piece of a node's state for [Node.Pack] and [Node.Unpack].
// The zero Part is the whole state: the own number, all links and all routes.
type Part struct {
	kind  partKind
	index int
}

type partKind uint8

const (
	wholePart partKind = iota
	seqPart
	linkPart
	routePart
)

// SeqPart selects the node's own sequence number.
func SeqPart() Part { return Part{kind: seqPart} }

// LinkPart selects what is known of the link to one neighbour.
func LinkPart(s Slot) Part { return Part{linkPart, int(s)} }

// RoutePart selects what is known of one originator, its windows included.
func RoutePart(originator NodeID) Part { return Part{routePart, int(originator)} }

func (t *table[L, O, H]) Pack(buf []byte, part Part) []byte {
	switch part.kind {
	case wholePart:
		buf = t.Pack(buf, SeqPart())
		for s := range t.links {
			buf = t.Pack(buf, LinkPart(Slot(s)))
		}
		for o := range t.nodes {
			buf = t.Pack(buf, RoutePart(NodeID(o)))
		}
	case seqPart:
		buf = append(buf, bytesOf(&t.seq, 1)...)
	case linkPart:
		buf = append(buf, bytesOf(&t.links[part.index].state, 1)...)
	case routePart:
		r, row := *t.route(NodeID(part.index)), t.row(NodeID(part.index))
		r.heard = 0
		buf = append(buf, bytesOf(&r, 1)...)
		buf = append(buf, bytesOf(unsafe.SliceData(row), len(row))...)
	}
	return buf
}

func (t *table[L, O, H]) Unpack(data []byte, part Part) []byte {
	switch part.kind {
	case wholePart:
		data = t.Unpack(data, SeqPart())
		for s := range t.links {
			data = t.Unpack(data, LinkPart(Slot(s)))
		}
		for o := range t.nodes {
			data = t.Unpack(data, RoutePart(NodeID(o)))
		}
	case seqPart:
		data = take(bytesOf(&t.seq, 1), data)
	case linkPart:
		l := &t.links[part.index]
		data = take(bytesOf(&l.state, 1), data)
		l.heard = t.now
	case routePart:
		r, row := t.route(NodeID(part.index)), t.row(NodeID(part.index))
		data = take(bytesOf(r, 1), data)
		data = take(bytesOf(unsafe.SliceData(row), len(row)), data)
		r.heard = uint8(t.now)
	}
	return data
}

// take fills field from the front of data, and returns the rest.
func take(field, data []byte) []byte {
	return data[copy(field, data[:len(field)]):]
}

// bytesOf returns the memory of count values. State has no pointers and no
// padding (a test checks each variant), so its bytes are its value.
func bytesOf[T comparable](first *T, count int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(first)), uintptr(count)*unsafe.Sizeof(*first))
}
