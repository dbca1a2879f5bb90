package splitting

import (
	"slices"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/mat"
)

// face is the part of the cone where YN = 0. Projecting M onto it is taking the
// positive part of PMP, where P projects onto the complement of N.
type face struct {
	null     *mat.Dense // N, or nil for the whole cone
	scale    []float64  // the E for which basis spans E⁻¹N
	basis    mat.Dense
	qr       mat.QR
	deflater Deflater
}

// Confine restricts Y to YN = 0, until the next Reset. N has n rows and
// independent columns, and must not change meanwhile. Where fixed entries force
// YN = 0, the dual has no solution without this, and the iteration crawls. Λ is
// then PSD only on the complement of N, which is all that the bound needs.
// Start is not confined: use StartAt. The memory is not part of Plan. A nil N
// leaves the whole cone.
func (s *Splitter) Confine(null *mat.Dense) { s.face.null, s.face.scale = null, s.face.scale[:0] }

// confine replaces a, which is in the scaling E, by PaP.
func (f *face) confine(a *mat.Dense, scale []float64, mul *mat.Multiplier) {
	if f.null == nil {
		return
	}
	if !slices.Equal(f.scale, scale) {
		f.scale = append(f.scale[:0], scale...)
		f.basis.Reset(f.null.Dims())
		for i, e := range scale {
			asm.Axpy(1/e, f.null.Row(i), f.basis.Row(i))
		}
		f.qr.Threads = mul.Threads
		if f.qr.Factorize(&f.basis) == nil { // it fails only if N is not finite
			f.qr.Q(&f.basis)
		}
	}
	f.deflater.Deflate(mul, a, &f.basis)
}

// Deflater holds the workspace of Deflate.
type Deflater struct{ image mat.Dense }

// Deflate replaces the square matrix a by PaP, where P = I − NNᵀ and N has
// orthonormal columns.
func (d *Deflater) Deflate(mul *mat.Multiplier, a, null *mat.Dense) {
	n, k := null.Dims()
	d.image.Reset(n, k)
	mul.Mul(&d.image, 1, a, mat.Plain, null, mat.Plain, 0)
	mul.Mul(a, -1, &d.image, mat.Plain, null, mat.Transposed, 1)
	mul.Mul(&d.image, 1, a, mat.Transposed, null, mat.Plain, 0)
	mul.Mul(a, -1, null, mat.Plain, &d.image, mat.Transposed, 1)
}
