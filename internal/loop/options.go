package loop

import (
	"strconv"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/fault"
)

// Options checks options one at a time, fills in their defaults, and remembers
// the first error.
type Options struct{ Err error }

// Fail records an error that matches procrustes.ErrOption.
func (o *Options) Fail(text string) {
	if o.Err == nil {
		o.Err = fault.New(text, procrustes.ErrOption)
	}
}

// NonNegative returns v, or fallback if v is zero. v must be finite and not
// negative.
func (o *Options) NonNegative(name string, v, fallback float64) float64 {
	if !(v >= 0 && fault.Finite(v)) {
		o.Fail(name + " is " + fault.Number(v) + " but must be finite and not negative")
	}
	if v == 0 {
		return fallback
	}
	return v
}

// Fraction returns v, or fallback if v is zero. v must lie in [0, 1).
func (o *Options) Fraction(name string, v, fallback float64) float64 {
	if !(v >= 0 && v < 1) {
		o.Fail(name + " is " + fault.Number(v) + " but must be at least 0 and below 1")
	}
	return o.NonNegative(name, v, fallback)
}

// Count returns v, or fallback if v is zero. v must not be negative.
func (o *Options) Count(name string, v, fallback int) int {
	if v < 0 {
		o.Fail(name + " is " + strconv.Itoa(v) + " but must not be negative")
	}
	if v == 0 {
		return fallback
	}
	return v
}
