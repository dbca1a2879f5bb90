package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/procrustes/procrustes/mat"
)

// released is the commit to compare with.
const released = "d054044"

// output runs a command in dir, with more environment, and returns what it prints.
func output(dir string, env []string, command ...string) (string, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.Join(command, " "), err)
	}
	return strings.TrimSpace(string(out)), nil
}

// checkOut unpacks the release in scratch, and gives it this checkout's timer.
// It returns the two trees, the release first.
func checkOut(scratch string) (trees [2]string, err error) {
	root, err := output("", nil, "git", "rev-parse", "--show-toplevel")
	if err != nil {
		return trees, err
	}
	archive := filepath.Join(scratch, "release.tar")
	if _, err := output(root, nil, "git", "archive", "--prefix=release/", "-o", archive, released, ":(exclude)bench"); err != nil {
		return trees, err
	}
	if _, err := output(scratch, nil, "tar", "-xf", "release.tar"); err != nil {
		return trees, err
	}
	old := filepath.Join(scratch, "release")
	copied := filepath.Join(old, "bench", "timer")
	if err := os.CopyFS(copied, os.DirFS(filepath.Join(root, "bench", "timer"))); err != nil {
		return trees, err
	}
	return [2]string{old, root}, os.Remove(filepath.Join(copied, "structured.go")) // the release has no lmils
}

// program is the command line of a timer.
type program []string

// build builds the timer of each tree, both with the same Go.
func build(trees [2]string, scratch string, wasm bool, toolchain string) (*[2]program, error) {
	var env, runner []string
	suffix := ".exe"
	if wasm {
		env, suffix = []string{"GOOS=js", "GOARCH=wasm", "GOTOOLCHAIN=" + toolchain}, ".wasm"
		goroot, err := output(scratch, env, "go", "env", "GOROOT")
		if err != nil {
			return nil, err
		}
		runner = []string{"node", filepath.Join(goroot, "lib", "wasm", "wasm_exec_node.js")}
	}
	var programs [2]program
	for i, tree := range trees {
		binary := filepath.Join(scratch, fmt.Sprint("timer", i, suffix))
		if _, err := output(tree, env, "go", "build", "-trimpath", "-buildvcs=false", "-o", binary, "./bench/timer"); err != nil {
			return nil, err
		}
		programs[i] = append(append(program{}, runner...), binary)
	}
	return &programs, nil
}

// timer is a running bench/timer.
type timer struct {
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *json.Decoder
	kernel   string
}

// reply is a timer's answer.
type reply struct {
	Seconds, Value float64
	Bytes          uint64
	Iterations     int
}

func (p program) start() (*timer, error) {
	cmd := exec.Command(p[0], p[1:]...)
	cmd.Env, cmd.Stderr = []string{"GOMAXPROCS=1"}, os.Stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	lines := bufio.NewReader(out)
	t := &timer{cmd: cmd, requests: in, replies: json.NewDecoder(lines)}
	if _, err := fmt.Fscanln(lines, &t.kernel); err != nil {
		t.stop()
		return nil, fmt.Errorf("the timer did not start: %w", err)
	}
	return t, nil
}

// solve times psdp for that many seconds, and at least once. An empty work means
// the last one again. It replaces best if it is faster.
func (t *timer) solve(best *reply, work string, inputs []*mat.Dense, seconds float64) error {
	type matrix struct {
		Rows, Cols int
		Data       []byte
	}
	request := struct {
		Work    string
		Inputs  []matrix
		Threads int
		Seconds float64
	}{Work: work, Threads: 1, Seconds: seconds}
	for _, m := range inputs {
		rows, cols := m.Dims()
		_, entries := m.Raw()
		data, err := binary.Append(nil, binary.LittleEndian, entries)
		if err != nil {
			return err
		}
		request.Inputs = append(request.Inputs, matrix{rows, cols, data})
	}
	if err := json.NewEncoder(t.requests).Encode(request); err != nil {
		return err
	}
	var r reply
	if err := t.replies.Decode(&r); err != nil {
		return fmt.Errorf("the timer did not answer: %w", err)
	}
	if r.Seconds < best.Seconds {
		*best = r
	}
	return nil
}

// stop ends the timer. If it failed, it has said why, and solve has returned an error.
func (t *timer) stop() {
	t.requests.Close()
	_ = t.cmd.Wait()
}
