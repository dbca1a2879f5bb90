package matio

import (
	"cmp"
	"math"
	"strings"
	"time"
)

// The size of a worksheet.
const sheetRows, sheetColumns = 1 << 20, 1 << 14

// noStoredValue stands in a sheet's text for a formula that was never computed.
// It is no name, no number and no gap.
const noStoredValue = "=?"

// A sheet turns the cells of a worksheet into the text that a spreadsheet
// would save, with tabs. Each row is the line of its number.
type sheet struct {
	*workbook
	shared []string
	dates  []bool
	comma  bool // whether to write numbers with a decimal comma
}

func (w *workbook) readSheet(part string, o Options) (source, *Error) {
	shared, errStrings := w.strings()
	dates, errStyles := w.isDate()
	x, err := w.open(part)
	if err := cmp.Or(err, errStrings, errStyles); err != nil {
		return source{}, err
	}
	s := sheet{w, shared, dates, o.Decimal == ','}

	// The first pass finds the columns in use, and the size of the text.
	left, right, firstRow, lastRow := sheetColumns, 0, 0, 0
	length := 0.0
	err = s.cells(*x, func(row, column int, text string) bool {
		left, right = min(left, column), max(right, column)
		firstRow, lastRow, length = cmp.Or(firstRow, row), row, length+float64(len(text))
		return length <= float64(w.limit)
	})
	if length += float64(lastRow-firstRow+1)*float64(max(right-left, 0)) + float64(lastRow); length > float64(w.limit) {
		return source{}, tooLarge("the sheet goes on once unpacked", w.limit)
	} else if err != nil {
		return source{}, err
	}

	var b strings.Builder
	b.Grow(int(length))
	line, at := 1, 0 // at is the column being written, or 0 in an empty line
	moveTo := func(column int) {
		for at = max(at, left); at < column; at++ {
			b.WriteByte('\t')
		}
	}
	endLines := func(row int) {
		for ; line < row; line, at = line+1, 0 {
			if at > 0 || line > firstRow { // an empty row may be one of free entries
				moveTo(right)
			}
			b.WriteByte('\n')
		}
	}
	s.cells(*x, func(row, column int, text string) bool {
		endLines(row)
		moveTo(column)
		b.WriteString(text)
		return true
	})
	endLines(lastRow + 1)

	src := source{start: lines{text: b.String()}, delimiter: '\t'}
	src.notes = src.start.skip(o.Skip)
	src.relocate = func(e *Error) {
		if e.Column > 0 {
			e.Column += left - 1
		}
	}
	return src, nil
}

// cells calls each, while it returns true, on the cells that are not empty.
// Rows and columns count from 1.
func (s *sheet) cells(x xmlScanner, each func(row, column int, text string) bool) *Error {
	for x.next() && !x.at("sheetData") {
	}
	row, column := int64(0), 0
	for x.within("sheetData") {
		switch {
		case x.at("row"):
			number, given := parseCount(x.attribute("r"))
			if !given {
				number = row + 1
			}
			if number <= row || number > sheetRows {
				return failf("the sheet is damaged: row %d follows row %d", number, row)
			}
			row, column = number, 0
		case x.at("c"):
			next := cmp.Or(columnOf(x.attribute("r")), column+1)
			if next <= column || next > sheetColumns || row == 0 {
				return failf("the sheet is damaged: a cell is out of order").at(int(row), 0)
			}
			column = next
			text, err := s.cell(&x)
			if err != nil {
				return err.at(int(row), column)
			}
			if text != "" && !each(int(row), column, text) {
				return nil
			}
		}
	}
	if x.name != "sheetData" || !x.closes {
		return truncated("inside a sheet")
	}
	return nil
}

// columnOf returns 28 for "AB12", and 0 without letters.
func columnOf(reference string) (column int) {
	for i := 0; i < len(reference) && reference[i]|0x20-'a' < 26 && column <= sheetColumns; i++ {
		column = 26*column + int(reference[i]|0x20-'a') + 1
	}
	return column
}

// cell consumes the cell that has just opened, and returns its text.
func (s *sheet) cell(x *xmlScanner) (string, *Error) {
	kind := x.attribute("t")
	style, _ := parseCount(x.attribute("s"))
	value, isFormula := "", false
	for x.within("c") {
		switch {
		case x.at("v"):
			value = trim(x.text())
		case x.at("is"):
			value = x.richText()
		case x.at("f"):
			isFormula = true
		}
	}
	switch {
	case value == "" && isFormula && kind != "str":
		return noStoredValue, nil
	case value == "":
		return "", nil
	case kind == "s":
		i, ok := parseCount(value)
		if !ok || i >= int64(len(s.shared)) {
			return "", failf("the sheet is damaged: it has no shared string %s", quote(value))
		}
		return s.shared[i], nil
	}
	v, isNumber := parseReal(value)
	switch {
	case !isNumber || kind != "" && kind != "n" && kind != "b":
		return asCell(value), nil
	case style < int64(len(s.dates)) && s.dates[style] && v >= 0 && v < 3e6: // up to the year 9999
		return s.date(v), nil
	case s.comma:
		return strings.Replace(value, ".", ",", 1), nil
	}
	return value, nil
}

// date writes a count of days.
func (s *sheet) date(days float64) string {
	const day = 24 * 60 * 60
	origin := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if s.from1904 {
		origin = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	t := time.Unix(origin.Unix()+int64(math.Round(days*day)), 0).UTC()
	switch {
	case days < 1:
		return t.Format(time.TimeOnly)
	case days == math.Trunc(days):
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}

// asCell puts text on one line, and quotes it where it could be misread. Digits
// that were stored as text keep that mark, as they may be names.
func asCell(text string) string {
	text = trim(text)
	if strings.ContainsAny(text, "\n\r\t") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if isComment(text) || isDigits(text) || strings.Contains(text, `"`) {
		return quoteCell(text)
	}
	return text
}
