package matio

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/mat"
)

var formats = []Format{CSV, TSV, Text, JSON, NPY, MatrixMarket, MAT}

func written(t testing.TB, m *Matrix, format Format) string {
	t.Helper()
	var b strings.Builder
	if err := Write(&b, m, format); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func checkRoundTrip(t testing.TB, m *Matrix, format Format) *Matrix {
	t.Helper()
	data := written(t, m, format)
	back, err := parse(data, "", nil)
	if err != nil || !same(m, back, true) {
		t.Fatalf("%s: %v does not read back from %q: %v", format, entriesOf(m), data, err)
	}
	return back
}

func TestRoundTripBitForBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// Values that could pass for an index, thousands or decimal commas, and the extremes.
	awkward := []float64{0, 1, 2, 0, 1, 2, 5, 0.5, 1.234, math.Copysign(0, -1), 1e6, 1e21, math.MaxFloat64, 5e-324}
	draw := func(kind int) float64 {
		if kind == 0 {
			return math.Float64frombits(rng.Uint64() &^ (1 << 52))
		}
		return awkward[rng.IntN(len(awkward))]
	}
	trials := 1500
	if testing.Short() {
		trials = 60
	}
	for trial := range trials {
		m, _ := size{1 + rng.Int64N(4), 1 + rng.Int64N(4), trial%4 == 0}.allocate(1 << 20)
		rows, cols := m.Dims()
		for k := range rows * cols {
			m.set(k/cols, k%cols, complex(draw(trial%3), draw(trial%3)))
		}
		for _, format := range formats {
			checkRoundTrip(t, m, format)
		}
	}
	for _, r := range []rows{{{0, 1}, {0.5, 1.5}}, {{0, 0.5}, {1, 1.5}, {2, 2.5}}} {
		checkRoundTrip(t, r.matrix(), CSV)
	}
}

func TestWrittenBytes(t *testing.T) {
	b := matBuilder{le}
	strided := mat.Wrap(2, 2, 3, []float64{1.5, -2, 99, 3, 4.25})
	for format, want := range map[Format][2]string{
		CSV:          {"1.5,-2\n3,4.25\n", "1.5-2i,0+1i\n"},
		TSV:          {"1.5\t-2\n3\t4.25\n", "1.5-2i\t0+1i\n"},
		Text:         {"1.5 -2\n3 4.25\n", "1.5-2j 0+1j\n"},
		JSON:         {"[[1.5, -2],\n [3, 4.25]]\n", "[[[1.5, -2], [0, 1]]]\n"},
		MatrixMarket: {banner + "array real general\n2 2\n1.5\n3\n-2\n4.25\n", banner + "array complex general\n1 2\n1.5 -2\n0 1\n"},
		NPY:          {pack(le, 1.5, -2, 3, 4.25), pack(le, 1.5-2i, 1i)},
		MAT:          {b.doubles(1.5, 3, -2, 4.25), b.doubles(1.5, 0) + b.doubles(-2, 1)},
	} {
		for k, m := range []*Matrix{{Real: strided}, rows{{1.5 - 2i, 1i}}.matrix()} {
			skip := map[Format]int{NPY: 128, MAT: 184}[format]
			if got := written(t, m, format); got[skip:] != want[k] {
				t.Errorf("%s: got %q, want %q after %d bytes", format, got, want[k], skip)
			}
		}
	}
}

func TestNamesSurviveAndStayText(t *testing.T) {
	for _, names := range [][]string{
		{"a", "b"}, {"0", "1"}, {"2001", "2005"}, {"1Y", "NA"}, {`say "x", y`, "#1"}, {"Größe", "two\nlines"}, {"id", "%"},
		{"=1+1", "@SUM(A1)"}, {"+x", "-x"}, {"'=x", "'y"},
	} {
		for _, format := range []Format{CSV, TSV} {
			m := small.matrix()
			m.RowNames, m.ColumnNames = names, names
			if back := checkRoundTrip(t, m, format); !slices.Equal(back.RowNames, names) || !slices.Equal(back.ColumnNames, names) {
				t.Errorf("%q came back as %q and %q", names, back.RowNames, back.ColumnNames)
			}
		}
	}
	m := small.matrix()
	m.RowNames, m.ColumnNames = []string{"=cmd|x", " +1"}, []string{"@a", "\tb"}
	if got, want := written(t, m, CSV), ",\"'@a\",\"'\tb\"\n\"'=cmd|x\",1.5,-2\n\"' +1\",3,4.25\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNamedFormatsReadBack(t *testing.T) {
	for _, names := range [][]string{{"a", "b"}, {"0", "1"}, {`say "x", y`, "#1"}, {"=1+1", "time"}} {
		for _, format := range []Format{CSV, TSV, Text, JSON} {
			for _, m := range []*Matrix{small.matrix(), rows{{1, 2i}, {-2i, 3}}.matrix()} {
				m.RowNames, m.ColumnNames = names, names
				var b strings.Builder
				err := WriteNamed(&b, m, format)
				back, readErr := parse(b.String(), "", nil)
				if err != nil || readErr != nil || !same(m, back, true) || !slices.Equal(back.RowNames, names) || !slices.Equal(back.ColumnNames, names) {
					t.Errorf("%q came back as %+v: %v, %v", b.String(), back, err, readErr)
				}
			}
		}
	}
	if err := WriteNamed(new(strings.Builder), small.matrix(), NPY); !errors.Is(err, procrustes.ErrOption) {
		t.Errorf("names in .npy: %v", err)
	}
}

// No name may make a written table lose a row or a column when it is read.
func TestWrittenTablesOpenWhole(t *testing.T) {
	for _, name := range []string{"time", "Case", "Std", "max", "Note: a", "* p", "n = 3", "—", "mm", "95%"} {
		m := rows{{1, 0.5, 7}, {2, 1.5, 8}, {4, 2.5, 9}}.matrix()
		m.ColumnNames = []string{name, "x", "y"}
		checkRoundTrip(t, m, CSV)
		m.RowNames, m.ColumnNames = []string{"a", "b", name}, []string{"x", "y", "z"}
		checkRoundTrip(t, m, CSV)
	}
}

func TestInfiniteEntriesOnRequest(t *testing.T) {
	m := &Matrix{Real: mat.Wrap(1, 2, 2, []float64{1, math.Inf(1)})}
	if err := Write(new(strings.Builder), m, CSV); !errors.Is(err, procrustes.ErrNotFinite) {
		t.Errorf("unasked: %v", err)
	}
	if m.Infinite = true; written(t, m, CSV) != "1,+Inf\n" || written(t, m, JSON) != "[[1, null]]\n" {
		t.Errorf("got %q and %q", written(t, m, CSV), written(t, m, JSON))
	}
	if m.Real.Set(0, 0, math.NaN()); Write(new(strings.Builder), m, CSV) == nil {
		t.Error("NaN was written")
	}
}

func TestWriteRefuses(t *testing.T) {
	one := mat.New(1, 1)
	for _, c := range []struct {
		m      *Matrix
		format Format
		want   error
	}{
		{nil, CSV, procrustes.ErrShape},
		{&Matrix{}, CSV, procrustes.ErrShape},
		{&Matrix{Real: mat.New(0, 2)}, NPY, procrustes.ErrShape},
		{&Matrix{Real: one, RowNames: []string{"a", "b"}}, CSV, procrustes.ErrShape},
		{&Matrix{Real: one, Name: "1st"}, MAT, procrustes.ErrOption},
		{&Matrix{Real: one}, "xlsx", procrustes.ErrOption},
		{rows{{complex(math.NaN(), 0)}}.matrix(), JSON, procrustes.ErrNotFinite},
	} {
		var b strings.Builder
		if err := Write(&b, c.m, c.format); !errors.Is(err, c.want) || b.Len() > 0 {
			t.Errorf("%+v: wrote %q, %v", c, b.String(), err)
		}
	}
}

func TestWriteFile(t *testing.T) {
	dir := t.TempDir()
	for name, format := range map[string]Format{"a": CSV, "a.NPY": NPY, "a.b.dat": Text, "a.mat": MAT} {
		path := filepath.Join(dir, name)
		if err := WriteFile(path, small.matrix()); err != nil {
			t.Fatal(err)
		}
		if err := WriteFile(path, &Matrix{}); err == nil {
			t.Error("an empty matrix was written")
		}
		if got, _ := os.ReadFile(path); string(got) != written(t, small.matrix(), format) {
			t.Errorf("%s holds %q", name, got)
		}
	}
	if err := WriteFile(filepath.Join(dir, "a.npz"), small.matrix()); !errors.Is(err, procrustes.ErrOption) {
		t.Errorf("npz: %v", err)
	}
}
