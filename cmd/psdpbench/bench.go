package main

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"github.com/procrustes/procrustes/mat"
)

// bench is what the experiments of one command share.
type bench struct {
	*config
	ctx      context.Context
	progress *progress
	// oviedo gathers that paper's experiments for their summary.
	oviedo profile
	// plushX and plushB are the data of --plush.
	plushX, plushB *mat.Dense
}

// rand returns the generator of one instance of a problem. It does not depend on
// which other problems or methods run.
func (b *bench) rand(problem string, instance int) *rand.Rand {
	h := fnv.New64a()
	fmt.Fprintln(h, problem, instance)
	return rand.New(rand.NewPCG(b.seed, h.Sum64()))
}

// instances returns how many instances to run, where the paper has that many.
func (c *config) instances(paper int) int {
	switch {
	case c.repeats > 0:
		return c.repeats
	case c.quick:
		return 1
	case c.full:
		return paper
	}
	return min(paper, defaultRepeats)
}

const (
	quickIterations = 150
	// manyIterations is the limit where a paper has none, or one of time.
	manyIterations = 10000
)

// iterations returns the limit of a run, where the paper's is that.
func (c *config) iterations(paper int) int {
	if c.quick {
		paper = min(paper, quickIterations)
	}
	return cmp.Or(c.maxIter, paper)
}

// pick returns the sizes to run, given the usual ones and those for --quick.
func (c *config) pick(usual, quick []size) []size {
	switch {
	case c.sizes != nil:
		return c.sizes
	case c.quick:
		return quick
	}
	return usual
}

// orders returns sizes that give only n.
func orders(ns ...int) (sizes []size) {
	for _, n := range ns {
		sizes = append(sizes, size{n: n})
	}
	return sizes
}
