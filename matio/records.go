package matio

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
)

// pandas saves a table as JSON in one of these layouts:
//
//	records  [{"x": 1, "y": 2}, …], or one such object a line
//	columns  {"x": {"a": 1, …}, "y": {"a": 2, …}}
//	index    {"a": {"x": 1, "y": 2}, …}
//	split    {"columns": ["x", "y"], "index": ["a", …], "data": [[1, 2], …]}
//	table    {"schema": {…}, "data": records}
//
// Each is read into a grid, and from there as any other table.

// A grid gathers cells by the keys of two nested objects or arrays.
type grid struct {
	outer, inner []string // the keys; outer is nil for the items of an array
	places       map[string]int
	cells        [][]string // by outer and inner key; "" where there is none
	room         int        // the cells that the text can account for
}

type tableReader = func(Options) (source, *Error)

// frameReader returns a reader if a value in the layout records, columns or
// index comes next and goes up to end, and else nil.
func (c cursor) frameReader(end int) tableReader {
	first := cursor{text: c.text[c.pos:end]} // the value alone, as an error looks through all the text for its place
	switch {
	case first.take('['):
		if first.skipBlanks(); first.isFlatObject() {
			return func(Options) (source, *Error) {
				c, g := c, c.newGrid()
				err := c.sequence('[', ']', func() *Error { return g.readObject(&c) })
				return g.source(false), err
			}
		}
	case first.peek() == '{':
		keys := 0
		err := first.members(func(string) *Error {
			if keys++; !first.isFlatObject() {
				return failf("no table")
			}
			return first.skipValue()
		})
		if err == nil && keys > 0 {
			return c.readKeyed
		}
	}
	return nil
}

// wholeFrame is frameReader for all of a file, which may also have one record
// a line.
func (c cursor) wholeFrame() tableReader {
	end := c
	read, isRecord := c.frameReader(len(c.text)), c.isFlatObject()
	if read == nil && !isRecord || end.skipValue() != nil {
		return nil
	}
	if end.skipBlanks(); end.atEnd() {
		return read
	} else if !isRecord || end.peek() != '{' {
		return nil
	}
	return func(Options) (source, *Error) {
		c, g := c, c.newGrid()
		for ; !c.atEnd(); c.skipBlanks() {
			if err := g.readObject(&c); err != nil {
				return source{}, err
			}
		}
		return g.source(false), nil
	}
}

// isFlatObject reports whether an object comes next that has members, and no
// object or array among them.
func (c cursor) isFlatObject() bool {
	keys := 0
	return c.peek() == '{' && c.members(func(string) *Error {
		if keys++; c.peek() == '[' || c.peek() == '{' {
			return failf("not flat")
		}
		return c.skipValue()
	}) == nil && keys > 0
}

func (c cursor) newGrid() *grid { return &grid{places: map[string]int{}, room: len(c.text)} }

// readKeyed reads the layout columns or index. Only numbers for the outer keys
// tell the second from the first.
func (c cursor) readKeyed(Options) (source, *Error) {
	g := c.newGrid()
	err := c.members(func(key string) *Error {
		g.outer = append(g.outer, key)
		return g.readObject(&c)
	})
	areNumbers := func(keys []string) bool {
		return !slices.ContainsFunc(keys, func(key string) bool { return !isDigits(key) })
	}
	byColumns := !areNumbers(g.outer) || areNumbers(g.inner)
	src := g.source(byColumns)
	if byColumns && areNumbers(g.outer) == areNumbers(g.inner) {
		src.notes = []Note{{Text: "took the outer keys for the columns, as pandas writes them by default"}}
	}
	return src, err
}

func (g *grid) readObject(c *cursor) *Error {
	start, cells := c.pos, make([]string, len(g.inner))
	err := c.members(func(key string) (err *Error) {
		j, known := g.places[key]
		if !known {
			j, g.places[key] = len(g.inner), len(g.inner)
			g.inner, cells = append(g.inner, key), append(cells, "")
		} else if cells[j] != "" {
			return c.locate(failf("the object has the key %s twice", quote(key)), c.pos)
		}
		cells[j], err = c.scalar()
		return err
	})
	if err == nil && int64(len(g.cells)+1)*int64(len(g.inner)) > int64(g.room) {
		err = c.locate(failf("the objects share too few of their keys to be a table"), start)
	}
	if err == nil {
		g.cells = append(g.cells, cells)
	}
	return err
}

// scalar reads a value as the text of a cell.
func (c *cursor) scalar() (string, *Error) {
	start := c.pos
	if c.peek() == '"' {
		text, err := c.quoted()
		if text = asCell(text); text == "" {
			text = "null"
		}
		return text, err
	}
	err := c.skipValue()
	switch text := c.text[start:c.pos]; {
	case text == "true":
		return "1", nil
	case text == "false":
		return "0", nil
	case err != nil || text[0] == '[' || text[0] == '{':
		return asCell(text), err
	case c.opts.Decimal == ',':
		return strings.Replace(text, ".", ",", 1), nil
	default:
		return text, nil
	}
}

// source writes the grid as a table with a header.
func (g *grid) source(byColumns bool) source {
	columns, labels, rows := g.inner, g.outer, len(g.cells)
	if byColumns {
		columns, labels, rows = g.outer, g.inner, len(g.inner)
	}
	var b strings.Builder
	line := func(label string, cell func(j int) string) {
		for j := -oneIf(labels != nil); j < len(columns); j++ {
			if j < 0 {
				b.WriteString(label)
			} else {
				b.WriteString(cell(j))
			}
			b.WriteByte("\t\n"[oneIf(j == len(columns)-1)])
		}
	}
	name := func(key string) string { return quoteCell(strings.ReplaceAll(protect(key), "\n", " ")) }
	line(`""`, func(j int) string { return name(columns[j]) })
	for i := range rows {
		var label string
		if labels != nil {
			label = name(labels[i])
		}
		line(label, func(j int) string {
			outer, inner := i, j
			if byColumns {
				outer, inner = j, i
			}
			if outer >= len(g.cells) || inner >= len(g.cells[outer]) || g.cells[outer][inner] == "" {
				return "null"
			}
			return g.cells[outer][inner]
		})
	}
	src := source{start: lines{text: b.String()}, delimiter: '\t', framed: true}
	if labels != nil {
		src.labels = Yes
	}
	src.relocate = func(e *Error) {
		if e.Line > 1 && e.Column > 0 {
			e.Reason = fmt.Sprintf("row %d, column %d of the table: %s", e.Line-1, e.Column, e.Reason)
		}
		e.Line, e.Column = 0, 0
	}
	return src
}

// withPandasLayouts gives the member "data" what the layouts split and table say
// about it in other members.
func withPandasLayouts(variables []variable, values map[string]cursor) []variable {
	k := slices.IndexFunc(variables, func(v variable) bool { return v.name == "data" })
	if k < 0 {
		return variables
	}
	data := &variables[k]
	if schema, ok := values["schema"]; ok && data.table != nil {
		records, hasIndex := data.table, false
		schema.members(func(key string) *Error {
			hasIndex = hasIndex || key == "primaryKey"
			return schema.skipValue()
		})
		data.table = func(o Options) (source, *Error) {
			src, err := records(o)
			if hasIndex {
				src.labels = Yes
			}
			return src, err
		}
		return variables
	}
	columns, index := values["columns"].keys(), values["index"].keys()
	rows := values["data"]
	if columns == nil && index == nil || !rows.hasShape(index, columns) {
		return variables
	}
	for i, v := range variables {
		variables[i].minor = v.minor || v.name == "columns" || v.name == "index"
	}
	*data = variable{name: "data"}
	if columns != nil {
		data.table = func(Options) (source, *Error) { return rows.readSplit(index, columns) }
	}
	if other, _ := rows.describeValue(); columns == nil || other == "" && rows.isNestedThrice() { // complex, as pairs
		data.load = func(kind Kind) (*Matrix, *Error) {
			m, err := rows.loadArray(kind)
			if err == nil && kind != Basis {
				m.RowNames, m.ColumnNames = slices.Clone(index), slices.Clone(columns)
			}
			return m, err
		}
	}
	return variables
}

// keys returns the items of an array as names, or nil if it is no array.
func (c cursor) keys() (names []string) {
	err := c.sequence('[', ']', func() (err *Error) {
		start, name := c.pos, ""
		if c.peek() == '"' {
			name, err = c.quoted()
		} else {
			err = c.skipValue()
			name = c.text[start:c.pos]
		}
		names = append(names, strings.Clone(name))
		return err
	})
	if err != nil {
		return nil
	}
	return names
}

// hasShape reports whether an array of rows comes next that fits the names, of
// which either list may be nil.
func (c cursor) hasShape(index, columns []string) bool {
	rows := 0
	return c.sequence('[', ']', func() *Error {
		rows++
		cells := 0
		err := c.sequence('[', ']', func() *Error { cells++; return c.skipValue() })
		if err == nil && columns != nil && cells != len(columns) {
			err = failf("ragged")
		}
		return err
	}) == nil && (index == nil || rows == len(index))
}

func (c cursor) isNestedThrice() bool {
	for range 2 {
		c.take('[')
		c.skipBlanks()
	}
	return c.peek() == '['
}

func (c cursor) readSplit(index, columns []string) (source, *Error) {
	g := grid{outer: index, inner: columns}
	err := c.sequence('[', ']', func() *Error {
		cells := make([]string, 0, len(columns))
		err := c.sequence('[', ']', func() *Error {
			text, err := c.scalar()
			cells = append(cells, text)
			return err
		})
		g.cells = append(g.cells, cells)
		return err
	})
	return g.source(false), err
}

// writeSplit writes the layout split, without the names that m lacks.
func writeSplit(w *bufio.Writer, m *Matrix) {
	w.WriteByte('{')
	for k, names := range [][]string{m.ColumnNames, m.RowNames} {
		separator := []string{`"columns": [`, `"index": [`}[k]
		for _, name := range names {
			w.WriteString(separator + quoteJSON(name))
			separator = ","
		}
		if names != nil {
			w.WriteString("],\n ")
		}
	}
	w.WriteString("\"data\":\n")
	writeJSON(w, m)
	w.WriteString("}\n")
}
