package matio

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// squareTitles bounds the lines of text above a square table.
const squareTitles = 50

// A square is a table read as an n×n matrix. That shape tells names from data,
// and so admits gaps, ragged triangles and numbers for names.
type square struct {
	*layout
	kind Kind
	// blanks says that a line of nothing but delimiters is a row.
	blanks        bool
	n             int
	header, units *profile
	data          scanner // before the first row
	labelled      bool
	// repeats says that the labels are the names in the header.
	repeats bool
	// shifted says that each row ends in the last column, not starts in the first.
	shifted bool
}

// readSquare returns the matrix, with NaN for each gap. It returns neither a
// matrix nor an error if the table is not square.
func (l *layout) readSquare(kind Kind) (*Matrix, *Error) {
	if kind == Known || kind == Correlation {
		// A correlation has an empty row only as a triangle without its diagonal.
		m, err := (&square{layout: l, kind: kind, blanks: true}).find()
		if kind == Known && (m != nil || err != nil) || m != nil && m.isGapAt(0, 0) && m.At(1, 0) != 1 {
			return m, err
		}
	}
	return (&square{layout: l, kind: kind}).find()
}

func (q *square) nextRow(s *scanner) bool {
	for kind := s.advance(); kind != endOfText; kind = s.advance() {
		if kind == filledRow && !(isRule(s.current()) && strings.Contains(s.current(), "---")) || q.blanks && kind == emptyRow && q.delimiter != ' ' && strings.IndexByte(s.current(), q.delimiter) >= 0 {
			return true
		}
	}
	return false
}

// find passes over titles until the rest is square, with a header or without.
func (q *square) find() (*Matrix, *Error) {
	left := 0
	for s := q.scanner(); q.nextRow(&s); s.skipRow() {
		left++
	}
	if n := float64(left - squareTitles - 2); n > 0 && n*n/2 > float64(len(q.start.text)) { // too short even for a triangle
		return nil, nil
	}
	var titles []profile
	needsHeader := false // to show that a line which was passed over is no part of the table
	for s := q.scanner(); left > 1 && len(titles) < squareTitles; left-- {
		before := s
		q.nextRow(&s)
		p := describe(&s)
		p.before = before
		q.n, q.header, q.data = left-1, &p, s
		q.units = nil
		if below := s; below.nextFilled() {
			if u := describe(&below); u.hasCorner() {
				if u.before = s; u.isUnitsRow(&p) {
					q.n, q.units, q.data = left-2, &u, below
				}
			}
		}
		isHeader, err := q.isHeader()
		if err != nil {
			return nil, err
		}
		if isHeader && q.fits() {
			return q.read(titles)
		}
		q.n, q.header, q.units, q.data = left, nil, nil, before
		if q.opts.Header != Yes && !q.framed && !needsHeader {
			c := surveyColumn(before)
			q.labelled = q.opts.Labels == Yes || q.opts.Labels == Detect && c.numbers == 0 && 2*c.names > c.rows
			if (p.width > 1 || !q.labelled && p.names == 0) && p.names <= 1 && q.fits() {
				return q.read(titles)
			}
		}
		if values := p.numbers + p.marked; p.width > 0 &&
			(p.firstIsNumber || !strings.ContainsFunc(p.text, unicode.IsLetter) || values > 1 && p.names < 2 && !p.isKey()) {
			break
		}
		needsHeader = needsHeader || p.names > 1 && (p.hasCorner() || p.width == left) || p.isLabelledRow() && q.labelled
		titles = append(titles, p)
	}
	return nil, nil
}

// isHeader reports whether q.header names the n columns below it, and decides
// whether the rows have labels.
func (q *square) isHeader() (bool, *Error) {
	p := q.header
	cornered := p.width == q.n+1
	if q.opts.Header == No && !q.framed || q.n < 2 || !cornered && (p.width != q.n || p.hasCorner()) {
		return false, nil
	}
	var counting run
	var values trend
	repeats, numeric := true, true
	diagonal, sameDiagonal := "", true
	s := q.data
	for i, name := range q.names() {
		q.nextRow(&s)
		label, _ := s.cell()
		v, isNumber := parseNumber(name)
		w, _ := parseNumber(label.text)
		repeats = repeats && name != "" && (name == label.text || isNumber && v == w && !isMissing(label.text))
		numeric = numeric && isNumber
		counting.add(name)
		values.add(v.value)
		if repeats {
			var c cell
			for range i + 1 {
				c, _ = s.cell()
			}
			if i == 0 {
				diagonal = c.text
			}
			sameDiagonal = sameDiagonal && c.text == diagonal
		}
		s.skipRow()
	}
	c := surveyColumn(q.data)
	q.repeats = repeats
	q.labelled = q.opts.Labels == Yes || q.opts.Labels == Detect && (cornered || repeats && !numeric || c.numbers == 0 && 2*c.names > c.rows)
	switch increasing := !values.falls && !values.stalls; {
	case q.opts.Header == Yes || q.framed:
		return true, nil
	case p.names > 1 || p.numbers+p.marked == 0 && p.names > 0 && p.missing <= oneIf(cornered):
		// With a name too many, the first column must show that it holds labels.
		return !cornered || p.hasCorner() || repeats || q.opts.Labels == Yes || c.numbers == 0 && 2*c.missing < c.rows || c.index.indexes(2), nil
	case cornered && !p.hasCorner() && !p.firstIsName:
		return false, nil
	case !repeats: // the numbers that a paper or pandas gives to its columns
		return counting.indexes(2) && (cornered && c.numbers == 0 && c.missing == 0 || !cornered && counting.first == 0), nil
	case !numeric:
		return p.marked == 0 && p.missing <= oneIf(cornered) || p.firstIsName, nil
	case !cornered:
		return false, nil
	// Every symmetric matrix repeats its first row down its first column. With
	// its first entry missing or mistyped, it has only the look of these.
	case p.hasCorner() && (q.kind == Known || q.kind == Correlation) && isGap(diagonal):
		return false, nil
	case p.hasCorner() && q.kind == Known && increasing:
		return false, failf("the first row and column may be names, or known entries beside a free one").at(p.line, 0).settledBy(optionHeader)
	default:
		return sameDiagonal && !values.fraction && !p.hasCorner() || increasing && (!values.fraction || values.last > 1), nil
	}
}

// names returns the last n cells of the header.
func (q *square) names() []string {
	s := q.header.before
	q.nextRow(&s)
	return s.texts(q.header.width)[q.header.width-q.n:]
}

// fits reports whether the rows are all whole, or are a triangle.
func (q *square) fits() bool {
	whole, lower, upper := true, true, q.n > 2 && (q.kind != Known || q.delimiter == ' ')
	s, first := q.data, 0
	for i := 0; (whole || lower || upper) && q.nextRow(&s); i++ {
		width, cells := s.measure()
		width, cells = max(width-oneIf(q.labelled), 0), cells-oneIf(q.labelled)
		if i == 0 { // only a header shows that a triangle lacks its diagonal
			first = width
			lower = width == 1 || width == 0 && q.header != nil
			upper = upper && (width == q.n || width == q.n-1 && q.header != nil)
		}
		whole = whole && width <= q.n && cells >= q.n
		lower = lower && width <= first+i && cells >= first+i
		upper = upper && width == first-i
	}
	q.shifted = upper && !lower
	return s.err == nil && (whole || lower || upper)
}

func (q *square) read(titles []profile) (*Matrix, *Error) {
	m, err := size{rows: int64(q.n), cols: int64(q.n)}.allocate(q.opts.MaxBytes)
	if err != nil {
		return nil, err
	}
	marks := marks{decimal: decimalMark{given: q.opts.Decimal}}
	s := q.data
	for i := 0; q.nextRow(&s); i++ {
		first := 0
		if ahead := s; q.shifted {
			width, _ := ahead.measure()
			first = q.n - width + oneIf(q.labelled)
		}
		if q.labelled {
			label, _ := s.cell()
			m.RowNames = append(m.RowNames, unprotect(label.text))
		}
		for j, left := 0, ""; j < q.n; j++ {
			var c cell
			if j >= first {
				c, _ = s.cell()
			}
			p := place{c.text, s.line, s.column}
			v, err := marks.parse(p, i == j)
			if q.delimiter == ',' && q.opts.Delimiter == 0 && !c.quoted {
				err = cmp.Or(err, doubtSplit(left, p))
			}
			if err = cmp.Or(err, m.store(i, j, v, q.opts.MaxBytes)); err != nil {
				return nil, err
			}
			left = c.text
		}
		s.skipRow()
	}
	if q.header != nil {
		for _, name := range q.names() {
			m.ColumnNames = append(m.ColumnNames, unprotect(name))
		}
		if q.repeats && q.labelled { // where 2.0 may stand for 2
			copy(m.RowNames, m.ColumnNames)
		}
	}
	if !q.framed {
		m.noteHead(&head{titles: titles, header: q.header, units: q.units})
	}
	if err := marks.conclude(m, q.delimiter); err != nil {
		return nil, err
	}
	return m, nil
}

// A marking is what a report adds to a number.
type marking struct{ percent, brackets, stars bool }

// unmark takes apart 35%, (0.25) and 0.9**.
func unmark(s string) (body string, m marking) {
	body = strings.TrimRight(s, "*†‡∗")
	m.stars = len(body) < len(s)
	body, m.percent = strings.CutSuffix(trim(body), "%")
	if n := len(body); n > 2 && body[0] == '(' && body[n-1] == ')' {
		body, m.brackets = body[1:n-1], true
		if !m.percent {
			body, m.percent = strings.CutSuffix(body, "%")
		}
	}
	return trim(body), m
}

// isMarked reports whether s is a real number with a marking.
func isMarked(s string) bool {
	if s == "" || isDigit(s[len(s)-1]) {
		return false
	}
	body, m := unmark(s)
	_, ok := parseReal(body)
	return m != marking{} && (ok || isGrouped(body)) && !(m.brackets && !isDigit(body[0]) && body[0] != '.' && body[0] != ',') // (-1) is no negative's negative
}

// marks reads the cells of a square table, and remembers how they were marked.
type marks struct {
	decimal decimalMark
	seen    marking
	large   place // the first number above 1 that is no percentage
}

func (k *marks) parse(p place, onDiagonal bool) (number, *Error) {
	if isGap(p.text) {
		return gap(), nil
	}
	var m marking
	body := p
	if isMarked(p.text) {
		body.text, m = unmark(p.text)
	}
	n, err := k.decimal.parse(body)
	if m.percent { // moving the point rounds once, where dividing would round twice
		v, _ := parseFloat(strconv.FormatFloat(real(n.value), 'f', -1, 64) + "e-2")
		n.value = complex(v, 0)
	} else if math.Abs(real(n.value)) > 1 && k.large.line == 0 {
		k.large = p
	}
	if m.brackets {
		if onDiagonal {
			return n, p.failf("", "%s is on the diagonal, where brackets may mark a reliability and not a negative: write the entry itself", quote(p.text))
		}
		n.value = complex(-real(n.value), 0)
	}
	k.seen = marking{k.seen.percent || m.percent, k.seen.brackets || m.brackets, k.seen.stars || m.stars}
	return n, err
}

func (k *marks) conclude(m *Matrix, delimiter byte) *Error {
	if k.seen.percent {
		if k.large.line > 0 {
			return k.large.failf("", "%s has no %%, but other entries do: write all in one way", quote(k.large.text))
		}
		m.note("", "read percentages")
	}
	if k.seen.brackets {
		m.note("", "took brackets for minus signs")
	}
	if k.seen.stars {
		m.note("", "skipped the significance stars")
	}
	return k.decimal.conclude(m, delimiter)
}
