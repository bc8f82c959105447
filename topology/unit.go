package topology

// Unit says how a number on a link becomes the link's quality.
type Unit string

// With the zero Unit, the file must say what its numbers are, or have fractions.
const (
	// Fraction is the quality itself, from 0 to 1.
	Fraction Unit = "fraction"
	// Percent runs from 0 to 100.
	Percent Unit = "percent"
	// TQ is batman-adv's transmit quality, from 0 to 255.
	TQ Unit = "tq"
	// ETX is 1 over the product of both directions' qualities, which are taken as equal.
	ETX Unit = "etx"
	// Inverse is 1 over the quality.
	Inverse Unit = "inverse"
	// Loss is 1 minus the quality.
	Loss Unit = "loss"
	// NoUnit ignores the numbers, and makes every link perfect.
	NoUnit Unit = "none"
)

// Units returns all units.
func Units() []Unit { return []Unit{Fraction, Percent, TQ, ETX, Inverse, Loss, NoUnit} }
