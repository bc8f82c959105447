// Package graph has the graph searches that the other packages share. Nodes are
// numbered from 0.
package graph

// BreadthFirst writes the number of hops from start into distances, for the
// nodes whose entry is unvisited. It returns those nodes, nearest first, in the
// memory of queue. It stops once it has found the wanted number of nodes, which
// saves looking at most links of a dense graph.
func BreadthFirst[D int | uint16](neighbours [][]int, start int, distances []D, unvisited D, queue []int, wanted int) []int {
	distances[start], queue = 0, append(queue[:0], start)
	for next := 0; next < len(queue) && len(queue) < wanted; next++ {
		further := distances[queue[next]] + 1
		for _, node := range neighbours[queue[next]] {
			if distances[node] == unvisited {
				distances[node], queue = further, append(queue, node)
			}
		}
	}
	return queue
}
