package batadv

import (
	"fmt"
	"net/netip"
	"strings"
)

// fastdKeys are in fastd's hexadecimal.
type fastdKeys struct{ secret, public string }

// parseFastdKeys reads the output of fastd --generate-key.
func parseFastdKeys(output string) (fastdKeys, error) {
	var k fastdKeys
	if _, err := fmt.Sscanf(output, "Secret: %s\nPublic: %s", &k.secret, &k.public); err != nil {
		return k, fmt.Errorf("fastd gave no keys but %q: %w", output, err)
	}
	return k, nil
}

// fastdAddress gives each node a loopback address of its own, so that a filter
// can tell the tunnels apart.
func fastdAddress(node int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 1, byte(node), 1}), 10000)
}

// peerName holds both ends of a session, as all nodes write to one log.
const peerName = "%d-%d"

// fastdConfig returns the settings of a node. A router knows all servers and
// keeps one, and a server waits for all routers.
func fastdConfig(c Case, node int, tap string, keys map[int]fastdKeys) string {
	var config strings.Builder
	fmt.Fprintf(&config, "log level info;\nmode tap;\nmethod \"null\";\ninterface %q;\nbind %s;\nsecret %q;\n",
		tap, fastdAddress(node), keys[node].secret)
	if c.Nodes[node].Server {
		for _, router := range c.uplinkRouters() {
			fmt.Fprintf(&config, "peer %q { key %q; }\n", fmt.Sprintf(peerName, node, router), keys[router].public)
		}
		return config.String()
	}
	config.WriteString("peer limit 1;\n")
	for _, server := range c.servers() {
		fmt.Fprintf(&config, "peer %q { key %q; remote %s; }\n", fmt.Sprintf(peerName, node, server), keys[server].public, fastdAddress(server))
	}
	return config.String()
}

// noteSession takes in a line of fastd's log, if it tells of a session.
func (n *network) noteSession(line string) {
	var session pair
	var state string
	_, rest, _ := strings.Cut(line, "connection with ")
	if _, err := fmt.Sscanf(rest, "<"+peerName+"> %s", &session.source, &session.destination, &state); err == nil {
		n.sessions[session] = state == "established."
	}
}
