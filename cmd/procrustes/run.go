package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/matio"
)

const (
	exitSolved = iota
	exitBadInput
	exitBadUsage
	exitLimit
)

// A console is the outside world of a run.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	progressAfter  time.Duration // how long a solve runs before progress shows; 0 for never
	width          int           // of the terminal that is standard output; 0 if it is none
	memoryCap      memoryCap
}

// An app is one run of one command, with the flags that commands share.
type app struct {
	console
	ctx      context.Context
	flags    flagSet
	warnings []estimate.Warning // those given so far

	columns    selection
	reading    matio.Options
	sizeCapped bool                   // whether the cap on memory, not --max-size, limits the input
	files      map[string]*matio.File // by path, so that each is read once
	taken      map[[2]string]string   // the role of each path and variable read
	outputs    []*output
	format     matio.Format
	json       bool
	writeNames bool
	quiet      bool

	tol              float64
	maxIter, threads int
	timeout          time.Duration
	maxMemory        int64
}

// A command is a subcommand. define declares its flags, and returns the function
// that runs it on the remaining arguments.
type command struct {
	name, operands, summary, details string
	common                           string // the flags that the short help lists; empty for all
	define                           func(a *app, f *flagSet) func(args []string) error
}

var commands = []command{demoCommand, solveCommand, checkCommand, fitCommand, tlsCommand, covCommand, corrCommand, nearestCommand, convertCommand, versionCommand}

// A usageError is a mistake in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A limitError ends a run short of its goal.
type limitError struct{ error }

func (e limitError) Unwrap() error { return e.error }

// run runs a command line, and returns the exit status.
func run(ctx context.Context, args []string, con console) int {
	a := &app{console: con, ctx: ctx, files: map[string]*matio.File{}, taken: map[[2]string]string{}, maxMemory: defaultMaxMemory}
	if len(args) == 0 {
		io.WriteString(a.stderr, overview())
		return exitBadUsage
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		if len(args) == 0 || args[0] == "help" {
			return a.exitStatus(a.print(overview()), "")
		}
		name, args = args[0], append([]string{"--help"}, args[1:]...)
	case "-version", "--version":
		name = "version"
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		var names []string
		for _, c := range commands {
			names = append(names, c.name)
		}
		return a.exitStatus(usagef("unknown command %q: the commands are %s", name, strings.Join(names, ", ")), "")
	}
	action := commands[i].define(a, &a.flags)
	operands, err := a.flags.parse(args)
	switch err {
	case errHelp:
		err = a.print(commands[i].help(&a.flags, slices.Contains(args, "--all")))
	case nil:
		err = action(operands)
	}
	return a.exitStatus(err, name)
}

// exitStatus reports err, if there is one.
func (a *app) exitStatus(err error, command string) int {
	if err == nil {
		return exitSolved
	}
	fmt.Fprintf(a.stderr, "procrustes: %s\n", a.explain(err))
	switch {
	case errors.As(err, new(limitError)):
		return exitLimit
	case errors.As(err, new(usageError)) || errors.Is(err, procrustes.ErrOption):
		fmt.Fprintf(a.stderr, "See '%s'.\n", strings.TrimSpace("procrustes help "+command))
		return exitBadUsage
	}
	return exitBadInput
}

// say adds a line to the summary.
func (a *app) say(format string, args ...any) {
	if !a.quiet {
		fmt.Fprintf(a.stderr, format+"\n", args...)
	}
}

// warn is say for what even a quiet run must show. The JSON lists it too.
func (a *app) warn(warnings ...estimate.Warning) {
	for _, w := range warnings {
		if !slices.ContainsFunc(a.warnings, func(given estimate.Warning) bool { return given.Text == w.Text }) {
			fmt.Fprintf(a.stderr, "Warning: %s\n", w.Text)
			a.warnings = append(a.warnings, w)
		}
	}
}

// warnf gives a warning of the command's own.
func (a *app) warnf(code estimate.Code, format string, args ...any) {
	a.warn(estimate.Warning{Code: code, Text: fmt.Sprintf(format, args...)})
}

func (a *app) print(text string) error {
	_, err := io.WriteString(a.stdout, text)
	return stdoutError(err)
}

func stdoutError(err error) error {
	if e, ok := err.(*fs.PathError); ok {
		err = e.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write to standard output: %w", err)
	}
	return nil
}

// await runs work that has no partial result, and abandons it on an interrupt.
func await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, limitError{fault.New("interrupted before there was a result; nothing was written", ctx.Err())}
	}
}

// mapped converts each item.
func mapped[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// plural returns "1 iteration" or "2 iterations".
func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
