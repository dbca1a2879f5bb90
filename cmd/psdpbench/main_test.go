package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
)

func invoke(ctx context.Context, line string, more ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	status = command(ctx, append(strings.Fields(line), more...), &out, &errs)
	return status, out.String(), errs.String()
}

// output runs a command line that must succeed, and returns its --out directory.
func output(t *testing.T, line string) (dir, stdout string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "new", "results")
	status, stdout, stderr := invoke(t.Context(), line, "--quiet", "--out", dir)
	if status != 0 || stderr != "" {
		t.Fatalf("%s: status %d, %s", line, status, stderr)
	}
	return dir, stdout
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// record is a row of a CSV file, by column.
type record map[string]string

func (r record) number(t *testing.T, key string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(r[key], 64)
	if err != nil {
		t.Fatalf("%s of %v: %v", key, r, err)
	}
	return v
}

func table(t *testing.T, dir, name string) (rows []record) {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(read(t, dir, name))).ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%s has %d lines: %v", name, len(lines), err)
	}
	for _, line := range lines[1:] {
		r := record{}
		for j, key := range lines[0] {
			r[key] = line[j]
		}
		if len(r) != len(line) {
			t.Fatalf("%s repeats a column: %v", name, lines[0])
		}
		rows = append(rows, r)
	}
	return rows
}

func TestAllWritesEverything(t *testing.T) {
	dir, stdout := output(t, "all --quick --sizes 4x8 --max-iter 12 --repeats 1 --methods auto,fgm,cg,explicit")
	var results struct{ Experiments []struct{ Name string } }
	if err := json.Unmarshal([]byte(read(t, dir, "results.json")), &results); err != nil {
		t.Fatal(err)
	}
	page := read(t, dir, "index.html")
	for _, e := range append(catalog(), oviedoSummary) {
		inJSON := slices.ContainsFunc(results.Experiments, func(s struct{ Name string }) bool { return s.Name == e.name })
		if !inJSON || !strings.Contains(stdout, "\n"+e.name+": ") || !strings.Contains(page, `id="`+e.name+`"`) {
			t.Errorf("%s is missing from an output", e.name)
		}
	}

	linked := []string{"index.html"}
	for _, m := range regexp.MustCompile(`(?:href|src)="([^"#:]+)"`).FindAllStringSubmatch(page, -1) {
		linked = append(linked, m[1])
	}
	slices.Sort(linked)
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	if files = each(files, filepath.Base); !slices.Equal(files, linked) {
		t.Fatalf("the page links %v, and the directory has %v", linked, files)
	}
	for _, name := range files {
		text := read(t, dir, name)
		if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("%s has a number that is not finite", name)
		}
		switch filepath.Ext(name) {
		case ".csv":
			table(t, dir, name)
		case ".svg":
			if err := xml.Unmarshal([]byte(text), new(struct{})); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	for _, name := range []string{"gs-table5.2-optimum.csv", "oviedo-e1.csv", "baghel-table1-methods.csv", "tls-fixed.csv"} {
		for _, r := range table(t, dir, name) {
			for key, value := range r {
				if (strings.HasPrefix(key, "quoted_") || key == "verdict") && value != "" {
					t.Errorf("%s has %s = %s at a size that is not the paper's", name, key, value)
				}
			}
		}
	}
}

func TestOnlyTheSeedChangesAProblem(t *testing.T) {
	excess := func(flags string) string {
		dir, _ := output(t, "convergence --sizes 5 --max-iter 5 --repeats 2 "+flags)
		rows := table(t, dir, "convergence.csv")
		return rows[len(rows)-1]["excess"] // of spg
	}
	alone := excess("--methods spg")
	if crowded := excess("--methods fgm,spg --threads 1 oviedo-e5"); crowded != alone {
		t.Errorf("got %s alone and %s beside other work", alone, crowded)
	}
	if excess("--methods spg --seed 2") == alone {
		t.Error("the seed changes nothing")
	}
}

func TestChoice(t *testing.T) {
	for line, want := range map[string]string{
		"scaling kernels kernels": "kernels scaling-n scaling-m",
		"oviedo-e1":               "oviedo-e1",
		"oviedo-e18 oviedo-e1":    "oviedo-e1 oviedo-e18 oviedo",
		"all --methods gmres":     "gs-table4.1 tls-fixed tls-general tls-minrank tls-correlation kernels",
	} {
		c, err := parse(strings.Fields(line))
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(each(c.experiments, func(e experiment) string { return e.name }), " "); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"":                              "name an experiment",
		"oviedo-e19":                    `no experiment "oviedo-e19"`,
		"baghel-plush":                  "needs --plush PATH",
		"all --fast":                    "not defined: -fast",
		"all --repeats 0":               "positive whole number",
		"all --repeats 1000000000":      "at most 100000",
		"all --sizes 10,":               `"" is not N`,
		"all --sizes 4x4x2x1":           `"4x4x2x1" is not N`,
		"all --sizes 1":                 "at least 2",
		"all --sizes 4x9x5":             "rank exceeds N",
		"all --sizes 100000":            "--max-memory allows 8",
		"all --methods newton":          `no method "newton"`,
		"tls --methods fgm":             "none of --methods applies to tls",
		"all --accuracy NaN":            "--accuracy is NaN",
		"all --timeout 0s":              "must be positive",
		"all --threads 5000":            "at most 1024",
		"all --full --quick":            "cannot go with",
		"all --sizes 99 --max-memory 1": "the size 99x99 needs",
	} {
		if status, stdout, stderr := invoke(t.Context(), line); status != exitUsage || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%q: got status %d and %q, want %q", line, status, stderr, want)
		}
	}
}

func TestHelpNamesEveryExperiment(t *testing.T) {
	for _, line := range []string{"help", "kernels --help"} {
		status, stdout, _ := invoke(t.Context(), line)
		for _, e := range catalog() {
			if status != 0 || !strings.Contains(stdout, "  "+e.name+" ") {
				t.Errorf("%s: status %d, or %s is missing", line, status, e.name)
			}
		}
	}
}

func TestBadDirectoryFailsBeforeAnyWork(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if status, stdout, stderr := invoke(t.Context(), "all --out", file); status != exitFailed || stdout != "" || !strings.Contains(stderr, "--out") {
		t.Errorf("got status %d, %q and %q", status, stdout, stderr)
	}
}

func TestAFailureLetsTheRestRun(t *testing.T) {
	c, err := parse(strings.Fields("kernels --quick --sizes 4"))
	if err != nil {
		t.Fatal(err)
	}
	broken := experiment{name: "broken", run: func(*bench, *report.Section) error { return io.ErrUnexpectedEOF }}
	c.experiments = append([]experiment{broken}, c.experiments...)
	var stdout strings.Builder
	err = benchFor(t, c).runAll(new(report.Report), &stdout)
	if err == nil || err.Error() != "broken: unexpected EOF" || !strings.Contains(stdout.String(), "GEMM") {
		t.Errorf("got %v and %q", err, stdout.String())
	}
}

func benchFor(t *testing.T, c *config) *bench {
	return &bench{config: c, ctx: t.Context(), progress: newProgress(io.Discard, true)}
}

// interrupter cancels once it has been sent a word.
type interrupter struct {
	word   string
	cancel func()
}

func (w interrupter) Write(p []byte) (int, error) {
	if strings.Contains(string(p), w.word) {
		w.cancel()
	}
	return len(p), nil
}

func TestInterruptKeepsWhatFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir := t.TempDir()
	status := command(ctx, []string{"baghel-complex", "tls", "--out", dir}, interrupter{"baghel-complex", cancel}, io.Discard)
	if page := read(t, dir, "index.html"); status != exitInterrupted || !strings.Contains(page, "baghel-complex.csv") || strings.Contains(page, "tls-fixed") {
		t.Errorf("got status %d and the page %s", status, page)
	}
	if status, _, _ = invoke(ctx, "tls --out", dir); status != exitInterrupted || !strings.Contains(read(t, dir, "index.html"), "baghel-complex") {
		t.Errorf("a run that finished nothing has status %d, or replaced the page", status)
	}
}

func TestTimeoutIsReportedAndNeverCounted(t *testing.T) {
	c, err := parse(strings.Fields("convergence tls-fixed scaling-n --sizes 8,12 --repeats 2"))
	if err != nil {
		t.Fatal(err)
	}
	c.timeout, c.out = -1, t.TempDir() // already over, on any clock
	if err := benchFor(t, c).runAll(new(report.Report), io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"convergence.csv", "tls-fixed.csv", "scaling-n.csv"} {
		for _, r := range table(t, c.out, name) {
			if r["ended"] != "timeout" || r["seconds_to_accuracy"] != "" {
				t.Errorf("%s: got %v", name, r)
			}
		}
	}
	if !strings.Contains(read(t, c.out, "tls-fixed-dolan-more.svg"), " 2 instances") {
		t.Error("a size that timed out was tried again")
	}
	if r := table(t, c.out, "tls-fixed-profile.csv")[0]; r["reached"] != "0" {
		t.Errorf("got the profile %v", r)
	}
	if r := table(t, c.out, "scaling-n-exponents.csv")[0]; r["whole_solve"] != "" {
		t.Errorf("got the fit %v", r)
	}
}
