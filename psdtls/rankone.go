package psdtls

import (
	"cmp"
	"math"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/dense"
	"github.com/procrustes/procrustes/internal/float"
	"github.com/procrustes/procrustes/internal/lowrank"
	"github.com/procrustes/procrustes/mat"
)

// search finds the global minimum at rank 1, which is the least eigenvalue of
//
//	M(α, β) = αDᵀD + βTᵀT − DᵀT − TᵀD
//
// along the hyperbola (α, β) = (s², 1/s²). The points where M exceeds a level
// form a convex set, and an arc of the hyperbola lies in the triangle of its
// ends and the meeting point of their tangents. So three Cholesky
// factorisations prove that an arc has nothing below the level. An arc that
// fails is halved, and a point on it that fails is a better start for Newton.
type search struct {
	*solver
	best             *answer
	gap              float64 // the level is best.Value − gap
	forD, forT, near frame
	test             mat.Dense
}

// frame holds UᵀU, VᵀV and UᵀV + VᵀU, of which M is a combination. Three frames
// keep the rounding of large terms away from the directions where M is small.
// For large s, U and V are D and T in the basis that makes DᵀD diagonal, and for
// small s, TᵀT. Near the best answer they are sD ∓ T/s, in a basis with its y.
type frame struct{ a, b, c mat.Dense }

const (
	// nearby is how far from the best answer's log s² its own frame is used.
	nearby = 0.05
	// An arc costs about n³, and the search gives up after searchWork in all, which
	// is about a second. It always allows the few arcs that usual data need, and
	// never so many that its queue takes over 4 MB.
	searchWork, fewestArcs, mostArcs = 2e9, 2000, 50000
	// widening is the factor by which the gap grows until rounding fits in it.
	widening = 1.5
)

// arc is the part of the hyperbola where log s² is within half of middle.
type arc struct{ middle, half float64 }

// searchRankOne improves best, a stationary point of rank 1, to the global
// minimum, and sets its bound and status. After an error it returns the best so far.
func (s *solver) searchRankOne(best *answer) (*answer, error) {
	h := search{solver: s, best: best}
	h.gap = s.allowedGap(s.opts.Tol, best.Value) / 2
	if err := cmp.Or(h.alignFrame(&h.forD, &s.D), h.alignFrame(&h.forT, &s.T), h.centreFrame()); err != nil {
		return h.best, err
	}
	// The ranks of D and T keep s² = ‖Ty‖/‖Dy‖ within this arc.
	whole := arc{math.Log(s.TNorm / s.DNorm), math.Log(float64(s.order) / float.Epsilon)}
	for _, end := range [...]float64{whole.middle - whole.half, whole.middle + whole.half} {
		if err := h.clear(end); err != nil {
			return h.best, err
		}
	}
	// Where E is flat over a wide range of s, the arcs must be very short.
	// Taking the longest first means that a search cut short is still even.
	budget := int(min(max(searchWork/math.Pow(float64(s.order), 3), fewestArcs), mostArcs))
	queue := []arc{whole}
	for ; len(queue) > 0 && h.gap < h.best.Value; queue = queue[1:] {
		if budget--; budget < 0 || s.run.Loop.Cancelled() {
			return h.best, nil
		}
		next := queue[0]
		if h.above(next) {
			continue
		}
		if err := h.clear(next.middle); err != nil {
			return h.best, err
		}
		half := next.half / 2
		queue = append(queue, arc{next.middle - half, half}, arc{next.middle + half, half})
	}
	if best = h.best; !lowrank.Halted(best.fit.Status) {
		gap := min(h.gap+best.Rounding(), best.Value)
		best.bound, best.fit.Status = best.Value-gap, procrustes.RoundingLimited
		if s.proves(best, gap) {
			best.fit.Status = procrustes.Optimal
		}
	}
	return best, nil
}

// alignFrame fills f in the basis of the right singular vectors of data.
func (h *search) alignFrame(f *frame, data *mat.Dense) error {
	h.Gram(&f.a, data, transposed)
	e, err := h.Eigen(&f.a)
	if err != nil {
		return err
	}
	h.fill(f, &h.D, &h.T, e.Vectors())
	return nil
}

// centreFrame fills the frame of the best answer.
func (h *search) centreFrame() error {
	if err := h.Basis(&h.test, h.best.y, h.order); err != nil {
		return err
	}
	var difference, sum mat.Dense
	root := math.Sqrt(h.best.values[0])
	h.combine(&difference, root, -1/root)
	h.combine(&sum, root, 1/root)
	h.fill(&h.near, &difference, &sum, &h.test)
	return nil
}

// combine sets dst = αD + βT.
func (h *search) combine(dst *mat.Dense, alpha, beta float64) {
	dst.Reset(h.D.Dims())
	asm.Axpy(alpha, dense.Flat(&h.D), dense.Flat(dst))
	asm.Axpy(beta, dense.Flat(&h.T), dense.Flat(dst))
}

func (h *search) fill(f *frame, u, v, basis *mat.Dense) {
	left, right := &h.scratch[0], &h.scratch[1]
	h.Mul(left, u, plain, basis, plain)
	h.Mul(right, v, plain, basis, plain)
	h.Gram(&f.a, left, transposed)
	h.Gram(&f.b, right, transposed)
	h.Mul(&f.c, left, transposed, right, plain)
	lowrank.AddTranspose(&f.c)
}

// corner returns M, as αa + βb + γc in a frame, where the tangents at the ends
// of p meet: at (s², 1/s²)/cosh(half) for the s of its middle.
func (h *search) corner(p arc) (f *frame, alpha, beta, gamma float64) {
	shrink := 1 / math.Cosh(p.half)
	if v := p.middle - math.Log(h.best.values[0]); math.Abs(v)+p.half < nearby {
		beta = shrink * math.Sinh((v+p.half)/2) * math.Sinh((v-p.half)/2)
		return &h.near, 1 + beta, beta, shrink * math.Sinh(v) / 2
	}
	alpha, beta = shrink*math.Exp(p.middle), shrink*math.Exp(-p.middle)
	if alpha*square(h.DNorm) < beta*square(h.TNorm) {
		return &h.forT, alpha, beta, -1
	}
	return &h.forD, alpha, beta, -1
}

// above reports whether M at the corner of p exceeds the level by more than its
// rounding.
func (h *search) above(p arc) bool {
	f, alpha, beta, gamma := h.corner(p)
	h.test.Reset(h.order, h.order)
	sum := dense.Flat(&h.test)
	asm.Axpy(alpha, dense.Flat(&f.a), sum)
	asm.Axpy(beta, dense.Flat(&f.b), sum)
	asm.Axpy(gamma, dense.Flat(&f.c), sum)
	margin := (4 + math.Sqrt(float64(h.order))) * float.Epsilon
	for i := range h.order {
		h.test.Row(i)[i] -= margin*(alpha*f.a.At(i, i)+math.Abs(beta)*f.b.At(i, i)) + h.best.Value - h.gap
	}
	return h.Cholesky.Factorize(&h.test) == nil
}

// clear lowers the level until the point log s² = u is above it: by a better
// answer if one starts there, and otherwise by the width of the rounding.
func (h *search) clear(u float64) error {
	if h.gap >= h.best.Value || h.above(arc{middle: u}) {
		return nil
	}
	pencil := &h.scratch[0]
	h.combine(pencil, math.Exp(u), -1)
	f, err := h.SVD(pencil)
	if err != nil {
		return err
	}
	found, err := h.descend(lowrank.Columns(f.V(), []int{h.order - 1}), nil)
	if err != nil {
		return err
	}
	// The level never rises, so the arcs already proven stay proven.
	level := h.best.Value - h.gap
	h.best = better(h.best, found)
	if err := h.centreFrame(); err != nil {
		return err
	}
	h.gap = max(h.allowedGap(h.opts.Tol, h.best.Value)/2, h.best.Value-level)
	for h.gap < h.best.Value && !h.above(arc{middle: u}) {
		h.gap = max(widening*h.gap, float.Epsilon*h.best.Value)
	}
	return nil
}
