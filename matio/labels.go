package matio

import (
	"slices"
	"strings"
)

// A column sums up the first cells of the data rows.
type column struct {
	rows                     int
	numbers, integers, names int
	missing, quoted          int
	index                    run
}

// surveyColumn passes over the data rows.
func surveyColumn(s scanner) (c column) {
	for s.nextFilled() {
		first, _ := s.cell()
		s.skipRow()
		c.rows++
		c.index.add(first.text)
		c.quoted += oneIf(first.quoted && !strings.Contains(first.text, ","))
		if _, ok := parseNumber(first.text); ok {
			c.numbers++
			c.integers += oneIf(isInteger(first.text))
		} else {
			c.names += oneIf(isName(first.text))
			c.missing += oneIf(isMissing(first.text))
		}
	}
	return c
}

// hasLabels decides whether the first column holds labels or an index.
func (h *head) hasLabels(c column, choice Choice) (bool, *Error) {
	if choice != Detect || h.data.width == 1 {
		return choice == Yes, nil
	}
	doubt := func(reason string) (bool, *Error) {
		return false, failf("%s, so it may hold row labels or data", reason).at(h.data.line, 1).settledBy(optionLabels)
	}
	// R quotes its row names, and no number.
	quotedAsText := c.quoted == c.rows && h.data.quoted == 1 && h.data.bareNumbers > 0
	header := h.header
	switch {
	case c.missing == c.rows:
		return false, nil
	case header != nil && header.hasCorner() && header.width == h.data.width:
		if c.numbers == c.rows && c.integers < c.rows && !quotedAsText {
			return doubt("the first column has fractions but no name in the header")
		}
		return true, nil
	case quotedAsText && (c.numbers == 0 && c.missing == 0 || c.index.indexes(2) || header != nil && header.allQuoted()):
		return true, nil
	case c.numbers == 0 && 2*c.names >= c.rows && (c.rows > 1 || header != nil && header.width < h.data.width):
		return true, nil
	case header != nil && header.isAlignedWith(h.data):
		return true, nil
	case header != nil && header.width < h.data.width && c.index.indexes(1):
		if header.numbers > 0 || header.first.text == "V1" || header.indented && !h.data.indented && c.index.first == 0 {
			return true, nil
		}
		if c.rows > 1 {
			return doubt("the first column counts the rows and the header is one name short")
		}
	case header != nil && header.width == h.data.width && isIndexName(header.first.text):
		if c.index.indexes(1) {
			return true, nil
		}
		if c.integers == c.rows {
			return doubt("the first column is named " + quote(header.first.text))
		}
	case quotedAsText && c.rows > 1 && c.integers == c.rows:
		return doubt("the numbers of the first column are quoted and the others are not")
	}
	return false, nil
}

// doubtIndexes looks for a first row or column that counts upwards with nothing
// to mark it as an index. If it counts from 0, as pandas does, and no other
// number is written as an integer, the table is ambiguous. Weaker signs get a
// note.
func (t *table) doubtIndexes() *Error {
	if t.header == nil && t.opts.Header == Detect && t.column.rows > 1 {
		row := t.firstRow
		alone := t.integers == row.length
		switch {
		case row.counts(2) && row.first == 0 && alone:
			return failf("the row counts 0, 1, … and the other rows have no integers, so it may be the header that pandas writes").
				at(t.data.line, 0).settledBy(optionHeader)
		case row.counts(3) && (alone || row.first == 0) || row.counts(1) && row.first == 0 && alone:
			t.m.note(optionHeader, "took line %d as data, though it counts like a header", t.data.line)
		}
	}
	isSkipped := t.kind == Measurements && t.m.ColumnNames != nil && mayNameIndex(t.m.ColumnNames[0])
	if !t.labelled && !isSkipped && t.opts.Labels == Detect && t.data.width > 1 && t.column.index.counts(3) {
		index := t.column.index
		alone := t.integers == index.length
		switch {
		case alone && (index.first == 0 || index.first == 1 && t.header != nil):
			return failf("the first column counts the rows and the other columns have no integers, so it may be an index").
				at(t.data.line, 1).settledBy(optionLabels)
		case alone || index.first == 0 || t.header != nil:
			t.m.note(optionLabels, "took the first column as data, though it counts like an index")
		}
	}
	return nil
}

// isAlignedWith reports whether each name ends above the end of a number, and
// nothing stands above the first, which is how R and pandas print an index.
func (p *profile) isAlignedWith(row *profile) bool {
	ends := func(p *profile) (ends []int) {
		s := p.before
		s.nextFilled()
		for _, ok := s.cell(); ok; _, ok = s.cell() {
			ends = append(ends, s.pos-s.start)
		}
		return ends
	}
	return p.indented && p.before.delimiter == ' ' && p.width > 1 && !row.afterGap && slices.Equal(ends(p), ends(row)[1:])
}
