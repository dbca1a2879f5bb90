package matio

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// lines walks through a text. A copy remembers a position.
type lines struct {
	text       string
	start, end int // of the current line, without its "\n"
	line       int // its number; 0 before the first
}

// next moves to the next line, if there is one.
func (l *lines) next() bool {
	start := 0
	if l.line > 0 {
		start = l.end + 1
	}
	if start >= len(l.text) {
		return false
	}
	l.start, l.end = start, lineEnd(l.text, start)
	l.line++
	return true
}

// skip passes over the first n lines, and says so.
func (l *lines) skip(n int) []Note {
	for l.line < n && l.next() {
	}
	if l.line == 0 {
		return nil
	}
	return []Note{{Text: "skipped the first " + count(l.line, "line")}}
}

// nextFilled moves to the next line that is neither blank nor a comment.
func (l *lines) nextFilled() bool {
	for l.next() {
		if line := trim(l.current()); line != "" && !isComment(line) {
			return true
		}
	}
	return false
}

func (l *lines) current() string { return l.text[l.start:l.end] }

// remaining returns the number of bytes after the current line.
func (l *lines) remaining() int64 { return int64(len(l.text) - l.end) }

func lineEnd(text string, from int) int {
	if i := strings.IndexByte(text[from:], '\n'); i >= 0 {
		return from + i
	}
	return len(text)
}

// isBlank reports whether r is white space, or as invisible.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func trim(s string) string {
	if n := len(s); n == 0 || isVisibleASCII(s[0]) && isVisibleASCII(s[n-1]) {
		return s
	}
	return strings.TrimFunc(s, isBlank)
}

func isVisibleASCII(c byte) bool { return c > ' ' && c < utf8.RuneSelf }

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

// cutField returns the first run of characters other than spaces and tabs.
func cutField(s string) (field, rest string) {
	start := 0
	for start < len(s) && isSpace(s[start]) {
		start++
	}
	end := start
	for end < len(s) && !isSpace(s[end]) {
		end++
	}
	return s[start:end], s[end:]
}

// isComment reports whether s, which starts with no blank, begins a comment or
// the fence of a Markdown code block. A spreadsheet's #N/A is no comment: to
// skip it would lose a row.
func isComment(s string) bool {
	if s == "" {
		return false
	}
	switch s[0] {
	case '%', '!':
		return true
	case '/', '`':
		return strings.HasPrefix(s, "//") || strings.HasPrefix(s, "```")
	case '#':
		s = s[:min(len(s), 64)]
		end := strings.IndexAny(s, delimiters+"\n")
		if end < 0 {
			return !isSpreadsheetError(s)
		}
		isOverflow := end >= 3 && s[end] != ' ' && s[end] != '\n' && strings.Trim(s[:end], "#") == ""
		return !isOverflow && !isSpreadsheetError(s[:end])
	}
	return false
}

// isSpreadsheetError recognises #DIV/0!, #NAME?, #N/A and their translations.
func isSpreadsheetError(s string) bool {
	switch s {
	case "#N/A", "#NA", "#NV", "#N/D", "#N/B", "#I/T", "#Н/Д":
		return true
	}
	return len(s) > 3 && s[0] == '#' && s == strings.ToUpper(s) && (s[len(s)-1] == '!' || s[len(s)-1] == '?')
}
