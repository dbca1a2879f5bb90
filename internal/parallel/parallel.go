// Package parallel shares independent tasks among threads, within the limits
// that the caller of a computation sets.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Context is the part of context.Context that the computations use. Several
// threads may call Err at once, and once it is not nil it stays so.
type Context = interface{ Err() error }

// Limits bound a computation. The zero value sets no limit.
type Limits struct {
	// Threads is the most threads to use. Below 1, it is GOMAXPROCS.
	Threads int
	// Context, unless it is nil, says when to give up.
	Context Context
}

// watchedWork is the number of multiply-adds, some tens of microseconds' worth,
// below which a computation is not worth interrupting.
const watchedWork = 1 << 16

// Start returns the limits of a computation of about that many multiply-adds,
// and ctx's error. A short computation does not look at ctx again.
func Start(ctx Context, threads int, work float64) (Limits, error) {
	l := Limits{threads, ctx}
	err := l.Err()
	if work < watchedWork {
		l.Context = nil
	}
	return l, err
}

// Err returns the context's error. Once there is one, work under these limits
// may have been left unfinished, and its result must be discarded.
func (l Limits) Err() error {
	if l.Context == nil {
		return nil
	}
	return l.Context.Err()
}

// Workers returns how many threads to use for a job that has enough work for
// at most limit of them.
func (l Limits) Workers(limit int) int {
	if l.Threads > 0 {
		limit = min(limit, l.Threads)
	}
	if limit < 2 {
		return 1
	}
	return min(limit, runtime.GOMAXPROCS(0))
}

// Run calls do once for each task in [0, tasks), from the given number of
// threads, of which the caller is worker 0. Tasks are taken in order by
// whichever worker is free. All the threads have finished when Run returns.
//
// Run allocates, so callers with one worker should not go through it.
func Run(workers, tasks int, do func(worker, task int)) {
	var next atomic.Int32
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var helpers sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
		helpers.Add(1)
		go func() {
			defer helpers.Done()
			work(worker)
		}()
	}
	work(0)
	helpers.Wait()
}
