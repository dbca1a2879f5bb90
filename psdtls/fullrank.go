package psdtls

import (
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// solveFullRank sets s.full to the closed form: the X with X(DᵀD)X = TᵀT.
func (s *solver) solveFullRank() error {
	pt := new(point)
	pt.y = *identity(s.order)
	if err := s.place(pt); err != nil {
		return err
	}
	dense.Assign(&s.fullFactor, &pt.z)
	a, err := s.spectral(pt)
	if err != nil {
		return err
	}
	// With P = DYS and Q = TYS⁻¹, E exceeds its minimum by the least ‖P − OQ‖²
	// over orthogonal O. The O that makes both triangular bounds that.
	p, q := &s.scratch[0], &s.scratch[1]
	s.halves(p, q, a)
	for _, half := range [...]*mat.Dense{p, q} {
		if err := s.Triangle(half, half); err != nil {
			return err
		}
	}
	subtract(p, p, q)
	gap := min(square(p.Norm()), a.Value)
	a.bound, a.fit.Status = a.Value-gap, procrustes.RoundingLimited
	if s.proves(a, gap) {
		a.fit.Status = procrustes.Optimal
	}
	s.full = a
	return nil
}

// coldStarts returns up to two starts of that rank from the full-rank solution:
// its eigenvectors of largest eigenvalue, and those of least own error.
func (s *solver) coldStarts(rank int) []*mat.Dense {
	largest := s.full.y.View(0, 0, s.order, rank)
	least := lowrank.Ascending(s.full.own)[:rank]
	if slices.Max(least) < rank {
		return []*mat.Dense{&largest}
	}
	return []*mat.Dense{&largest, lowrank.Columns(s.full.y, least)}
}
