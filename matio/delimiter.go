package matio

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// delimiters lists the candidates, the one that wins a tie first. The comma
// comes late because it may be a decimal mark.
const delimiters = "\t;|, "

// cutSepLine passes over the line "sep=;" that tells Excel the delimiter.
func cutSepLine(start *lines) (delimiter byte) {
	l := *start
	if !l.next() {
		return 0
	}
	line := strings.TrimPrefix(l.current(), `"`)
	if len(line) < 5 || !hasPrefixFold(line, "sep=") || !strings.Contains(delimiters, line[4:5]) ||
		strings.Trim(line[4:], delimiters+`"`) != "" {
		return 0
	}
	*start = l
	return line[4]
}

// detectDelimiter returns the candidate under which the most text is numbers.
func detectDelimiter(start lines, decimal rune) byte {
	sample := sampleLines(start)
	// Titles should have no say. They have words, but where the rows have labels
	// they differ only in coming first.
	voters := slices.DeleteFunc(slices.Clone(sample), hasWord)
	if len(voters) == 0 {
		voters, sample = sample, sample[len(sample)/2:]
	}
	best, bestMisses := byte(' '), math.MaxInt
	for _, d := range []byte(delimiters) {
		misses, indented := 0, true
		for _, line := range voters {
			m, _ := tryDelimiter(line, d, decimal)
			misses, indented = misses+m, indented && line[0] == d
		}
		splits := slices.ContainsFunc(sample, func(line string) bool {
			_, splits := tryDelimiter(line, d, decimal)
			return splits
		})
		if misses < bestMisses && (d == ' ' || splits && !(d == '\t' && indented)) {
			best, bestMisses = d, misses
		}
	}
	return best
}

// hasWord reports whether a line has a letter that no number has.
func hasWord(line string) bool {
	return strings.ContainsFunc(line, func(r rune) bool { return unicode.IsLetter(r) && !strings.ContainsRune("eEdDijIJm", r) })
}

// sampleLines returns the beginnings of the first and the last lines with a
// digit. The last get past a long preamble.
func sampleLines(start lines) (sample []string) {
	const first, tail, width = 40, 2048, 1024
	for l := start; len(sample) < 2*first && l.nextFilled(); {
		if line := l.current(); strings.ContainsAny(line, "0123456789") {
			sample = append(sample, line[:min(len(line), width)])
			if len(sample) == first && l.remaining() > tail {
				l.end = lineEnd(l.text, len(l.text)-tail)
			}
		}
	}
	return sample
}

// tryDelimiter counts the digits of a line that the delimiter leaves outside
// numbers, and reports whether it splits a number off. Only digits count, so
// that the words of a label have no say.
func tryDelimiter(line string, delimiter byte, decimal rune) (misses int, splits bool) {
	if delimiter == ',' && decimal == ',' && !strings.Contains(line, `"`) && !strings.Contains(line, ", ") {
		return countDigits(line), false
	}
	s := scanner{lines: lines{text: line}, delimiter: delimiter}
	s.advance()
	// A tab, a semicolon or a bar is rarely part of a name or a number.
	deliberate := delimiter != ',' && delimiter != ' '
	marked, markedDigits := 0, 0
	numbers, present := 0, strings.IndexByte(line, delimiter) >= 0
	for c, ok := s.cell(); ok; c, ok = s.cell() {
		// A grouped number, a date or a name is whole, and should stay so.
		if _, ok := parseNumber(c.text); ok || delimiter != ' ' && isGrouped(c.text) {
			numbers++
		} else if isMarked(c.text) {
			marked, markedDigits = marked+1, markedDigits+countDigits(c.text)
		} else if !isDate(c.text) && !(present && isNumberedName(c.text)) && !(deliberate && isName(c.text)) {
			misses += countDigits(c.text)
		}
	}
	if s.err != nil {
		return countDigits(line), false
	}
	if marked > 1 {
		numbers += marked
	} else { // a title may well have one, such as 5% or (1)
		misses += markedDigits
	}
	return misses, numbers > 0 && s.column > 1
}

// isNumberedName recognises "x1" or "Sample 12", but not a label with the numbers
// of its row still attached.
func isNumberedName(s string) bool {
	runs := 0
	for i := 1; i < len(s); i++ {
		runs += oneIf(isDigit(s[i]) && strings.IndexByte(delimiters+"-", s[i-1]) >= 0)
	}
	return runs <= 1 && !hasFraction(s) && !strings.ContainsAny(s, "\t;|,") && isName(s)
}

func countDigits(s string) (n int) {
	for i := range len(s) {
		if isDigit(s[i]) {
			n++
		}
	}
	return n
}
