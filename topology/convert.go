package topology

import "github.com/batlab/batlab/topology/internal/format"

// The packages for file formats cannot import this one, so graphs pass to and
// from them as a format.Network.

func fromNetwork(network *format.Network) (*Graph, error) {
	nodes, details := make([]Node, len(network.Nodes)), make([]Details, len(network.Nodes))
	for id, n := range network.Nodes {
		nodes[id] = Node{n.Name, (*Point)(n.Position)}
		details[id] = Details{
			n.ID, n.Clients, n.IsGateway, n.IsServer, n.Domain, n.Settings, n.Gateway, n.NextHop, n.MissingGateway, n.MissingNextHop, (*Coordinates)(n.Location),
		}
	}
	connections := make([]Connection, len(network.Connections))
	for i, c := range network.Connections {
		connections[i] = Connection{c.A, c.B, c.AToB, c.BToA, LinkType(c.Type), c.Interfaces[0], c.Interfaces[1], c.Rates[0], c.Rates[1], c.Penalties[0], c.Penalties[1]}
	}
	g, err := FromConnections(nodes, connections)
	if err != nil {
		return nil, err
	}
	return g.WithDetails(details)
}

func (g *Graph) network() *format.Network {
	network := &format.Network{}
	for id, d := range g.AllDetails() {
		network.Nodes = append(network.Nodes, format.Node{
			Name: g.Name(id), ID: d.FileID, Position: (*format.Point)(g.nodes[id].Position), Location: (*format.Coordinates)(d.Location),
			Clients: d.Clients, IsGateway: d.IsGateway, Gateway: d.Gateway, NextHop: d.NextHop,
			MissingGateway: d.MissingGateway, MissingNextHop: d.MissingNextHop, IsServer: d.IsServer, Domain: d.Domain, Settings: d.Settings,
		})
	}
	for _, c := range g.Connections() {
		medium := format.Medium{
			Type: string(c.Type), Interfaces: [2]string{c.InterfaceA, c.InterfaceB},
			Rates: [2]float64{c.RateA, c.RateB}, Penalties: [2]Optional{c.PenaltyA, c.PenaltyB},
		}
		network.Connections = append(network.Connections, format.Connection{A: c.A, B: c.B, AToB: c.AToB, BToA: c.BToA, Medium: medium})
	}
	return network
}
