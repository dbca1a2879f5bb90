package matio

import (
	"cmp"
	"slices"
	"strings"
)

// A textFrame is a table whose columns may hold text, dates and gaps.
type textFrame struct {
	*layout
	*head
	columns []string
	// least is the number of cells below which a row has lost a value, so that
	// the rest may have moved.
	least int
}

func (l layout) frame() (*textFrame, *Error) {
	l.textual = true
	h, err := l.readHead(true)
	if err != nil {
		return nil, l.explain(err)
	}
	fr := &textFrame{layout: &l, head: h}
	first := h.data.texts()
	for j, text := range first {
		if _, ok := parseNumber(text); ok {
			fr.least = j + 1
		}
	}
	if h.header == nil {
		fr.columns = l.commentedNames(h.data)
		if fr.columns == nil {
			fr.columns = make([]string, fr.widest())
		}
		return fr, nil
	}
	for _, name := range h.header.texts() {
		fr.columns = append(fr.columns, unprotect(name))
	}
	if h.header.cells < h.data.width { // R and pandas give their index no name
		isIndex := (h.data.firstIsName || isDigits(first[0]) && fr.least == len(first)) && !mayNameIndex(fr.columns[0]) ||
			len(first) > 1 && isDate(first[0]+" "+first[1])
		if l.opts.Labels == Yes || l.opts.Labels == Detect && isIndex {
			fr.columns = slices.Insert(fr.columns, 0, "")
		} else if l.opts.Labels == Detect {
			return nil, l.explain(failf("the header is one name short, so either the first column holds labels or the last has no name").
				at(h.header.line, 0).settledBy(optionLabels))
		}
	}
	for len(fr.columns) < max(h.data.width, h.header.cells-1) {
		fr.columns = append(fr.columns, "")
	}
	return fr, nil
}

// widest returns the width of a table without a header. Empty cells at the end
// of the first row count if a later row fills them.
func (fr *textFrame) widest() (most int) {
	for s := fr.data.before; s.nextFilled(); {
		width, _ := s.measure()
		most = max(most, min(width, fr.data.cells))
	}
	return most
}

// commentedNames returns the names in a comment just above the data, which is
// where numpy.savetxt puts them, or nil.
func (l *layout) commentedNames(data *profile) []string {
	if data.before.line == 0 || l.opts.Header == No {
		return nil
	}
	line := trim(data.before.current())
	if !isComment(line) {
		return nil
	}
	s := scanner{lines: lines{text: strings.TrimLeft(line, "#%!/ \t")}, delimiter: l.delimiter}
	before := s
	if s.advance() != filledRow {
		return nil
	}
	p := describe(&s)
	if p.before = before; p.names != data.width || p.width != data.width {
		return nil
	}
	names := p.texts()
	for j := range names {
		names[j] = unprotect(names[j])
	}
	return names
}

// readBesideText reads measurements that have several columns of dates or
// words beside them. It returns nil unless all the other columns are numbers.
func (l *layout) readBesideText() *Matrix {
	fr, err := l.frame()
	if err != nil || fr.header == nil || l.opts.Labels == No {
		return nil
	}
	hasNumber := make([]bool, len(fr.columns))
	fr.survey(func(j int, _ complex128, ok bool) { hasNumber[j] = hasNumber[j] || ok })
	var numeric []int
	var skipped []string
	for j, text := range fr.data.texts() {
		if isName(text) && !hasNumber[j] || j == 0 && fr.columns[0] == "" {
			skipped = append(skipped, columnName(fr.columns, j))
		} else {
			numeric = append(numeric, j)
		}
	}
	if numeric == nil || skipped == nil || fr.data.width < fr.header.width || fr.data.names == 0 {
		return nil
	}
	m, err := fr.take(numeric, false)
	if err != nil {
		return nil
	}
	m.note("", "skipped the columns %s, of dates, words or labels", listed(skipped))
	return m
}

func (fr *textFrame) names() []string { return fr.columns }

func (fr *textFrame) survey(see func(int, complex128, bool)) *Error {
	s := fr.data.before
	for s.nextFilled() {
		for c, ok := s.cell(); ok; c, ok = s.cell() {
			if s.column <= len(fr.columns) && !isGap(c.text) {
				n, ok := parseNumber(ungroup(c.text, byte(cmp.Or(fr.opts.Decimal, '.'))))
				see(s.column-1, n.value, ok)
			}
		}
	}
	return fr.explain(s.err)
}

func (fr *textFrame) take(columns []int, gaps bool) (*Matrix, *Error) {
	first := surveyColumn(fr.data.before)
	m, err := size{rows: int64(first.rows), cols: int64(len(columns))}.allocate(fr.opts.MaxBytes)
	if err != nil {
		return nil, err
	}
	mark := decimalMark{given: fr.opts.Decimal}
	labelled := columns[0] > 0 && first.numbers == 0 && 2*first.names > first.rows
	cells, total := make([]string, len(fr.columns)), ""
	s := fr.data.before
	for i := 0; s.nextFilled(); i++ {
		line := s.line
		whole, err := fr.split(&s, cells, columns[len(columns)-1]+1)
		if err != nil && (whole || !gaps) {
			return nil, fr.explain(err)
		}
		if isTotalName(cells[0]) {
			total = cells[0]
		}
		if labelled {
			m.RowNames = append(m.RowNames, unprotect(cells[0]))
		}
		for k, j := range columns {
			p, n := place{cells[j], line, j + 1}, gap()
			switch err = nil; {
			case whole && !isGap(p.text):
				n, err = mark.parse(p)
			case !gaps:
				err = p.failf(optionDropGaps, "row %d has a gap: the cell is %s", i+1, cmp.Or(p.text, "empty"))
			}
			if err != nil && fr.columns[j] != "" {
				err.Reason = "under " + quote(fr.columns[j]) + ", " + err.Reason
			}
			if err = cmp.Or(err, m.store(i, k, n, fr.opts.MaxBytes)); err != nil {
				return nil, fr.explain(err)
			}
		}
	}
	if slices.ContainsFunc(fr.columns, func(name string) bool { return name != "" }) {
		for _, j := range columns {
			m.ColumnNames = append(m.ColumnNames, fr.columns[j])
		}
	}
	if !fr.framed {
		m.noteHead(fr.head)
	}
	fr.noteSkippedLines(m)
	m.doubtTotal(total, fr.opts.Summary)
	m.Notes = append(m.Notes, fr.notes...)
	return m, fr.explain(cmp.Or(s.err, mark.conclude(m, fr.delimiter)))
}

// split fills cells from a row. A row that is too short to trust is not whole;
// that and a row that is too long are errors.
func (fr *textFrame) split(s *scanner, cells []string, needed int) (whole bool, _ *Error) {
	for c, ok := s.cell(); ok; c, ok = s.cell() {
		if s.column <= len(cells) {
			cells[s.column-1] = c.text
		} else if isComment(c.text) {
			s.measure()
		} else if c.text != "" {
			return true, failf("the row has more cells than the table's %s", count(len(cells), "column")).at(s.line, s.column)
		}
	}
	if s.err != nil {
		return true, s.err
	}
	if fr.delimiter == ' ' { // where an empty cell leaves no trace
		needed = fr.data.width
	}
	if s.column < max(needed, fr.least) {
		return false, failf("the row has %s, but the table has %s", count(s.column, "cell"), count(len(cells), "column")).
			at(s.line, s.column+1).settledBy(optionDropGaps)
	}
	return true, nil
}

// noteSkippedLines tells of comments among the rows, which may have been rows.
func (fr *textFrame) noteSkippedLines(m *Matrix) {
	comments := 0
	s := fr.data.before
	for kind := s.advance(); kind != endOfText; kind = s.advance() {
		if comments += oneIf(kind == commentLine && s.line > fr.data.line); kind == filledRow {
			s.skipRow()
		}
	}
	if comments > 0 {
		m.note("", "skipped %s", count(comments, "comment line"))
	}
}
