package main

import (
	goflag "flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

var update = goflag.Bool("update", false, "write what the guide's commands print into the guide")

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n.*?```\n")
	typedLine    = regexp.MustCompile(`(?m)^\$ (.*)$`)
	// These differ between machines: the work done, and eigenvalues that are rounding.
	incidental = regexp.MustCompile(`\d+ iterations? in [\d.]+.?s|\S+ after\.`)
	longFigure = regexp.MustCompile(`\d+\.\d{7,}`)
)

// portable keeps what every machine prints alike.
func portable(text string) string {
	return longFigure.ReplaceAllStringFunc(incidental.ReplaceAllString(text, "…"), func(digits string) string {
		v, _ := strconv.ParseFloat(digits, 64)
		return fmt.Sprintf("%.6g", v)
	})
}

// replay returns what a terminal shows after a line of the guide.
func replay(t *testing.T, line string) string {
	var count int
	var name string
	if _, err := fmt.Sscanf(line, "head -%d %s", &count, &name); err == nil {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.SplitAfter(string(text), "\n")[:count], "")
	}
	o := onTerminal(t, 0, strings.TrimPrefix(line, "procrustes "))
	return o.stderr + o.stdout
}

// inGuide moves the test to a copy of the guide's data, and returns the manual's folder.
func inGuide(t *testing.T) (docs string) {
	docs = filepath.Join(tu.Root(t), "docs")
	inDirectory(t, nil)
	if err := os.CopyFS(".", os.DirFS(filepath.Join(docs, "guide"))); err != nil {
		t.Fatal(err)
	}
	return docs
}

// agrees compares a file of the manual with what it should hold, or rewrites it.
func agrees(t *testing.T, path string, want func(have string) string) {
	have, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	switch text := want(string(have)); {
	case *update:
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	case portable(text) != portable(string(have)):
		t.Errorf("%s is stale; -update rewrites it as\n%s", path, text)
	}
}

func TestGuideShowsWhatItsCommandsPrint(t *testing.T) {
	docs := inGuide(t)
	agrees(t, filepath.Join(docs, "guide.md"), func(guide string) string {
		return consoleBlock.ReplaceAllStringFunc(guide, func(block string) string {
			text := "```console\n"
			for _, typed := range typedLine.FindAllStringSubmatch(block, -1) {
				text += typed[0] + "\n" + replay(t, typed[1])
			}
			return text + "```\n"
		})
	})
	agrees(t, filepath.Join(docs, "guide", "misses.svg"), func(string) string { return drawMisses(readFile(t, "misses.csv").Real) })
}

// drawMisses plots the third column of the residuals.
func drawMisses(r *mat.Dense) string {
	var b strings.Builder
	b.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 220" width="680" font-family="system-ui,sans-serif" font-size="13" fill="#24292f">
<rect width="680" height="220" rx="6" fill="#fff" stroke="#d0d7de"/>
<text x="12" y="20">Fitted less measured Fz, in N</text><text x="668" y="212" text-anchor="end">Measurement</text>
`)
	for level := 0; level >= -300; level -= 100 {
		fmt.Fprintf(&b, `<path d="M55 %[1]dH665" stroke="#e6e9ed"/><text x="50" y="%[1]d" dy="4" text-anchor="end">%d</text>`+"\n", 40-level*9/20, level)
	}
	m, _ := r.Dims()
	for k := range m {
		x, colour := 60+5*k, "#2f7fe8"
		if math.Abs(r.At(k, 2)) > 10 {
			colour = "#e8502a"
		}
		fmt.Fprintf(&b, `<circle cx="%d" cy="%.0f" r="2.5" fill="%s"/>`, x, 40-r.At(k, 2)*9/20, colour)
		if k%20 == 19 {
			fmt.Fprintf(&b, `<text x="%d" y="195" text-anchor="middle">%d</text>`+"\n", x, k+1)
		}
	}
	return b.String() + "</svg>\n"
}

func TestGuideTellsTheTruth(t *testing.T) {
	inGuide(t)
	const job = "solve mount.csv --x ux:rz --b Fx:Mz"
	truth := readFile(t, "mount-truth.csv").Real
	plain, careful := invoke(t, 0, job).matrix().Real, invoke(t, 0, job+" --noise auto --robust --offset").matrix().Real
	if entryError(plain, truth) < 0.03 || entryError(careful, truth) > 0.002 {
		t.Errorf("the entry errors are %g and %g", entryError(plain, truth), entryError(careful, truth))
	}
	var cholesky mat.Cholesky
	if cholesky.Factorize(readFile(t, "assets.csv").Real) == nil || cholesky.Factorize(invoke(t, 0, "cov assets.csv").matrix().Real) != nil {
		t.Error("Cholesky must fail before the repair, and succeed after it")
	}
}
