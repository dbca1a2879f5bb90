package matio

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A number is the value of a piece of text.
type number struct {
	value     complex128
	isComplex bool // written with an imaginary part, even a zero one
}

// parseNumber reads a real or complex number, with either decimal mark: -1.5,
// 1,5D+03, 2i, 1 - 2j or (1+2j). The value is infinite if it is out of range.
func parseNumber(s string) (number, bool) {
	if v, ok := parseReal(s); ok {
		return number{complex(v, 0), false}, true
	}
	// Brackets around a real number are an accountant's minus sign, so they
	// are dropped only here.
	if n := len(s); n > 2 && s[0] == '(' && s[n-1] == ')' {
		s = trim(s[1 : n-1])
	}
	body, ok := cutImaginaryUnit(s)
	if !ok {
		return number{}, false
	}
	if im, ok := parseReal(body); ok {
		return number{complex(0, im), true}, true
	}
	// The parts meet at the first sign that starts neither them nor an exponent.
	for i, r := range body {
		if i == 0 || r != '+' && !isMinus(r) || strings.IndexByte("eEdD", body[i-1]) >= 0 {
			continue
		}
		re, okRe := parseReal(trim(body[:i]))
		im, okIm := 1.0, true
		if digits := trim(body[i+utf8.RuneLen(r):]); digits != "" {
			im, okIm = parseReal(digits)
		}
		if r != '+' {
			im = -im
		}
		return number{complex(re, im), true}, okRe && okIm
	}
	return number{}, false
}

func cutImaginaryUnit(s string) (body string, ok bool) {
	if n := len(s); n > 1 && strings.IndexByte("ijIJ", s[n-1]) >= 0 {
		return s[:n-1], true
	}
	return strings.CutSuffix(s, "im")
}

// parseReal reads a decimal number. Unlike strconv it refuses hexadecimal,
// underscores and words, which in a table are more likely slips.
func parseReal(s string) (float64, bool) {
	if s == "" {
		return 0, false
	}
	if last := s[len(s)-1]; !isDigit(last) && last != '.' {
		return 0, false
	}
	for i := range len(s) {
		if c := s[i]; !isDigit(c) && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return parseRespelled(s)
		}
	}
	return parseFloat(s)
}

// parseRespelled is parseReal for decimal commas, Fortran's exponents and
// typographic minus signs.
func parseRespelled(s string) (float64, bool) {
	plain := make([]byte, 0, 32)
	for _, r := range s {
		switch {
		case r == ',':
			r = '.'
		case r == 'd' || r == 'D' || r == 'E':
			r = 'e'
		case isMinus(r):
			r = '-'
		case (r < '0' || r > '9') && r != '.' && r != '+' && r != 'e':
			return 0, false
		}
		plain = append(plain, byte(r))
	}
	return parseFloat(string(plain))
}

func parseFloat(s string) (float64, bool) {
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil || math.IsInf(v, 0)
}

func isDigit(c byte) bool { return c-'0' < 10 }

// isMinus accepts the hyphens and dashes that word processors put for a minus.
func isMinus(r rune) bool { return r == '-' || r == '−' || r >= '\u2010' && r <= '\u2013' }

// finiteNumber is parseNumber for a place that must hold a finite number.
func finiteNumber(s string) (number, *Error) {
	n, ok := parseNumber(s)
	switch {
	case !ok:
		return n, notNumber(s)
	case math.IsInf(real(n.value), 0) || math.IsInf(imag(n.value), 0):
		return n, notFinite("%s is outside the range of float64", quote(s))
	}
	return n, nil
}

// plainReal reads a real number in a format that prescribes the decimal point.
func plainReal(s string) (float64, *Error) {
	n, err := finiteNumber(s)
	if err == nil && (n.isComplex || strings.Contains(s, ",")) {
		err = failf("%s is not a real number with a decimal point", quote(s))
	}
	return real(n.value), err
}

// notNumber says what s is instead of a number.
func notNumber(s string) *Error {
	switch {
	case s == "":
		return failf("a number is missing")
	case isNonFinite(s):
		return notFinite("found %s", quote(s))
	case s == noStoredValue:
		return failf("the cell has a formula but no stored value: open the workbook in a spreadsheet and save it")
	case isMissing(s):
		return failf("%s marks a missing value: every entry must be a finite number", quote(s))
	case strings.Contains(s, "...") || strings.Contains(s, "…"):
		return failf("%s is not a number: was the matrix shortened for display?", quote(s))
	}
	return failf("%s is not a number", quote(s))
}

func isNonFinite(s string) bool {
	if len(s) > 20 {
		return false
	}
	s = strings.ToLower(strings.TrimLeft(s, "(+-−"))
	word, _, _ := strings.Cut(strings.ReplaceAll(s, "-", "+"), "+") // nan+0j
	return word == "nan" || word == "inf" || word == "infinity" || word == "∞"
}

// isMissing recognises what programs write where they have no number.
func isMissing(s string) bool {
	if len(s) > 20 {
		return false
	}
	switch strings.ToLower(s) {
	case "", "na", "n/a", "n.a.", "<na>", "null", "none", "nil", "missing", "-", "--", ".", "?":
		return true
	}
	return isNonFinite(s) || isSpreadsheetError(s) || len(s) >= 3 && strings.Trim(s, "#") == ""
}

// isGap is isMissing without the infinities, and the #### of a narrow column,
// which hides a number. It adds the dashes of printed tables.
func isGap(s string) bool {
	if s != "" && isDigit(s[len(s)-1]) {
		return false
	}
	return s == "–" || s == "—" || isMissing(s) && !strings.HasPrefix(s, "##") && (!isNonFinite(s) || strings.Contains(strings.ToLower(s), "nan"))
}

// parseCount reads a size or an index: digits only.
func parseCount(s string) (int64, bool) {
	if !isDigits(s) {
		return 0, false
	}
	n, err := strconv.ParseInt(s, 10, 64)
	return n, err == nil
}

func isDigits(s string) bool { return s != "" && leadingDigits(s) == len(s) }

func leadingDigits(s string) (n int) {
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

// isInteger reports whether s is digits, with a minus sign or without.
func isInteger(s string) bool { return isDigits(strings.TrimPrefix(s, "-")) }

// appendReal writes the shortest text that reads back as v. It gives minus
// zero a point, without which many readers take it for the integer 0.
func appendReal(b []byte, v float64) []byte {
	if v == 0 && math.Signbit(v) {
		return append(b, "-0.0"...)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}
