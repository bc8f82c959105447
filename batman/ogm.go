package batman

// NodeID numbers the nodes of a network densely from 0. Engines map names and
// addresses to ids.
type NodeID uint16

// MaxNodes is the number of ids that a network may use.
const MaxNodes = 1<<16 - 1

// Flags are the link flags of an OGM, with the bit values of the wire format.
// A variant may put the low six bits to a use of its own, and without
// [Traits.Unidirectional] the highest too.
type Flags uint8

const (
	// Direct says that the sender heard this OGM from its originator.
	Direct Flags = 0x40
	// Unidirectional says that the sender heard this OGM over a link that it
	// has not confirmed.
	Unidirectional Flags = 0x80
)

// MaxQuality is the quality of a perfect link or path.
const MaxQuality = 255

// OGM is an originator message, or with a Kind any other message of a protocol.
type OGM struct {
	Originator NodeID
	Sender     NodeID
	// Previous is the node that the sender heard this OGM from. The draft's
	// variants leave it 0.
	Previous NodeID
	Seq      Seq
	TTL      uint8
	// Quality is the path quality from the sender to the originator, out of
	// 255. The draft's variants leave it 0.
	Quality uint8
	Flags   Flags
	// Kind is 0 for an OGM, and otherwise one of [Definition.Kinds].
	Kind uint8
	// Metric is for a variant with [Traits.Metric].
	Metric uint32
	// Interface is the sender's, on which the message leaves.
	Interface uint8
	// OriginatorInterface and PreviousInterface are for a protocol in which
	// each interface has an address of its own.
	OriginatorInterface, PreviousInterface uint8
	// Boot is the originator's [Table.Boot], in a protocol that needs it.
	Boot uint8

	// to is the addressee plus one, or 0 in a broadcast.
	to NodeID
}

// Addressee returns the only node that hears a message of [Table.Send].
func (m *OGM) Addressee() (id NodeID, addressed bool) { return m.to - 1, m.to != 0 }

// Reaches reports whether a neighbour of its sender is meant to hear the message.
func (m *OGM) Reaches(neighbour NodeID) bool { return m.to == 0 || m.to == neighbour+1 }
