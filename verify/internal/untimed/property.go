package untimed

// Kind tells the built-in properties apart. Package verify says what each means.
type Kind uint8

// The kinds of property. A Custom one has a predicate.
const (
	Custom Kind = iota
	LoopFree
	LinksDiscovered
	RoutesDiscovered
	OptimalRoutes
)

// Property is something that must hold in every state, or in every final one.
type Property struct {
	Name      string
	Kind      Kind
	Final     bool
	Predicate func(State) bool
}

// State is what properties read, from a search or from a [Run].
type State interface {
	Node(id int) *Node
	// Hops returns a node's best next hops, which the caller must not change.
	Hops(node, destination int) []int
	// Forwards is Hops for the packets of other nodes.
	Forwards(node, destination int) []int
	// Sent returns how often the OGM timer of a node has fired.
	Sent(node int) int
	// Queued returns the length of a node's queue.
	Queued(node int) int
	// Broken returns the links that have failed.
	Broken() []int
	// Stopped reports whether a limit has ended the search that reads the state.
	Stopped() bool
}

// Violation is what is wrong with a state.
type Violation struct {
	// Destination is -1 if the property concerns none.
	Destination int
	// Nodes are a cycle, the ends of a link, or the nodes that lack a route.
	Nodes []int
}
