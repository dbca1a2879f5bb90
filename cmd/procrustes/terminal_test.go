package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/matio"
)

// onTerminal is invoke with a terminal of 80 columns as standard output.
func onTerminal(t *testing.T, status int, line string) outcome {
	t.Helper()
	return invokeOn(t.Context(), t, console{width: 80}, line).exits(status)
}

func TestTerminalGetsATable(t *testing.T) {
	inDirectory(t, files{"M": ",Öl,金属,\"a\x1b\"\nÖl,1234.5678,-0.0,1e-9\n金属,-0.5,2,3\n", "Z": "0.123456-2i\n"})
	const want = `
A       Öl  金属  a\x1b
Öl    1235     0  1e-09
金属  -0.5     2      3
`
	if got := onTerminal(t, 0, "convert M -").omits("part of").stdout; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	onTerminal(t, 0, "convert Z -").prints("1  0.1235-2i")
	for _, line := range []string{"convert M - --format csv", "convert M - --format json", "convert M A.npy"} {
		if got, piped := onTerminal(t, 0, line).stdout, invoke(t, 0, line).stdout; got != piped {
			t.Errorf("%s: got %q on a terminal, and %q in a pipe", line, got, piped)
		}
	}
	onTerminal(t, 0, "nearest Z --json").report()
}

func TestLargeTableIsShortened(t *testing.T) {
	m := gaussian(1, 300, 200)
	m.Set(0, 0, 111)
	m.Set(299, 199, 999)
	inDirectory(t, files{"M": csv(m)})
	lines := strings.Split(strings.Trim(onTerminal(t, 0, "convert M -").says("part of A, which is 300×200").prints("…", " 111 ", " 999\n", " 200\n", "\n300 ").stdout, "\n"), "\n")
	for _, line := range lines {
		if width := displayWidth(line); width != displayWidth(lines[0]) || width > 80 || width < 60 || len(lines) != tableRows+2 {
			t.Fatalf("a line of width %d, among %d: %s", width, len(lines), line)
		}
	}
	if text, shortened := table(&matio.Matrix{Real: m}, "A", entryDigits, 1); !shortened || !strings.Contains(text, "111") {
		t.Errorf("a narrow terminal gets\n%s", text)
	}
}

func TestTerminalNeverGetsBinary(t *testing.T) {
	inDirectory(t, simple)
	for _, line := range []string{"solve I B --format npy", "convert I - --format mat", "corr I -o - --format mat"} {
		onTerminal(t, 2, line).says("binary", "terminal")
		invoke(t, 0, line).matrix()
	}
	if isTerminal(os.Stat(os.DevNull)) || isTerminal(os.Stat("I")) || isTerminal(os.Stat("none")) {
		t.Error("a file was taken for a terminal")
	}
}

func TestNamesAreWrittenOnRequest(t *testing.T) {
	const named = ",a,b\nr,1,2\ns,3,4\n"
	inDirectory(t, files{"M": named, "I": simple["I"]})
	invoke(t, 0, "convert M plain.csv")
	holds(t, "plain.csv", "1,2\n3,4\n")
	invoke(t, 0, "convert M named.csv --names")
	holds(t, "named.csv", named)
	if m := invoke(t, 0, "convert M - --names --transpose --format tsv").matrix(); !slices.Equal(m.RowNames, []string{"a", "b"}) {
		t.Errorf("the rows are %q", m.RowNames)
	}
	invoke(t, 0, "convert I - --names").says("no names").is(simple["I"], 0)
	invoke(t, 2, "convert M A.npy --names").says("--names", "npy")
}
