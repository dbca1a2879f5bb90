package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/procrustes/procrustes"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/psdtls"
)

// inPlantedProblem sets up noisy data for a 5×5 matrix of rank 2, and returns it.
func inPlantedProblem(t *testing.T) (planted, d, target *mat.Dense) {
	g, exact := gaussian(1, 5, 2), gaussian(2, 150, 5)
	planted = tu.Mul(g, tu.T(g))
	d, target = tu.Add(exact, 0.01, gaussian(3, 150, 5)), tu.Add(tu.Mul(exact, planted), 0.01, gaussian(4, 150, 5))
	inDirectory(t, files{"D": csv(d), "T": csv(target), "Dt": csv(tu.T(d)), "Tt": csv(tu.T(target)), "Z": "1i"})
	return planted, d, target
}

func TestTLSChoosesTheRank(t *testing.T) {
	planted, d, target := inPlantedProblem(t)
	o := invoke(t, 0, "tls D T --json --history").is(csv(planted), 0.02*planted.Norm()).says("distance", "<- taken", "rank 2.")
	r := o.report()
	if r.Rank != 2 || len(r.Ranks) < 2 || len(r.History) == 0 || r.Ranks[1] != r.fitReport {
		t.Errorf("got %s", o.stdout)
	}
	residual := tu.Dist(tu.Mul(d, o.matrix().Real), target)
	near(t, "residual", r.Residual, residual, 1e-10)
	near(t, "relative error", r.RelativeError, residual/tu.Norm(target), 1e-12)
	if r := invoke(t, 0, "tls D T --json --by error").says("favours rank 1").report(); r.Rank != 1 {
		t.Errorf("the rule by E gives rank %d", r.Rank)
	}
}

func TestTLSWithRankGiven(t *testing.T) {
	planted, _, _ := inPlantedProblem(t)
	for _, method := range []string{"cg", "gmres", "explicit"} {
		o := invoke(t, 0, "tls Dt Tt --columns --rank 2 --json --factor F.npy --method "+method).is(csv(planted), 0.02*planted.Norm())
		if r := o.report(); r.Method != method || r.Ranks != nil {
			t.Errorf("got %s", o.stdout)
		}
		f := readFile(t, "F.npy").Real
		near(t, "‖FFᵀ−A‖", tu.Dist(tu.Mul(f, tu.T(f)), o.matrix().Real), 0, 1e-12)
	}
	invoke(t, 3, "tls D T --rank 3 --max-iter 1").says("--max-iter").matrix()
}

func TestTLSMinimumRank(t *testing.T) {
	inPlantedProblem(t)
	table := invoke(t, 0, "tls D T --json").report().Ranks
	between := (table[0].Distance + table[0].Residual) / 2 // at rank 1, the distance meets it and the residual does not
	for flags, want := range map[string]int{fmt.Sprint(between): 1, fmt.Sprint(between, " --by residual"): 2} {
		if r := invoke(t, 0, "tls D T --json --max-error "+flags).report(); r.Rank != want || !r.BoundMet {
			t.Errorf("%s: rank %d, want %d", flags, r.Rank, want)
		}
	}
	if r := invoke(t, 3, "tls D T --json --max-error 1e-9").says("no rank", "closest is rank 4").report(); r.Rank != 4 || r.BoundMet {
		t.Errorf("got %+v", r)
	}
}

func TestTLSRefuses(t *testing.T) {
	inPlantedProblem(t)
	invoke(t, 2, "tls D T --rank 2 --max-error 1").says("either")
	invoke(t, 2, "tls D T --rank 6").says("--rank is 6")
	invoke(t, 1, "tls D Tt").says("150×5", "5×150", "transposed")
	invoke(t, 1, "tls Z Z").says("complex")
	invoke(t, 1, "tls Dt Tt --max-memory 1k").says("add --columns", "--max-memory")
	inDirectory(t, files{"D": "1,0\n2,0\n3,0\n", "T": "1,1\n2,0\n3,1\n", "I": simple["I"], "low": "1,0\n0,0\n"})
	invoke(t, 1, "tls D T").says("D ")
	invoke(t, 0, "tls I low --rank 2").says("T has rank 1")
}

func TestTLSExplainsItsStatus(t *testing.T) {
	var stderr strings.Builder
	a := &app{console: console{stderr: &stderr}}
	res := &psdtls.Result{
		Fit:   psdtls.Fit{Rank: 1, Status: procrustes.Stationary},
		Table: []psdtls.Fit{{Rank: 1, Status: procrustes.Optimal}, {Rank: 2, Status: procrustes.Stationary}},
	}
	a.reportRanks(res, "")
	a.sayTotalStatus(new(job), res)
	outcome{t: t, stderr: stderr.String()}.says("optimal  <- taken", "Status: stationary", "the choice of rank is not proven")

	inPlantedProblem(t)
	invoke(t, 0, "tls D T --rank 2 --json").says("E was minimised").prints(`"minimised": "error"`)
	invoke(t, 0, "tls D T --rank 2 --json --by distance").omits("E was minimised").prints(`"minimised": "distance"`)
	invoke(t, 0, "tls D T --json").says("price for the rank").prints(`"score": `)
}
