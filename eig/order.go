package eig

// sortIndices fills order with first, first+1, … arranged so that keys ascends
// along it. It inserts one at a time.
func sortIndices(order []int, first int, keys []float64) {
	for i := range order {
		insertIndex(order[:i+1], first+i, keys)
	}
}

// insertIndex adds index to order, whose last place is free and along whose
// other places keys ascends.
func insertIndex(order []int, index int, keys []float64) {
	i, key := len(order)-1, keys[index]
	for ; i > 0 && keys[order[i-1]] > key; i-- {
		order[i] = order[i-1]
	}
	order[i] = index
}

// mergeIndices fills dst from a and b, so that keys ascends along dst as it
// does along each of them.
func mergeIndices(dst, a, b []int, keys []float64) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		p, q, step := a[i], b[j], 0
		if keys[q] < keys[p] {
			step = 1
		}
		dst[i+j] = p + step*(q-p) // no branch, as it could not be predicted
		i, j = i+1-step, j+step
	}
	copy(dst[i+j:], a[i:])
	copy(dst[len(a)+j:], b[j:])
}
