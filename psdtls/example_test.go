package psdtls_test

import (
	"context"
	"fmt"
	"log"

	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdtls"
)

// Four noisy measurements of X = [1 1; 1 1], one a row.
var (
	d = mat.Wrap(4, 2, 2, []float64{1.01, 0, 0, 0.99, 1, 1.02, 2, -0.99})
	t = mat.Wrap(4, 2, 2, []float64{1, 0.98, 1.02, 1, 2.01, 1.99, 0.99, 1.02})
)

func ExampleSolve() {
	res, err := psdtls.Solve(context.Background(), d, t, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range res.Table {
		fmt.Printf("rank %d: distance %.3f, score %.1f\n", row.Rank, row.Distance, row.Score)
	}
	fmt.Printf("rank %d, %s: %.1f %.1f\n", res.Rank, res.Status, res.A.Row(0), res.A.Row(1))
	// Output:
	// rank 1: distance 0.037, score -68.8
	// rank 1, stationary: [1.0 1.0] [1.0 1.0]
}

func ExampleMinRank() {
	res, err := psdtls.MinRank(context.Background(), d, t, 0.1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("rank", res.Rank)
	// Output: rank 1
}
