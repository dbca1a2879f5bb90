package main

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// An input is a matrix that has been read.
type input struct {
	*matio.Matrix
	label string // such as "X (data.mat)"
}

// absent reports whether the input stands for a flag that was not given.
func (in input) absent() bool { return in.Matrix == nil || in.Real == nil && in.Complex == nil }

func (in input) mustBeReal() error {
	if in.Complex != nil {
		return fmt.Errorf("%s is complex, but must be real", in.label)
	}
	return nil
}

// A rule is what every entry of a real matrix must obey.
type rule struct {
	text  string
	valid func(float64) bool
}

var (
	maskRule   = rule{"a mask holds only 0 and 1", func(v float64) bool { return v == 0 || v == 1 }}
	weightRule = rule{"a weight cannot be negative", func(v float64) bool { return v >= 0 }}
	noiseRule  = rule{"a standard deviation must be above 0", func(v float64) bool { return v > 0 }}
)

// mustObey names the first entry that breaks a rule.
func (in input) mustObey(r rule) error {
	rows, _ := in.Dims()
	for i := range rows {
		if j := slices.IndexFunc(in.Real.Row(i), func(v float64) bool { return !r.valid(v) }); j >= 0 {
			return fmt.Errorf("%s has %g in row %d, column %d, but %s", in.label, in.Real.At(i, j), i+1, j+1, r.text)
		}
	}
	return nil
}

// sameShape checks that two matrices can be paired entry for entry.
func sameShape(x, y input) error {
	return cmp.Or(
		fault.SameShape(x.label, x, y.label, y),
		sameOrder(x.label, x.RowNames, y.label, y.RowNames),
		sameOrder(x.label, x.ColumnNames, y.label, y.ColumnNames),
	)
}

// sameOrder fails if two lists hold the same names in different orders.
func sameOrder(what string, names []string, other string, otherNames []string) error {
	if !slices.Equal(names, otherNames) && slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(otherNames))) {
		return fmt.Errorf("%s and %s have the same names in different orders: put them in one order", what, other)
	}
	return nil
}

func differentLengths(x, y input) error {
	length := func(in input) string { return plural(len(in.rowNumbers())+len(in.Dropped), "row") }
	return fmt.Errorf("%s has %s but %s has %s: each row must be the same measurement in both", x.label, length(x), y.label, length(y))
}

// rowNumbers returns the place of each row in its table, counted from 1.
func (in input) rowNumbers() []int {
	rows, _ := in.Dims()
	numbers, dropped := make([]int, 0, rows), in.Dropped
	for i := 0; len(numbers) < rows; i++ {
		if len(dropped) > 0 && dropped[0] == i {
			dropped = dropped[1:]
		} else {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}

// drop leaves out further rows of the table. The list is like Dropped, and
// includes it.
func (in input) drop(dropped []int) error {
	if len(dropped) == len(in.Dropped) {
		return nil
	}
	var kept []int
	for i, number := range in.rowNumbers() {
		if _, found := slices.BinarySearch(dropped, number-1); !found {
			kept = append(kept, i)
		}
	}
	if kept == nil {
		return fmt.Errorf("no row of %s is left, once those with a gap are dropped", in.label)
	}
	if in.Dropped = dropped; in.RowNames != nil {
		in.RowNames = mapped(kept, func(i int) string { return in.RowNames[i] })
	}
	_, cols := in.Dims()
	in.rearrange(len(kept), cols, func(i, j int) (int, int) { return kept[i], j })
	return nil
}

// rearrange replaces the matrix by one whose entry (i, j) is the old one at from(i, j).
func (in input) rearrange(rows, cols int, from func(i, j int) (int, int)) {
	if in.Complex != nil {
		in.Complex = filled(mat.NewComplex(rows, cols), func(i, j int) complex128 { return in.Complex.At(from(i, j)) })
	} else {
		in.Real = filled(mat.New(rows, cols), func(i, j int) float64 { return in.Real.At(from(i, j)) })
	}
}

// filled sets every entry of a real or complex matrix.
func filled[T float64 | complex128, M interface {
	Dims() (rows, cols int)
	Row(i int) []T
}](m M, entry func(i, j int) T) M {
	rows, _ := m.Dims()
	for i := range rows {
		row := m.Row(i)
		for j := range row {
			row[j] = entry(i, j)
		}
	}
	return m
}

func (in input) transpose() {
	rows, cols := in.Dims()
	if in.RowNames, in.ColumnNames = in.ColumnNames, in.RowNames; in.Complex != nil {
		in.rearrange(cols, rows, func(i, j int) (int, int) { return j, i })
		return
	}
	t := mat.New(cols, rows)
	mat.Transpose(t, in.Real)
	in.Real = t
}

// asComplex returns the matrix, with zero imaginary parts if it is real.
func (in input) asComplex() *mat.Complex {
	if in.Real == nil {
		return in.Complex
	}
	return filled(mat.NewComplex(in.Dims()), in.At)
}

// printable makes a name from a file safe to show on a terminal.
func printable(name string) string {
	quoted := fmt.Sprintf("%q", name)
	return cmp.Or(quoted[1:len(quoted)-1], quoted)
}

// norm returns the Frobenius norm of x − y, or of x if y is nil.
func norm(x, y *matio.Matrix) (sum float64) {
	rows, cols := x.Dims()
	for i := range rows {
		for j := range cols {
			v := x.At(i, j)
			if y != nil {
				v -= y.At(i, j)
			}
			sum = math.Hypot(sum, cmplx.Abs(v))
		}
	}
	return sum
}

// relative returns an error as a part of the data's norm, or itself if that is zero.
func relative(err float64, data input) float64 { return err / cmp.Or(norm(data.Matrix, nil), 1) }
