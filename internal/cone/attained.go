package cone

import (
	"math"

	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/engine"
	"github.com/procrustes/procrustes/internal/space"
	"github.com/procrustes/procrustes/mat"
)

// columnNorms holds the squared norms of the columns that decide whether the
// infimum is attained, and what a lift costs.
type columnNorms struct {
	p, g, image []float64 // of Pᵢ, Gᵢ and ΣGᵢ
	fromB       []float64 // of Σ⁻¹G⁻ᵀeᵢ, which carries the rounding in B to Pᵢ
	fromY       []float64 // of Σ^(−½)G⁻ᵀeᵢ, which carries the error in Y to Dᵢ
}

func (c *columnNorms) plan(p *space.Plan, k int) {
	p.Floats(k, 1, &c.p, &c.g, &c.image, &c.fromB, &c.fromY)
}

func (c *columnNorms) measure(s *engine.Solution, sigma []float64, p *mat.Dense) {
	space.Resize(len(sigma), &c.p, &c.g, &c.image, &c.fromB, &c.fromY)
	clear(c.g)
	clear(c.image)
	clear(c.fromB)
	clear(c.fromY)
	dense.ColumnSquares(c.p, p)
	for i, scale := range s.Scale {
		length, image := 1/(scale*scale), sigma[i]*sigma[i]/(scale*scale)
		inverse := 1 / image
		for j, q := range s.Q.Row(i) {
			c.g[j] += q * q * length
			c.image[j] += q * q * image
			c.fromB[j] += q * q * inverse
			c.fromY[j] += q * q * inverse * sigma[i]
		}
	}
}

// attainment says whether a matrix reaches the infimum.
type attainment struct {
	attained bool
	// sure says that a more accurate solution could not change that.
	sure bool
	// dropped bounds the change in AX from leaving out the columns of P where D is
	// zero. Their images are not orthogonal, so it is the sum of their norms.
	dropped float64
}

// A solution of relative gap g has eigenvectors that are off by √g, and so leaks
// about g of the columns' cost into a column of P that should vanish.
const (
	// negligibleShare of the cost is such a leak, from a gap at rounding level.
	negligibleShare = 1e-20
	// decisiveShare of it is far more than the default gap can leak.
	decisiveShare = 1e-4
	// maxNegligibleTol keeps a loose Tol from calling an infimum attained.
	maxNegligibleTol = 1e-10
)

// attainment tests whether the columns of P vanish where D does.
//
// Leaving column i out costs ‖Pᵢ‖²‖ΣGᵢ‖². That is rounding if ‖Pᵢ‖ is within the
// error that Z passes on to it. A Dᵢ within its own error of 0 may be 0.
func (c *columnNorms) attainment(p *engine.Problem, s *engine.Solution) (a attainment) {
	var doubtful, null, total float64
	rounding := true
	for i, squares := range c.p {
		cost := squares * c.image[i]
		total += cost
		if i < s.Nulls {
			null, a.dropped = null+cost, a.dropped+math.Sqrt(cost)
		}
		if s.D[i] <= math.Sqrt(s.Gap)*c.fromY[i] {
			doubtful += cost
			rounding = rounding && squares <= 4*p.BackwardError*p.BackwardError*c.fromB[i]
		}
	}
	tol := p.Options.Tol
	a.attained = rounding || doubtful <= negligibleShare*total || doubtful <= min(tol, maxNegligibleTol)/4*p.Reference(0)
	a.sure = a.attained || null > max(decisiveShare, tol)*total
	return a
}
