package matio

import (
	"cmp"
	"math"
	"strings"
)

// A table is delimited text being read.
type table struct {
	*head
	*layout
	kind     Kind
	column   column
	labelled bool
	mark     decimalMark
	m        *Matrix // nil if the rows are known to be ragged

	// Evidence, gathered while reading, that another reading was meant.
	firstRow  run
	integers  int // numbers written without a mark or an exponent
	fractions int // rows like 1,5 that could be one number
	shortest  int // the length of the shortest number before last
	last      string
	lastLine  int
}

// readPlain reads a table that has a number in every cell.
func (l *layout) readPlain(kind Kind) (*Matrix, *Error) {
	t := table{layout: l, kind: kind, mark: decimalMark{given: l.opts.Decimal}, shortest: math.MaxInt}
	var err *Error
	if t.head, err = l.readHead(false); err != nil {
		return nil, err
	}
	t.column = surveyColumn(t.data.before)
	if t.labelled, err = t.hasLabels(t.column, l.opts.Labels); err != nil {
		return nil, err
	}
	if err := t.allocate(); err != nil {
		return nil, err
	}
	if err := t.readRows(); err != nil {
		return nil, err
	}
	if t.mayBeOneColumn() && t.header != nil && t.header.width == 1 && !t.data.afterGap {
		return nil, failf("%s may be two cells below a title, or one number with a decimal comma below its name", quote(t.data.text)).
			at(t.data.line, 1).settledBy(optionDecimal)
	}
	t.readHeader()
	if t.header == nil && kind == Measurements && !t.labelled {
		t.m.ColumnNames = l.commentedNames(t.data)
	}
	if !l.framed {
		t.m.noteHead(t.head)
	}
	if t.data.cells > t.data.width {
		t.m.note("", "skipped the empty cells at the ends of rows")
	}
	if err := t.noteGaps(); err != nil {
		return nil, err
	}
	t.noteDoubts()
	if err := cmp.Or(t.mark.conclude(t.m, t.delimiter), t.doubtIndexes(), t.doubtSummary()); err != nil {
		return nil, err
	}
	return t.m, nil
}

func (t *table) allocate() (err *Error) {
	s := size{rows: int64(t.column.rows), cols: int64(t.data.width - oneIf(t.labelled))}
	if s.cols == 0 {
		return failf("there are no numbers beside the labels").at(t.data.line, 2).settledBy(optionLabels)
	}
	// With more cells than bytes, some row is short. Find it without a matrix.
	if s.rows <= int64(len(t.data.before.text))/s.cols {
		t.m, err = s.allocate(t.opts.MaxBytes)
	}
	return err
}

func (t *table) readRows() *Error {
	s := t.data.before
	for i := 0; s.nextFilled(); i++ {
		if err := t.readRow(&s, i); err != nil {
			return cmp.Or(s.err, t.suggest(err))
		}
	}
	return s.err
}

func (t *table) readRow(s *scanner, i int) *Error {
	width, left := t.data.width, ""
	if t.lastLine = s.line; t.labelled {
		label, _ := s.cell()
		if i := strings.LastIndexByte(label.text, ' '); i >= 0 && width == 2 && !label.quoted {
			left = label.text[i+1:] // "a 1,5" may be a label and 1.5
		}
		if t.m != nil {
			t.m.RowNames = append(t.m.RowNames, unprotect(label.text))
		}
	}
	for j := 0; s.column < width; j++ {
		c, ok := s.cell()
		if !ok {
			return t.ragged(s, s.column, s.column+1)
		}
		p := place{c.text, s.line, s.column}
		if c.text == "" {
			return p.failf("", "the cell is empty")
		}
		n, err := t.mark.parse(p)
		if err == nil && t.m != nil {
			err = t.m.store(i, j, n, t.opts.MaxBytes)
		}
		if err == nil && t.delimiter == ',' && t.opts.Delimiter == 0 && !c.quoted {
			err = t.doubtComma(left, p)
		}
		if err != nil {
			return err
		}
		t.observe(i, c.text)
		left = c.text
	}
	if cells, _ := s.measure(); cells > width {
		return t.ragged(s, cells, width+1)
	}
	return nil
}

// doubtComma weighs whether the comma before a cell stands inside a number.
func (t *table) doubtComma(left string, p place) *Error {
	if t.data.width == 2 && isInteger(left) && isDigits(p.text) && !strings.HasSuffix(p.text, "0") {
		t.fractions++
	}
	return doubtSplit(left, p)
}

func doubtSplit(left string, p place) *Error {
	if splitsNumber(left, p.text) {
		return p.failf(optionDelimiter, "the comma in %s may separate two cells or stand inside one number", quote(left+","+p.text))
	}
	return nil
}

func (t *table) observe(i int, text string) {
	if i == 0 {
		t.firstRow.add(text)
	}
	t.integers += oneIf(isInteger(text))
	if t.last != "" {
		t.shortest = min(t.shortest, len(t.last))
	}
	t.last = text
}

func (t *table) ragged(s *scanner, cells, column int) *Error {
	first := t.data
	if cells > first.width && first.cells >= cells {
		return failf("the cell is empty").at(first.line, first.width+1)
	}
	err := failf("the row has %s, but line %d has %d", count(cells, "cell"), first.line, first.width).at(s.line, column)
	switch {
	case t.delimiter == ',' && max(cells, first.width) == 2 && t.mark.seen == 0:
		err.Reason += ": the commas may be decimal marks"
		err.Option = optionDecimal
	case cells < first.width && s.end == len(s.text):
		err.Reason += ": the file may be truncated"
	}
	return err
}

// suggest names the option that would help if what failed is not data at all.
func (t *table) suggest(err *Error) *Error {
	first := t.data
	switch {
	case err.Option != "" || err.kind != nil || err.Line != first.line || strings.Contains(first.text, noStoredValue):
	case first.numbers > 0 && first.numbers+first.missing == first.width && !first.hasCorner(): // only values are missing
	case err.Column == 1 && first.isLabelledRow() && (t.column.numbers == 0 || 2*t.column.names > t.column.rows):
		err.Reason += ", and the column is not clearly one of labels"
		err.Option = optionLabels
	case t.header == nil && t.column.rows > 1 && (first.numbers == 0 || first.hasCorner() || first.names > 1):
		err.Reason += ", and the line is not clearly a header"
		err.Option = optionHeader
	case t.header == nil && t.column.rows > 1:
		err.Reason += "; a line with numbers in it is not taken for a title"
		err.Option = optionSkip
	}
	return err
}

// readHeader takes the names of the columns. A header that turns out to be one
// name short is a title.
func (t *table) readHeader() {
	if t.header == nil {
		return
	}
	_, cols := t.m.Dims()
	if t.header.width != cols && t.header.width != t.data.width {
		if t.column.integers == t.column.rows && t.column.rows > 1 && t.header.width > 1 && t.opts.Labels == Detect && !t.data.afterGap {
			t.m.note(optionLabels, "took line %d for a title, though it may name the columns beside an index", t.header.line)
		}
		t.titles, t.header = append(t.titles[:len(t.titles):len(t.titles)], *t.header), nil
		return
	}
	for _, name := range t.header.texts()[t.header.width-cols:] {
		t.m.ColumnNames = append(t.m.ColumnNames, unprotect(name))
	}
}

// noteGaps tells of the comments and the empty rows.
func (t *table) noteGaps() *Error {
	top := cmp.Or(t.header, t.data).line
	comments, empty, pending, suspect := 0, 0, 0, 0
	s := t.scanner()
	for kind := s.advance(); kind != endOfText; kind = s.advance() {
		switch {
		case kind == commentLine:
			comments++
			if t.labelled && suspect == 0 && t.fitsAsRow(s.current()) {
				suspect = s.line
			}
		case kind == filledRow:
			empty, pending = empty+pending, 0
			s.skipRow()
		case t.data.cells == 1 && trim(s.current()) == `""`: // how pandas writes NaN in one column
			return failf("the cell is empty").at(s.line, 1)
		case trim(s.current()) != "":
			empty++
		case s.line > top:
			pending++ // blank lines count only inside the table
		}
	}
	if comments > 0 {
		t.m.note("", "skipped %s", count(comments, "comment line"))
	}
	if suspect > 0 {
		t.m.note("", "took line %d as a comment, though it looks like a row: quote its label to keep it", suspect)
	}
	if empty > 0 {
		t.m.note("", "skipped %s", count(empty, "empty row"))
	}
	return nil
}

func (t *table) fitsAsRow(line string) bool {
	s := scanner{lines: lines{text: line}, delimiter: t.delimiter}
	s.advance()
	p := describe(&s)
	return p.isLabelledRow() && p.width == t.data.width
}

// mayBeOneColumn reports whether every row could be one number, like 1,5.
func (t *table) mayBeOneColumn() bool {
	return t.fractions == t.column.rows && t.opts.Decimal == 0 && !strings.Contains(t.data.text, ", ")
}

func (t *table) noteDoubts() {
	if t.mayBeOneColumn() && t.header == nil {
		t.m.note(optionDecimal, "took %s as two cells, not as one number with a decimal comma", quote(t.data.text))
	}
	// A cut inside the last number shows only if the others are all long.
	if t.column.rows > 1 && t.shortest >= 8 && len(t.last)+4 <= t.shortest && strings.HasSuffix(t.data.before.text, t.last) {
		t.m.note("", "found the last number, %s, short and without a line end: the file may be truncated", t.last)
	}
}
