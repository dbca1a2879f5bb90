package matio

import (
	"bufio"
	"math/cmplx"
	"slices"
	"strings"
)

// maxDepth bounds the nesting of JSON. A complex matrix in an object needs 4.
const maxDepth = 32

// listObject makes a variable of each member of a JSON object.
func (c *cursor) listObject() (variables []variable, err *Error) {
	values := map[string]cursor{}
	err = c.members(func(name string) *Error {
		start := *c
		if err := c.skipValue(); err != nil {
			return err
		}
		v := variable{name: name, minor: true, table: start.frameReader(c.pos)}
		if v.table == nil {
			v.load = start.loadArray
			v.other, v.minor = start.describeValue()
		}
		if variables = append(variables, v); slices.Contains([]string{"schema", "columns", "index", "data"}, name) {
			values[name] = start
		}
		return nil
	})
	return withPandasLayouts(variables, values), err
}

// members calls each at the value of every member of an object, which it must consume.
func (c *cursor) members(each func(name string) *Error) *Error {
	return c.sequence('{', '}', func() *Error {
		name, err := c.quoted()
		if err != nil {
			return err
		}
		if c.skipBlanks(); !c.take(':') {
			return c.unexpected("a colon")
		}
		c.skipBlanks()
		return each(name)
	})
}

// sequence calls each at every item between two brackets, which it must consume.
func (c *cursor) sequence(opening, closing byte, each func() *Error) *Error {
	if !c.take(opening) {
		return c.unexpected(string(opening))
	}
	c.skipBlanks()
	for first := true; !c.take(closing); first = false {
		if !first && !c.take(',') {
			return c.unexpected("a comma or " + string(closing))
		}
		c.skipBlanks()
		if err := each(); err != nil {
			return err
		}
		c.skipBlanks()
	}
	return nil
}

// describeValue returns "" if an array of numbers comes next. Rows of real
// numbers in quotes are a minor one, as they may be labels.
func (c cursor) describeValue() (other string, minor bool) {
	depth := 0
	for ; c.take('['); depth++ {
		c.skipBlanks()
	}
	switch {
	case depth == 0:
		return "not an array", false
	case c.peek() == '{':
		return "an array of objects", false
	case c.peek() == ']':
		return "an empty array", false
	case c.peek() == '"':
		text, _ := c.quoted()
		n, ok := parseNumber(text)
		if !ok || !n.isComplex && depth == 1 {
			return "an array of strings", false
		}
		return "", !n.isComplex
	}
	return "", false
}

// quoted reads a JSON string.
func (c *cursor) quoted() (string, *Error) {
	start := c.pos
	if !c.take('"') {
		return "", c.unexpected("a name in quotes")
	}
	for ; !c.take('"'); c.pos++ {
		if c.take('\\'); c.atEnd() || c.peek() == '\n' {
			return "", c.unexpected("a closing quote")
		}
	}
	text := c.text[start+1 : c.pos-1]
	if strings.Contains(text, `\`) {
		unescaped, ok := unescapeJSON(text)
		if !ok {
			return "", c.locate(failf("the string has an invalid escape"), start)
		}
		text = unescaped
	}
	return text, nil
}

// skipValue passes over a value, and checks that its brackets match.
func (c *cursor) skipValue() *Error {
	closers := make([]byte, 0, maxDepth)
	for {
		switch b := c.peek(); {
		case b == '[' || b == '{':
			if len(closers) == maxDepth {
				return c.locate(failf("the brackets are nested more than %d deep; a matrix needs 2", maxDepth), c.pos)
			}
			closers = append(closers, b+(']'-'['))
			c.pos++
		case b == '"':
			if _, err := c.quoted(); err != nil {
				return err
			}
		case c.word() != "":
		case len(closers) == 0:
			return c.unexpected("a value")
		case c.take(closers[len(closers)-1]):
			closers = closers[:len(closers)-1]
		case !c.take(',') && !c.take(';'):
			return c.unexpected("the closing " + string(closers[len(closers)-1:]))
		}
		if len(closers) == 0 {
			return nil
		}
		c.skipBlanks()
	}
}

// isJSONVector reports whether the flat array that comes next has a comma at
// the end of a line, or a string. A literal's line end starts a new row, but in
// JSON it means nothing.
func (c cursor) isJSONVector() bool {
	c.take('[')
	c.skipBlanks()
	if c.peek() == '"' {
		return true
	}
	c.word()
	if c.skipBlanks(); !c.take(',') {
		return false
	}
	c.skipSpaces()
	return c.peek() == '\n'
}

// vector reads [1, 2, 3] as one row.
func (g *gather) vector() *Error {
	if g.m != nil {
		g.m.noteVector()
	}
	return g.row()
}

// nested reads [[1, 2], [3, 4]], and also [[1 2] [3 4]] as NumPy prints it.
func (g *gather) nested() *Error {
	g.take('[')
	for g.skipBlanks(); !g.take(']'); g.skipBlanks() {
		if g.peek() != '[' {
			return g.unexpected("a row in brackets")
		}
		if err := g.row(); err != nil {
			return err
		}
		if g.skipBlanks(); !g.take(',') {
			g.take(';')
		}
	}
	return nil
}

// layers reads an array of three dimensions, as the rows of each matrix in turn.
func (g *gather) layers() *Error {
	height := 0
	return g.sequence('[', ']', func() *Error {
		start := g.pos
		if g.peek() != '[' {
			return g.unexpected("a matrix in brackets")
		}
		if err := g.nested(); err != nil {
			return err
		}
		if g.depth++; g.depth == 1 {
			height = g.i
		} else if g.i != g.depth*height {
			return g.locate(failf("matrix %d does not have the %s of the first", g.depth, count(height, "row")), start)
		}
		return nil
	})
}

// isComplexStack reports whether an array of three dimensions is what writeJSON
// makes of complex matrices stacked by rows: qn×n pairs, where n is not 2.
func (c cursor) isComplexStack() bool {
	g := gather{cursor: c}
	return g.nested() == nil && g.size.cols != 2 && g.size.rows > g.size.cols
}

func (g *gather) row() *Error {
	g.rowStart = g.pos
	g.take('[')
	for g.skipBlanks(); !g.take(']'); {
		if err := g.element(); err != nil {
			return err
		}
		g.skipBlanks()
		comma := g.take(',')
		if g.skipBlanks(); g.peek() == ']' {
			continue
		}
		if g.i == 0 && g.j == 1 {
			g.usesCommas = comma
		} else if comma != g.usesCommas && (g.i == 0 || g.size.cols > 1) {
			return g.locate(failf("some entries have a comma between them and some do not"), g.pos)
		}
	}
	return g.endRow()
}

// element reads a number, a string such as "1+2i", or a pair [1, 2].
func (g *gather) element() *Error {
	pos := g.pos
	switch g.peek() {
	case '[':
		return g.pair()
	case ',':
		return g.locate(notNumber(""), pos)
	case '"':
		text, err := g.quoted()
		if err == nil && strings.Contains(text, ",") {
			err = g.locate(notNumber(text), pos)
		}
		if err != nil {
			return err
		}
		return g.entry(text, pos)
	}
	switch text := g.word(); text {
	case "":
		return g.unexpected("a number")
	case "true", "false":
		g.put(number{value: complex(float64(oneIf(text == "true")), 0)}, pos)
		return nil
	default:
		return g.entry(g.withImaginaryPart(text, pos), pos)
	}
}

// withImaginaryPart extends a real part over the spaces with which NumPy aligns
// its imaginary part, as in "1.  +2.j".
func (c *cursor) withImaginaryPart(text string, pos int) string {
	if _, isComplex := cutImaginaryUnit(text); isComplex || !isSpace(c.peek()) {
		return text
	}
	d := *c
	if d.skipSpaces(); d.take('+') || d.take('-') {
		d.skipSpaces()
		if n, ok := parseNumber(d.word()); ok && n.isComplex && real(n.value) == 0 {
			*c = d
		}
	}
	return c.text[pos:c.pos]
}

func (g *gather) pair() *Error {
	start := g.pos
	var parts [2]float64
	for k, before := range []byte{'[', ','} {
		if !g.take(before) {
			return g.notPair(start)
		}
		g.skipBlanks()
		pos := g.pos
		if g.peek() == '[' {
			return g.notPair(start)
		}
		var err *Error
		if parts[k], err = plainReal(g.word()); err != nil {
			return g.locate(err, pos)
		}
		g.skipBlanks()
	}
	if !g.take(']') {
		return g.notPair(start)
	}
	g.sawPair = true
	g.put(number{complex(parts[0], parts[1]), true}, start)
	return nil
}

func (g *gather) notPair(pos int) *Error {
	return g.locate(failf("the array has more than two dimensions; an entry in brackets must be [real, imaginary]"), pos)
}

func writeJSON(w *bufio.Writer, m *Matrix) {
	rows, cols := m.Dims()
	for i := range rows {
		if i == 0 {
			w.WriteString("[[")
		} else {
			w.WriteString("],\n [")
		}
		for j := range cols {
			b := w.AvailableBuffer()
			if j > 0 {
				b = append(b, ", "...)
			}
			if v := m.At(i, j); cmplx.IsInf(v) {
				b = append(b, "null"...)
			} else if m.Complex == nil {
				b = appendReal(b, real(v))
			} else {
				b = append(appendReal(append(b, '['), real(v)), ", "...)
				b = append(appendReal(b, imag(v)), ']')
			}
			w.Write(b)
		}
	}
	w.WriteString("]]\n")
}
