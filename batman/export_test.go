package batman

// WithoutFeasibility is loopfree with its feasibility condition taken out.
func WithoutFeasibility() Variant {
	mutant := loopfree
	mutant.name, mutant.empty = "reckless", func() tabledNode { return &loopfreeNode{reckless: true} }
	return mutant
}
