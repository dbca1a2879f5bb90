package matio

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A trend sums up a sequence of values, to tell a clock or a counter from data.
type trend struct {
	length                          int
	last, step                      float64
	falls, stalls, uneven, fraction bool
	rises                           bool
}

func (t *trend) add(v complex128) {
	const jitter = 0.02 // of a step, as a logger's clock or its rounding shows
	x := real(v)
	t.fraction = t.fraction || x != math.Trunc(x) || imag(v) != 0
	if step := x - t.last; t.length > 0 {
		if t.length == 1 {
			t.step = step
		}
		t.rises, t.stalls, t.falls = t.rises || step > 0, t.stalls || step == 0, t.falls || step < 0
		t.uneven = t.uneven || math.Abs(step-t.step) > jitter*math.Abs(t.step)
	}
	t.last = x
	t.length++
}

// isSteady reports whether the values rise by equal steps, more often than data
// do by chance.
func (t *trend) isSteady() bool { return t.length >= 5 && t.rises && !t.uneven }

// isIndex reports whether values of the given name are a time, a case or an
// index. Both must fit: a "reaction time" that goes up and down is a quantity.
func (t *trend) isIndex(name string) bool {
	bare := withoutUnit(name)
	words := strings.FieldsFunc(strings.ToLower(bare), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	isOneOf := func(list ...string) bool { return len(words) > 0 && slices.Contains(list, words[len(words)-1]) }
	if len(words) > 1 && isOneOf("s", "sec", "ms", "us", "µs", "ns", "min", "h", "utc") {
		words = words[:len(words)-1]
	}
	switch {
	case isOneOf("time", "timestamp", "stamp", "date", "datetime", "elapsed", "seconds", "secs", "millis", "epoch", "zeit", "datum", "temps", "tiempo", "tempo", "время", "时间"):
		return t.rises != t.falls || len(words) == 1 // which may restart with each run
	case len(words) == 1 && isOneOf("t") && bare != "T": // which is a temperature or a torque
		return t.length >= 3 && t.rises && !t.falls && !t.stalls
	case len(words) == 1 && isOneOf("n", "i", "k"):
		return t.length >= 3 && !t.fraction && t.step == 1 && !t.uneven
	}
	return !t.fraction && (t.rises || t.falls) && (isIndexName(bare) || isOneOf("case", "loadcase", "lc", "run", "sample", "step", "test", "trial",
		"frame", "scan", "cycle", "point", "obs", "observation", "measurement", "record", "seq", "specimen", "subject",
		"index", "id", "no", "nr", "number", "year", "month", "day"))
}

// mayNameIndex reports whether the values 1, 2, 3 would be an index under this name.
func mayNameIndex(name string) bool { return (&trend{length: 3, step: 1, rises: true}).isIndex(name) }

// trendOf sums up column k, or row k.
func (m *Matrix) trendOf(k int, isRow bool) (t trend) {
	rows, cols := m.Dims()
	if isRow {
		for j := range cols {
			t.add(m.At(k, j))
		}
		return t
	}
	for i := range rows {
		t.add(m.At(i, k))
	}
	return t
}

// indexes returns the columns, or the rows, that hold a time, a case or an
// index. It returns none rather than all.
func (m *Matrix) indexes(names []string, areRows bool) (found []int) {
	for k, name := range names {
		if mayNameIndex(name) {
			if t := m.trendOf(k, areRows); t.isIndex(name) {
				found = append(found, k)
			}
		}
	}
	if len(found) == len(names) {
		return nil
	}
	return found
}

// doubtIndexColumns tells of the columns that withoutIndexes would skip.
func (m *Matrix) doubtIndexColumns() {
	if found := m.indexes(m.ColumnNames, false); found != nil && found[0] == 0 && !m.hasNote(optionLabels) && m.RowNames == nil {
		m.note(optionLabels, "took the first column, %s, as data, though it looks like a time, a case or an index", quote(m.ColumnNames[0]))
	}
}

// withoutIndexes removes the columns and the rows that hold a time, a case or
// an index. The first column of them becomes the labels, if there are none.
func (m *Matrix) withoutIndexes(o Options) *Matrix {
	if o.Labels == No {
		return m
	}
	skippedRows, skippedColumns := m.indexes(m.RowNames, true), m.indexes(m.ColumnNames, false)
	if skippedRows == nil && skippedColumns == nil {
		t := m.trendOf(0, false)
		if _, cols := m.Dims(); cols > 1 && o.Labels == Detect && m.RowNames == nil && t.isSteady() && !m.hasNote(optionLabels) {
			m.note(optionLabels, "took the first column as data, though it rises by equal steps like a time or an index")
		}
		return m
	}
	rows, cols := m.Dims()
	if m.RowNames == nil {
		for i := range rows {
			m.RowNames = append(m.RowNames, strconv.FormatFloat(real(m.At(i, skippedColumns[0])), 'f', -1, 64))
		}
	}
	tell := func(what string, names []string, skipped []int) {
		for _, k := range skipped {
			option := ""
			if len(names[k]) == 1 && o.Labels == Detect { // t may as well be tangential
				option = optionLabels
			}
			m.note(option, "skipped the %s %s, as a time, a case or an index", what, quote(names[k]))
		}
	}
	tell("column", m.ColumnNames, skippedColumns)
	tell("row", m.RowNames, skippedRows)
	return m.part(except(rows, skippedRows), except(cols, skippedColumns))
}

// withoutComputedRow deals with a last row that has no label to give it away,
// but is the sum or the mean of the others in every column.
func (m *Matrix) withoutComputedRow(summary Choice) *Matrix {
	const leastRows, shown = 6, 2e-3 // fewer rows may be a designed experiment; three digits are shown
	rows, cols := m.Dims()
	if summary == No || m.Real == nil || rows < max(leastRows, cols+2) || cols < 2 {
		return m
	}
	isSum, isMean := true, true
	for j := 0; j < cols && (isSum || isMean); j++ {
		sum, last, varies := 0.0, m.Real.At(rows-1, j), false
		for i := range rows - 1 {
			sum, varies = sum+m.Real.At(i, j), varies || m.Real.At(i, j) != last
		}
		matches := func(v float64) bool { return varies && math.Abs(v-last) < shown*math.Abs(last) }
		// In steady data every row is near the mean, but this one is far nearer.
		isOdd := math.Abs(m.Real.At(rows-2, j)-last) > 10*shown*math.Abs(last)
		isSum, isMean = isSum && matches(sum), isMean && isOdd && matches(sum/float64(rows-1))
	}
	switch {
	case !isSum && !isMean:
	case summary == Yes:
		m.note("", "skipped the last row, which is the sum or the mean of the others")
		return m.part(except(rows-1, nil), except(cols, nil))
	default:
		m.note(optionSummary, "took the last row as data, though it is the sum or the mean of the others")
	}
	return m
}

// except returns 0, …, n−1 without the given numbers, which are in order.
func except(n int, skipped []int) []int {
	kept := make([]int, 0, n-len(skipped))
	for k := range n {
		if len(skipped) > 0 && skipped[0] == k {
			skipped = skipped[1:]
		} else {
			kept = append(kept, k)
		}
	}
	return kept
}
