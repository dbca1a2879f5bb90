// Procrustes solves least squares problems over positive semidefinite matrices.
//
// Usage:
//
//	procrustes demo            a built-in problem, solved and explained
//	procrustes solve X B       the PSD matrix A that minimises ‖AX−B‖
//	procrustes check X B A     is this A feasible, and how far from optimal?
//	procrustes fit V Y         the PSD matrix A with vᵀAv ≈ y for each direction v
//	procrustes tls D T         total least squares, for noise in both D and T
//	procrustes cov C           a repaired covariance, with its variances kept
//	procrustes corr C          the nearest correlation matrix
//	procrustes nearest M       the nearest PSD matrix
//	procrustes convert IN OUT  a matrix file in another format
//	procrustes version         the version, and the kernel in use
//
// "procrustes help COMMAND" lists a command's flags. The exit status is 0 if the
// problem was solved, 1 for bad input, 2 for bad usage, and 3 if a limit or an
// interrupt ended the run, in which case the best result is still written.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal kills at once, but not within a second of the first:
	// wrappers such as timeout(1) deliver one signal twice.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	con := console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, memoryCap: findMemoryCap(os.DirFS("/"))}
	if isTerminal(os.Stderr.Stat()) {
		con.progressAfter = time.Second
	}
	if isTerminal(os.Stdout.Stat()) {
		con.width = terminalWidth()
	}
	if con.memoryCap.source != "" { // so that garbage is collected before it counts
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), con.memoryCap.bytes))
	}
	os.Exit(run(ctx, os.Args[1:], con))
}
