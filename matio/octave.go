package matio

import (
	"cmp"
	"math"
	"strings"
)

// In Octave's text format each variable is a block: "# name:", "# type:", more
// such keywords, and the values. The members of a struct or a cell array are
// blocks too, and only the counts in their parent show where they end.

// keyword returns the value in a line "# key: value".
func keyword(line, key string) (value string, ok bool) {
	if line == "" || line[0] != '#' && line[0] != '%' {
		return "", false
	}
	if value, ok = strings.CutPrefix(trim(line[1:]), key); ok {
		value, ok = strings.CutPrefix(value, ":")
	}
	return trim(value), ok
}

// isOctaveVariable reports whether a block starts on the current line.
func isOctaveVariable(l lines) bool {
	if _, ok := keyword(l.current(), "name"); !ok || !l.next() {
		return false
	}
	_, ok := keyword(l.current(), "type")
	return ok
}

type octaveBlock struct {
	name, kind string
	keys       map[string]int64 // rows, columns, ndims, nnz, size and length
	byRows     bool             // a permutation's "orient: r"
	body       lines            // from the line of the type to the block's end
}

func listOctave(l lines, limit int64) (variables []variable, err *Error) {
	if !strings.HasSuffix(l.text, "\n") {
		return nil, truncated("in the middle of a line").at(strings.Count(l.text, "\n")+1, 0)
	}
	members := 0.0 // of the last variable, still to come
	for more := true; more; {
		var b octaveBlock
		if more, err = b.scan(&l); err != nil {
			return nil, err
		}
		if members > 0 {
			members--
		} else {
			variables = append(variables, variable{name: b.name, other: b.other(), load: func(kind Kind) (*Matrix, *Error) { return b.load(limit, kind) }})
		}
		members += b.members()
	}
	return variables, nil
}

// scan reads the keywords of the block at l, and moves l to the next, if any.
func (b *octaveBlock) scan(l *lines) (more bool, err *Error) {
	b.name, _ = keyword(l.current(), "name")
	l.next()
	b.kind, _ = keyword(l.current(), "type")
	b.kind = strings.TrimPrefix(b.kind, "global ")
	b.body, b.keys = *l, map[string]int64{}
	for l.next() {
		line := l.current()
		if isOctaveVariable(*l) {
			b.body.text = l.text[:l.start]
			return true, nil
		}
		if _, ok := keyword(line, "name"); ok && l.remaining() <= 1 {
			return false, truncated("before the type of a variable").at(l.line+1, 1)
		}
		if orient, ok := keyword(line, "orient"); ok {
			b.byRows = orient == "r"
		}
		for _, key := range []string{"rows", "columns", "ndims", "nnz", "size", "length"} {
			value, ok := keyword(line, key)
			if !ok {
				continue
			}
			if b.keys[key], ok = parseCount(value); !ok {
				return false, failf("%s is not a size", quote(value)).at(l.line, 0)
			}
			if key == "length" && b.isString() { // whose text may look like a block
				for end := int64(l.end) + min(b.keys[key], l.remaining()); int64(l.end) < end && l.next(); {
				}
			}
		}
	}
	return false, nil
}

func (b *octaveBlock) isString() bool { return strings.HasSuffix(b.kind, "string") }

// members returns the number of blocks that belong directly to b.
func (b *octaveBlock) members() float64 {
	switch {
	case b.isString():
		return 0
	case b.kind != "cell":
		return float64(b.keys["length"])
	case b.keys["ndims"] == 0:
		return float64(b.keys["rows"]) * float64(b.keys["columns"])
	}
	l, n := b.body, 1.0
	l.nextFilled()
	for f := l.fields(); int64(f.column) < b.keys["ndims"] && f.err == nil; {
		n *= float64(f.count())
	}
	return n
}

// other says what b is, if it holds no numbers.
func (b *octaveBlock) other() string {
	switch b.kind[strings.LastIndexByte(b.kind, ' ')+1:] {
	case "matrix", "scalar", "bool", "range", "double_range":
		return ""
	}
	return "of type " + quote(b.kind)
}

func (b *octaveBlock) is(word string) bool { return strings.Contains(b.kind, word) }

func (b *octaveBlock) load(limit int64, kind Kind) (*Matrix, *Error) {
	l := b.body
	s := size{b.keys["rows"], b.keys["columns"], b.is("complex")}
	var m *Matrix
	var stacked int64 // the first size of an array of three dimensions
	value := func(f *fields) complex128 { return b.value(f, kind.admitsGaps()) }
	var err *Error
	entries, noun := s.rows, "rows"
	read := func(i int, f *fields) {
		for j := 0; j < int(s.cols) && f.err == nil; j++ {
			m.set(i, j, value(f))
		}
	}
	room := l.remaining()
	switch {
	case b.is("range"):
		return loadOctaveRange(l, limit)
	case !b.is("matrix"):
		s.rows, s.cols, entries = 1, 1, 1
	case b.is("sparse"):
		entries, noun, room = b.keys["nnz"], "entries", math.MaxInt64
		read = func(_ int, f *fields) { m.add(f.index(s.rows), f.index(s.cols), value(f)) }
	case b.is("diagonal"):
		entries, noun, room = min(s.rows, s.cols), "entries", math.MaxInt64
		read = func(k int, f *fields) { m.set(k, k, value(f)) }
	case b.is("permutation"):
		s.rows, s.cols = b.keys["size"], b.keys["size"]
		entries, noun, room = s.rows, "entries", math.MaxInt64
		read = func(k int, f *fields) {
			if b.byRows {
				m.set(k, f.index(s.rows), 1)
			} else {
				m.set(f.index(s.rows), k, 1)
			}
		}
	case b.keys["ndims"] > int64(2+oneIf(kind == Basis)):
		return nil, tooManyDimensions(b.keys["ndims"]).at(l.line, 0)
	case b.keys["ndims"] > 0: // the sizes on a line, then the entries by columns
		if !l.nextFilled() {
			return nil, truncated("before the line of sizes").at(l.line+1, 1)
		}
		f := l.fields()
		if s.rows, s.cols = f.count(), f.count(); b.keys["ndims"] == 3 {
			stacked, s = s.rows, folded(s.rows, s.cols, f.count(), s.isComplex)
		}
		if err := f.finish(); err != nil {
			return nil, err
		}
		entries, noun = s.rows*s.cols, "entries"
		read = func(k int, f *fields) { m.set(k%int(s.rows), k/int(s.rows), value(f)) }
	}
	if m, err = s.allocateDense(limit, room); err != nil {
		return nil, err.at(l.line, 0)
	}
	if err = l.entries(entries, noun, read); err == nil && stacked > 0 {
		return m.stack(int(stacked), true, limit)
	}
	return m, err
}

// value reads 1.5, or (1.5,-2) in a complex variable.
func (b *octaveBlock) value(f *fields, gaps bool) complex128 {
	reText, imText := f.next(), "0"
	if n := len(reText); n > 2 && reText[0] == '(' && reText[n-1] == ')' && b.is("complex") {
		reText, imText, _ = strings.Cut(reText[1:n-1], ",")
	}
	if gaps && reText != "" && isGap(reText) {
		return gap().value
	}
	re, errRe := plainReal(reText)
	im, errIm := plainReal(imText)
	f.fail(cmp.Or(errRe, errIm))
	if strings.HasPrefix(b.kind, "float") {
		return complex128(complex64(complex(re, im)))
	}
	return complex(re, im)
}

// loadOctaveRange expands base:step:limit into a row.
func loadOctaveRange(l lines, limit int64) (*Matrix, *Error) {
	var base, last, step float64
	if err := l.entries(1, "lines", func(_ int, f *fields) { base, last, step = f.real(), f.real(), f.real() }); err != nil {
		return nil, err
	}
	// As in Octave, a last step that misses the limit by rounding still counts.
	n := math.Floor((last-base)/step*(1+0x3p-52)) + 1
	if step == 0 || !(n > 0) {
		n = 0
	}
	m, err := size{rows: 1, cols: int64(min(n, 0x1p62))}.allocate(limit)
	if err != nil {
		return nil, err.at(l.line, 0)
	}
	for j := range int(n) {
		v := base + float64(float64(j)*step)
		m.Real.Set(0, j, min(max(v, min(base, last)), max(base, last)))
	}
	return m, nil
}
