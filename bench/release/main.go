// Release compares the speed of psdp in this checkout with that of the released
// commit. Run it from anywhere in the checkout:
//
//	go run ./bench/release [-run PATTERN] [-seconds S] [-wasm-go TOOLCHAIN]
//
// It builds bench/timer in both trees, for this machine and for WebAssembly
// under Node. The two sides take turns on the same problems, on one thread,
// and each time is the least of its runs. A first solve is a call of psdp.Solve
// in a new process. The program needs git, tar and node.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"regexp"
	"time"

	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/mat"
)

// row is one line of the table: X and B are n×m.
type row struct {
	wasm   bool
	family problems.Family
	n, m   int
	// count is the number of different problems in a run. With only one that is
	// small, the processor would learn its branches.
	count int
}

var rows = []row{
	{false, problems.WellConditioned, 3, 12, 256},
	{false, problems.WellConditioned, 6, 24, 128},
	{false, problems.WellConditioned, 60, 60, 4},
	{false, problems.IllConditioned, 60, 60, 4},
	{false, problems.WellConditioned, 300, 300, 1},
	{false, problems.IllConditioned, 300, 300, 1},
	{false, problems.WellConditioned, 1000, 1000, 1},
	{false, problems.IllConditioned, 1000, 1000, 1},
	{true, problems.WellConditioned, 6, 24, 32},
	{true, problems.WellConditioned, 100, 200, 1},
}

func (r row) String() string {
	name := fmt.Sprintf("%dx%d Gaussian", r.n, r.m)
	if r.family == problems.IllConditioned {
		name = fmt.Sprintf("%dx%d κ=1e6", r.n, r.m)
	}
	if r.wasm {
		return "wasm " + name
	}
	return "native " + name
}

func (r row) inputs() (all []*mat.Dense) {
	rng := problems.Rand(1)
	for range r.count {
		x, b := problems.GillisSharma(rng, r.family, r.n, r.m)
		all = append(all, x, b)
	}
	return all
}

func main() {
	pattern := flag.String("run", "", "measure only the rows whose names match this `pattern`")
	seconds := flag.Float64("seconds", 2, "the least time to spend on each row")
	toolchain := flag.String("wasm-go", "go1.27.3", "the GOTOOLCHAIN for WebAssembly, whose SIMD kernels need Go 1.27")
	flag.Parse()
	log.SetFlags(0)
	if err := compare(*pattern, *seconds, *toolchain); err != nil {
		log.Fatal("release: ", err)
	}
}

func compare(pattern string, seconds float64, toolchain string) error {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	trees, err := checkOut(scratch)
	if err != nil {
		return err
	}
	fmt.Printf("Each cell has the figure of %s, that of this checkout, and their ratio.\n\n", released)
	fmt.Println("| Problem | Kernels | Reused Solver | First solve | Its memory, in n² numbers | Iterations | Change of the objective |")
	fmt.Println("|---|---|---|---|---|---|---|")
	built := map[bool]*[2]program{}
	for _, r := range rows {
		if !wanted.MatchString(r.String()) {
			continue
		}
		if built[r.wasm] == nil {
			if built[r.wasm], err = build(trees, scratch, r.wasm, toolchain); err != nil {
				return err
			}
		}
		sides, err := measure(built[r.wasm], r, seconds)
		if err != nil {
			return fmt.Errorf("%v: %w", r, err)
		}
		old, now, count := sides[0], sides[1], float64(r.count)
		fmt.Printf("| %v | %s, %s | %s | %s | %s | %.1f, %.1f | %.0e |\n", r, old.kernel, now.kernel,
			cell(old.reused.Seconds/count, now.reused.Seconds/count, duration),
			cell(old.first.Seconds, now.first.Seconds, duration),
			cell(float64(old.first.Bytes), float64(now.first.Bytes), func(bytes float64) string {
				return fmt.Sprintf("%.1f", bytes/float64(8*r.n*r.n))
			}),
			float64(old.reused.Iterations)/count, float64(now.reused.Iterations)/count, now.reused.Value/old.reused.Value-1)
	}
	return nil
}

func cell(old, now float64, format func(float64) string) string {
	return fmt.Sprintf("%s, %s, **%.2f**", format(old), format(now), now/old)
}

func duration(seconds float64) string {
	switch {
	case seconds < 1e-3:
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	case seconds < 1:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

// side is what was measured of one tree: the fastest replies of either kind.
type side struct {
	kernel        string
	first, reused reply
}

const (
	// Each round starts the timers afresh, which gives one first solve.
	minRounds = 2
	// In a round each side gets turns of turnSeconds, short so that both see
	// the same state of the machine, for about roundSeconds.
	turnSeconds, roundSeconds = 0.02, 0.3
	// Node takes about a second a side to reach its optimised code.
	wasmRoundSeconds = 3
)

func measure(programs *[2]program, r row, seconds float64) (sides [2]side, err error) {
	inputs, length := r.inputs(), roundSeconds
	if r.wasm {
		length = wasmRoundSeconds
	}
	for i := range sides {
		sides[i].first.Seconds, sides[i].reused.Seconds = math.Inf(1), math.Inf(1)
	}
	for round, start := 0, time.Now(); err == nil && (round < minRounds || time.Since(start).Seconds() < seconds); round++ {
		err = measureRound(&sides, programs, inputs, length)
	}
	return sides, err
}

func measureRound(sides *[2]side, programs *[2]program, inputs []*mat.Dense, seconds float64) error {
	var timers [2]*timer
	for i, p := range programs {
		t, err := p.start()
		if err != nil {
			return err
		}
		defer t.stop()
		timers[i], sides[i].kernel = t, t.kernel
		if err := t.solve(&sides[i].first, "once", inputs[:2], 0); err != nil {
			return err
		}
		if err := t.solve(new(reply), "solve", inputs, 0); err != nil {
			return err
		}
	}
	for start := time.Now(); time.Since(start).Seconds() < seconds; {
		for i, t := range timers {
			if err := t.solve(&sides[i].reused, "", nil, turnSeconds); err != nil {
				return err
			}
		}
	}
	return nil
}
