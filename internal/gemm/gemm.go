// Package gemm multiplies strided matrices. It does the blocking, the packing
// and the threading for every processor; package asm supplies the tile.
//
// A block of B is packed to stay in the second-level cache, while strips of A,
// one tile high, pass through the first. The inner dimension is cut in a way
// that depends on its length alone, so the bits of the result do not depend on
// how rows and columns are shared among threads.
package gemm

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/kernel"
	"github.com/procrustes/procrustes/internal/parallel"
)

const (
	blockDepth = 256 // of a block of A or B, along the inner dimension
	blockCols  = 192 // of a packed block of B
	blockRows  = 48  // of a packed block of A

	// inPlaceSpan is the span in memory, in entries, up to which an operand
	// stays in cache where it lies, so that packing it would not pay.
	inPlaceSpan = 16 << 10
	// inPlaceRows is the height of a product up to which B is used too few
	// times for packing to pay.
	inPlaceRows = 12
	// directSide is the size up to which a product is one block, read where it
	// lies. Deciding that in the general way takes as long as a 6×6 product.
	directSide = 32
	// threadWork is the number of multiplications that pay for one thread.
	threadWork = 16 << 20
	// threadSide is the size below which C is not shared, however long the sums:
	// each thread would pack the same B, which is most of the work.
	threadSide = 64
)

// Work holds the packing buffers. The zero value is ready to use.
type Work struct {
	// Limits bound each product. One that is cancelled leaves c undefined.
	parallel.Limits
	own     buffers
	helpers []buffers
}

// buffers are the packed blocks of one thread.
type buffers struct{ a, b []float64 }

// job is c = alpha·a·b + beta·c, with c stored by rows.
type job struct {
	c, a, b     *Matrix
	alpha, beta float64
	lower       bool // only the lower triangle of c is wanted
	paired      bool // see [Work.SingleProduct]
}

// Words returns the number of float64s that [Work.Reserve] allocates, in two
// slices.
func Words(n int) float64 {
	a, b := bufferSizes(n)
	return float64(a + b)
}

func bufferSizes(n int) (a, b int) {
	depth := min(n, blockDepth)
	return min(n, blockRows) * depth, depth * packedWidth(min(n, blockCols))
}

// Reserve allocates all that one thread needs for products with no dimension
// above n.
func (w *Work) Reserve(n int) {
	a, b := bufferSizes(n)
	w.own.a, w.own.b = Grow(w.own.a, a), Grow(w.own.b, b)
}

// Product sets c = α·a·b + β·c. If β is 0, c is not read. The caller vouches
// for the shapes, and that c overlaps neither a nor b.
func (w *Work) Product(c *Matrix, alpha float64, a, b *Matrix, beta float64) {
	if c.ColStep != 1 {
		c, a, b = c.Transposed(), b.Transposed(), a.Transposed()
	}
	w.run(c, a, b, alpha, beta, false)
}

// GramProduct sets c = α·a·aᵀ + β·c, where c is stored by rows. It reads the
// lower triangle of c, and writes both.
func (w *Work) GramProduct(c *Matrix, alpha float64, a *Matrix, beta float64) {
	// Within one panel the whole product is no slower, and entries (i, j) and
	// (j, i) are the same sum.
	_, panel := asm.Tile()
	lower := c.Rows > panel || beta != 0
	if w.run(c, a, a.Transposed(), alpha, beta, lower); lower {
		Mirror(c)
	}
}

func (w *Work) run(c, a, b *Matrix, alpha, beta float64, lower bool) {
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if max(c.Rows, c.Cols, a.Cols) <= directSide && a.Cols > 0 {
		p := asm.Product{
			M: c.Rows, N: c.Cols, K: a.Cols, Alpha: alpha, Beta: beta,
			A: a.Data, ARow: a.RowStep, ACol: a.ColStep, C: c.Data, CRow: c.RowStep,
		}
		w.own.placeB(&p, b, 0, 0, c.Cols, c.Rows)
		p.Run()
		return
	}
	w.spread(&job{c: c, a: a, b: b, alpha: alpha, beta: beta, lower: lower})
}

// spread computes a job on as many threads as it pays for.
func (w *Work) spread(j *job) {
	c := j.c
	work := float64(c.Rows) * float64(c.Cols) * float64(j.a.Cols)
	if j.lower || j.paired {
		work /= 2
	}
	if max(c.Rows, c.Cols) < threadSide {
		work = 0
	}
	if workers := w.Workers(int(min(work/threadWork, 1<<10))); workers > 1 {
		views := [...]Matrix{*c, *j.a, *j.b} // so that only these copies escape
		w.share(&job{&views[0], &views[1], &views[2], j.alpha, j.beta, j.lower, j.paired}, workers)
		return
	}
	w.own.multiply(w.Limits, j, 0, c.Rows, 0, c.Cols)
}

// share cuts c into a grid of blocks, and computes them on several threads.
func (w *Work) share(j *job, workers int) {
	m, n := j.c.Rows, j.c.Cols
	tileRows, tileCols := asm.Tile()
	strips, panels := ceilDiv(m, tileRows), ceilDiv(n, tileCols)
	across, down := ceilDiv(n, blockCols), 1
	if m >= 2*n || panels < 2*workers {
		// Each cut across the rows has B packed once more, so keep them tall.
		down = min(strips, roundUp(max(1, m/512), ceilDiv(workers, across)))
	} else if across = roundUp(across, workers); j.lower {
		across = min(panels, 2*across) // the blocks are unequal
	}

	if len(w.helpers) < workers {
		w.helpers = make([]buffers, workers)
	}
	all, limits := w.helpers, w.Limits
	all[0] = w.own
	parallel.Run(workers, across*down, func(worker, task int) {
		top, bottom := cut(strips, down, task%down)
		left, right := cut(panels, across, task/down)
		all[worker].multiply(limits, j, top*tileRows, min(bottom*tileRows, m), left*tileCols, min(right*tileCols, n))
	})
	w.own = all[0]
}

// cut returns the bounds of part i of n things cut evenly, larger parts first.
func cut(n, parts, i int) (lo, hi int) {
	size, extra := n/parts, n%parts
	return i*size + min(i, extra), (i+1)*size + min(i+1, extra)
}

// multiply computes rows [top, bottom) and columns [left, right) of the job.
func (w *buffers) multiply(limits parallel.Limits, j *job, top, bottom, left, right int) {
	_, tileCols := asm.Tile()
	inner, maxWidth, maxDepth := j.a.Cols, blockCols, blockDepth
	if j.paired { // A is paired anew for each block of B, so those are wider
		inner, maxWidth, maxDepth = inner/2, 2*blockCols, blockDepth/2
	}
	width, depth := evenPart(right-left, maxWidth, tileCols), evenPart(inner, maxDepth, 8)
	p := asm.Product{Alpha: j.alpha, CRow: j.c.RowStep}
	for col := left; col < right; col += width {
		if j.lower {
			top = max(top, col)
		}
		cols := min(width, right-col)
		p.Beta = j.beta
		for k := 0; top < bottom; k += depth {
			if limits.Err() != nil {
				return
			}
			p.K = min(depth, inner-k)
			if j.paired {
				w.pairB(&p, j.b, 2*k, col, cols)
			} else {
				w.placeB(&p, j.b, k, col, cols, bottom-top)
			}
			for row := top; row < bottom; row += blockRows {
				rows := min(blockRows, bottom-row)
				p.C, p.M, p.N = j.c.Data[row*p.CRow+col:], rows, cols
				if j.paired {
					w.pairA(&p, j.a, row, 2*k, rows)
					(*kernel.Product)(&p).Run()
				} else if w.placeA(&p, j.a, row, k, rows); j.lower && row < col+cols {
					runLower(&p, row-col)
				} else {
					p.Run()
				}
			}
			if p.Beta = 1; k+depth >= inner {
				break
			}
		}
	}
}

// runLower runs the tiles of p that reach the lower triangle, whose edge is at
// column diagonal in p's first row.
func runLower(p *asm.Product, diagonal int) {
	height, _ := asm.Tile()
	strip := *p
	for i := 0; i < p.M; i += height {
		strip.M = min(height, p.M-i)
		strip.N = min(p.N, diagonal+i+strip.M)
		strip.A, strip.C = p.A[min(i*p.ARow, len(p.A)):], p.C[i*p.CRow:]
		strip.Run()
	}
}

// placeA points p at the rows×p.K block of a at (row, k). Only a large block
// stored by columns is copied.
func (w *buffers) placeA(p *asm.Product, a *Matrix, row, k, rows int) {
	if p.K == 0 {
		return
	}
	p.A, p.ARow, p.ACol = a.Data[row*a.RowStep+k*a.ColStep:], a.RowStep, a.ColStep
	if a.ColStep == 1 || p.K*a.ColStep <= inPlaceSpan {
		return
	}
	w.a = Grow(w.a, rows*p.K)
	asm.Transpose(w.a, p.K, p.A, a.ColStep, p.K, rows)
	p.A, p.ARow, p.ACol = w.a, p.K, 1
}

// placeB points p at the p.K×cols block of b at (k, col), to be multiplied by
// rows rows. It packs the block unless it is stored by rows, and small or
// little used.
func (w *buffers) placeB(p *asm.Product, b *Matrix, k, col, cols, rows int) {
	if p.K == 0 {
		return
	}
	_, panel := asm.Tile()
	block := b.Data[k*b.RowStep+col*b.ColStep:]
	if (b.ColStep == 1 || cols == 1) && (p.K*b.RowStep <= inPlaceSpan || rows <= inPlaceRows || cols < panel) {
		p.B, p.BRow, p.BPanel = block, b.RowStep, panel
		return
	}
	width := packedWidth(cols)
	w.growB(p.K * width)
	p.B, p.BRow, p.BPanel = w.b, min(panel, width), p.K*panel
	if b.ColStep == 1 {
		asm.Pack(w.b, block, b.RowStep, p.K, cols)
		return
	}
	for j := 0; j < cols; j += panel {
		asm.Transpose(w.b[j*p.K:], p.BRow, block[j*b.ColStep:], b.ColStep, min(panel, cols-j), p.K)
	}
}

// growB makes room for a block of B. One that is nearly whole takes the room of a
// whole one, since the next is often a little larger.
func (w *buffers) growB(size int) {
	if whole := blockDepth * blockCols; size > cap(w.b) && size > whole*3/4 {
		w.b = make([]float64, whole)
	}
	w.b = Grow(w.b, size)
}

// packedWidth returns the width of cols columns once packed: whole panels,
// unless they do not fill one.
func packedWidth(cols int) int {
	if _, panel := asm.Tile(); cols > panel {
		return roundUp(cols, panel)
	}
	return cols
}

// evenPart returns the size that cuts n into the fewest parts of at most limit,
// as evenly as multiples of unit allow. The unit divides the limit.
func evenPart(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	return roundUp(ceilDiv(n, ceilDiv(n, limit)), unit)
}

func ceilDiv(n, d int) int { return (n + d - 1) / d }

func roundUp(n, unit int) int { return ceilDiv(n, unit) * unit }
