package space

import (
	"testing"

	"github.com/procrustes/procrustes/eig"
)

func TestPoolLendsArraysApartAndReusesThem(t *testing.T) {
	var p Pool
	lent := make([][]float64, 5)
	stage := func() {
		p.Begin(10)
		for i, n := range []int{4, 0, 5, 30, 2} {
			lent[i] = p.Floats(n)
			for k := range n {
				lent[i][k] = float64(i)
			}
		}
	}
	if allocs := testing.AllocsPerRun(3, stage); allocs != 0 {
		t.Errorf("%v allocations after the first use", allocs)
	}
	for i, array := range lent {
		for _, v := range array[:cap(array)] {
			if v != float64(i) {
				t.Fatalf("array %d overlaps array %v", i, v)
			}
		}
	}
}

func TestStagesShareTheirScratch(t *testing.T) {
	var p Plan
	p.Scratch(3, 20, 100)
	p.Scratch(5, 10, 70)
	if got, want := p.Bytes(), 8*(25+100)+eig.Memory(20); got != want {
		t.Errorf("%d bytes, want %d", got, want)
	}
}
