package mat_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/mat"
)

func ExampleDense_String() {
	fmt.Println(mat.Wrap(2, 2, 2, []float64{1.5, -2, 1.0 / 3, 4.25}))
	// Output:
	// [[     1.5   -2]
	//  [0.333333 4.25]]
}

func ExampleDense_MarshalJSON() {
	text, _ := json.Marshal(struct{ A *mat.Dense }{mat.Wrap(2, 2, 2, []float64{1.5, -2, 3, 4.25})})
	fmt.Println(string(text))
	// Output: {"A":[[1.5,-2],[3,4.25]]}
}

func TestPrintingAndJSONOfEveryForm(t *testing.T) {
	whole := mat.Wrap(2, 3, 3, []float64{9, 1, math.NaN(), 9, math.Inf(-1), 1e-7})
	z := mat.WrapComplex(1, 3, 3, []complex128{1.5 - 2i, 1i, complex(0, math.Inf(1))})
	for _, c := range []struct {
		m             any
		printed, json string
	}{
		{whole.View(0, 1, 2, 2), "[[   1   NaN]\n [-Inf 1e-07]]", `[[1,null],["-Infinity",1e-07]]`},
		{z, "[[1.5-2i 0+1i 0+Infi]]", `[[[1.5,-2],[0,1],[0,"Infinity"]]]`},
		{*z, "[[1.5-2i 0+1i 0+Infi]]", `[[[1.5,-2],[0,1],[0,"Infinity"]]]`},
		{mat.New(2, 0), "[] (2×0)", "[[],[]]"},
		{mat.Dense{}, "[] (0×0)", "[]"},
		{(*mat.Dense)(nil), "<nil>", "null"},
	} {
		if got := fmt.Sprint(c.m); got != c.printed {
			t.Errorf("printed %q, want %q", got, c.printed)
		}
		if got, err := json.Marshal(c.m); string(got) != c.json {
			t.Errorf("got %s, %v, want %s", got, err, c.json)
		}
	}
}

func TestLargeMatrixPrintsItsCorners(t *testing.T) {
	m := mat.New(100, 50)
	m.Set(0, 0, 1)
	m.Set(0, 49, 2)
	m.Set(99, 0, 3)
	m.Set(99, 49, 4)
	lines := strings.Split(m.String(), "\n")
	first, last := strings.Join(strings.Fields(lines[0]), " "), strings.Join(strings.Fields(lines[len(lines)-1]), " ")
	if len(lines) != 24 || first != "[[ 1 0 0 0 0 0 ... 0 0 0 0 2]" || last != "[ 3 0 0 0 0 0 ... 0 0 0 0 4]] (100×50)" {
		t.Errorf("got\n%v", m)
	}
}

func TestJSONRoundTripBitForBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	special := []float64{math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1), 5e-324, math.MaxFloat64}
	draw := func() float64 {
		if rng.IntN(3) == 0 {
			return special[rng.IntN(len(special))]
		}
		return math.Float64frombits(rng.Uint64() &^ (1 << 52))
	}
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	type pair struct {
		A *mat.Dense
		Z mat.Complex
	}
	for range 100 {
		rows, cols := 1+rng.IntN(3), rng.IntN(4)
		in, out := pair{mat.New(rows, cols), *mat.NewComplex(rows, cols)}, pair{}
		for k := range rows * cols {
			in.A.Set(k/cols, k%cols, draw())
			in.Z.Set(k/cols, k%cols, complex(draw(), draw()))
		}
		text, err := json.MarshalIndent(in, "", "\t")
		if err = errors.Join(err, json.Unmarshal(text, &out)); err != nil {
			t.Fatal(err)
		}
		if r, c := out.A.Dims(); r != rows || c != cols {
			t.Fatalf("%d×%d came back as %d×%d", rows, cols, r, c)
		}
		for k := range rows * cols {
			i, j := k/cols, k%cols
			if v, w := in.Z.At(i, j), out.Z.At(i, j); !same(in.A.At(i, j), out.A.At(i, j)) || !same(real(v), real(w)) || !same(imag(v), imag(w)) {
				t.Fatalf("%s came back as %v", text, out)
			}
		}
	}
}

func TestBadJSONLeavesTheMatrix(t *testing.T) {
	for text, want := range map[string]string{
		"[[1,2],[3]]": "row 2", "[1,2]": "expected [", "[[1,]]": "a number", `[["1"]]`: "a number", "[[1e999]]": "range",
		"[[[1,2]]]": "a number", "[[1]]x": "the end", "[[1": "expected ]", "": "expected [", `{"a":1}`: "array of rows",
		"null": "", " { } ": "",
	} {
		m := mat.Wrap(1, 1, 1, []float64{7})
		err := m.UnmarshalJSON([]byte(text))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) ||
			errors.Is(err, mat.ErrShape) != (want == "row 2") || m.String() != "[[7]]" {
			t.Errorf("%q: got %v, %v, want %q", text, m, err, want)
		}
	}
	var z mat.Complex
	if err := z.UnmarshalJSON([]byte("[[1,[2,3]]]")); err != nil || z.String() != "[[1+0i 2+3i]]" {
		t.Errorf("got %v, %v", z, err)
	}
	if err := z.UnmarshalJSON([]byte("[[[1,2,3]]]")); err == nil {
		t.Error("a triple was read")
	}
}
