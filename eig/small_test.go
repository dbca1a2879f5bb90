package eig_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/eig"
	"github.com/procrustes/procrustes/internal/problems"
	"github.com/procrustes/procrustes/internal/testutil"
)

// Closed forms are known to fail where eigenvalues are close, or one is tiny.
func TestSmallOrdersWithCloseValues(t *testing.T) {
	trials := 20000
	if testing.Short() {
		trials = 500
	}
	var e eig.Sym
	rng := problems.Rand(3)
	for trial := range trials {
		n := 3
		if trial%8 == 0 {
			n = 2 + rng.IntN(7)
		}
		values := make([]float64, n)
		values[0] = rng.NormFloat64()
		for i := 1; i < n; i++ {
			values[i] = values[i-1]*float64(1-rng.IntN(4)/3) + rng.NormFloat64()*math.Pow(10, -float64(rng.IntN(2)*rng.IntN(19)))
		}
		s := compose(problems.Orthonormal(rng, n, n), func(i int) float64 { return values[i] })
		mustFactorize(t, &e, s)
		if checkDecomposition(t, s, e.Values(), e.Vectors()); t.Failed() {
			t.Fatal(values)
		}
	}
}

// The product of the eigenvalues of DAD is det A·det D², however small the last.
func TestGradedOrderThreeKeepsItsSmallValues(t *testing.T) {
	d := testutil.Diag(1, 1e-8, 1e-16)
	var e eig.Sym
	mustFactorize(t, &e, testutil.Mul(d, testutil.Rows([]float64{2, 1, 1}, []float64{1, 2, 1}, []float64{1, 1, 2}), d))
	if v := e.Values(); !(math.Abs(v[0]*v[1]*v[2]/4e-48-1) < 1e-14) {
		t.Errorf("the values are %v", v)
	}
}

func TestValuesAlone(t *testing.T) {
	var e, full eig.Sym
	for _, family := range families {
		for _, n := range orders() {
			s := family.make(problems.Rand(n), n)
			mustFactorize(t, &full, s)
			mustFactorize(t, &e, testutil.Eye(2))
			if err := e.FactorizeValues(s); err != nil {
				t.Fatal(err)
			}
			dist := testutil.Dist(testutil.Rows(e.Values()), testutil.Rows(full.Values()))
			if rows, _ := e.Vectors().Dims(); rows != 0 || !(dist <= maxResidual*float64(n)*testutil.Eps*testutil.Norm(s)) {
				t.Errorf("%s, n = %d: off by %.3g of ‖S‖, with %d vectors", family.name, n, dist/testutil.Norm(s), rows)
			}
		}
	}
}
