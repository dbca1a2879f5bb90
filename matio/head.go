package matio

import (
	"slices"
	"strings"
)

// headRows bounds the search for the first row of numbers.
const headRows = 1000

// A profile sums up a row near the top of a table.
type profile struct {
	before scanner // advance gives the row
	line   int
	text   string
	first  cell
	// width counts the cells up to the last that is not empty, and cells all.
	width, cells   int
	numbers, names int
	missing        int // empty cells within width, and NA and its like
	quoted         int // quoted cells within width, except numbers with a comma
	bareNumbers    int
	marked         int // numbers such as 35% and 0.9**, which only a square table may have
	firstIsNumber  bool
	firstIsName    bool
	index          run // of the cells, less an empty first one
	afterGap       bool
	indented       bool
}

// describe consumes the row that s has advanced to.
func describe(s *scanner) profile {
	p := profile{line: s.line, text: trim(s.current()), indented: isSpace(s.current()[0])}
	for c, ok := s.cell(); ok; c, ok = s.cell() {
		p.cells++
		if c.text == "" {
			continue
		}
		_, isNumber := parseNumber(c.text)
		isNumber = isNumber || isGrouped(c.text)
		named := !isNumber && isName(c.text)
		if p.cells == 1 {
			p.first, p.firstIsNumber, p.firstIsName = c, isNumber, named
		}
		if p.cells > max(p.width, 1)+1 {
			p.index.add("")
		}
		p.index.add(c.text)
		p.missing += p.cells - p.width - 1 + oneIf(isMissing(c.text))
		p.width = p.cells
		p.numbers += oneIf(isNumber)
		p.names += oneIf(named)
		p.marked += oneIf(!isNumber && isMarked(c.text))
		p.bareNumbers += oneIf(isNumber && !c.quoted)
		p.quoted += oneIf(c.quoted && !(isNumber && strings.Contains(c.text, ",")))
	}
	return p
}

// texts returns the cells within the width.
func (p *profile) texts() []string {
	s := p.before
	s.nextFilled()
	return s.texts(p.width)
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// hasCorner reports whether the first cell is empty, as it is above row labels.
func (p *profile) hasCorner() bool { return p.first.text == "" }

// allQuoted reports whether every cell but an empty corner is quoted.
func (p *profile) allQuoted() bool { return p.quoted == p.width-oneIf(p.hasCorner()) }

// isLabelledRow reports whether all cells but the first are numbers.
func (p *profile) isLabelledRow() bool {
	return p.width > 1 && p.numbers == p.width-1 && !p.firstIsNumber
}

// isKey reports whether the row starts like "Date: ..." or "n = ...".
func (p *profile) isKey() bool {
	return p.firstIsName && (strings.HasSuffix(p.first.text, ":") || strings.Contains(p.text, ": ") || strings.Contains(p.text, "="))
}

// A head is the top of a table, divided into titles, a header and data.
type head struct {
	rows   []profile
	titles []profile
	header *profile // nil if there is none
	units  *profile // nil if there are none
	data   *profile // the first row of numbers
	// loose says that columns may hold text and gaps, so that a row may be
	// narrower than the header.
	loose bool
}

// profileRows describes the rows down to the second that starts with a number.
func profileRows(s scanner) (rows []profile, _ *Error) {
	for gap, numeric := false, 0; len(rows) < headRows && numeric < 2; {
		before := s
		kind := s.advance()
		if kind == endOfText {
			break
		}
		if gap = gap || kind == emptyRow; kind == filledRow {
			p := describe(&s)
			p.before, p.afterGap, gap = before, gap, false
			if p.width > 0 {
				rows = append(rows, p)
				numeric += oneIf(p.firstIsNumber)
			}
		}
	}
	return rows, s.err
}

// readHead finds where the numbers begin. It never skips a row that could be
// data with a slip in it: such a row is taken as data, and fails there.
func (l *layout) readHead(loose bool) (h *head, err *Error) {
	h = &head{loose: loose && l.delimiter != ' '}
	if h.rows, err = profileRows(l.scanner()); err != nil {
		return nil, err
	}
	if len(h.rows) <= oneIf(l.framed) {
		return nil, failf("the file is empty: it has no numbers")
	}
	if l.framed {
		h.header, h.data = &h.rows[0], &h.rows[1]
		return h, nil
	}
	if !slices.ContainsFunc(h.rows, func(p profile) bool { return p.numbers > 0 || p.names == 0 || p.missing > 1 }) {
		return nil, failf("there is no row of numbers: this one is %s", quote(h.rows[0].text)).at(h.rows[0].line, 1)
	}
	model := h.model()
	start := 0
	for start < model && (h.isUnits(start) || h.isText(start, model) && !h.isRowOfGaps(start, model)) {
		start++
	}
	h.titles, h.data = h.rows[:start], &h.rows[start]
	if p, width := h.data, h.rows[model].width; p.firstIsName && p.width == 1 && width > 1 && p.cells >= width && !loose {
		return nil, failf("the cell is empty").at(p.line, 2)
	}
	return h, h.findHeader(start, l.delimiter, l.opts)
}

// isUnits reports whether row i holds the units of a header just above it.
func (h *head) isUnits(i int) bool {
	// A gap sets a title apart, unless every row has one.
	return i > 0 && (!h.rows[i].afterGap || h.rows[i+1].afterGap) && h.rows[i].isUnitsRow(&h.rows[i-1])
}

// isRowOfGaps reports whether row i, which has no number, is a row of a loose
// table all the same: it stands below a header, and has a date or gaps.
func (h *head) isRowOfGaps(i, model int) bool {
	if !h.loose || i == 0 || h.rows[i].cells < h.rows[i-1].width {
		return false
	}
	hasGaps := func(p profile) bool { return p.missing > 1 || p.width < h.rows[i-1].width-1 || isDate(p.first.text) }
	top := h.rows[i-1]
	isHeader := top.numbers == 0 && top.width > 2 && top.width >= h.rows[model].width && (!hasGaps(top) || h.isUnits(i-1))
	return isHeader && !slices.ContainsFunc(h.rows[i:model], func(p profile) bool { return p.numbers == 0 && !hasGaps(p) })
}

// model returns the row that best shows what the data look like: the first to
// start with a number, or else the first with the most numbers.
func (h *head) model() (best int) {
	for i, p := range h.rows {
		if p.firstIsNumber {
			return i
		}
		if p.numbers > h.rows[best].numbers {
			best = i
		}
	}
	return best
}

// isText reports whether row i is a title or a header above the model row.
func (h *head) isText(i, model int) bool {
	p, m := &h.rows[i], &h.rows[model]
	labelled := !m.firstIsNumber && !m.hasCorner()
	if p.numbers > 0 {
		return p.firstIsName && h.isRemarkWithNumbers(i, model, labelled)
	}
	switch {
	case isRule(p.text) || p.firstIsName && strings.HasSuffix(p.text, "="):
		return true
	case m.width == 1:
		return p.names > 0 && !hasFraction(p.text) || p.names > 1 || p.isKey() || isDate(p.text)
	case p.names == 0: // like ",1Y,2Y", or a lone "2024 results"
		isPhrase := p.width == 1 && strings.ContainsFunc(p.text, isBlank) && 2*countDigits(p.text) < len(p.first.text)
		return p.hasCorner() && p.missing == 1 || isPhrase && !hasFraction(p.text)
	case p.names == 1 && p.firstIsName && p.cells >= m.width:
		// A label without its numbers, unless it is a title that a spreadsheet padded.
		belowHeader := i > 0 && h.rows[i-1].width >= m.width && !p.afterGap
		return p.width < m.width && !(belowHeader && (labelled || h.rows[i-1].hasCorner()))
	}
	return true
}

// isRemarkWithNumbers tells "Experiment 3" or "Rate:,100" from a row of data
// that starts with a label or a slip.
func (h *head) isRemarkWithNumbers(i, model int, labelled bool) bool {
	p, m := &h.rows[i], &h.rows[model]
	gapBelow, headerBelow := h.rows[i+1].afterGap, false
	for k := i + 1; k <= model && !headerBelow; k++ {
		q := &h.rows[k]
		headerBelow = q.numbers == 0 && q.names > 0 && q.width >= m.width-1 || q.hasCorner() && q.index.counts(2)
	}
	switch {
	case labelled:
		apart := p.isKey() && !m.isKey() || headerBelow || gapBelow && (p.names > 1 || p.width < m.width-1)
		return apart && (p.width < m.width || p.names > 1 && p.width != m.width)
	case headerBelow:
		return !p.isLabelledRow() || p.width != m.width || p.width == 2
	case p.isKey(): // but in "A = 1 2", the numbers may be the first row
		fillsRow := p.numbers >= m.width || p.isLabelledRow() && p.width == m.width && !strings.HasSuffix(p.first.text, ":")
		return !fillsRow || gapBelow && p.width != m.width
	}
	return p.numbers < m.width-1 && p.width != m.width || gapBelow && p.names > 1
}

// isRule recognises a line that underlines a header.
func isRule(line string) bool {
	first, _ := cutField(line)
	return (len(first) >= 3 || strings.Contains(line, "---")) && strings.Trim(line, "-=_* \t") == ""
}

// findHeader looks for the header among the titles, or in the row below them.
func (h *head) findHeader(start int, delimiter byte, o Options) *Error {
	if start+1 < len(h.rows) && o.Header != No && (start == 0 || !h.isUnits(start-1)) {
		numeric, err := isNumericHeader(h.data, &h.rows[start+1])
		if numeric || o.Header == Yes && h.lastFitting() < 0 {
			h.header, h.data = h.data, &h.rows[start+1]
			return nil
		}
		if err != nil && o.Header == Detect {
			return err
		}
	}
	if last := start - 1; last > 0 && h.isUnits(last) && h.fits(&h.rows[last-1]) {
		h.units, h.titles = &h.rows[last], h.titles[:last]
	}
	if i := h.lastFitting(); i >= 0 {
		if o.Header == No {
			h.titles, h.data = h.titles[:i], &h.titles[i]
		} else {
			h.header = &h.rows[i]
			h.titles = append(h.titles[:i:i], h.titles[i+1:]...)
		}
		return nil
	}
	if o.Header == Yes {
		return failf("there are no numbers below the header").at(h.data.line, 0).settledBy(optionHeader)
	}
	if start == 0 || delimiter == ' ' || h.data.afterGap || h.data.numbers == 0 {
		return nil
	}
	switch last := &h.rows[start-1]; {
	case last.width > h.data.width && last.numbers == 0:
		return failf("the row has %s, but the header on line %d has %d: a value is missing, or that line is a title",
			count(h.data.width, "cell"), last.line, last.width).at(h.data.line, h.data.width+1).settledBy(optionSkip)
	case delimiter == ',' && last.width > 1 && 2*last.width == h.data.width && h.data.bareNumbers == h.data.width &&
		!strings.ContainsAny(h.data.text, ".eE") && !strings.Contains(last.text, ", "):
		return failf("the row has twice the cells of line %d: either commas are also the decimal marks, which cannot be read, or that line is a title",
			last.line).at(h.data.line, 0).settledBy(optionSkip)
	}
	return nil
}

// lastFitting returns the last title that fits the data, or −1.
func (h *head) lastFitting() int {
	i := len(h.titles) - 1
	for i >= 0 && !h.fits(&h.titles[i]) {
		i--
	}
	return i
}

// fits reports whether a row has a name for each column of the data, or for all
// but the first.
func (h *head) fits(p *profile) bool {
	short := p.width == h.data.width-1 && (p.width > 1 || p.cells == 1)
	wide := h.loose && p.width > h.data.width && (h.data.cells >= p.width || p.width == h.data.width+1)
	return p.numbers == 0 && !isRule(p.text) && (p.width == h.data.width || short || wide)
}

// noteHead tells of the titles, the header and the labels that were skipped.
func (m *Matrix) noteHead(h *head) {
	const most = 3
	for _, p := range h.titles[:min(len(h.titles), most)] {
		m.note("", "skipped the text on line %d (%s)", p.line, quote(strings.TrimRight(p.text, delimiters)))
	}
	if more := len(h.titles) - most; more > 0 {
		m.note("", "skipped %s of text above the numbers", count(more, "more line"))
	}
	if h.header != nil {
		m.note("", "skipped the header on line %d (%s)", h.header.line, quote(h.header.text))
	}
	if h.units != nil {
		m.note("", "skipped the units on line %d (%s)", h.units.line, quote(h.units.text))
	}
	if m.RowNames != nil {
		m.note("", "skipped the row labels in column 1 (%s, …)", quote(m.RowNames[0]))
	}
}

// isNumericHeader recognises the headers of pandas and R whose names are
// numbers, given the row below.
func isNumericHeader(p, below *profile) (bool, *Error) {
	quotedAsText := p.allQuoted() && below.bareNumbers > 0
	fromZero := p.index.counts(1) && p.index.first == 0
	switch {
	case p.hasCorner():
		isIndex := !below.hasCorner() && (isDigits(below.first.text) || !below.firstIsNumber)
		// Numbers alone may also be a row that lacks its first value.
		return quotedAsText || isIndex && (fromZero && (p.width > 2 || strings.Contains(below.text, ".")) || below.firstIsName && p.missing == 1), nil
	case p.width == below.width-1 && fromZero:
		return below.first.text == "0" || below.firstIsName, nil
	case p.width == below.width-1 && quotedAsText:
		return below.first.quoted, nil
	case quotedAsText && p.numbers > 0 && p.names > 0:
		return p.numbers < p.width-1, nil
	case quotedAsText && p.numbers == p.width && p.width > 1 && !hasFraction(p.text):
		return false, failf("this row's numbers are quoted and the next row's are not, so it may be a header").at(p.line, 0).settledBy(optionHeader)
	}
	return false, nil
}
