// Package parallel shares a loop among cores.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls work for each index below count, on some cores, which are
// numbered from 0. It returns when all is done.
func For(cores, count int, work func(core, index int)) {
	var taken atomic.Int64
	share := func(core int) {
		for i := int(taken.Add(1)) - 1; i < count; i = int(taken.Add(1)) - 1 {
			work(core, i)
		}
	}
	var helpers sync.WaitGroup
	for core := 1; core < cores; core++ {
		helpers.Go(func() { share(core) })
	}
	share(0)
	helpers.Wait()
}
