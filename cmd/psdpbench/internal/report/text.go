package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"
)

// lineWidth is where paragraphs wrap. Tables take the room that they need.
const lineWidth = 100

// Setting says in one line what the report was measured on.
func (r *Report) Setting() string {
	return fmt.Sprintf("kernel %s, threads %d, %s, seed %d", r.Kernel, r.Threads, r.Platform, r.Seed)
}

// WriteHead writes what precedes the sections on a terminal.
func (r *Report) WriteHead(w io.Writer) error {
	var b strings.Builder
	b.WriteString("psdpbench: " + r.Setting() + "\n")
	paragraphs(&b, r.Notes...)
	_, err := io.WriteString(w, b.String())
	return err
}

// WriteText writes the section for a terminal, without its plots.
func (s *Section) WriteText(w io.Writer) error {
	var b strings.Builder
	heading := s.Name + ": " + s.Title
	fmt.Fprintf(&b, "\n\n%s\n%s\n", heading, strings.Repeat("=", utf8.RuneCountInString(heading)))
	if s.Source != "" {
		b.WriteString(strings.Join(wrap("After "+s.Source+".", lineWidth), "\n") + "\n")
	}
	if s.Caveat != "" {
		paragraphs(&b, s.Caveat)
	}
	for _, t := range s.Tables {
		paragraphs(&b, t.Title)
		writeTable(&b, t.Shown())
	}
	paragraphs(&b, s.Notes...)
	_, err := io.WriteString(w, b.String())
	return err
}

func paragraphs(b *strings.Builder, texts ...string) {
	for _, text := range texts {
		b.WriteString("\n" + strings.Join(wrap(text, lineWidth), "\n") + "\n")
	}
}

// writeTable aligns the columns, and wraps each heading to the width of its
// values. In a wide table, the labels of the first column get lines of their own.
func writeTable(b *strings.Builder, rows []Row) {
	if len(rows) == 0 {
		return
	}
	first := rows[0]
	widths, heads, depth, total := make([]int, len(first)), make([][]string, len(first)), 0, 0
	for j, c := range first {
		for _, word := range strings.Fields(c.Head) {
			widths[j] = max(widths[j], utf8.RuneCountInString(word))
		}
		for _, row := range rows {
			widths[j] = max(widths[j], utf8.RuneCountInString(row[j].Text))
		}
		heads[j] = wrap(c.Head, widths[j])
		depth, total = max(depth, len(heads[j])), total+widths[j]+2
	}
	wide := total > lineWidth
	line := func(text func(j int) string) {
		var s string
		for j, c := range first {
			switch {
			case j == 0 && wide:
				s = "  "
			case c.Numeric:
				s += fmt.Sprintf("%*s  ", widths[j], text(j))
			default:
				s += fmt.Sprintf("%-*s  ", widths[j], text(j))
			}
		}
		b.WriteString(strings.TrimRight(s, " ") + "\n")
	}
	for above := depth; above > 0; above-- {
		line(func(j int) string {
			if above > len(heads[j]) {
				return ""
			}
			return heads[j][len(heads[j])-above]
		})
	}
	line(func(j int) string { return strings.Repeat("-", widths[j]) })
	for _, row := range rows {
		if wide && row[0].Text != "" {
			b.WriteString(row[0].Text + "\n")
		}
		line(func(j int) string { return row[j].Text })
	}
}

// wrap breaks text between words.
func wrap(text string, width int) (lines []string) {
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
