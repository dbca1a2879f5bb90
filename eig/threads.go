package eig

import (
	"sync"
	"sync/atomic"

	"github.com/procrustes/procrustes/internal/parallel"
)

const (
	// threadWork is the number of multiply-adds that pay for one thread.
	threadWork = 8 << 20
	// wakeWork is the number beside which waking a thread in vain costs little.
	wakeWork = 64 << 20
	// maxLapses bounds the doublings of the time for which sleepers are left.
	maxLapses = 4
	// maxSpins is how often a thread looks for news before it sleeps: some tens
	// of microseconds, which is about what waking it would cost.
	maxSpins = 1 << 18
)

// job is work in parts that can be done in any order, or at the same time.
// Workers are numbered from 0, which is the calling goroutine.
type job interface{ do(worker, part int) }

// share does all the parts of j, which take as long as work multiply-adds.
func share(limits parallel.Limits, j job, parts int, work float64) {
	run(j, parts, workersFor(limits, parts, work))
}

func workersFor(limits parallel.Limits, parts int, work float64) int {
	return limits.Workers(int(min(work/threadWork, float64(parts))))
}

func run(j job, parts, workers int) {
	if workers > 1 {
		parallel.Run(workers, parts, j.do)
		return
	}
	for part := range parts {
		j.do(0, part)
	}
}

// crew repeats a job that is too short to start threads for each time.
//
// Every worker takes its own parts first and then any that are left, so a
// helper that the system does not schedule holds up nobody, unless it is in the
// middle of a part. A helper that keeps falling asleep is probably sharing a
// core with the caller, where its spinning does harm, so it is seldom woken.
type crew struct {
	job            job
	parts, workers int
	// Sleeping helpers are not woken before round alarm. It is set rest rounds
	// ahead, doubled for each alarm in a row that has found them asleep.
	alarm, rest int64
	lapses      uint
	// started counts the rounds begun, and finished the parts done in them all.
	started, finished counter
	// claimed has the latest round in which each part was taken.
	claimed [maxParts]struct {
		round atomic.Int64
		_     [56]byte // a cache line each
	}
	stopped atomic.Bool
	helpers sync.WaitGroup
}

// startCrew starts helpers for a job of at most maxParts parts, which take as
// long as work multiply-adds. It returns nil if there are no threads to spare.
func startCrew(limits parallel.Limits, j job, parts int, work float64) *crew {
	workers := limits.Workers(parts)
	if workers == 1 {
		return nil
	}
	c := &crew{job: j, parts: parts, workers: workers, rest: int64(wakeWork / work)}
	c.started.wake.L, c.finished.wake.L = new(sync.Mutex), new(sync.Mutex)
	c.helpers.Add(workers - 1)
	for worker := 1; worker < workers; worker++ {
		go c.help(worker)
	}
	return c
}

func (c *crew) help(worker int) {
	for round := c.started.await(1); !c.stopped.Load(); round = c.started.await(round + 1) {
		c.work(worker, round)
	}
	c.helpers.Done()
}

// run does every part once.
func (c *crew) run() {
	round := c.started.value.Add(1)
	if round >= c.alarm && c.started.notify() {
		if round > c.alarm {
			c.lapses = 0
		}
		c.alarm = round + c.rest<<c.lapses
		c.lapses = min(c.lapses+1, maxLapses)
	}
	c.work(0, round)
	c.finished.await(round * int64(c.parts))
}

func (c *crew) work(worker int, round int64) {
	first := worker * c.parts / c.workers
	for i := range c.parts {
		part := (first + i) % c.parts
		if claim := &c.claimed[part].round; claim.Load() == round-1 && claim.CompareAndSwap(round-1, round) {
			c.job.do(worker, part)
			c.finished.value.Add(1)
			c.finished.notify()
		}
	}
}

// stop returns once the helpers have ended.
func (c *crew) stop() {
	c.stopped.Store(true)
	c.started.value.Add(1)
	c.started.notify()
	c.helpers.Wait()
}

// counter is a rising number that threads can wait for.
type counter struct {
	value    atomic.Int64
	sleepers atomic.Int32
	wake     sync.Cond
	_        [64]byte // keeps the next counter off this cache line
}

// notify wakes those who sleep on the value, and reports whether there were any.
func (c *counter) notify() bool {
	if c.sleepers.Load() == 0 {
		return false
	}
	c.wake.L.Lock()
	defer c.wake.L.Unlock()
	c.wake.Broadcast()
	return true
}

// await returns the value once it has reached target.
func (c *counter) await(target int64) int64 {
	for range maxSpins {
		if value := c.value.Load(); value >= target {
			return value
		}
	}
	c.wake.L.Lock()
	defer c.wake.L.Unlock()
	c.sleepers.Add(1)
	for c.value.Load() < target {
		c.wake.Wait()
	}
	c.sleepers.Add(-1)
	return c.value.Load()
}
