package format

// Builder is what a reader is given. The reader calls the Collector with what it
// finds, and keeps the State up to date for it.
type Builder struct {
	*State
	Collector
}

// Collector takes the nodes and links of a file. Wherever it takes a name, that is a
// node's id in the file or an address that [Collector.AddAddress] has given the node.
type Collector interface {
	// Find returns the id of the node with a name, or "" if there is none.
	Find(name string) (id string)
	// Node adds a node if it is new, and gives it what it lacks of the attributes.
	Node(name string, a Attributes) (id string, err error)
	// List is Node for an entry of a file's list of nodes, which may have a label and be
	// offline. Among entries with the same id, the first that is online takes precedence.
	List(name string, a Attributes) (id string, err error)
	// AddAddress makes the address of an interface stand for its node. An address that
	// several nodes have stands for none.
	AddAddress(id, address string)
	// Link adds a link with the qualities and the medium that its attributes give, and
	// adds its ends if they are new.
	Link(source, target string, a Attributes, oneWay bool) error
}

// State is what is known about the file that is being read.
type State struct {
	Options Options
	// Format is the one that the user chose, or else the one that the reader has recognised.
	Format string
	// Line is where the reader is, for errors and notes. It is 0 for the whole file.
	Line  int
	Notes Notes
	// FileUnit is the unit that the file states for all its qualities, if any.
	FileUnit string
	// SingleLinks says that the format has no parallel links between the same interfaces.
	// Entries for one pair of nodes are then merged even if they name no interfaces.
	SingleLinks bool
	// InPlane says that the file states that its x and y are not degrees.
	InPlane bool
}

// Options are the user's choices that a reader must follow. Each is zero if the user made none.
type Options struct {
	Format, Header, Unit string
	Directed             bool
	Graph                int
}
