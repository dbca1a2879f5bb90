package engine

import (
	"context"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/reduction"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// NullBasis returns an orthonormal basis of the directions that a solve with
// these options would find x not to probe.
func NullBasis(x *mat.Dense, opts *procrustes.Options) (*mat.Dense, error) {
	in, err := realInput(x, x)
	if err != nil {
		return nil, err
	}
	return nullBasis(&in, opts)
}

// NullBasisComplex is NullBasis for a complex matrix.
func NullBasisComplex(x *mat.Complex, opts *procrustes.Options) (*mat.Complex, error) {
	var forms complexForms
	in, _, err := forms.enter(x, x, nil)
	if err != nil {
		return nil, err
	}
	form, err := nullBasis(&in, opts)
	if err != nil {
		return nil, err
	}
	basis := new(mat.Complex)
	forms.folder.fold(basis, form) // a factor of a projector is orthonormal
	return basis, nil
}

func nullBasis(in *reduction.Input, opts *procrustes.Options) (*mat.Dense, error) {
	var o procrustes.Options
	if opts != nil {
		o = procrustes.Options{Weights: opts.Weights, Ridge: opts.Ridge, RankTol: opts.RankTol, Threads: opts.Threads}
	}
	if _, err := resolveFor(in, &o, false); err != nil {
		return nil, err
	}
	data, err := reduction.Scale(in)
	if err != nil {
		return nil, err
	}
	p, err := new(reduction.Reducer).Reduce(context.Background(), &data, &mat.Multiplier{Threads: o.Threads}, new(space.Scratch))
	if err != nil {
		return nil, err
	}
	var all mat.Dense
	if err := p.Complete(&all, &mat.QR{Threads: o.Threads}); err != nil {
		return nil, err
	}
	basis := all.View(0, p.R, p.N, p.N-p.R)
	return basis.Clone(), nil
}
