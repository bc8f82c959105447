package batadv

import message "github.com/mdlayher/netlink"

// row is a line of a node's list of originators, or of gateways.
type row struct {
	originator, neighbour port
	// device is the kernel's index of the interface that leads to the neighbour.
	device int
	score  float64
	best   bool
}

// isRoute reports whether the row has the next hop to a primary interface.
func (r row) isRoute() bool { return r.best && r.originator.index == 0 }

func (m *module) list(node int, command uint8) ([]row, error) {
	answers, err := m.ask(node, command, message.Dump, func(*message.AttributeEncoder) {})
	if err != nil {
		return nil, err
	}
	rows := make([]row, len(answers))
	for i, answer := range answers {
		if rows[i], err = decodeRow(answer.Data); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func decodeRow(data []byte) (r row, err error) {
	a, err := message.NewAttributeDecoder(data)
	if err != nil {
		return r, err
	}
	for a.Next() {
		switch a.Type() {
		case attributeOriginator:
			r.originator = portAt(a.Bytes())
		case attributeNeighbour, attributeRouter:
			r.neighbour = portAt(a.Bytes())
		case attributeInterface:
			r.device = int(a.Uint32())
		case attributeTQ:
			r.score = float64(a.Uint8())
		case attributeThroughput:
			r.score = float64(a.Uint32())
		case attributeBest:
			r.best = true
		}
	}
	return r, a.Err()
}

// readDefaultTable adds a node's routes to the primary interfaces of the others.
func (m *module) readDefaultTable(node int, routes map[pair]listedRoute) error {
	rows, err := m.list(node, commandGetOriginators)
	for _, r := range rows {
		if r.isRoute() {
			routes[pair{node, r.originator.node}] = listedRoute{r.neighbour.node, r.score}
		}
	}
	return err
}

// readNeighbours adds the TQs that Gluon reports for a node's links: those of the
// rows whose originator is the neighbour's interface, whether best or not.
func (m *module) readNeighbours(node int, tqs map[hop]float64) error {
	rows, err := m.list(node, commandGetOriginators)
	for _, p := range m.network.ports(node) {
		for _, r := range rows {
			if r.originator == r.neighbour && r.device == m.devices[p].Attrs().Index {
				tqs[hop{p, r.neighbour}] = r.score
			}
		}
	}
	return err
}

// readSelections returns the gateway of each running router that has one. The
// module does not list a gateway to which it has no route.
func (m *module) readSelections() (map[int]selection, error) {
	selections := map[int]selection{}
	for _, router := range m.network.runningRouters() {
		rows, err := m.list(router, commandGetGateways)
		if err != nil {
			return nil, err
		}
		for _, r := range rows {
			if r.best {
				selections[router] = selection{r.originator.node, r.neighbour.node}
			}
		}
	}
	return selections, nil
}
