package batman

// Simplify keeps of the marks so far only what can decide who has the top count.
// docs/reference/symbolic.md argues that no reading can tell the difference.
func (n *draftNode) Simplify(originator NodeID, next Seq, count int) {
	r, windows := n.Route(originator), n.Hops(originator)
	gap := n.Seqs.Since(next, r.Seq)
	if !r.Known() || gap == 0 || 2*(gap+count-1) > n.Params.SeqRange {
		// A number to come may look old, and be set against the marks so far.
		return
	}
	if n.newerIgnoresTTL {
		r.TTL = 0
	}
	contends := n.contenders(windows, gap, count)
	for s := range windows {
		if !contends[s] {
			windows[s] = Window{}
		}
	}
	if n.span(windows)+gap-1 <= n.Params.Window {
		// The missed numbers push no mark out, so they can be counted now.
		SlideAll(windows, gap-1, n.Full)
		r.Seq, gap = Seq(n.Seqs.Since(next, 1)), 1
	}
	n.levelLasting(windows, n.Params.Window-(gap+count-1), contends)
	r.State.recount(windows)
}

func (n *draftNode) span(windows []Window) (span int) {
	for _, w := range windows {
		span = max(span, w.Span())
	}
	return span
}

// contenders marks the neighbours that have the top count now, or would have it
// at some time if they alone brought all numbers to come.
func (n *draftNode) contenders(windows []Window, gap, count int) []bool {
	contends := make([]bool, len(windows))
	for brought := 0; brought <= count; brought++ {
		steps, top := (gap+brought-1)*min(brought, 1), 0
		for _, w := range windows {
			top = max(top, w.Slide(steps, n.Full).Count())
		}
		for s, w := range windows {
			contends[s] = contends[s] || w.Slide(steps, n.Full).Count()+brought >= top
		}
	}
	return contends
}

// levelLasting rewrites the marks that stay in the windows to the end, which are
// those younger than an age. Only their count matters, and only beside the others'.
func (n *draftNode) levelLasting(windows []Window, age int, contends []bool) {
	if age <= 0 {
		return
	}
	lasting, top := FullWindow(age), 0
	for _, w := range windows {
		top = max(top, w.Slide(0, lasting).Count())
	}
	for s, w := range windows {
		if contends[s] {
			level := FullWindow(age - top + w.Slide(0, lasting).Count())
			windows[s] = w.Replace(lasting, level)
		}
	}
}
