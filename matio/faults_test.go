package matio

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/procrustes/procrustes/internal/testutil"
)

func TestSharedTables(t *testing.T) {
	dir := testutil.Shared(t, "faults/tables")
	content := func(name string) string {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	c := rows{{1, 0.9, -0.25, 0.3}, {0.9, 1, 0.75, 0.2}, {-0.25, 0.75, 1, 0.4}, {0.3, 0.2, 0.4, 1}}
	l, k := rows{{1, 0.8, 0.6}, {0.8, 1, 0.7}, {0.6, 0.7, 1}}, rows{{1000, 100, 0}, {100, 2000, 50}, {0, 50, 1500}}
	good := []readCase{
		{label: "case.csv", kind: Measurements, want: rows{{10.5, 20.5}, {30.5, 40.5}, {50.5, 70.5}}},
		{label: "mean-std.csv", kind: Measurements, want: rows{{10, 20.5}, {30, 40.5}, {50, 70.5}}},
		{label: "r-print.txt", want: rows{{4.5, 8.5}, {2.5, 1.5}, {1.5, 2.5}}},
		{label: "pandas-print.txt", want: rows{{1.5, 2.5}, {3.5, 7.5}, {4.5, 8.5}}},
		{label: "units-B.csv", want: rows{{0.5, 3}, {2.5, 1}, {1.5, 3}}, names: "y x"},
		{label: "units-dash.csv", want: rows{{0.1, 0.2, 0.3}, {0.4, 0.5, 0.6}}},
		{label: "cp1251.csv", want: l, names: "Золото Нефть Газ"},
		{label: "lower.csv", kind: Symmetric, want: l},
		{label: "na.csv", kind: Correlation, want: rows{{1, 0.9, nan}, {0.9, 1, 0.8}, {nan, 0.8, 1}}},
		{label: "percent.csv", want: rows{{1, 0.35}, {0.35, 1}}},
		{label: "level4.mat", want: k},
		{label: "numpy-repr.txt", want: k},
		{label: "quoted.json", name: "X", want: rows{{1.5, 0}, {0, 1}}},
		{label: "footer.csv", want: rows{{1, 0.5}, {0.5, 1}}},
		{label: "markdown.txt", want: rows{{1, 0.5}, {0.5, 1}}},
	}
	for _, name := range []string{".xlsx", ".csv.gz", "-split.json", "-columns.json", "-records.json", "-brackets.csv", "-stars.csv"} {
		good = append(good, readCase{label: "C" + name, want: c, names: "SPX DAX Gold Oil"})
	}
	for _, name := range []string{"tenors", "months", "tickers"} {
		good = append(good, readCase{label: "C-" + name + ".csv", want: c})
	}
	for _, c := range good {
		c.data = content(c.label)
		c.check(t)
	}
	for _, name := range []string{"r-wrapped.txt", "octave-wrapped.txt", "matlab-scaled.txt"} {
		badCase{label: name, data: content(name), want: "console output"}.check(t)
	}

	// The struct holds the log's columns as rows.
	chosen, err := parseAs(content("one-table.csv"), "", nil, anyKind, "ux:uz")
	member, memberErr := parse(content("struct.mat"), "data.X", nil)
	if err != nil || memberErr != nil {
		t.Fatal(err, memberErr)
	}
	for i, row := range entriesOf(member) {
		for j, v := range row {
			if chosen.At(j, i) != v {
				t.Errorf("measurement %d has %v, but the struct has %v", j+1, chosen.At(j, i), v)
			}
		}
	}
}

func TestTripletsByTheNameOfTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "K.mtx")
	if err := os.WriteFile(path, []byte(springTriplets), 0o666); err != nil {
		t.Fatal(err)
	}
	f, err := Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	if m, err := f.Matrix(""); err != nil || !same(m, spring.matrix(), true) {
		t.Errorf("got %+v, %v", m, err)
	}
}
