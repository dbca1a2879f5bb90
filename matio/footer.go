package matio

import (
	"slices"
	"strings"
	"unicode"
)

// footerLines bounds the search for notes and summaries below a table.
const footerLines = 50

// cutFooter ends the text above any notes, and if asked above any summary rows.
func (l *layout) cutFooter(summaries bool) {
	var model *profile
	var labels []string
	var top *profile // the first line of the notes
	end, quotes := len(l.start.text), 0
	for p := range l.lastRows {
		// pandas puts its quartiles between min and max.
		isQuartile := slices.Contains([]string{"25%", "50%", "75%"}, p.first.text) && labels != nil && labels[0] == "max"
		if summaries && p.numbers > 0 && (isSummaryName(p.first.text) || isQuartile) {
			labels = append(labels, p.first.text)
			continue
		}
		if p.firstIsNumber || p.isLabelledRow() && !isRemarkStart(p.text) || labels != nil || l.framed {
			break
		}
		if model == nil {
			model = l.fullestRow()
		}
		if model == nil || p.before.start <= model.before.end || !p.isNoteBelow(model, l.delimiter) {
			break
		}
		// An odd quote is the end of a cell that spans lines.
		if quotes += strings.Count(p.text, `"`); quotes%2 == 0 {
			top, end = &p, p.before.start
		}
	}
	if top != nil {
		line := strings.Count(l.start.text[:end], "\n") + 1
		l.notes = append(l.notes, notef("", "skipped the text below the table, from line %d (%s)", line, quote(strings.TrimRight(top.text, delimiters))))
		l.start.text = l.start.text[:end]
	}
	if labels != nil {
		l.cutSummaries(labels)
	}
}

// cutSummaries removes the last rows, whose labels are given from the bottom
// up, unless no row of numbers would be left.
func (l *layout) cutSummaries(labels []string) {
	seen, end := 0, 0
	for p := range l.lastRows {
		if seen++; seen <= len(labels) {
			end = p.before.start
		} else if p.numbers > 0 {
			option := ""
			if l.opts.Summary == Detect {
				option = optionSummary
			}
			slices.Reverse(labels)
			l.notes = append(l.notes, notef(option, "skipped %s (%s)", count(len(labels), "summary row"), quoteAll(labels)))
			l.start.text = l.start.text[:end]
			return
		}
	}
}

// lastRows yields the filled lines from the last upwards. Of a profile's place
// only before.start is set, to the start of the line.
func (l *layout) lastRows(yield func(profile) bool) {
	text, floor := l.start.text, 0
	if l.start.line > 0 {
		floor = l.start.end + 1
	}
	var pending *profile
	for end, n := len(text), 0; end > floor && n < footerLines; n++ {
		start := strings.LastIndexByte(text[:end], '\n') + 1
		s := scanner{lines: lines{text: text[start:end]}, delimiter: l.delimiter}
		if kind := s.advance(); kind == filledRow {
			if pending != nil && !yield(*pending) {
				return
			}
			p := describe(&s)
			p.before.start, pending = start, &p
		} else if pending != nil && kind != commentLine {
			pending.afterGap = true
		}
		end = start - 1
	}
	if pending != nil {
		yield(*pending)
	}
}

// fullestRow returns the first row with the most numbers near the top, or nil.
func (l *layout) fullestRow() (best *profile) {
	rows, _ := profileRows(l.scanner())
	most := 0
	for i, p := range rows {
		if n := p.numbers + p.marked; n > most && n > p.names-p.width/2 && !isRemarkStart(p.text) || n > 0 && best == nil {
			best, most = &rows[i], n
		}
	}
	return best
}

// isNoteBelow reports whether a line below the table is prose, and not a row
// like the model with values missing or mistyped.
func (p *profile) isNoteBelow(model *profile, delimiter byte) bool {
	words := len(strings.Fields(p.text))
	shaped := p.width == model.width && (delimiter != ' ' || p.names < 2)
	switch {
	case isRule(p.text):
		return true
	case isDate(p.first.text) || p.isLabelledRow() && p.width >= model.width:
		return false
	case isRemarkStart(p.text):
		return !shaped || p.numbers+p.marked == 0 && (words > 1 || p.width > 1) || p.afterGap && !model.isKey()
	case p.numbers+p.marked > 0: // as in "Data from 2020 to 2024"
		return p.afterGap && !shaped && words > 3 && (delimiter != ' ' || p.names > p.numbers+1) && p.numbers < model.numbers
	case p.names == 0 || p.missing > 0:
		return false
	case model.firstIsNumber && model.width > 1:
		return p.width == 1 || words > 2 && (!shaped || p.afterGap)
	}
	return words > 3 && (!shaped || p.width == 1) || words > 1 && p.afterGap
}

// isRemarkStart reports whether a line begins as notes do: "Source: …", "N = 74"
// or "* p < 0.05".
func isRemarkStart(line string) bool {
	line = strings.TrimLeft(line, `"(`)
	word := line[:len(line)-len(strings.TrimLeftFunc(line, unicode.IsLetter))]
	rest := strings.TrimLeft(line[len(word):], " ")
	if word == "" {
		return strings.HasPrefix(rest, "*") || strings.HasPrefix(rest, "†") || strings.HasPrefix(rest, "©")
	}
	isNote := slices.Contains([]string{"note", "notes", "source", "sources"}, strings.ToLower(word))
	return strings.HasPrefix(rest, ":") || strings.HasPrefix(rest, "=") || isNote && strings.HasPrefix(rest, ".")
}

// isTotalName recognises the labels that nearly always mark a summary.
func isTotalName(s string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average"}, strings.ToLower(s))
}

// isSummaryName recognises the label of a row that is computed from the others.
func isSummaryName(s string) bool {
	if len(s) > 24 {
		return false
	}
	s = strings.TrimRight(s, ":. ")
	return isTotalName(s) || slices.Contains([]string{
		"subtotal", "avg", "median", "std", "stdev", "stddev", "stddeviation", "standarddeviation", "sd", "sem", "stderr",
		"var", "variance", "min", "minimum", "max", "maximum", "count", "rms", "mittelwert", "moyenne", "somme", "promedio",
	}, strings.ToLower(strings.NewReplacer(" ", "", ".", "", "_", "").Replace(s)))
}

// doubtTotal tells of a row among the measurements that has the label of a
// total, unless the label is empty.
func (m *Matrix) doubtTotal(label string, summary Choice) {
	if label != "" && summary != No && !m.hasNote(optionSummary) {
		m.note(optionSummary, "took the row %s as data, though it may sum up others; only last rows can be skipped", quote(label))
	}
}

// doubtSummary asks about last rows that may have been computed from the others.
func (t *table) doubtSummary() *Error {
	names := t.m.RowNames
	first := len(names)
	for first > 0 && isSummaryName(names[first-1]) && !slices.Contains(t.m.ColumnNames, names[first-1]) {
		first--
	}
	switch last := len(names) - 1; {
	case first > last || t.opts.Summary != Detect:
	case isTotalName(names[last]) && t.opts.Labels == Detect:
		err := failf("the last row, %s, may sum up the others: skip it, or confirm that it is a label like them", quote(names[last]))
		err.also = optionSummary
		return err.at(t.lastLine, 1).settledBy(optionLabels)
	case first > 0:
		t.m.note(optionSummary, "took %s as data, though such rows may be a summary of the others", quoteAll(names[first:]))
	}
	return nil
}
