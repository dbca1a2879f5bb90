package estimate_test

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/estimate"
	tu "github.com/procrustes/procrustes/internal/testutil"
	"github.com/procrustes/procrustes/mat"
)

// table reads a CSV file of the reference data, with any names. NA becomes NaN.
func table(t *testing.T, name string) (m *mat.Dense, names []string) {
	t.Helper()
	text, err := os.ReadFile(tu.Shared(t, "faults/"+name))
	check(t, err)
	var rows [][]float64
	for _, line := range strings.Fields(strings.ReplaceAll(string(text), "NA", "NaN")) {
		var row []float64
		for _, cell := range strings.Split(line, ",") {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				row = append(row, v)
			}
		}
		if row == nil {
			names = strings.Split(strings.TrimPrefix(line, ","), ",")
		} else {
			rows = append(rows, row)
		}
	}
	return tu.Rows(rows...), names
}

func says(t *testing.T, warnings []estimate.Warning, code estimate.Code, phrases ...string) *estimate.Warning {
	t.Helper()
	t.Log(warnings)
	w := find(warnings, code)
	if w == nil {
		t.Fatalf("no warning %s", code)
	}
	for _, phrase := range phrases {
		if !strings.Contains(w.Text, phrase) {
			t.Errorf("%q lacks %q", w.Text, phrase)
		}
	}
	return w
}

func TestSharedBar(t *testing.T) {
	x, b, truth := tu.SharedMatrix(t, "faults/rig/bar-X.csv"), tu.SharedMatrix(t, "faults/rig/bar-B.csv"), tu.SharedMatrix(t, "faults/rig/bar-truth.csv")
	res := apply(t, x, b, says(t, solve(t, x, b, nil).Warnings, estimate.UnevenRows, "--noise auto").Remedy)
	if e := entryError(res.A, truth); !near(e, 0.0065, 0.01) || res.Warnings != nil {
		t.Errorf("entry error %g, %v", e, res.Warnings)
	}
}

func TestSharedLog(t *testing.T) {
	log, names := table(t, "rig/log.csv")
	m, _ := log.Dims()
	loads, moves := log.View(0, 1, m, 6), log.View(0, 7, m, 6)
	x, b, o := tu.T(&moves), tu.T(&loads), options{InputNames: names[7:], OutputNames: names[1:7]}
	says(t, solve(t, x, b, &o).Warnings, estimate.Outliers, "Measurement 137 ", "Fy", "--robust")
	o.Robust, o.AutoNoise = true, true
	res := solve(t, x, b, &o)
	e := entryError(res.A, tu.SharedMatrix(t, "faults/rig/log-truth.csv"))
	if t.Logf("entry error %.3f%%", 100*e); e >= 0.002 || !slices.Equal(res.Outliers, []int{136}) || res.Warnings != nil {
		t.Errorf("outliers %v, %v", res.Outliers, res.Warnings)
	}
}

func TestSharedUnits(t *testing.T) {
	loads, _ := table(t, "rig/loads.csv")
	for file, phrase := range map[string]string{
		"moves-mm.csv":      "rx, ry and rz differ from those of ux, uy and uz by a factor of 1000",
		"moves-degrees.csv": "ux, uy and uz differ from those of rx, ry and rz by a factor of 57.3",
	} {
		moves, names := table(t, "rig/"+file)
		w := says(t, solve(t, tu.T(moves), tu.T(loads), &options{InputNames: names}).Warnings, estimate.AsymmetricData, phrase)
		res := solve(t, tu.Mul(tu.Diag(w.Remedy.ScaleX...), tu.T(moves)), tu.T(loads), &options{AutoNoise: true})
		if e := entryError(res.A, tu.SharedMatrix(t, "faults/rig/log-truth.csv")); e > 0.002 || res.Warnings != nil {
			t.Errorf("%s: entry error %g after the remedy, %v", file, e, res.Warnings)
		}
	}
}

func TestSharedFloat32(t *testing.T) {
	const dir = "faults/solver/float32-deficient/"
	x, b, truth := tu.SharedMatrix(t, dir+"X.csv"), tu.SharedMatrix(t, dir+"B.csv"), tu.SharedMatrix(t, dir+"truth.csv")
	res := apply(t, x, b, says(t, solve(t, x, b, nil).Warnings, estimate.IllDetermined, "--rank-tol").Remedy)
	if tu.Norm(res.A) > 1.1*tu.Norm(truth) || res.Warnings != nil {
		t.Errorf("‖A‖ = %g, %v", tu.Norm(res.A), res.Warnings)
	}
}

func TestSharedCovariances(t *testing.T) {
	must := func(r *repair, err error) *repair {
		t.Helper()
		check(t, err)
		return r
	}
	orbit, _ := table(t, "covariance/orbit.csv")
	for _, r := range []*repair{must(estimate.Covariance(ctx, orbit, nil)), must(estimate.Nearest(ctx, orbit, nil))} {
		if entryError(r.A, orbit) > 1e-15 || r.LeastBefore <= 0 || r.Warnings != nil {
			t.Errorf("orbit: %v, %v, least eigenvalue %g", r.Moved, r.Warnings, r.LeastBefore)
		}
	}

	markets, names := table(t, "covariance/markets.csv")
	r := must(estimate.Nearest(ctx, markets, &repairOptions{Options: corr.Options{MinEig: 1e-8}, Names: names}))
	if says(t, r.Warnings, estimate.VarianceMoved, "61%", "procrustes cov"); r.LeastBefore >= 0 || r.LeastAfter < 1e-8 || !near(r.Moved[0].Change, 0.61, 0.01) {
		t.Errorf("markets: %+v", r)
	}
	r = must(estimate.Covariance(ctx, markets, nil))
	if at := slices.IndexFunc(r.Moved, func(m estimate.Move) bool { return m.Row == 1 && m.Col == 2 }); at < 0 || !near(r.Moved[at].From, -0.4, 1e-12) || !near(r.Moved[at].To, -0.2182, 3e-4) {
		t.Errorf("markets: %v", r.Moved)
	}

	returns, _ := table(t, "covariance/returns.csv")
	if d := must(estimate.Covariance(ctx, returns, nil)).Distance; !near(d, 0.00776916, 1e-6) {
		t.Errorf("returns: distance %.9g", d)
	}

	if d := must(estimate.Nearest(ctx, returns, &repairOptions{Options: corr.Options{Fixed: tu.Eye(6)}})).Distance; !near(d, 0.00765086, 1e-6) {
		t.Errorf("returns with the diagonal fixed: distance %.9g", d)
	}
	traceOne, _ := table(t, "covariance/trace-one.csv")
	if a := must(estimate.Nearest(ctx, traceOne, &repairOptions{Structure: structure{Trace: 1}})).A; tu.Dist(a, tu.Diag(0.45, 0.35, 0.2, 0, 0)) > 1e-14 {
		t.Errorf("trace-one: %v", a)
	}
	inertia, _ := table(t, "covariance/inertia.csv")
	if d := must(estimate.Nearest(ctx, inertia, &repairOptions{Structure: structure{Inertia: true}})).Distance; !near(d, 3.3205707e-6, 1e-7) {
		t.Errorf("inertia: distance %.9g", d)
	}

	triangle, _ := table(t, "covariance/lower-triangle.csv")
	says(t, must(estimate.Nearest(ctx, triangle, nil)).Warnings, estimate.OneTriangle, "one triangle")
	triangle, _ = table(t, "tables/lower-zeros.csv")
	says(t, must(estimate.Correlation(ctx, triangle, nil)).Warnings, estimate.OneTriangle, "one triangle")
	hundreds, _ := table(t, "tables/C-hundreds.csv")
	says(t, must(estimate.Correlation(ctx, hundreds, nil)).Warnings, estimate.Percentages, "percentages")

	missing, _ := table(t, "covariance/missing.csv")
	r = must(estimate.Correlation(ctx, missing, nil))
	if r.A.At(0, 1) != 0.9 || r.A.At(1, 2) != 0.9 || r.Moved != nil || !tu.PSD(r.A) || r.Missing != 1 {
		t.Errorf("missing: %+v", r)
	}
}

func TestSharedTinAndVoxel(t *testing.T) {
	strain, stress, cubic := tu.SharedMatrix(t, "data/tin/strain.csv"), tu.SharedMatrix(t, "data/tin/stress.csv"), tu.SharedMatrix(t, "data/tin/cubic.csv")
	o := options{Offset: true, Errors: true}
	for k := range 3 {
		e := cubic.View(6*k, 0, 6, 6)
		o.Structure.Basis = append(o.Structure.Basis, &e)
	}
	if n, _ := strain.Dims(); n != 6 {
		strain, stress = tu.T(strain), tu.T(stress)
	}
	res := solve(t, strain, stress, &o)
	t.Log(res.Parameters, res.ParameterErrors, res.Warnings)
	if !near(res.Objective, 0.23392524, 1e-7) || tu.Dist(tu.Rows(res.Parameters), tu.Rows([]float64{58.43556, 26.85970, 26.34984})) > 1e-5 {
		t.Errorf("tin: %v, objective %.9g", res.Parameters, res.Objective)
	}

	voxel := tu.T(tu.SharedMatrix(t, "data/diffusion/voxel.csv"))
	_, m := voxel.Dims()
	v, y := voxel.View(0, 0, 3, m), voxel.View(3, 0, 1, m)
	res, err := estimate.Fit(ctx, &v, &y, nil)
	if check(t, err); !near(res.Objective, 4.71816676, 1e-8) {
		t.Errorf("voxel: objective %.9g", res.Objective)
	}
	t.Log(res.Warnings)
}
