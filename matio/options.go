package matio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/bytesize"
	"github.com/procrustes/procrustes/internal/fault"
)

// DefaultMaxBytes is the default of [Options.MaxBytes]. It admits a real
// matrix of 11585×11585.
const DefaultMaxBytes = 1 << 30

// A Choice answers a question about a table, or leaves it to the reader.
type Choice int

// The values of a [Choice].
const (
	Detect Choice = iota
	Yes
	No
)

// Options adjusts reading. A nil *Options, or a zero field, means the default.
// Delimiter, Decimal, Header, Labels, Skip and Triplets concern only tables: text
// and sheets.
type Options struct {
	// MaxBytes bounds the size of the file, packed and unpacked, and that of the
	// matrix at 8 bytes a real entry and 16 a complex one. The default is
	// [DefaultMaxBytes], which on 32-bit systems is also the most.
	MaxBytes int64
	// Delimiter separates the cells of a table: ',', ';', '\t', '|', or ' ' for
	// any run of spaces and tabs. By default it is detected.
	Delimiter rune
	// Decimal is the decimal mark, '.' or ','. By default it is detected.
	// Setting it also admits thousands separators, as in 1,234.5.
	Decimal rune
	// Header says whether a row of column names stands above the numbers.
	Header Choice
	// Labels says whether the first column holds row labels or an index.
	Labels Choice
	// Skip is the number of lines to ignore at the top of the file.
	Skip int
	// Summary says whether last rows such as Mean and Total sum up the others,
	// and are to be skipped.
	Summary Choice
	// Triangle says whether a square matrix that is blank or zero on one side of
	// its diagonal is to be mirrored. By default blanks are, where the [Kind] is
	// symmetric, and zeros are not.
	Triangle Choice
	// Triplets says whether a table of three columns lists the row, the column
	// and the value of each entry.
	Triplets Choice
	// DropGaps makes [File.Select] leave out each row with a gap in a chosen
	// column.
	DropGaps bool
}

// The names by which an Error or a Note refers to the fields of Options.
const (
	optionMaxBytes  = "MaxBytes"
	optionDelimiter = "Delimiter"
	optionDecimal   = "Decimal"
	optionHeader    = "Header"
	optionLabels    = "Labels"
	optionSkip      = "Skip"
	optionSummary   = "Summary"
	optionTriangle  = "Triangle"
	optionTriplets  = "Triplets"
	optionDropGaps  = "DropGaps"
	optionColumns   = "Columns" // the lists given to Select
)

// resolve checks the options and fills in the defaults.
func (opts *Options) resolve() (Options, error) {
	var o Options
	if opts != nil {
		o = *opts
	}
	var cause string
	switch {
	case o.MaxBytes < 0 || o.Skip < 0:
		cause = "MaxBytes and Skip must not be negative"
	case o.Delimiter != 0 && !strings.ContainsRune(delimiters, o.Delimiter):
		cause = fmt.Sprintf("Delimiter is %q but must be one of %q", o.Delimiter, delimiters)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		cause = fmt.Sprintf("Decimal is %q but must be '.' or ','", o.Decimal)
	case min(o.Header, o.Labels, o.Summary, o.Triangle, o.Triplets) < Detect || max(o.Header, o.Labels, o.Summary, o.Triangle, o.Triplets) > No:
		cause = "Header, Labels, Summary, Triangle and Triplets must be Detect, Yes or No"
	default:
		o.MaxBytes = min(cmp.Or(o.MaxBytes, DefaultMaxBytes), math.MaxInt/2+1, 1<<46)
		return o, nil
	}
	return o, fault.New(cause, procrustes.ErrOption)
}

// answers returns o with each likely value of an option that is not yet set.
func (o Options) answers(option string) []Options {
	a, b := o, o
	switch {
	case option == optionHeader && o.Header == Detect:
		a.Header, b.Header = Yes, No
	case option == optionLabels && o.Labels == Detect:
		a.Labels, b.Labels = Yes, No
	case option == optionDecimal && o.Decimal == 0:
		a.Decimal, b.Decimal = ',', '.'
	case option == optionDelimiter && o.Delimiter == 0:
		a.Delimiter = ','
	case option == optionTriangle && o.Triangle == Detect:
		a.Triangle = Yes
	case option == optionDropGaps:
		a.DropGaps = true
	}
	return slices.DeleteFunc([]Options{a, b}, func(answer Options) bool { return answer == o })
}

// further returns the questions that follow once err's is answered, on the first
// way to a matrix. It reports false if there is no such way.
func further(err *Error, o Options, try func(Options) *Error) ([]*Error, bool) {
	for _, answer := range o.answers(err.Option) {
		next := try(answer)
		if next == nil {
			return nil, true
		}
		if rest, ok := further(next, answer, try); ok {
			return append([]*Error{next}, rest...), true
		}
	}
	return nil, false
}

// tooLarge reports that something exceeds the limit on size.
func tooLarge(what string, limit int64) *Error {
	e := failf("%s, above the limit of %s", what, bytesize.Format(float64(limit))).settledBy(optionMaxBytes)
	e.kind = ErrTooLarge
	return e
}
