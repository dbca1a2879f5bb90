package matio

import (
	"strconv"
	"strings"
)

// An xmlScanner goes through the tags of a workbook's part. It keeps no stack
// and expands no entity that a document defines, so neither nesting nor
// entities can make it take more than the text's own time and memory.
type xmlScanner struct {
	rest string
	// The current tag: <name attributes>, </name>, or <name attributes/>, which
	// both opens and closes. The name is without its namespace prefix.
	name, attributes string
	opens, closes    bool
}

// next moves to the next tag, if there is a whole one.
func (x *xmlScanner) next() bool {
	x.passText(nil)
	end, quoteMark := 1, byte(0)
	for ; end < len(x.rest) && (x.rest[end] != '>' || quoteMark != 0); end++ {
		if c := x.rest[end]; c == quoteMark {
			quoteMark = 0
		} else if quoteMark == 0 && (c == '"' || c == '\'') {
			quoteMark = c
		}
	}
	if end >= len(x.rest) {
		x.rest = ""
		return false
	}
	tag, isEnd := strings.CutPrefix(x.rest[1:end], "/")
	tag, isEmpty := strings.CutSuffix(tag, "/")
	x.rest, x.opens, x.closes = x.rest[end+1:], !isEnd, isEnd || isEmpty
	n := 0
	for n < len(tag) && tag[n] > ' ' {
		n++
	}
	x.name, x.attributes = localName(tag[:n]), tag[n:]
	return true
}

// at reports whether the current tag opens an element of the given name.
func (x *xmlScanner) at(name string) bool { return x.opens && x.name == name }

// within moves to the next tag, unless the current or that one ends the element
// of the given name.
func (x *xmlScanner) within(name string) bool {
	return !(x.closes && x.name == name) && x.next() && !(x.closes && x.name == name)
}

// text returns the content of the element that has just opened.
func (x *xmlScanner) text() string {
	if x.closes {
		return ""
	}
	if i := strings.IndexByte(x.rest, '<'); i >= 0 && strings.HasPrefix(x.rest[i:], "</") {
		return unescape(x.rest[:i])
	}
	var b strings.Builder
	x.passText(&b)
	return b.String()
}

// passText goes up to the next tag, over comments and CDATA sections. It adds
// the text to b, unless that is nil.
func (x *xmlScanner) passText(b *strings.Builder) {
	for {
		i := strings.IndexByte(x.rest, '<')
		if i < 0 {
			i = len(x.rest)
		}
		if b != nil {
			b.WriteString(unescape(x.rest[:i]))
		}
		x.rest = x.rest[i:]
		if strings.HasPrefix(x.rest, "<!--") {
			_, x.rest, _ = strings.Cut(x.rest, "-->")
		} else if section, ok := strings.CutPrefix(x.rest, "<![CDATA["); !ok {
			return
		} else if section, x.rest, _ = strings.Cut(section, "]]>"); b != nil {
			b.WriteString(section)
		}
	}
}

// attribute returns the value of an attribute of the current tag, or "".
func (x *xmlScanner) attribute(name string) string {
	for rest := x.attributes; ; {
		key, after, _ := strings.Cut(rest, "=")
		if after = trim(after); after == "" {
			return ""
		}
		var value string
		if value, rest, _ = strings.Cut(after[1:], after[:1]); localName(strings.TrimSpace(key)) == name {
			return unescape(value)
		}
	}
}

func localName(name string) string { return name[strings.IndexByte(name, ':')+1:] }

// unescape expands &lt; and its like, and numbers such as &#233; and &#xE9;.
func unescape(s string) string {
	if !strings.Contains(s, "&") {
		return s
	}
	var b strings.Builder
	for {
		before, after, found := strings.Cut(s, "&")
		if b.WriteString(before); !found {
			return b.String()
		}
		entity, _, closed := strings.Cut(after[:min(len(after), 12)], ";")
		digits, isHex := strings.CutPrefix(strings.TrimPrefix(entity, "#"), "x")
		code, err := strconv.ParseUint(digits, 10+6*oneIf(isHex), 21)
		if r, named := entities[entity]; named {
			code, err = uint64(r), nil
		}
		if s = after; err != nil || !closed {
			b.WriteByte('&')
		} else {
			b.WriteRune(rune(code))
			s = after[len(entity)+1:]
		}
	}
}

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}
