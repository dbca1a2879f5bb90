package matio

import (
	"slices"
	"strings"
	"unicode"
)

// withoutUnit returns "Fx" for "Fx [N]" and "Fx (N)".
func withoutUnit(name string) string {
	if i := strings.IndexAny(name, "[("); i > 0 && strings.ContainsAny(name[len(name)-1:], "])") {
		return trim(name[:i])
	}
	return name
}

// isUnit recognises anything in brackets, and products and quotients of units
// such as mm, kN·m and m/s^2.
func isUnit(s string) bool {
	if n := len(s); n > 2 && (s[0] == '[' && s[n-1] == ']' || s[0] == '(' && s[n-1] == ')') {
		_, isNumber := parseNumber(s[1 : n-1])
		return !isRIndex(s) && (!isNumber || s == "[1]")
	}
	if len(s) > 24 || !isName(strings.TrimPrefix(s, "1/")) && s != "%" && s != "°" {
		return false
	}
	// A digit may be a power only after a sign, a slash or m: N1 and V2 are names.
	if i := strings.IndexFunc(s, unicode.IsDigit); i > 0 && !strings.ContainsAny(s[:i], "^-/*") && s[i-1] != 'm' {
		return false
	}
	factors := 0
	for factor := range strings.FieldsFuncSeq(s, func(r rune) bool { return unicode.IsNumber(r) || strings.ContainsRune(" */·⋅.^-⁻()", r) }) {
		if factors++; !isSymbol(factor) {
			return false
		}
	}
	return factors > 0
}

// isSymbol recognises one unit, with any prefix.
func isSymbol(s string) bool {
	const si = " m g s A K N Pa J W V Hz T Ω ohm rad Nm Nmm l L bar ε e strain lb lbf "
	const others = " % ° °c °f deg degc degree degrees sec min h hr in inch ft mil psi ksi kip kips kgf lbs rpm ppm db usd eur microstrain seconds counts unit units "
	if strings.Contains(others, " "+strings.ToLower(s)+" ") {
		return true
	}
	return slices.ContainsFunc([]string{"", "k", "m", "c", "M", "G", "n", "u", "µ", "μ", "da"}, func(prefix string) bool {
		base, ok := strings.CutPrefix(s, prefix)
		return ok && strings.Contains(si, " "+base+" ") && s != "e"
	})
}

// isUnitsRow reports whether a row gives the units of the columns that the row
// above it names.
func (p *profile) isUnitsRow(names *profile) bool {
	if names.numbers > 0 || names.names < min(2, names.width) || names.isKey() || p.numbers > 0 && p.firstIsNumber ||
		p.width > names.width || p.cells < names.width-1 {
		return false
	}
	units, unknown, ones, repeats, previous := 0, 0, 0, false, ""
	for j, text := range p.texts() {
		switch {
		case text == "" || text == "-":
		case text == "1":
			ones++
		case isUnit(text):
			units += oneIf(j > 0 || names.width == 1) // the first cell may be a label
		case isMissing(text) || isDate(text) || isMarked(text):
			return false
		default:
			unknown += oneIf(j > 0 || names.width == 1)
			repeats = repeats || text == previous && isName(text)
		}
		previous = text
	}
	switch {
	case p.numbers > 0:
		return p.numbers == ones && units >= 2 && unknown == 0
	case units+unknown == 0: // dashes, which without a label are no row
		return p.hasCorner() && names.hasCorner() && p.width == names.width
	}
	// Names differ from column to column, but units often do not.
	return units >= unknown || repeats && names.missing <= 1 && names.width == p.width
}
