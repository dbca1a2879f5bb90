package main

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/asm"
)

func row(values ...float64) matrix {
	m := matrix{Rows: 1, Cols: len(values)}
	for _, v := range values {
		m.Data = binary.LittleEndian.AppendUint64(m.Data, math.Float64bits(v))
	}
	return m
}

func square(a, b, c, d float64) matrix { return matrix{2, 2, row(a, b, c, d).Data} }

// ask returns the lines that the timer prints for the requests.
func ask(t *testing.T, requests ...request) ([]string, error) {
	var in, out strings.Builder
	for _, r := range requests {
		if err := json.NewEncoder(&in).Encode(r); err != nil {
			t.Fatal(err)
		}
	}
	err := serve(strings.NewReader(in.String()), &out)
	return strings.Fields(out.String()), err
}

func TestEachWorkReportsItsValue(t *testing.T) {
	s, identity := square(1, 2, 2, 1), square(1, 0, 0, 1) // s has the eigenvalues −1 and 3
	cases := map[string]struct {
		inputs []matrix
		want   float64
	}{
		"gemm":    {[]matrix{s, identity}, math.Sqrt(10)},
		"eig":     {[]matrix{s}, -1},
		"project": {[]matrix{s}, 3},
		"solve":   {[]matrix{identity, s}, 1},
		"once":    {[]matrix{identity, s}, 1},
		"corr":    {[]matrix{s}, math.Sqrt2},
		"svd":     {[]matrix{s}, 3},
		"lmils":   {append([]matrix{row(0, 0, 2, 0, 0, 0, 0), identity, s}, slices.Repeat([]matrix{row(math.NaN())}, 9)...), 2}, // trace 2
	}
	for name := range works {
		c := cases[name]
		lines, err := ask(t, request{Work: name, Inputs: c.inputs, Threads: 1}, request{Threads: 1, Seconds: 1e-3})
		if err != nil || len(lines) != 3 || lines[0] != asm.Kernel() {
			t.Fatalf("%s: got %q and %v", name, lines, err)
		}
		for _, line := range lines[1:] {
			var r reply
			if err := json.Unmarshal([]byte(line), &r); err != nil || !(math.Abs(r.Value-c.want) < 1e-8) {
				t.Errorf("%s: got %s and %v, want the value %v", name, line, err, c.want)
			}
		}
	}
}

func TestBadRequests(t *testing.T) {
	for want, r := range map[string]request{
		`there is no work named ""`:    {},
		`there is no work named "lu"`:  {Work: "lu"},
		"gemm takes 2 matrices, not 0": {Work: "gemm"},
		"0 bytes are not a 1×1 matrix": {Work: "eig", Inputs: []matrix{{Rows: 1, Cols: 1}}},
		"S[1,0] is NaN":                {Work: "eig", Inputs: []matrix{square(0, 0, math.NaN(), 0)}},
	} {
		if _, err := ask(t, r); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
