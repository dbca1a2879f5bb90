package estimate

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Caveat is for a summary to show beside the status "optimal".
const Caveat = "The status speaks of the fit, not of the data: it does not say that A is right."

// Warning says why an answer may be wrong although it was found as asked.
type Warning struct {
	// Code is the kind of warning.
	Code Code
	// Text says what is wrong, and names the command's flag or the change that mends
	// it. It counts rows and measurements from 1.
	Text string
	// Remedy is that change, for a program to apply.
	Remedy Remedy
	// Measurements lists those that the warning is about, worst first, counting from
	// zero. Only [Outliers] has any.
	Measurements []int
}

// Code names a kind of warning. Its values are the words that the command prints.
type Code string

// The warnings about a fit.
const (
	// UnevenRows means that the outputs differ so much in scale or noise that the
	// plain norm spoils some entries.
	UnevenRows Code = "uneven-rows"
	// AsymmetricData means that a free matrix fits far better than a symmetric one.
	AsymmetricData Code = "asymmetric-data"
	// Outliers means that some measurements lie far off the rest.
	Outliers Code = "outliers"
	// IllDetermined means that noise, through the weakest direction of X, is as
	// large as A, or that X never probes some direction.
	IllDetermined Code = "ill-determined"
	// NotAttained means that no matrix is best, and that A is large where the data
	// never probed it.
	NotAttained Code = "not-attained"
	// NoiseGuessed means that AutoNoise could not measure each output's noise, and
	// went by the outputs' scales.
	NoiseGuessed Code = "noise-guessed"
	// WrongLayout means that rows and columns may have been taken for each other.
	WrongLayout Code = "layout"
)

// The warnings about a repair.
const (
	// AsymmetricMatrix means that the matrix to repair is not symmetric.
	AsymmetricMatrix Code = "asymmetric-matrix"
	// OneTriangle means that it has only zeros on one side of its diagonal.
	OneTriangle Code = "one-triangle"
	// Percentages means that its correlations seem to be given in percent.
	Percentages Code = "percentages"
	// LooksLikeCovariance means that it seems to hold covariances, not correlations.
	LooksLikeCovariance Code = "covariance"
	// VarianceMoved means that the repair changed an entry of the diagonal much.
	VarianceMoved Code = "variance-moved"
	// Singular means that the repaired covariance cannot be positive definite.
	Singular Code = "singular"
)

// Remedy is a change that mends the cause of a warning. It holds at most one
// change, and is zero if only a person can choose one.
type Remedy struct {
	// Option is a flag of the command, without its dashes, and Value is its
	// argument, if it takes one. They are "noise" with "auto", "robust",
	// "nonsymmetric", "rank-tol" or "ridge" with a number, and "rows", which
	// exchanges rows and columns.
	Option, Value string
	// Command is another command to run on the same input: "cov".
	Command string
	// ScaleX holds a factor for each row of X.
	ScaleX []float64
	// Scale is a factor for the whole matrix.
	Scale float64
	// Mirror asks to copy the filled triangle of the matrix to the other.
	Mirror bool
}

// Layout returns a warning if m measurements of n values each are so few that rows
// and columns have probably been taken for each other. byRows says that each row
// was read as a measurement. Call it before the solve, which may then be long.
func Layout(n, m int, byRows bool) []Warning {
	const leastOrder, valuesPerMeasurement = 10, 4
	if n < leastOrder || n/valuesPerMeasurement < m {
		return nil
	}
	advice := "If each row is one measurement, add --rows."
	if byRows {
		advice = "If each column is one measurement, leave out --rows."
	}
	order := strconv.Itoa(n)
	return []Warning{{Code: WrongLayout, Text: "This is " + plural(m, "measurement") + " of " + order + " values each, and asks for a " +
		order + "×" + order + " answer. " + advice, Remedy: Remedy{Option: "rows"}}}
}

// wording names things in the caller's terms.
type wording struct {
	inputs, outputs []string
	numbers         []int
}

func (w wording) input(i int) string  { return name(w.inputs, i, " of X") }
func (w wording) output(i int) string { return name(w.outputs, i, " of B") }

func (w wording) measurement(j int) string {
	if w.numbers != nil {
		return strconv.Itoa(w.numbers[j])
	}
	return strconv.Itoa(j + 1)
}

// name returns names[i] without what could steer a terminal, or "row 3" and of.
func name(names []string, i int, of string) string {
	if names == nil || names[i] == "" {
		return "row " + strconv.Itoa(i+1) + of
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, names[i])
}

// inputList names several rows of X.
func (w wording) inputList(rows []int) string {
	if len(rows) == 1 {
		return w.input(rows[0])
	}
	items := make([]string, len(rows))
	for k, i := range rows {
		if items[k] = strconv.Itoa(i + 1); w.inputs != nil {
			items[k] = w.input(i)
		}
	}
	if w.inputs == nil {
		return "rows " + list(items) + " of X"
	}
	return list(items)
}

// list joins items as "a, b and c", and counts those beyond the first few.
func list(items []string) string {
	const most = 8
	if len(items) > most+1 {
		items = append(items[:most:most], strconv.Itoa(len(items)-most)+" more")
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}

// rounded returns v to so many significant digits.
func rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return v
}

// figure formats v to so many significant digits, with an exponent only where that
// is easier to read.
func figure(v float64, digits int) string {
	const plainDigits = 6
	return strconv.FormatFloat(rounded(v, digits), 'g', max(digits, plainDigits), 64)
}

// powerOfTen returns the one nearest to v, on a logarithmic scale.
func powerOfTen(v float64) float64 { return math.Pow10(int(math.Round(math.Log10(v)))) }
