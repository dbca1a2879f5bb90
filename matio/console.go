package matio

import "strings"

// eraseRules blanks the lines that Markdown, Stata and SQL shells draw in a
// table, and the bars that are not between two columns.
func eraseRules(start *lines) {
	const searched = 30 // lines, which is room for titles
	isDrawn := func(line string) bool {
		return strings.Trim(line, "-=+|: ") == "" && (strings.Contains(line, "--") || strings.Contains(line, "==")) && strings.ContainsAny(line, "|+")
	}
	l, found := *start, false
	for i := 0; i < searched && !found && l.next(); i++ {
		found = isDrawn(l.current())
	}
	if !found {
		return
	}
	var b strings.Builder
	b.Grow(len(l.text) + 1)
	for l = *start; l.next(); b.WriteByte('\n') {
		if b.Len() == 0 {
			b.WriteString(l.text[:l.start])
		}
		line := trim(l.current())
		switch bars := strings.Count(line, "|"); {
		case isDrawn(line):
		case bars == 1: // after the labels, where spaces part the numbers
			b.WriteString(strings.Replace(l.current(), "|", " ", 1))
		case bars > 1 && line[0] == '|' && line[len(line)-1] == '|':
			b.WriteString(line[1 : len(line)-1])
		default:
			b.WriteString(l.current())
		}
	}
	start.text = b.String()
}

// explainConsole recognises a matrix that a console has wrapped or scaled. Its
// numbers are rounded for display, so the advice is to save it.
func explainConsole(l lines) *Error {
	const advice = "the file is console output, %s: save the matrix itself, with %s"
	const octave, others = "save('A.mat', 'A', '-v7')", `write.csv(A, "A.csv") in R or A.to_csv("A.csv") in pandas`
	var wrapped *Error
	firstLabel, afterNames, sawRow := "", false, false
	for i := 0; i < headRows && l.nextFilled(); i++ {
		line := trim(l.current())
		first, rest := cutField(line)
		second, _ := cutField(rest)
		_, startsWithNumber := parseReal(first)
		_, endsWithNumber := parseReal(line[strings.LastIndexAny(line, " \t")+1:])
		switch {
		case startsWithNumber && trim(rest) == "*":
			return failf(advice, "with a common scale factor", octave).at(l.line, 0)
		case (first == "Columns" || first == "Column") && isDigits(strings.TrimSuffix(second, ":")) && sawRow:
			return failf(advice, "wrapped into blocks of columns", octave).at(l.line, 0)
		case !endsWithNumber && isSpace(l.current()[0]): // the names above a block
			wrapped = failf(advice, "wrapped into blocks of columns", others).at(l.line, 0)
		case sawRow && afterNames && first == firstLabel:
			return wrapped
		case endsWithNumber && !sawRow:
			firstLabel, sawRow = first, true
		}
		afterNames = wrapped != nil && wrapped.Line == l.line
	}
	return nil
}
