package eig

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
	"github.com/procrustes/procrustes/internal/kernel"
)

// stripWidth returns the number of eigenvectors that are transformed together:
// what the kernel takes in one go.
func stripWidth() int {
	_, cols := asm.Tile()
	return padded(cols)
}

// groupStart returns where group g starts among the stored reflectors of order
// n. The group is HₖHₖ₊₁Hₖ₊₂Hₖ₊₃ = I − VTVᵀ for k = 4g, and is stored as the 4×4
// triangle T followed by the n−k−1 rows of V that are not zero.
func groupStart(n, g int64) int64 { return groupSize * g * (n + groupSize - 1 - groupSize/2*(g-1)) }

func groupCount(n int) int { return (n + groupSize - 3) / groupSize }

func reflectorCount(n int) int64 { return groupStart(int64(n), int64(groupCount(n))) }

// group returns T and V of the group that starts at reflector k.
func (r *reduction) group(k int) (t *[groupSize * groupSize]float64, v []float64) {
	group := r.reflectors[groupStart(int64(r.n), int64(k/groupSize)):]
	return (*[groupSize * groupSize]float64)(group), group[len(t):][:groupSize*(r.n-k-1)]
}

// storeGroup stores the reflectors from number k on, which are in the first
// scratch vectors. There is one for each of taus, and T is zero for the rest.
func (r *reduction) storeGroup(k int, taus []float64) {
	t, v := r.group(k)
	clear(t[:])
	base := k &^ (lanes - 1)
	// Column j of T is −τⱼ·T·Vᵀvⱼ above the diagonal, and τⱼ on it.
	for j, tau := range taus {
		t[j*groupSize+j] = tau
		for l := range j {
			overlap := -tau * asm.Dot(r.vectors.Tail(l, base), r.vectors.Tail(j, base))
			for i := range l + 1 {
				t[i*groupSize+j] += t[i*groupSize+l] * overlap
			}
		}
	}
	asm.Transpose(v, groupSize, r.vectors.Data[k+1:], r.stride, groupSize, r.n-k-1)
}

// transformBack multiplies the given rows of work by Q, and puts them in the
// columns of out from column on. Each column is multiplied by its length. If
// keep is set, the rows keep the products for a later call of gather.
func (r *reduction) transformBack(sources []int, column int, lengths []float64, keep bool) {
	r.sources, r.column, r.lengths, r.keep = sources, column, lengths, keep
	strips := (len(sources) + stripWidth() - 1) / stripWidth()
	workers := workersFor(r.products.Limits, strips, float64(r.n)*float64(r.n)*float64(len(sources)))
	r.spareStrips = gemm.Grow(r.spareStrips, (workers-1)*len(r.strip))
	run((*backTransform)(r), strips, workers)
}

// gather sets the first columns of dst to the given rows of work.
func (w *workspace) gather(dst []float64, stride int, rows []int) {
	for j := range rows {
		if j == 0 || rows[j] != rows[j-1]+1 {
			asm.Transpose(dst[j:], stride, w.work.Data[rows[j]*w.stride:], w.stride, consecutive(rows[j:]), w.n)
		}
	}
}

// scatter undoes gather.
func (w *workspace) scatter(src []float64, stride int, rows []int) {
	for j := range rows {
		if j == 0 || rows[j] != rows[j-1]+1 {
			asm.Transpose(w.work.Data[rows[j]*w.stride:], w.stride, src[j:], stride, w.n, consecutive(rows[j:]))
		}
	}
}

// consecutive returns how many of the first rows follow one another, as all do
// unless some were deflated.
func consecutive(rows []int) int {
	count := 1
	for count < len(rows) && rows[count] == rows[0]+count {
		count++
	}
	return count
}

// backTransform is the job whose parts are strips of eigenvectors. A strip
// stays in the cache while all the reflectors pass over it.
type backTransform reduction

func (b *backTransform) do(worker, part int) {
	r := (*reduction)(b)
	if r.products.Err() != nil {
		return
	}
	first := part * stripWidth()
	rows := r.sources[first:min(first+stripWidth(), len(r.sources))]
	n, width := r.n, padded(len(rows))
	strip := r.strip
	if worker > 0 {
		strip = r.spareStrips[(worker-1)*len(strip):]
	}
	if len(rows) < width {
		clear(strip[:n*width])
	}
	r.gather(strip, width, rows)
	for k := (groupCount(n) - 1) * groupSize; k >= 0; k -= groupSize {
		t, v := r.group(k)
		asm.Reflect(strip[(k+1)*width:], width, v, t)
	}
	out := r.out.Data[r.column+first:]
	if r.keep {
		r.scatter(strip, width, rows)
	}
	kernel.ScaleColumns(out, r.stride, strip, width, n, r.lengths[first:][:len(rows)])
}
