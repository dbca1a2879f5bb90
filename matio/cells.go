package matio

import (
	"strings"
	"unicode/utf8"
)

// A cell is one field of a table, without blanks or quotes around it.
type cell struct {
	text   string
	quoted bool
}

// A scanner splits the lines of a table into cells, as RFC 4180 describes. A
// quoted cell may go on over several lines.
type scanner struct {
	lines
	delimiter byte // ' ' for runs of spaces and tabs
	pos       int  // the start of the next cell; beyond end after the last
	column    int  // the number of cells taken from this row
	previous  string
	// textual says that cells may be text, so that a # after a tab starts one.
	textual bool
	err     *Error
}

type lineKind int

const (
	endOfText lineKind = iota
	emptyRow           // nothing but blanks, delimiters and ""
	commentLine
	filledRow
)

// advance moves to the start of the next line.
func (s *scanner) advance() lineKind {
	if s.err != nil || !s.next() {
		return endOfText
	}
	s.pos, s.column, s.previous = s.start, 0, ""
	line := trim(s.current())
	if isComment(line) {
		return commentLine
	}
	for line != "" {
		r, n := utf8.DecodeRuneInString(line)
		if strings.HasPrefix(line, `""`) {
			n = 2
		} else if !isBlank(r) && !strings.ContainsRune(delimiters, r) {
			return filledRow
		}
		line = line[n:]
	}
	return emptyRow
}

// nextFilled moves to the start of the next row with something in it.
func (s *scanner) nextFilled() bool {
	for {
		if kind := s.advance(); kind == filledRow || kind == endOfText {
			return kind == filledRow
		}
	}
}

// measure consumes a row. Its width goes up to the last cell that is not empty.
func (s *scanner) measure() (width, cells int) {
	for c, ok := s.cell(); ok; c, ok = s.cell() {
		if c.text != "" {
			width = s.column
		}
	}
	return width, s.column
}

// texts returns the next n cells of the row.
func (s *scanner) texts(n int) []string {
	texts := make([]string, n)
	for j := range texts {
		c, _ := s.cell()
		texts[j] = c.text
	}
	return texts
}

// cell returns the next cell of the row, if there is one.
func (s *scanner) cell() (c cell, ok bool) {
	for s.pos <= s.end && c == (cell{}) {
		for s.pos < s.end && isSpace(s.text[s.pos]) && (s.text[s.pos] == ' ' || s.delimiter != '\t') {
			s.pos++
		}
		if s.startsRemark() {
			s.pos = s.end + 1
			break
		}
		if c, ok = s.quotedCell(); !ok {
			c = cell{text: s.bareCell()}
		}
		if ok = s.delimiter != ' ' || c != (cell{}); ok {
			s.column++
			s.previous = c.text
			break
		}
	}
	return c, ok && s.err == nil
}

// skipRow passes over the remaining cells.
func (s *scanner) skipRow() {
	if s.pos < s.end && strings.IndexByte(s.text[s.pos:s.end], '"') >= 0 {
		for ok := true; ok; {
			_, ok = s.cell()
		}
	}
}

// startsRemark reports whether a comment follows a number and a blank.
func (s *scanner) startsRemark() bool {
	if s.column == 0 || s.pos == s.end || !isSpace(s.text[s.pos-1]) || !isRemark(s.text[s.pos:s.end]) {
		return false
	}
	_, ok := parseNumber(s.previous)
	return ok && !(s.textual && s.text[s.pos-1] == '\t' && s.delimiter == '\t')
}

// isRemark is isComment for the end of a line, where a lone % may be a unit and
// ! part of an error code.
func isRemark(s string) bool {
	if !isComment(s) {
		return false
	}
	word := strings.TrimLeft(s[:min(len(s), 64)], "% ")
	return s[0] != '%' || word != "" && word[0]|0x20-'a' < 26
}

func (s *scanner) quotedCell() (cell, bool) {
	if s.pos == s.end || s.text[s.pos] != '"' {
		return cell{}, false
	}
	end := s.pos + 1
	for {
		i := strings.IndexByte(s.text[end:], '"')
		if i < 0 {
			return s.unclosed()
		}
		if end += i + 1; end == len(s.text) || s.text[end] != '"' {
			break
		}
		end++
	}
	after := end
	for s.delimiter != ' ' && after < len(s.text) && s.text[after] == ' ' {
		after++
	}
	if after < len(s.text) && s.text[after] != '\n' && !s.isDelimiter(s.text[after]) {
		if end > s.end {
			return s.unclosed()
		}
		return cell{}, false // the quotes are part of the text
	}
	text := s.text[s.pos+1 : end-1]
	if end > s.end {
		s.line += strings.Count(text, "\n")
		s.end = lineEnd(s.text, end)
	}
	s.pos = after + 1
	return cell{trim(strings.ReplaceAll(text, `""`, `"`)), true}, true
}

func (s *scanner) unclosed() (cell, bool) {
	s.err = failf("the quote that opens here is never closed").at(s.line, s.column+1)
	s.pos = s.end + 1
	return cell{quoted: true}, true
}

func (s *scanner) isDelimiter(c byte) bool {
	return c == s.delimiter || s.delimiter == ' ' && c == '\t'
}

func (s *scanner) bareCell() string {
	rest := s.text[s.pos:s.end]
	if s.delimiter == ' ' {
		text := rest[:spacedLength(rest)]
		s.pos += len(text) + 1
		return trim(text)
	}
	text, _, _ := strings.Cut(rest, string(rune(s.delimiter)))
	s.pos += len(text) + 1
	if first, more := cutField(text); more != "" && isRemark(trim(more)) {
		if _, ok := parseNumber(first); ok {
			text, s.pos = first, s.end+1
		}
	}
	return trim(text)
}

// spacedLength returns the length of the first cell of s, where spaces separate
// cells. As in MATLAB, 1 - 2i is one number and 1 -2i is two.
func spacedLength(s string) int {
	_, rest := cutField(s)
	if len(rest) > 2 && (isSpace(rest[1]) || isSpace(rest[2])) {
		if sign, tail := cutField(rest); sign == "+" || sign == "-" {
			part, tail := cutField(tail)
			if _, ok := cutImaginaryUnit(part); ok {
				rest = tail
			}
		}
	}
	return len(s) - len(rest)
}
