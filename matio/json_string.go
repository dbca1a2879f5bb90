package matio

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// JSON's strings are handled here, as package encoding/json would add a sixth
// to what the page downloads.

// unescapeJSON expands the escapes of RFC 8259. Half a surrogate pair becomes U+FFFD.
func unescapeJSON(s string) (text string, ok bool) {
	var b strings.Builder
	for {
		before, _, found := strings.Cut(s, `\`)
		if b.WriteString(before); !found {
			return b.String(), true
		}
		s = s[len(before):]
		if r, ok := unicodeEscape(s); ok {
			s = s[6:]
			low, _ := unicodeEscape(s)
			if pair := utf16.DecodeRune(r, low); pair != utf8.RuneError {
				r, s = pair, s[6:]
			}
			b.WriteRune(r)
			continue
		}
		if len(s) < 2 {
			return "", false
		}
		k := strings.IndexByte(`"\/bfnrt`, s[1])
		if k < 0 {
			return "", false
		}
		b.WriteByte("\"\\/\b\f\n\r\t"[k])
		s = s[2:]
	}
}

// unicodeEscape reads the \uXXXX at the start of s.
func unicodeEscape(s string) (rune, bool) {
	if len(s) < 6 || s[:2] != `\u` {
		return 0, false
	}
	code, err := strconv.ParseUint(s[2:6], 16, 16)
	return rune(code), err == nil
}

func quoteJSON(s string) string {
	b := []byte{'"'}
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r < ' ' || r == '\u0085' || r == '\u2028' || r == '\u2029': // decode takes these for line ends
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return string(append(b, '"'))
}
