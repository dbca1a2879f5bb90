// Psdpbench repeats the experiments of the papers behind the library, and times
// its kernels and its scaling.
//
// Usage:
//
//	psdpbench [flags] EXPERIMENT...
//	psdpbench --quick --out DIR all
//
// Tables go to standard output, with the papers' figures beside ours. --out adds
// CSV, JSON, SVG plots and an index.html. Run psdpbench --help for the
// experiments and flags.
//
// The exit status is 0 for success, 1 if an experiment or a file failed, 2 for
// bad usage and 3 for an interrupt.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
	"github.com/procrustes/procrustes/internal/atomicfile"
)

const (
	exitFailed = 1 + iota
	exitUsage
	exitInterrupted
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt kills
	os.Exit(command(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// command runs a command line, and returns the exit status.
func command(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c, err := parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		writeUsage(stdout)
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "psdpbench: %v\nRun psdpbench --help for the experiments and flags.\n", err)
		return exitUsage
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(c.threads))

	b := &bench{config: c, ctx: ctx, progress: newProgress(stderr, c.quiet)}
	results := &report.Report{
		Command: "psdpbench " + strings.Join(args, " "), Seed: c.seed, Kernel: asm.Kernel(), Threads: runtime.GOMAXPROCS(0),
		Platform: runtime.Version() + " " + runtime.GOOS + "/" + runtime.GOARCH, Notes: c.conventions(),
	}
	status := 0
	if err := b.runAll(results, stdout); err != nil {
		fmt.Fprintln(stderr, "psdpbench:", err)
		status = exitFailed
	}
	if ctx.Err() != nil {
		fmt.Fprintln(stderr, "psdpbench: interrupted; only the experiments that finished are reported")
		status = exitInterrupted
	}
	return status
}

// runAll runs the chosen experiments, and prints each as it ends. One that fails
// does not keep the rest from running. The files are brought up to date every few
// seconds, so that a long run that is killed keeps what it finished.
func (b *bench) runAll(results *report.Report, stdout io.Writer) (failures error) {
	const saveEvery = 3 // seconds
	if err := b.loadPlush(); err != nil {
		return err
	}
	if err := b.prepareOut(); err != nil {
		return err
	}
	if err := results.WriteHead(stdout); err != nil {
		return err
	}
	saved, savedAt := 0, time.Now()
	for i, e := range b.experiments {
		b.progress.begin(fmt.Sprintf("[%d/%d] %s", i+1, len(b.experiments), e.name))
		s := &report.Section{Name: e.name, Title: e.title, Source: e.source}
		err := e.run(b, s)
		b.progress.clear()
		if b.ctx.Err() != nil {
			break
		}
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", e.name, err))
			continue
		}
		results.Sections = append(results.Sections, s)
		if err = s.WriteText(stdout); err == nil && since(savedAt) > saveEvery {
			err = b.save(results, results.Sections[saved:]...)
			saved, savedAt = len(results.Sections), time.Now()
		}
		if err != nil {
			return errors.Join(failures, err)
		}
	}
	return errors.Join(failures, b.save(results, results.Sections[saved:]...))
}

// prepareOut finds out before any work whether --out can be written. It leaves
// earlier results as they are.
func (c *config) prepareOut() error {
	if c.out == "" {
		return nil
	}
	if err := os.MkdirAll(c.out, 0o777); err != nil {
		return fmt.Errorf("cannot make the directory for --out: %w", err)
	}
	return atomicfile.Check(filepath.Join(c.out, "index.html"))
}

// save writes the sections that are new, if there are any.
func (c *config) save(results *report.Report, fresh ...*report.Section) error {
	if c.out == "" || len(fresh) == 0 {
		return nil
	}
	return results.Save(c.out, fresh...)
}

// conventions says how to read the tables.
func (c *config) conventions() []string {
	notes := []string{
		"Figures are means over the instances. Quoted columns are a paper's own figures, and appear only at its sizes. " +
			"Quoted times come from MATLAB on older machines, so compare their ratios only.",
		fmt.Sprintf("Excess is (‖AX−B‖ − optimum)/optimum, against the certified optimum; where the data are exact it is ‖AX−B‖/‖B‖. "+
			"Seconds to accuracy is the time until the excess first falls to %g, with the set-up and the way back to A, "+
			"over the instances that reached it.", c.accuracy),
	}
	if c.quick {
		notes = append(notes, "This is a quick run: sizes, instances and iterations are cut, so it shows that the experiments work and little more.")
	}
	return notes
}
