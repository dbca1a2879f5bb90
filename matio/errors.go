package matio

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// ErrTooLarge reports a file or a matrix above [Options.MaxBytes].
var ErrTooLarge = errors.New("input is too large")

// An Error says what is wrong with the content of a file, and where. With
// errors.Is it matches [ErrTooLarge] for a size above the limit, and
// mat.ErrNotFinite for a NaN or an infinity.
type Error struct {
	// File is the path given to [Open], if any.
	File string
	// Line and Column count from 1, and are 0 where they do not apply. Column
	// counts the cells of a line, or its characters in JSON and in [1 2; 3 4].
	Line, Column int
	// Reason is the cause, in plain words.
	Reason string
	// Option, if not empty, names the field of [Options] that may settle it,
	// or is "Columns" for the lists given to [File.Select].
	Option string

	also string // further options, with spaces between them
	kind error
}

// Options returns Option, and every other option that the file needs or that
// would serve instead. It is empty if Option is.
func (e *Error) Options() []string {
	if e.Option == "" {
		return nil
	}
	return strings.Fields(e.Option + " " + e.also)
}

// Error returns the place, the reason and the option.
func (e *Error) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File + ": ")
	}
	if e.Line > 0 {
		fmt.Fprintf(&b, "line %d", e.Line)
		if e.Column > 0 {
			fmt.Fprintf(&b, ", column %d", e.Column)
		}
		b.WriteString(": ")
	}
	b.WriteString(e.Reason)
	if e.Option != "" && e.Option != optionColumns {
		b.WriteString(" (see Options." + strings.Join(e.Options(), " and Options.") + ")")
	}
	return b.String()
}

// Unwrap returns the sentinel that e matches, or nil.
func (e *Error) Unwrap() error { return e.kind }

func failf(format string, args ...any) *Error { return &Error{Reason: fmt.Sprintf(format, args...)} }

func (e *Error) at(line, column int) *Error {
	e.Line, e.Column = line, column
	return e
}

func (e *Error) settledBy(option string) *Error {
	e.Option = option
	return e
}

func truncated(where string) *Error { return failf("the file is truncated: it ends %s", where) }

// quote shortens and escapes text from a file, so that it is safe to print.
func quote(s string) string {
	most := 40
	if len(s) <= most {
		return strconv.Quote(s)
	}
	for most > 0 && !utf8.RuneStart(s[most]) {
		most--
	}
	return strconv.Quote(s[:most] + "…")
}

// listed joins the first few items, and counts the rest.
func listed(items []string) string {
	const most = 50
	if len(items) > most {
		items = append(items[:most:most], "and "+count(len(items)-most, "other"))
	}
	return strings.Join(items, ", ")
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quote(name)
	}
	return listed(quoted)
}

// count returns "1 row" or "2 rows".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
