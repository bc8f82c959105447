package batman

// Framing is for a protocol whose messages share frames. The simulator then
// times them as it says, in place of its own delays and queues. Times are in
// seconds, and the protocol must be a [Framer].
type Framing struct {
	// HeaderBytes is the size of a frame without messages, down to Ethernet.
	HeaderBytes int
	// MaxBytes is the most that the messages of a frame take together.
	MaxBytes int
	// Hold is how long a frame stays open. A rebroadcast joins a frame that
	// leaves within that time, or else opens one. What a timer sends leaves at
	// once, in as few frames as [Carriage] allows.
	Hold float64
	// Jitter is the longest random time by which a rebroadcast is put off first.
	Jitter float64
	// Periodic says instead that each interface sends its open frame every Hold,
	// give or take Jitter, and whenever it is full. Timers' messages wait too.
	Periodic bool
}

// Framer is for a protocol with [Definition.Framing].
type Framer interface {
	// Frame says how a message travels. It is called on the originator, and reads no state.
	Frame(m *OGM) Carriage
}

// Carriage is how one message travels.
type Carriage struct {
	Bytes int
	// A frame has the class that its first message Opens, and takes further
	// messages whose Joins is that class. A frame of class 0 takes no others.
	Joins, Opens uint8
	// Unheard marks a unicast that costs traffic, and has no effect on any node.
	Unheard bool
}
