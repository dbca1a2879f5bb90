//go:build linux

package main

import (
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// TestMain lets the test binary stand in for the command.
func TestMain(m *testing.M) {
	if os.Getenv("PROCRUSTES_TEST_AS_COMMAND") != "" {
		main()
	}
	m.Run()
}

// process runs the command from a shell script, in which it is "$0".
func process(t *testing.T, script string, stderr *watcher, started func(*os.Process)) outcome {
	t.Helper()
	if testing.Short() {
		t.Skip("starts a process")
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var stdout strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script, self)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "PROCRUSTES_TEST_AS_COMMAND=1"), &stdout, stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	started(cmd.Process)
	cmd.Wait() // the status says how it ended
	return outcome{t, script, cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func shell(t *testing.T, script string) outcome {
	t.Helper()
	return process(t, script, &watcher{seen: func() {}}, func(*os.Process) {})
}

func TestSignalsKeepTheBestResult(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		inEndlessProblem(t)
		read := make(chan struct{})
		stderr := &watcher{marker: "B: ", seen: sync.OnceFunc(func() { close(read) })}
		o := process(t, `exec "$0" `+endless+" --json -o A.csv", stderr, func(p *os.Process) {
			<-read
			p.Signal(signal)
			p.Signal(signal) // as timeout(1) does
		})
		checkBestResult(t, o.exits(3).says("interrupted"))
	}
}

func TestFullDisk(t *testing.T) {
	inDirectory(t, files{"M": csv(gaussian(1, 30, 30)), "A.csv": "old"})
	fails := func(script string) outcome { return shell(t, script).exits(1) }
	fails(`ulimit -f 1; exec "$0" nearest M -o A.csv`).says("cannot write A.csv: file too large")
	holds(t, "A.csv", "old")
	if info, err := os.Stat("/dev/full"); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		t.Skip("there is no /dev/full")
	}
	for _, line := range []string{"nearest M >", "nearest M --json >", "check M M M >", "version >", "nearest M -o "} {
		fails(`exec "$0" ` + line + "/dev/full").says("no space left on device")
	}
}

func TestUlimitGivesOneLine(t *testing.T) {
	inDirectory(t, oversize)
	const limited = `ulimit -v 2000000; exec "$0" `
	if shell(t, limited+"version").status != 0 {
		t.Skip("this build cannot start under the limit, as with the race detector")
	}
	if o := shell(t, limited+"convert large.mtx o.npy").exits(1).says("ulimit -v"); strings.Count(o.stderr, "\n") != 1 {
		t.Errorf("not one line: %s", o.stderr)
	}
	shell(t, limited+"solve long long").exits(1).says("workspace", "ulimit -v").omits("goroutine")
	shell(t, limited+"solve I I").exits(0)
}

func TestLogIsNotReplaced(t *testing.T) {
	inDirectory(t, files{"M": "2\n", "log": "old\n"})
	shell(t, `ln -s /dev/stdout link && "$0" convert M /proc/self/fd/1 >> log && "$0" convert M link >> log`).exits(0)
	holds(t, "log", "old\n2\n2\n")
}
