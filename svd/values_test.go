package svd_test

import (
	"math"
	"testing"

	"github.com/procrustes/procrustes/internal/problems"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/svd"
)

func TestValuesAlone(t *testing.T) {
	var d, full svd.Thin
	for seed, f := range families {
		for _, s := range [][2]int{{1, 1}, {3, 12}, {6, 6}, {24, 6}, {13, 13}, {20, 45}} {
			x := f.make(problems.Rand(seed), s[0], s[1])
			if d.Factorize(x) != nil || d.FactorizeValues(x) != nil || full.Factorize(x) != nil {
				t.Fatalf("%s %v fails", f.name, s)
			}
			if rows, _ := d.U().Dims(); rows != 0 || !tu.Equal(d.U(), d.V()) || len(d.Values()) != min(s[0], s[1]) {
				t.Fatalf("%s %v: there are vectors, or the values are %v", f.name, s, d.Values())
			}
			for i, want := range full.Values() {
				scale := full.Values()[0]
				if f.name == "graded rows" && s[0] < s[1] { // even the small values are accurate
					scale = want
				}
				if got := d.Values()[i]; !(math.Abs(got-want) <= 16*tu.Eps*scale) {
					t.Errorf("%s %v: value %d is %v, want %v", f.name, s, i, got, want)
				}
			}
		}
	}
}
