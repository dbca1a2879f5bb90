package mat

import (
	"math"

	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/householder"
	"github.com/procrustes/procrustes/internal/parallel"
)

// A matrix with entries beyond qrRange is divided by qrShift, so that its sums
// do not overflow. One below 1/qrRange is multiplied by it twice, so that even
// the rounding errors of subnormal entries do not underflow.
const qrRange, qrShift = 0x1p900, 0x1p100

// QR is the factorisation A = QR by Householder reflections, with Q orthogonal
// and R upper triangular. A may have any shape and rank. The diagonal of R may
// have either sign. The zero value is ready to use.
type QR struct {
	// Threads is the most threads to use. 0 means GOMAXPROCS. The result does
	// not depend on it.
	Threads int

	reflectors gemm.Matrix // Aᵀ, overwritten
	r          gemm.Matrix
	tau        []float64
	memory     []float64
	work       householder.Work
}

// QRMemory returns an upper bound on the bytes that [QR.Reserve] allocates.
func QRMemory(rows, cols int) int64 {
	rows, cols = max(rows, 0), max(cols, 0)
	k := min(rows, cols)
	own := (float64(rows)+float64(k))*float64(cols) + float64(k)
	return gemm.Bytes(own+householder.Words(k, max(rows, cols), rows), 4)
}

// Reserve allocates memory, so that on one thread nothing allocates for a
// matrix of at most that many rows and columns. It discards the factorisation.
func (f *QR) Reserve(rows, cols int) {
	rows, cols = max(rows, 0), max(cols, 0)
	f.resize(rows, cols)
	f.resize(0, 0)
	f.work.Reserve(min(rows, cols), max(rows, cols), rows)
}

func (f *QR) resize(rows, cols int) {
	k := min(rows, cols)
	_, size := packedShape(rows+k, cols)
	f.memory = gemm.Grow(f.memory, size+k)
	f.reflectors = *gemm.Packed(cols, rows, f.memory[:rows*cols], 0)
	f.r = *gemm.Packed(k, cols, f.memory[:size], rows*cols)
	f.tau = f.memory[size:]
}

// Factorize computes the factorisation of a. Its error matches [ErrShape] if a
// is nil, [ErrNotFinite] for a NaN or an infinity, and [ErrRange] if R would
// overflow. After an error, the factors are empty.
func (f *QR) Factorize(a *Dense) error { return f.FactorizeContext(nil, a) }

// FactorizeContext is Factorize, except that it gives up soon after ctx is
// cancelled, and returns ctx's error. ctx is a context.Context, or nil.
func (f *QR) FactorizeContext(ctx interface{ Err() error }, a *Dense) error {
	f.resize(0, 0)
	if a == nil {
		return errNil
	}
	limits, err := parallel.Start(ctx, f.Threads, float64(a.rows)*float64(a.cols)*float64(min(a.rows, a.cols)))
	if err != nil {
		return err
	}
	largest := a.MaxAbs()
	if !(largest <= math.MaxFloat64) {
		return checkFinite(a, false)
	}
	f.resize(a.rows, a.cols)
	gemm.Copy(&f.reflectors, a.as(Transposed))
	scale := 1.0
	if largest > qrRange {
		scale = 1 / qrShift
	} else if largest < 1/qrRange {
		scale = qrShift * qrShift
	}
	if scale != 1 {
		asm.Scale(scale, f.reflectors.Data)
	}
	f.work.Products.Limits = limits
	f.work.Factor(&f.reflectors, &f.r, f.tau)
	f.work.Products.Context = nil
	if err := limits.Err(); err != nil {
		f.resize(0, 0)
		return err
	}
	if scale != 1 {
		if asm.Scale(1/scale, f.r.Data); asm.MaxAbs(f.r.Data) > math.MaxFloat64 {
			f.resize(0, 0)
			return &inputError{"a column of A has a norm too large for float64", ErrRange}
		}
	}
	return nil
}

// R sets dst to the first rows of R. It panics unless dst has A's number of
// columns, and at least min(rows, cols) rows. Any further rows are zero.
func (f *QR) R(dst *Dense) {
	k := f.r.Rows
	if dst.cols != f.r.Cols || dst.rows < k {
		panic(panicShape)
	}
	gemm.Copy(dst.as(Plain).Block(0, 0, k, dst.cols), &f.r)
	dst.as(Plain).Block(k, 0, dst.rows-k, dst.cols).Clear()
}

// Q sets dst to the first columns of Q. For a tall A of full rank, the first
// cols of them span its range and the others the complement. Q panics unless
// dst has A's number of rows, and at most as many columns.
func (f *QR) Q(dst *Dense) {
	if dst.rows != f.reflectors.Cols || dst.cols > dst.rows {
		panic(panicShape)
	}
	if dst.cols > 0 {
		f.work.Products.Threads = f.Threads
		f.work.Form(dst.as(Transposed), &f.reflectors, f.tau)
	}
}
