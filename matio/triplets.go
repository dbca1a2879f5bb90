package matio

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// isSparseName reports whether a file's name promises a list of entries.
func isSparseName(path string) bool {
	return slices.Contains([]string{".mtx", ".coo", ".ijv"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz")))
}

// loadTriplets reads lines of row, column and value. It returns neither a matrix
// nor an error if the table is not of that form.
func (src source) loadTriplets(o Options, kind Kind) (*Matrix, *Error) {
	asked := o.Triplets == Yes
	if o.Labels = No; o.Header == Detect && !src.framed {
		if rows, _ := profileRows(src.open(o, false).scanner()); len(rows) > 0 && rows[0].firstIsNumber {
			o.Header = No
		}
	}
	list, err := src.open(o, false).readPlain(anyKind)
	if err != nil {
		return nil, nil
	}
	if _, ok := largestIndex(list); !ok || !asked && !looksLikeTriplets(list) {
		return nil, nil
	}
	return expandTriplets(list, o, kind)
}

// largestIndex reports whether a table has three columns, of which the first
// two could be positions.
func largestIndex(list *Matrix) (largest float64, ok bool) {
	rows, cols := list.Dims()
	if cols != 3 || list.Real == nil || list.RowNames != nil {
		return 0, false
	}
	for i := range rows {
		for _, v := range list.Real.Row(i)[:2] {
			if v < 0 || v != math.Trunc(v) {
				return 0, false
			}
			largest = max(largest, v)
		}
	}
	return largest, true
}

// looksLikeTriplets reports whether positions come in order or fill a diagonal,
// beside values that are mostly no positions.
func looksLikeTriplets(list *Matrix) bool {
	largest, ok := largestIndex(list)
	rows, _ := list.Dims()
	if !ok || rows < 3 || largest < 2 || largest > float64(2*rows) {
		return false
	}
	diagonal, values := 0, 0
	byRows, byColumns := true, true
	for i := range rows {
		r := list.Real.Row(i)
		diagonal += oneIf(r[0] == r[1])
		values += oneIf(r[2] != math.Trunc(r[2]) || r[2] < 0 || r[2] > largest)
		if i > 1 { // the first line may give the sizes
			q := list.Real.Row(i - 1)
			byRows = byRows && (q[0] < r[0] || q[0] == r[0] && q[1] < r[1])
			byColumns = byColumns && (q[1] < r[1] || q[1] == r[1] && q[0] < r[0])
		}
	}
	return 2*values >= rows && (diagonal >= 2 && float64(diagonal) >= largest || (byRows || byColumns) && rows > 4 && float64(rows) > largest+1)
}

// expandTriplets turns the list into its matrix. Positions count from 1, or
// from 0 if one of them is 0. A first line may give the sizes, as in Matrix Market.
func expandTriplets(list *Matrix, o Options, kind Kind) (*Matrix, *Error) {
	n, _ := list.Dims()
	top := list.Real.Row(0)
	var rows, cols float64
	origin, lower, upper, again := 1.0, false, false, false
	for k := 1; k < n; k++ {
		r := list.Real.Row(k)
		rows, cols, origin = max(rows, r[0]), max(cols, r[1]), min(origin, r[0], r[1])
		lower, upper = lower || r[0] > r[1], upper || r[0] < r[1]
		again = again || r[0] == top[0] && r[1] == top[1]
	}
	first := 0
	if top[2] == float64(n-1) && top[0] > rows-origin && top[1] > cols-origin && (again || n > 3) {
		first, rows, cols = 1, top[0], top[1]
	} else {
		origin = min(origin, top[0], top[1])
		rows, cols = max(rows, top[0])+1-origin, max(cols, top[1])+1-origin
		lower, upper = lower || top[0] > top[1], upper || top[0] < top[1]
		if kind.admitsGaps() {
			rows, cols = max(rows, cols), max(rows, cols)
		}
	}
	m, err := size{rows: int64(min(rows, 0x1p62)), cols: int64(min(cols, 0x1p62))}.allocate(o.MaxBytes)
	if err != nil {
		return nil, err
	}
	if _, entries := m.Real.Raw(); kind == Known {
		for k := range entries {
			entries[k] = math.NaN()
		}
	}
	for k := first; k < n; k++ {
		r := list.Real.Row(k)
		i, j := int(r[0]-origin), int(r[1]-origin)
		if m.isGapAt(i, j) {
			m.set(i, j, 0)
		}
		m.add(i, j, complex(r[2], 0))
	}
	m.note("", "read %s of row, column and value, counted from %g", count(n-first, "triplet"), origin)
	if lower != upper && m.isSquare() && o.Triangle != No && kind != Known && kind != Measurements {
		if err = m.mirror(true); o.Triangle == Detect && !kind.admitsGaps() {
			m.Notes[len(m.Notes)-1].Option = optionTriangle
		}
	}
	return m, err
}
