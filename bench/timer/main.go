// Timer times the library for bench/peers.py and bench/release, which send it
// the same matrices that the other side gets. bench/release also builds it in
// the released tree, so it uses only what that release exports.
//
// It first prints the name of the kernel in use. Then it answers each JSON
// request on standard input with one line of JSON.
package main

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/mat"
)

// request asks for the current work to be timed. If it names a work, that
// becomes the current one, on the given inputs.
type request struct {
	Work    string   `json:"work"`
	Inputs  []matrix `json:"inputs"`
	Threads int      `json:"threads"`
	// Seconds is how long to keep repeating. There is always one run.
	Seconds float64 `json:"seconds"`
}

// matrix has its entries by rows, as little-endian float64s in base 64.
type matrix struct {
	Rows int    `json:"rows"`
	Cols int    `json:"cols"`
	Data []byte `json:"data"`
}

type reply struct {
	// Seconds is the time of the fastest run.
	Seconds float64 `json:"seconds"`
	// Bytes is the memory that all the runs allocated.
	Bytes uint64 `json:"bytes"`
	outcome
}

func main() {
	if err := serve(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "timer:", err)
		os.Exit(1)
	}
}

func serve(in io.Reader, out io.Writer) error {
	if _, err := fmt.Fprintln(out, asm.Kernel()); err != nil {
		return err
	}
	requests, replies := json.NewDecoder(in), json.NewEncoder(out)
	var current *work
	for {
		var r request
		err := requests.Decode(&r)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && (r.Work != "" || current == nil) {
			current, err = r.prepare()
		}
		if err != nil {
			return err
		}
		before := allocated()
		seconds, err := r.fastest(current)
		if err != nil {
			return err
		}
		if err := replies.Encode(reply{seconds, allocated() - before, current.outcome()}); err != nil {
			return err
		}
	}
}

func (r *request) prepare() (*work, error) {
	kind, ok := works[r.Work]
	if !ok {
		return nil, fmt.Errorf("there is no work named %q", r.Work)
	}
	if n := len(r.Inputs); n == 0 || n%kind.inputs != 0 || n > kind.inputs && r.Work != "solve" {
		return nil, fmt.Errorf("%s takes %d matrices, not %d", r.Work, kind.inputs, len(r.Inputs))
	}
	inputs := make([]*mat.Dense, len(r.Inputs))
	for i, m := range r.Inputs {
		if m.Rows <= 0 || m.Cols <= 0 || 8*float64(m.Rows)*float64(m.Cols) != float64(len(m.Data)) {
			return nil, fmt.Errorf("%d bytes are not a %d×%d matrix", len(m.Data), m.Rows, m.Cols)
		}
		data := make([]float64, m.Rows*m.Cols)
		for j := range data {
			data[j] = math.Float64frombits(binary.LittleEndian.Uint64(m.Data[8*j:]))
		}
		inputs[i] = mat.Wrap(m.Rows, m.Cols, m.Cols, data)
	}
	// Collecting the request must not be timed, nor its memory serve a first run.
	r.Inputs = nil
	debug.FreeOSMemory()
	return kind.prepare(inputs), nil
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

func (r *request) fastest(w *work) (float64, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(r.Threads))
	best := math.Inf(1)
	for first := time.Now(); ; {
		start := time.Now()
		if err := w.run(); err != nil {
			return 0, err
		}
		best = min(best, time.Since(start).Seconds())
		if time.Since(first).Seconds() >= r.Seconds {
			return best, nil
		}
	}
}
