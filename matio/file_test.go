package matio

import (
	"archive/zip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/testutil"
)

func TestUnsupportedFormatsGetAdvice(t *testing.T) {
	checkAll(t, nil, []badCase{
		{label: "7.3", data: "MATLAB 7.3 MAT-file, Platform: GLNXA64" + strings.Repeat("\x00", 600), want: "7.3|'-v7'"},
		{label: "7.3 as MATLAB 7.4 wrote it", data: fmt.Sprintf("%-124s\x00\x02IM", "MATLAB 7.0 MAT-file"), want: "7.3|'-v7'"},
		{label: "HDF5", data: "\x89HDF\r\n\x1a\n", want: "HDF5|'-v7'"},
		{label: "Octave binary", data: "Octave-1-L\x00", want: "'-v7'"},
		{label: "xls", data: "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", want: "CSV"},
		{label: "gzip", data: "\x1f\x8b\x08", want: "gunzip"},
		{label: "UTF-32", data: "\xff\xfe\x00\x001\x00\x00\x00", want: "UTF-8"},
		{label: "a name in a table", data: "1,2\n", name: "X", want: "one matrix without a name"},
	})
}

func allocatedBy(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHugeClaimsTakeNoMemory(t *testing.T) {
	b, zeros := matBuilder{le}, strings.Repeat("\x00", 2<<20)
	const limit = "limit of 1 GiB|MaxBytes"
	megabyte := Options{MaxBytes: 1 << 20}
	for _, c := range []badCase{
		{label: "npy", data: npyFile("'<f8'", "False", "(100000, 100000)", ""), want: "100000×100000 matrix needs 74.5 GiB|" + limit},
		{label: "npy wrapping 32 bits", data: npyFile("'<f8'", "False", "(65536, 65536)", ""), want: limit},
		{label: "npy wrapping 64 bits", data: npyFile("'<f8'", "False", "(4294967296, 4294967296)", ""), want: limit},
		{label: "npy within the limit", data: npyFile("'<f8'", "False", "(10000, 10000)", ""), want: "truncated"},
		{label: "npy header", data: "\x93NUMPY\x02\x00\xff\xff\xff\xff", want: "header claims"},
		{label: "mtx coordinate", data: banner + "coordinate real general\n100000 100000 1\n1 1 1\n", want: "line 2|" + limit},
		{label: "mtx entries", data: banner + "coordinate real general\n1 1 9000000000000000000\n1 1 1\n", want: "truncated"},
		{label: "mtx within the limit", data: banner + "array real general\n10000 10000\n1\n", want: "truncated"},
		{label: "Octave", data: block("X", "matrix", "# rows: 9223372036854775807|# columns: 2"), want: limit},
		{label: "Octave within the limit", data: block("X", "matrix", "# rows: 10000|# columns: 10000| 1"), want: "truncated"},
		{label: "Octave range", data: block("X", "range", "0 1e300 1e-300"), want: limit},
		{label: "mat", data: b.file(b.variable("X", 6, []int32{1<<31 - 1, 1<<31 - 1})), want: limit},
		{label: "mat within the limit", data: b.file(b.variable("X", 6, []int32{10000, 10000}, pack[uint32](le, 9, 8e8))), want: "truncated"},
		{label: "mat that balloons", data: b.file(b.compress(b.variable("X", 6, []int32{2048, 1024}, b.element(2, zeros)))), want: "limit of 1 MiB", opts: megabyte},
		{label: "mat that goes on", data: b.file(b.compress(b.variable("X", 6, []int32{1, 1}, b.doubles(1)) + zeros)), want: "more data"},
		{label: "npz that balloons", data: zipFile(zip.Deflate, "X.npy", npyFile("'|u1'", "False", "(2048, 1024)", zeros)), want: "limit of 1 MiB", opts: megabyte},
		{label: "npz that goes on", data: zipFile(zip.Deflate, "X.npy", smallNPY+zeros), want: "more data"},
		{label: "one long row, many short", data: strings.Repeat("1 ", 5000) + strings.Repeat("\n1", 5000), want: "line 2"},
		{label: "table", data: strings.Repeat("1 1\n", 100), want: "100×2", opts: Options{MaxBytes: 1000}},
		{label: "table that turns complex", data: strings.Repeat("1 1\n", 50) + "1 1i\n", want: "51×2", opts: Options{MaxBytes: 1000}},
	} {
		if n := allocatedBy(func() { c.check(t) }); n > 1<<20 {
			t.Errorf("%s: allocated %d bytes", c.label, n)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestLimitOnTheInput(t *testing.T) {
	if _, err := Read(endless{}, &Options{MaxBytes: 1 << 16}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an endless stream: %v", err)
	}
	path := filepath.Join(t.TempDir(), "x.csv")
	if err := os.WriteFile(path, []byte("1.23456789\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path, &Options{MaxBytes: 10}); !errors.Is(err, ErrTooLarge) || !strings.HasPrefix(err.Error(), path+": ") {
		t.Errorf("a byte above the limit: %v", err)
	}
	if _, err := Open(path, &Options{MaxBytes: 11}); err != nil {
		t.Errorf("at the limit: %v", err)
	}
}

// No shape of text may cost more than a small multiple of its length.
func TestMemoryIsLinear(t *testing.T) {
	n := 1 << 17
	if testing.Short() {
		n = 1 << 15
	}
	for _, unit := range []string{"1.5,", "1\n", ",", "\n", "# c\n", "\"\"\n", "1 2;", "% ", "[1],"} {
		for _, start := range []string{"", "1 ", "["} {
			data := start + strings.Repeat(unit, n/len(unit))
			if got := allocatedBy(func() { parse(data, "", nil) }); got > uint64(16*n) {
				t.Errorf("%q then %q: %d bytes for a file of %d", start, unit, got, n)
			}
		}
	}
}

func TestErrorKinds(t *testing.T) {
	if _, err := parse("1,inf\n", "", nil); !errors.Is(err, procrustes.ErrNotFinite) {
		t.Errorf("inf: %v", err)
	}
	if _, err := Open(filepath.Join(t.TempDir(), "none"), nil); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	if _, err := Read(iotest.TimeoutReader(strings.NewReader("1,2\n")), nil); err != iotest.ErrTimeout {
		t.Errorf("a failing reader: %v", err)
	}
	for _, o := range []Options{{MaxBytes: -1}, {Skip: -1}, {Delimiter: '5'}, {Decimal: ';'}, {Header: 3}, {Labels: -1}} {
		if _, err := parse("1", "", &o); !errors.Is(err, procrustes.ErrOption) {
			t.Errorf("%+v: %v", o, err)
		}
	}
}

func TestSharedFiles(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testutil.Shared(t, "files"), "*"))
	if len(paths) < 23 {
		t.Fatalf("found only %d files", len(paths))
	}
	known := map[string]rows{"real": sample, "complex": sampleComplex, "symmetric": sampleSymmetric}
	for _, path := range paths {
		f, err := Open(path, nil)
		if err != nil {
			t.Fatal(err)
		}
		base, found := filepath.Base(path), 0
		for name, want := range known {
			if strings.HasPrefix(base, name) {
				name = ""
			} else if !strings.HasPrefix(base, "all") {
				continue
			}
			found++
			if m, err := f.Matrix(name); err != nil || !same(m, want.matrix(), false) {
				t.Errorf("%s %s: got %+v, %v", base, name, m, err)
			}
		}
		if found == 0 {
			t.Errorf("%s: nothing to compare it with", base)
		}
	}
}

func TestFileFromMATLAB(t *testing.T) {
	f, err := Open(testutil.Shared(t, "data/plush/plush.mat"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(f.Names(), []string{"B", "X"}) {
		t.Fatalf("names: %q", f.Names())
	}
	for _, name := range f.Names() {
		if m, err := f.Matrix(name); err != nil || m.Name != name || !testutil.Equal(m.Real, testutil.SharedMatrix(t, "data/plush/"+name+".csv")) {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
	}
}
