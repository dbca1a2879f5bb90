package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestRunDoesEachTaskOnce(t *testing.T) {
	for _, workers := range []int{1, 2, 7} {
		for _, tasks := range []int{0, 1, 5, 100} {
			done, busy := make([]int, tasks), make([]atomic.Bool, workers)
			Run(workers, tasks, func(worker, task int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d has two tasks at once", worker)
				}
				runtime.Gosched()
				done[task]++
				busy[worker].Store(false)
			})
			for task, count := range done {
				if count != 1 {
					t.Errorf("%d workers: task %d of %d was done %d times", workers, task, tasks, count)
				}
			}
		}
	}
}

func TestWorkersFollowGOMAXPROCS(t *testing.T) {
	all := runtime.GOMAXPROCS(0)
	for _, c := range []struct{ threads, limit, want int }{{0, 0, 1}, {0, 1 << 20, all}, {1, 1 << 20, 1}, {2, 1 << 20, min(2, all)}, {1 << 20, 1 << 20, all}} {
		if got := (Limits{Threads: c.threads}).Workers(c.limit); got != c.want {
			t.Errorf("%+v: %d workers", c, got)
		}
	}
}
