package eig

import (
	"github.com/procrustes/procrustes/asm"
	"github.com/procrustes/procrustes/internal/gemm"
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
// scratch vectors. There is one for each of taus, and the rest are the identity.
func (r *reduction) storeGroup(k int, taus []float64) {
	t, v := r.group(k)
	clear(t[:])
	base := k &^ (lanes - 1)
	var columns [groupSize][]float64
	var weights [groupSize]float64
	for j := range columns {
		columns[j] = span(&r.vectors, j, k+1, r.n)
	}
	// Column j of T is −τⱼ·T·Vᵀvⱼ above the diagonal, and τⱼ on it.
	for j, tau := range taus {
		weights[j], t[j*groupSize+j] = 1, tau
		for l := range j {
			overlap := -tau * asm.Dot(r.vectors.Tail(l, base), r.vectors.Tail(j, base))
			for i := range l + 1 {
				t[i*groupSize+j] += t[i*groupSize+l] * overlap
			}
		}
	}
	setColumns(v, groupSize, &columns, &weights)
}

// setColumns sets four columns of dst to the four vectors times their weights.
// The first vector sets the length.
func setColumns(dst []float64, stride int, vectors *[4][]float64, weights *[4]float64) {
	a := vectors[0]
	b, c, d := vectors[1][:len(a)], vectors[2][:len(a)], vectors[3][:len(a)]
	wa, wb, wc, wd := weights[0], weights[1], weights[2], weights[3]
	for i := range a {
		row := (*[4]float64)(dst[i*stride : i*stride+4])
		row[0], row[1], row[2], row[3] = a[i]*wa, b[i]*wb, c[i]*wc, d[i]*wd
	}
}

// transformBack sets column j of out to Q times row sources[j] of work, times
// lengths[j] unless lengths is nil.
func (r *reduction) transformBack(sources []int, lengths []float64) {
	r.sources, r.lengths = sources, lengths
	strips := (len(sources) + stripWidth() - 1) / stripWidth()
	workers := workersFor(r.products.Limits, strips, float64(r.n)*float64(r.n)*float64(len(sources)))
	r.spareStrips = gemm.Grow(r.spareStrips, (workers-1)*len(r.strip))
	run((*backTransform)(r), strips, workers)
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
	count := min(stripWidth(), len(r.sources)-first)
	n, width := r.n, padded(count)
	strip := r.strip
	if worker > 0 {
		strip = r.spareStrips[(worker-1)*len(strip):]
	}
	for j := 0; j < width; j += 4 {
		var vectors [4][]float64
		var weights [4]float64
		for i := range vectors {
			// Columns beyond the last are zero times the last.
			vectors[i] = span(&r.work, r.sources[first+min(j+i, count-1)], 0, n)
			if j+i < count {
				if weights[i] = 1; r.lengths != nil {
					weights[i] = r.lengths[first+j+i]
				}
			}
		}
		setColumns(strip[j:], width, &vectors, &weights)
	}
	for k := (groupCount(n) - 1) * groupSize; k >= 0; k -= groupSize {
		t, v := r.group(k)
		asm.Reflect(strip[(k+1)*width:], width, v, t)
	}
	for i := range n {
		copy(span(&r.out, i, first, first+count), strip[i*width:])
	}
}
