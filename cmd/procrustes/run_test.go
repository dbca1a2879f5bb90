package main

import (
	"context"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/procrustes/procrustes/asm"
	tu "github.com/procrustes/procrustes/internal/testutil"
)

func TestBadUsage(t *testing.T) {
	inDirectory(t, simple)
	for line, message := range map[string]string{
		"":                                    "Usage",
		"slove":                               `unknown command "slove"`,
		"help slove":                          "unknown command",
		"solve":                               "want 2 files (X B), but got 0",
		"solve I B B":                         "but got 3",
		"convert I":                           "want 2 files",
		"demo I":                              "no files",
		"version I":                           "no files",
		"solve I B --maxiter 5":               "did you mean --max-iter?",
		"solve I B --tol":                     "--tol needs a value",
		"solve I B -o --json":                 "-o needs a value",
		"solve I B --tol 0":                   `--tol is "0": want a number above 0`,
		"solve I B --tol NaN":                 "--tol",
		"solve I B --ridge -1":                "not negative",
		"solve I B --slack Inf":               "--slack",
		"solve I B --max-iter 1.5":            "whole number",
		"solve I B --timeout soon":            "such as 500ms",
		"solve I B --max-memory lots":         "such as 500M",
		"solve I B --method newton":           "an-fgm",
		"solve I B --header maybe":            "yes, no or auto",
		"solve I B --rows=2":                  "true or false",
		"solve I B --init zero --start I":     "either",
		"solve I B --nonsymmetric --factor F": "--factor",
		"solve I B --factor -":                "needs a file",
		"solve I B -o A --factor ./A":         "two matrices",
		"solve I B --json --format npy":       "both claim",
		"solve I B --step-tol 1":              "--step-tol and --rel-step-tol are rules",
		"solve I B --nonsymmetric --min-norm --method spg": "--min-norm needs",
	} {
		invoke(t, 2, line).says(message)
	}
}

func TestHelp(t *testing.T) {
	overview := invoke(t, 0, "--help")
	for _, c := range commands {
		overview.prints("procrustes " + c.name)
		help := invoke(t, 0, "help "+c.name).prints("Usage: procrustes " + c.name).stdout
		invoke(t, 0, c.name+" X -h").prints(help)
		all := invoke(t, 0, "help "+c.name+" --all").stdout
		var f flagSet
		c.define(new(app), &f)
		for _, fl := range f.flags {
			if !strings.Contains(all, " "+fl.name+" ") {
				t.Errorf("%s --all lacks %s", c.name, fl.name)
			}
		}
		if common := strings.Fields(c.common); len(common) > 0 && (strings.Count(help, "\n  -") != len(common) || len(common) > 13 || !strings.Contains(help, "--all")) {
			t.Errorf("want the flags %s in\n%s", common, help)
		}
		for line := range strings.Lines(help + all + overview.stdout) {
			if utf8.RuneCountInString(line) > 81 {
				t.Errorf("too long: %s", line)
			}
		}
	}
}

func TestVersion(t *testing.T) {
	invoke(t, 0, "version").prints("procrustes ", "kernel "+asm.Kernel())
	invoke(t, 0, "--version").prints("kernel")
	if r := invoke(t, 0, "version --json").report(); r.Kernel != asm.Kernel() {
		t.Errorf("the kernel is %q", r.Kernel)
	}
}

// endless is a solve that only a deadline or an interrupt ends.
const endless = "solve X B --method gradient --init zero --max-iter 2000000000"

func inEndlessProblem(t *testing.T) {
	inDirectory(t, files{"X": csv(graded(1, 20, 20)), "B": csv(gaussian(2, 20, 20)), "A.csv": "old"})
}

// checkBestResult makes sure that A.csv holds a feasible matrix with the
// objective that was reported.
func checkBestResult(t *testing.T, o outcome) {
	t.Helper()
	r, a := o.says("the best result found was written").report(), readFile(t, "A.csv").Real
	if r.Status != "stopped" || !tu.PSD(a) {
		t.Errorf("status %s, PSD %v", r.Status, tu.PSD(a))
	}
	near(t, "objective", r.Objective, tu.Objective(a, readFile(t, "X").Real, readFile(t, "B").Real), 1e-10*r.Objective)
}

func TestTimeout(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("timers cannot fire during a solve")
	}
	inEndlessProblem(t)
	checkBestResult(t, invoke(t, 3, endless+" --timeout 0.02 --json -o A.csv").says("--timeout 20ms"))
}

// A watcher collects text, and calls a function whenever a marker comes.
type watcher struct {
	strings.Builder
	marker string
	seen   func()
}

func (w *watcher) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.marker) {
		w.seen()
	}
	return w.Builder.Write(p)
}

func TestProgressThenInterrupt(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("timers cannot fire during a solve")
	}
	inEndlessProblem(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stdout strings.Builder
	stderr := watcher{marker: "s: iteration ", seen: cancel}
	line := endless + " --json -o A.csv"
	status := run(ctx, strings.Fields(line), console{stdout: &stdout, stderr: &stderr, progressAfter: time.Millisecond})
	checkBestResult(t, outcome{t, line, status, stdout.String(), stderr.String()}.exits(3).says("interrupted", "   \rA: 20×20"))
}

func TestQuickSolveShowsNoProgress(t *testing.T) {
	inDirectory(t, simple)
	var stderr strings.Builder
	status := run(t.Context(), []string{"solve", "I", "B"}, console{stdout: io.Discard, stderr: &stderr, progressAfter: time.Hour})
	outcome{t: t, status: status, stderr: stderr.String()}.exits(0).omits("\r")
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	inDirectory(t, files{"A.csv": "old"})
	ctx, cancel := context.WithCancel(t.Context())
	stdin, typist := io.Pipe()
	defer typist.Close()
	go func() {
		io.WriteString(typist, "1,")
		cancel()
	}()
	invokeWith(ctx, t, stdin, "nearest - -o A.csv").exits(3).says("nothing was written")
	holds(t, "A.csv", "old")
}
