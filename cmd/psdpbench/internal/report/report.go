// Package report holds the results of experiments, and writes them as text,
// CSV, JSON and HTML.
package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes/cmd/psdpbench/internal/plot"
)

// Report is all that one command measured.
type Report struct {
	Command string `json:"command"`
	Seed    uint64 `json:"seed"`
	Kernel  string `json:"kernel"`
	Threads int    `json:"threads"`
	// Platform names the Go version, the system and the architecture.
	Platform string `json:"platform"`
	// Notes hold for every section.
	Notes    []string   `json:"notes"`
	Sections []*Section `json:"experiments"`
}

// Section is the result of one experiment.
type Section struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// Source cites the paper that quoted figures come from.
	Source string `json:"source,omitempty"`
	// Caveat is what a reader must know to weigh the verdicts, such as a setting
	// that was inferred from the paper's results.
	Caveat string       `json:"caveat,omitempty"`
	Notes  []string     `json:"notes,omitempty"`
	Tables []*Table     `json:"tables"`
	Plots  []*plot.Plot `json:"plots,omitempty"`
}

// Table returns the table of that name, which it starts if need be.
func (s *Section) Table(name, title string) *Table {
	for _, t := range s.Tables {
		if t.Name == name {
			return t
		}
	}
	t := &Table{Name: name, Title: title}
	s.Tables = append(s.Tables, t)
	return t
}

// Note adds a paragraph.
func (s *Section) Note(text string) { s.Notes = append(s.Notes, text) }

// Plot adds p, unless it has no points.
func (s *Section) Plot(p *plot.Plot) {
	if len(p.Series) > 0 {
		s.Plots = append(s.Plots, p)
	}
}

// Table is a list of rows that have the same columns.
type Table struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Rows  []Row  `json:"rows"`
}

// Row is one line of a table.
type Row []Cell

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Cell is a value and the heading of its column.
type Cell struct {
	Head string
	// Text is the value as a reader sees it, or "" if there is none.
	Text string
	// Numeric says that the column holds numbers. Value then has all the digits.
	Numeric bool
	Value   float64
	// Quoted says that the column's values come from a paper.
	Quoted bool
	// Rule is empty unless the cell is a [Verdict], and then says what agrees.
	Rule string
}

// Text returns a cell of words.
func Text(head, text string) Cell { return Cell{Head: head, Text: text} }

// Fixed returns a number shown with that many decimals. A number that is not
// finite stands for no value.
func Fixed(head string, v float64, decimals int) Cell {
	c := Cell{Head: head, Numeric: true, Value: v}
	if !math.IsNaN(v) && !math.IsInf(v, 0) {
		c.Text = strconv.FormatFloat(v, 'f', decimals, 64)
	}
	return c
}

// Count returns a whole number.
func Count(head string, n int) Cell { return Fixed(head, float64(n), 0) }

// Number returns a number of any magnitude, shown to about three digits.
func Number(head string, v float64) Cell {
	c, size := Fixed(head, v, 0), math.Abs(v)
	switch {
	case c.Text == "" || v == 0:
	case size < 1e-3 || size >= 1e6:
		digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		c.Text = digits + "e" + strconv.Itoa(power)
	case size < 100:
		c = Fixed(head, v, 2-int(math.Floor(math.Log10(size))))
	}
	return c
}

// Quote marks the cell as a paper's figure.
func (c Cell) Quote() Cell {
	c.Head, c.Quoted = "quoted "+c.Head, true
	return c
}

// key names the column in CSV and JSON.
func (c Cell) key() string {
	return strings.ReplaceAll(Slug(strings.ReplaceAll(c.Head, "%", "percent")), "-", "_")
}

// exact returns the value with all its digits.
func (c Cell) exact() string {
	if c.Numeric && c.Text != "" {
		return strconv.FormatFloat(c.Value, 'g', -1, 64)
	}
	return c.Text
}

// Slug returns the words of text in lower case, joined by hyphens.
func Slug(text string) string {
	text = strings.ToLower(strings.ReplaceAll(text, "×", "x"))
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < '0' || r > '9')
	}), "-")
}

// Shown returns the rows as a reader sees them: without the columns that have no
// value, with a dash for a missing number, and with a repeated label left out of
// the first column.
func (t *Table) Shown() []Row {
	used := map[int]bool{}
	for _, row := range t.Rows {
		for j, c := range row {
			used[j] = used[j] || c.Text != ""
		}
	}
	shown := make([]Row, len(t.Rows))
	for i, row := range t.Rows {
		for j, c := range row {
			switch {
			case !used[j]:
				continue
			case j == 0 && i > 0 && c.Text == t.Rows[i-1][0].Text:
				c.Text = ""
			case c.Numeric && c.Text == "":
				c.Text = "–"
			}
			shown[i] = append(shown[i], c)
		}
	}
	return shown
}
