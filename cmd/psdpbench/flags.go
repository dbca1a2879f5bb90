package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/procrustes/procrustes/internal/bytesize"
)

// config is the command line. A zero field leaves the choice to each experiment.
type config struct {
	experiments []experiment
	out         string
	plushPath   string
	seed        uint64
	sizes       []size
	methods     []string
	repeats     int
	maxIter     int
	threads     int
	accuracy    float64
	timeout     time.Duration
	maxMemory   int64

	quick, full, quiet bool
}

// size is a problem of order n with m measurements. rank matters only to
// tls-fixed. Each experiment has its own rule for an m or rank of zero.
type size struct{ n, m, rank int }

func (s size) String() string { return fmt.Sprintf("%d×%d", s.n, s.m) }

const (
	defaultRepeats = 3
	maxRepeats     = 100_000
	maxThreads     = 1024
)

func (c *config) flags() *flag.FlagSet {
	f := flag.NewFlagSet("psdpbench", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.StringVar(&c.out, "out", "", "write CSV, JSON, SVG and index.html to `DIR`")
	f.StringVar(&c.plushPath, "plush", "", "read the data of "+plushName+" from `PATH`: a file with X and B, or a directory with X.csv and B.csv")
	f.BoolVar(&c.quick, "quick", false, "small sizes, one instance and few iterations")
	f.BoolVar(&c.full, "full", false, "as many instances as each paper has")
	f.BoolVar(&c.quiet, "quiet", false, "show no progress")
	f.Uint64Var(&c.seed, "seed", 1, "the seed `N` of all problems")
	f.Func("sizes", "a `LIST` of N, NxM or NxMxRANK: the order of A, the measurements, the rank in tls-fixed", c.parseSizes)
	f.Func("methods", "a `LIST` of: "+strings.Join(methodNames(), ", "), c.parseMethods)
	f.Func("repeats", fmt.Sprintf("`N` instances of each problem (default %d)", defaultRepeats), positive(&c.repeats))
	f.Func("max-iter", "at most `N` iterations in a Procrustes run (default: the paper's)", positive(&c.maxIter))
	f.Func("threads", "use `N` threads (default: GOMAXPROCS)", positive(&c.threads))
	f.Float64Var(&c.accuracy, "accuracy", 1e-4, "compare methods by their time to the excess `E`")
	f.DurationVar(&c.timeout, "timeout", 2*time.Minute, "stop any one run after `TIME`")
	c.maxMemory = 8 << 30
	f.Func("max-memory", "refuse sizes that need over `BYTES` (default 8GiB)", func(text string) (err error) {
		c.maxMemory, err = bytesize.Parse(text)
		return err
	})
	return f
}

// parse reads a command line, whose flags may come before or after the experiments.
func parse(args []string) (*config, error) {
	c := new(config)
	f := c.flags()
	var names []string
	for ; len(args) > 0; args = args[1:] {
		if err := f.Parse(args); err != nil {
			return nil, err
		}
		if args = f.Args(); len(args) == 0 {
			break
		}
		names = append(names, args[0])
	}
	if slices.Contains(names, "help") {
		return nil, flag.ErrHelp
	}
	if err := c.check(); err != nil {
		return nil, err
	}
	return c, c.choose(names)
}

func (c *config) check() error {
	switch {
	case !(c.accuracy >= gapFloor && c.accuracy < 1):
		return fmt.Errorf("--accuracy is %g, and must be at least %g and below 1", c.accuracy, gapFloor)
	case c.timeout <= 0:
		return fmt.Errorf("--timeout is %v, and must be positive", c.timeout)
	case c.repeats > maxRepeats:
		return fmt.Errorf("--repeats is %d, and must be at most %d", c.repeats, maxRepeats)
	case c.threads > maxThreads:
		return fmt.Errorf("--threads is %d, and must be at most %d", c.threads, maxThreads)
	case c.full && (c.quick || c.repeats > 0):
		return errors.New("--full sets the number of instances, so it cannot go with --quick or --repeats")
	}
	for _, s := range c.sizes {
		n, m := float64(s.n), float64(max(s.m, s.n))
		if need := 8 * (60*n*n + 6*n*m); need > float64(c.maxMemory) {
			return fmt.Errorf("the size %.0fx%.0f needs about %s; --max-memory allows %s",
				n, m, bytesize.Format(need), bytesize.Format(float64(c.maxMemory)))
		}
	}
	return nil
}

func positive(dst *int) func(string) error {
	return func(text string) (err error) {
		if *dst, err = strconv.Atoi(text); err != nil || *dst < 1 {
			return errors.New("it must be a positive whole number")
		}
		return nil
	}
}

func (c *config) parseSizes(list string) error {
	for _, text := range strings.Split(list, ",") {
		var s size
		parts := strings.SplitN(strings.ReplaceAll(strings.TrimSpace(text), "×", "x"), "x", 3)
		for i, dst := range []*int{&s.n, &s.m, &s.rank}[:len(parts)] {
			if positive(dst)(parts[i]) != nil {
				return fmt.Errorf("%q is not N, NxM or NxMxRANK in positive whole numbers", text)
			}
		}
		switch {
		case s.n < 2:
			return fmt.Errorf("the order N must be at least 2 in %q", text)
		case s.rank > s.n:
			return fmt.Errorf("the rank exceeds N in %q", text)
		case !slices.Contains(c.sizes, s):
			c.sizes = append(c.sizes, s)
		}
	}
	return nil
}

func (c *config) parseMethods(list string) error {
	for _, name := range strings.Split(list, ",") {
		if name = strings.TrimSpace(name); !slices.Contains(methodNames(), name) {
			return fmt.Errorf("there is no method %q; the methods are %s", name, strings.Join(methodNames(), ", "))
		}
		c.methods = append(c.methods, name)
	}
	return nil
}

func writeUsage(out io.Writer) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "psdpbench repeats the papers' experiments, and times the kernels and the scaling.\n\n"+
		"Usage: psdpbench [flags] EXPERIMENT...\n\nExperiments\n"+
		"  all\tEverything below\n  "+strings.Join(groups(), ", ")+"\tEvery experiment whose name starts so\n")
	for _, e := range catalog() {
		fmt.Fprintf(w, "  %s\t%s\n", e.name, e.title)
	}
	fmt.Fprint(w, "\nFlags\n")
	new(config).flags().VisitAll(func(f *flag.Flag) {
		value, text := flag.UnquoteUsage(f)
		if f.DefValue != "" && f.DefValue != "false" {
			text += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(w, "  --%s %s\t%s\n", f.Name, value, text)
	})
	w.Flush()
}
