// Command deadline measures how soon each solver returns once its context ends.
// It prints the time after a deadline of 10 ms, and the longest after any of the
// deadlines spread over the solve, as shares of the whole solve's time.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/nspsdp"
	"github.com/procrustes/procrustes/psdp"
	"github.com/procrustes/procrustes/psdtls"
)

// A work solves one problem, and reports whether it had a result.
type work struct {
	name  string
	solve func(ctx context.Context) bool
}

func works(n int) []work {
	rng, opts := problems.Rand(1), &procrustes.Options{Threads: 1}
	type solver func(context.Context, *mat.Dense, *mat.Dense, *procrustes.Options) (*procrustes.Result, error)
	procrustesWork := func(name string, solve solver, x, b *mat.Dense) work {
		return work{name, func(ctx context.Context) bool {
			res, _ := solve(ctx, x, b, opts)
			return res != nil
		}}
	}
	gaussian := func(m int) *mat.Dense { return problems.Gaussian(rng, n, m) }
	x, c := gaussian(2*n), gaussian(n)
	dense.Symmetrize(c)
	d, t := problems.Gaussian(rng, 2*n, n), problems.Gaussian(rng, 2*n, n)
	return []work{
		procrustesWork("psdp, m = 2n", psdp.Solve, x, gaussian(2*n)),
		procrustesWork("psdp, m = n/2", psdp.Solve, gaussian(n/2), gaussian(n/2)),
		procrustesWork("psdp, m = 40n", psdp.Solve, gaussian(40*n), gaussian(40*n)),
		procrustesWork("psdp, a closed form", psdp.Solve, x, x),
		procrustesWork("nspsdp, m = 2n", nspsdp.Solve, x, gaussian(2*n)),
		{"corr", func(ctx context.Context) bool {
			res, _ := corr.Solve(ctx, c, &corr.Options{Threads: 1})
			return res != nil
		}},
		{"psdtls, rank n", func(ctx context.Context) bool {
			res, _ := psdtls.Solve(ctx, d, t, &psdtls.Options{Rank: n, Threads: 1})
			return res != nil
		}},
	}
}

// overrun returns how long w goes on after its deadline, as the least of two runs.
func (w work) overrun(deadline time.Duration) time.Duration {
	return min(w.elapsed(deadline), w.elapsed(deadline)) - deadline
}

func (w work) elapsed(deadline time.Duration) time.Duration {
	ctx, cancel := context.WithTimeout(context.Background(), deadline)
	defer cancel()
	start := time.Now()
	if !w.solve(ctx) {
		log.Fatalf("%s has no result at a deadline of %v", w.name, deadline)
	}
	return time.Since(start)
}

func main() {
	n := flag.Int("n", 500, "the order of A")
	parts := flag.Int("parts", 8, "the number of parts into which the deadlines divide a solve")
	flag.Parse()
	fmt.Printf("%-22s %10s %12s %12s\n", "solver", "whole", "after 10 ms", "at worst")
	for _, w := range works(*n) {
		whole := w.overrun(time.Hour) + time.Hour
		early := w.overrun(10 * time.Millisecond)
		worst := early
		for k := 1; k < *parts; k++ {
			worst = max(worst, w.overrun(whole*time.Duration(k)/time.Duration(*parts)))
		}
		fmt.Printf("%-22s %10v %12.2f %12.2f\n", w.name, whole.Round(time.Millisecond), float64(early)/float64(whole), float64(worst)/float64(whole))
	}
}
