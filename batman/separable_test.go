package batman

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"
)

func packLinks(n Node) (packed []byte) {
	for s := range Slot(n.Slots()) {
		packed = n.Pack(packed, LinkPart(s))
	}
	return packed
}

// packRoutes packs all routes but one. A has none to itself.
func packRoutes(n Node, but NodeID) (packed []byte) {
	for id := range NodeID(testNodes) {
		if id != but {
			packed = n.Pack(packed, RoutePart(id))
		}
	}
	return packed
}

// A node is set beside one that forgets every route at once, and a follower of
// each originator that is told nothing but link qualities.
func TestSeparableVariantsKeepTheirContract(t *testing.T) {
	for _, v := range Variants() {
		if _, claims := v.empty().(Separable); !claims {
			continue
		}
		t.Run(v.Name(), rapid.MakeCheck(func(t *rapid.T) {
			p := drawParams(t)
			fresh := func() Separable { return v.NewNode(p, A, testNodes, []NodeID{B, C, D}).(Separable) }
			node, routeless := fresh(), fresh()
			followers := [testNodes]Separable{fresh(), fresh(), fresh(), fresh(), fresh()}
			for range 80 {
				if rapid.IntRange(0, 7).Draw(t, "step") == 0 {
					routes := packRoutes(node, A)
					routeless.Originate()
					if _, changed := node.Originate(); len(changed) > 0 || !bytes.Equal(routes, packRoutes(node, A)) {
						t.Fatal("Originate changed a route")
					}
				} else {
					m := drawOGM(t, p, node.Seq())
					routeless.Forget(m.Originator)
					routeless.Receive(slotOf(m.Sender), &m, new(OGM))
					checkSeparation(t, node, followers[m.Originator], m)
				}
				if node.Seq() != routeless.Seq() || !bytes.Equal(packLinks(node), packLinks(routeless)) {
					t.Fatal("routes had a say in the links")
				}
			}
		}))
	}
}

func checkSeparation(t *rapid.T, node, follower Separable, m OGM) {
	var out, followerOut OGM
	from, links, routes := slotOf(m.Sender), packLinks(node), packRoutes(node, m.Originator)
	d := node.Receive(from, &m, &out)
	direct, echo := m.Sender == m.Originator, m.Originator == A && m.Flags&Direct != 0
	switch {
	case !direct && !echo && !bytes.Equal(links, packLinks(node)):
		t.Fatalf("%+v changed a link", m)
	case !bytes.Equal(routes, packRoutes(node, m.Originator)):
		t.Fatalf("%+v changed the route to another node", m)
	case (d.Relayed() && out.Flags&Direct != 0) != (direct && m.TTL >= 2 && m.Flags&Unidirectional == 0):
		t.Fatalf("%+v was relayed as %+v", m, out)
	}
	if m.Originator != A {
		links = packLinks(follower)
		given := follower.ReceiveGiven(node.LinkQuality(from), from, &m, &followerOut)
		if given != d || followerOut != out || !bytes.Equal(links, packLinks(follower)) {
			t.Fatalf("Receive and ReceiveGiven differ: %s against %s", d.Reason(), given.Reason())
		}
	}
	if part := RoutePart(m.Originator); !bytes.Equal(node.Pack(nil, part), follower.Pack(nil, part)) {
		t.Fatalf("the route after %+v depends on more than its OGMs and their links", m)
	}
}
