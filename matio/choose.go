package matio

import (
	"slices"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
)

// A Column describes one column of a table, for a user to choose from.
type Column struct {
	// Name is the column's name in the header, or is empty.
	Name string
	// Numeric says that most of its values are numbers.
	Numeric bool
	// Index says that it looks like a time, a case or an index.
	Index bool
}

// Columns describes every column of a variable, labels and text included, as
// [File.Select] counts them.
func (f *File) Columns(name string) ([]Column, error) {
	var columns []Column
	err := f.use(name, func(v variable, o Options) *Error {
		fr, err := v.frame(o)
		if err == nil {
			columns, err = describeColumns(fr)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return columns, nil
}

// Select returns one matrix for each list of columns, with a row for each row
// of the table. A list has names or numbers, counted from 1 and separated by
// commas, and "ux:uz" is a range. "@3" is the third column even if the header
// has numbers for names.
//
// Columns that are not chosen may hold anything. A gap in a chosen column is an
// error, unless [Options.DropGaps] is set. Summary rows are skipped. What
// concerns the whole table is in the Notes of the first matrix.
func (f *File) Select(name string, lists ...string) ([]*Matrix, error) {
	if len(lists) == 0 {
		return nil, fault.New("no columns were chosen", procrustes.ErrOption)
	}
	var parts []*Matrix
	err := f.use(name, func(v variable, o Options) *Error {
		fr, err := v.frame(o)
		if parts = nil; err == nil {
			parts, err = choose(fr, lists, o)
		}
		for k, m := range parts {
			if m.Name = strings.Clone(v.name); k == 0 {
				m.Notes = slices.Concat(f.notes, m.Notes)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return parts, nil
}

// A frame is a table or an array from which columns can be taken.
type frame interface {
	// names has an entry for each column, which is empty if it has no name.
	names() []string
	// survey calls see with each cell's number, or with ok false for text.
	survey(see func(column int, v complex128, ok bool)) *Error
	// take returns the given columns, with NaN for the gaps that are allowed.
	take(columns []int, gaps bool) (*Matrix, *Error)
}

func (v variable) frame(o Options) (frame, *Error) {
	if v.table == nil {
		m, err := v.load(Known)
		if err != nil {
			return nil, err
		}
		return arrayFrame{m}, nil
	}
	src, err := v.table(o)
	if err != nil {
		return nil, err
	}
	fr, err := src.open(o, true).frame()
	if err != nil {
		return nil, err
	}
	return fr, nil
}

func describeColumns(fr frame) ([]Column, *Error) {
	names := fr.names()
	trends, texts := make([]trend, len(names)), make([]int, len(names))
	err := fr.survey(func(j int, v complex128, ok bool) {
		if texts[j] += oneIf(!ok); ok {
			trends[j].add(v)
		}
	})
	if err != nil {
		return nil, err
	}
	columns := make([]Column, len(names))
	for j, name := range names {
		numeric := trends[j].length > texts[j]
		columns[j] = Column{name, numeric, numeric && isIndexColumn(&trends[j], name, j)}
	}
	return columns, nil
}

// isIndexColumn goes by the name, or for a first column without one by its steps.
func isIndexColumn(t *trend, name string, j int) bool {
	return t.isIndex(name) || j == 0 && name == "" && t.isSteady()
}

func choose(fr frame, lists []string, o Options) ([]*Matrix, *Error) {
	names := fr.names()
	chosen := make([][]int, len(lists))
	for k, list := range lists {
		var err *Error
		if chosen[k], err = resolve(list, names); err != nil {
			return nil, err.settledBy(optionColumns)
		}
	}
	union := slices.Compact(slices.Sorted(slices.Values(slices.Concat(chosen...))))
	all, err := fr.take(union, o.DropGaps)
	if err != nil {
		return nil, err
	}
	rows, _ := all.Dims()
	var dropped []int
	for i := range rows {
		for j := range union {
			if all.isGapAt(i, j) {
				dropped = append(dropped, i)
				break
			}
		}
	}
	if len(dropped) == rows {
		return nil, failf("every row has a gap in a chosen column").settledBy(optionColumns)
	} else if dropped != nil {
		all = all.part(except(rows, dropped), except(len(union), nil))
		all.note("", "dropped %s with a gap, of %d; the first is row %d", count(len(dropped), "row"), rows, dropped[0]+1)
	}
	all = all.withoutComputedRow(o.Summary)
	rows, _ = all.Dims()

	parts, taken := make([]*Matrix, len(lists)), make([]bool, len(union))
	for k, columns := range chosen {
		var doubts []Note
		places, shown := make([]int, len(columns)), make([]string, len(columns))
		for c, j := range columns {
			places[c], _ = slices.BinarySearch(union, j)
			shown[c] = columnName(names, j)
			if t := all.trendOf(places[c], false); isIndexColumn(&t, names[j], j) && !slices.Contains(strings.Split(lists[k], ","), names[j]) {
				doubts = append(doubts, notef(optionColumns, "took column %s as data, though it looks like a time, a case or an index", shown[c]))
			}
			if taken[places[c]] && doubts == nil {
				doubts = append(doubts, notef(optionColumns, "took column %s a second time", shown[c]))
			}
			taken[places[c]] = true
		}
		m := all.part(except(rows, nil), places)
		if m.Dropped = dropped; k > 0 {
			m.Notes = nil
		}
		m.Notes = slices.Concat([]Note{notef("", "took the columns %s", listed(shown))}, m.Notes, doubts)
		parts[k] = m
	}
	return parts, nil
}

// columnName is how a message refers to column j.
func columnName(names []string, j int) string {
	if names[j] == "" {
		return strconv.Itoa(j + 1)
	}
	return quote(names[j])
}

// resolve returns the columns of a list, counted from 0.
func resolve(list string, names []string) (columns []int, _ *Error) {
	items := strings.Split(list, ",")
	if slices.Contains(names, list) && list != "" { // a name with a comma in it
		items = []string{list}
	}
	seen := make([]bool, len(names))
	for _, item := range items {
		from, to, isRange := strings.Cut(item, ":")
		if !isRange || slices.Contains(names, trim(item)) {
			from, to = item, item
		}
		first, err := findColumn(trim(from), names)
		if err != nil {
			return nil, err
		}
		last, err := findColumn(trim(to), names)
		if err != nil {
			return nil, err
		}
		if last < first {
			return nil, failf("the range %s runs backwards: column %s comes first", quote(item), columnName(names, last))
		}
		for j := first; j <= last; j++ {
			if seen[j] {
				return nil, failf("column %s is in the list %s twice", columnName(names, j), quote(list))
			}
			columns, seen[j] = append(columns, j), true
		}
	}
	return columns, nil
}

// findColumn tries a name as it is, then without its unit, then in either case.
func findColumn(word string, names []string) (int, *Error) {
	if word == "" {
		return 0, failf("the list of columns has an empty item")
	}
	digits, isPosition := strings.CutPrefix(word, "@")
	numbered := slices.ContainsFunc(names, isDigits)
	if n, ok := parseCount(digits); ok && (isPosition || !numbered) {
		if n < 1 || n > int64(len(names)) {
			return 0, failf("there is no column %d: the table has %s, counted from 1", n, count(len(names), "column"))
		}
		return int(n - 1), nil
	}
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == word },
		func(name string) bool { return withoutUnit(name) == word },
		func(name string) bool {
			return strings.EqualFold(name, word) || strings.EqualFold(withoutUnit(name), word)
		},
	} {
		if j := slices.IndexFunc(names, matches); j >= 0 {
			if k := slices.IndexFunc(names[j+1:], matches); k >= 0 {
				return 0, failf("columns %d and %d are both named %s: choose by number", j+1, j+k+2, quote(word))
			}
			return j, nil
		}
	}
	switch {
	case !slices.ContainsFunc(names, func(name string) bool { return name != "" }):
		return 0, failf("there is no column %s: the table has no header, so choose its %s by number", quote(word), count(len(names), "column"))
	case isDigits(word):
		return 0, failf("there is no column named %s; as the names are numbers (%s), write @%s for a position", word, quoteAll(names), word)
	}
	return 0, failf("there is no column %s; the table has %s", quote(word), quoteAll(names))
}

// An arrayFrame is a matrix of a format that holds only numbers.
type arrayFrame struct{ *Matrix }

func (a arrayFrame) names() []string {
	_, cols := a.Dims()
	return make([]string, cols)
}

func (a arrayFrame) survey(see func(int, complex128, bool)) *Error {
	rows, cols := a.Dims()
	for i := range rows {
		for j := range cols {
			if !a.isGapAt(i, j) {
				see(j, a.At(i, j), true)
			}
		}
	}
	return nil
}

func (a arrayFrame) take(columns []int, gaps bool) (*Matrix, *Error) {
	rows, _ := a.Dims()
	for i := range rows {
		for _, j := range columns {
			if !a.isGapAt(i, j) {
				if err := a.checkEntry(i, j); err != nil {
					return nil, err
				}
			} else if !gaps {
				return nil, a.checkEntry(i, j).settledBy(optionDropGaps)
			}
		}
	}
	return a.part(except(rows, nil), columns), nil
}
