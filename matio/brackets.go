package matio

import (
	"strings"
	"unicode/utf8"
)

// A cursor reads the formats that put a matrix in brackets: JSON, and the
// literals of MATLAB.
type cursor struct {
	text string
	pos  int
	opts Options
	kind Kind // of the matrix that is being read
}

// isBracketed reports whether text begins with JSON or a literal, and not with
// a title or a header such as [Data] or R's [,1].
func isBracketed(text string) bool {
	c := cursor{text: text}
	if c.skipBlanks(); c.take('{') {
		c.skipBlanks()
		return c.peek() == '"' || c.peek() == '}' || c.atEnd()
	}
	c.assignment()
	if c.call(); !c.take('[') {
		return false
	}
	c.skipBlanks()
	word := c.word()
	if word == "" {
		return c.peek() != ','
	}
	return !isName(word) || word == "true" || word == "false"
}

// listBracketed finds a JSON object's members, one matrix, or a series of
// assignments such as X = [1 2; 3 4];
func listBracketed(text string, pos int, o Options) (variables []variable, err *Error) {
	c := cursor{text: text, pos: pos, opts: o}
	c.skipBlanks()
	if table := c.wholeFrame(); table != nil {
		return []variable{{table: table}}, nil
	}
	if c.peek() == '{' {
		variables, err = c.listObject()
	} else {
		variables, err = c.listAssignments()
	}
	if c.skipBlanks(); err == nil && !c.atEnd() {
		err = c.unexpected("the end of the file")
	}
	return variables, err
}

func (c *cursor) listAssignments() (variables []variable, err *Error) {
	for name := c.assignment(); name != "" || variables == nil; name = c.assignment() {
		called := c.call()
		if c.peek() != '[' {
			break
		}
		start := *c
		if err := c.skipValue(); err != nil {
			return nil, err
		}
		if called { // pass over arguments such as dtype=float32 and shape=(2, 2)
			for open := 1; open > 0; c.pos++ {
				if c.atEnd() {
					return nil, c.unexpected("the closing )")
				}
				open += oneIf(c.peek() == '(') - oneIf(c.peek() == ')')
			}
		}
		variables = append(variables, variable{name: name, load: start.loadArray})
		c.skipBlanks()
		c.take(';')
		if c.skipBlanks(); name == "" {
			break
		}
	}
	return variables, nil
}

// assignment passes over "name =" and the blanks after it, if they come next.
func (c *cursor) assignment() (name string) {
	d := *c
	for !d.atEnd() && isIdentifierByte(d.peek()) {
		d.pos++
	}
	name = d.text[c.pos:d.pos]
	if d.skipSpaces(); name == "" || !d.take('=') {
		return ""
	}
	d.skipBlanks()
	*c = d
	return name
}

// call passes over the "array(" with which NumPy shows a matrix, if it comes next.
func (c *cursor) call() bool {
	for _, name := range []string{"array", "np.array", "numpy.array", "matrix", "np.matrix", "tensor"} {
		if rest := c.text[c.pos:]; strings.HasPrefix(rest, name) && strings.HasPrefix(rest[len(name):], "(") {
			c.pos += len(name) + 1
			c.skipBlanks()
			return true
		}
	}
	return false
}

func isIdentifierByte(c byte) bool { return c|0x20-'a' < 26 || isDigit(c) || c == '_' }

func (c *cursor) atEnd() bool { return c.pos == len(c.text) }

// peek returns the next byte, or 0 at the end.
func (c *cursor) peek() byte {
	if c.atEnd() {
		return 0
	}
	return c.text[c.pos]
}

func (c *cursor) take(b byte) bool {
	ok := c.peek() == b
	c.pos += oneIf(ok)
	return ok
}

// skipSpaces passes over blanks and a comment up to the end of the line, and
// beyond it after MATLAB's "...".
func (c *cursor) skipSpaces() {
	for !c.atEnd() && c.peek() != '\n' {
		rest := c.text[c.pos:]
		r, n := utf8.DecodeRuneInString(rest)
		switch {
		case isBlank(r):
			c.pos += n
		case isComment(rest) && (c.pos == 0 || !isDigit(c.text[c.pos-1])): // 5% is not 5
			c.pos = lineEnd(c.text, c.pos)
		case strings.HasPrefix(rest, "..."):
			if tail := strings.TrimLeft(rest[3:], " \t"); tail != "" && tail[0] != '\n' && !isComment(tail) {
				return
			}
			c.pos = min(lineEnd(c.text, c.pos)+1, len(c.text))
		default:
			return
		}
	}
}

func (c *cursor) skipBlanks() {
	for c.skipSpaces(); c.take('\n'); {
		c.skipSpaces()
	}
}

// word returns the characters up to the next blank or punctuation.
func (c *cursor) word() string {
	start := c.pos
	for ; !c.atEnd(); c.pos++ {
		switch c.text[c.pos] {
		case ' ', '\t', '\n', ',', ';', '[', ']', '{', '}', '"':
			return c.text[start:c.pos]
		}
	}
	return c.text[start:]
}

// locate gives an error the line and column of a position.
func (c *cursor) locate(err *Error, pos int) *Error {
	before := c.text[:pos]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return err.at(strings.Count(before, "\n")+1, utf8.RuneCountInString(line)+1)
}

func (c *cursor) unexpected(want string) *Error {
	if c.atEnd() {
		return c.locate(truncated("before "+want), c.pos)
	}
	return c.locate(failf("expected %s, but found %s", want, quote(c.text[c.pos:lineEnd(c.text, c.pos)])), c.pos)
}

// A gather collects the entries of a matrix in brackets. It goes over the text
// twice: first to check and measure it, then to fill the matrix.
type gather struct {
	cursor
	m          *Matrix // nil on the first pass
	size       size
	i, j       int
	rowStart   int
	usesCommas bool // in JSON: whether the first two entries had a comma between
	sawPair    bool
	depth      int // the first size of an array of three dimensions
}

// loadArray reads the matrix whose opening bracket comes next.
func (c cursor) loadArray(kind Kind) (*Matrix, *Error) {
	c.kind = kind
	inside := c
	inside.take('[')
	inside.skipBlanks()
	walk := (*gather).literal
	if inside.take('[') {
		walk = (*gather).nested
		if inside.skipBlanks(); kind == Basis && inside.peek() == '[' && !c.isComplexStack() {
			walk = (*gather).layers
		}
	} else if c.isJSONVector() {
		walk = (*gather).vector
	}
	first := gather{cursor: c}
	if err := walk(&first); err != nil {
		return nil, err
	}
	m, err := first.size.allocate(c.opts.MaxBytes)
	if err != nil {
		return nil, err
	}
	if first.sawPair {
		m.note("", "took the innermost pairs as [real, imaginary]")
	}
	if err = walk(&gather{cursor: c, m: m}); err == nil && first.depth > 0 {
		return m.stack(first.depth, false, c.opts.MaxBytes)
	}
	return m, err
}

// entry takes the number that starts at pos.
func (g *gather) entry(text string, pos int) *Error {
	n, err := finiteNumber(text)
	if err != nil && g.kind.admitsGaps() && isGap(text) && text != "-" {
		n = gap()
	} else if err != nil {
		return g.locate(err, pos)
	}
	g.put(n, pos)
	return nil
}

func (g *gather) put(n number, pos int) {
	if g.j == 0 {
		g.rowStart = pos
	}
	if g.m != nil {
		g.m.set(g.i, g.j, n.value)
	}
	g.size.isComplex = g.size.isComplex || n.isComplex
	g.j++
}

func (g *gather) endRow() *Error {
	if g.i > 0 && int64(g.j) != g.size.cols {
		return g.locate(failf("row %d has %s, but row 1 has %d", g.i+1, count(g.j, "number"), g.size.cols), g.rowStart)
	}
	g.size.rows, g.size.cols = int64(g.i+1), int64(g.j)
	g.i, g.j = g.i+1, 0
	return nil
}
