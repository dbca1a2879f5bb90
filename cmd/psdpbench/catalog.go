package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/cmd/psdpbench/internal/report"
)

// experiment is one subcommand.
type experiment struct {
	name, title, source string
	// methods are those that apply, or nil if it runs none.
	methods []string
	run     func(*bench, *report.Section) error
}

const (
	gillisSharma = "Gillis and Sharma, “A semi-analytical approach for the positive semidefinite Procrustes problem”"
	oviedo       = "Oviedo, “A spectral gradient projection method for the positive semi-definite Procrustes problem”"
	baghel       = "Baghel, Gillis and Sharma, “On the non-symmetric semidefinite Procrustes problem”"
	bagherpour   = "Bagherpour and Mahdavi-Amiri, “Efficient algorithms for positive semi-definite total least squares problems, " +
		"minimum rank problem and correlation matrix computation”"
)

func catalog() []experiment {
	convex, newton := names(procrustes.Methods()), append([]string{auto}, names(newtonMethods)...)
	return slices.Concat([]experiment{
		{"gs-table4.1", "Errors of four starting points", gillisSharma, nil, startErrors},
		{"gs-figure4.1", "Convergence from four starting points", gillisSharma, convex, startConvergence},
		{"gs-figure5.1", "Convergence on nine kinds of problem", gillisSharma, convex, familyConvergence},
		{"gs-table5.1", "Time of 1000 iterations", gillisSharma, convex, familyTimes},
		{"gs-table5.2", "Errors and times against the optimum", gillisSharma, convex, familyAccuracy},
	}, oviedoExperiments(convex), []experiment{
		{"baghel-table1", "The non-symmetric cone on nine kinds of problem", baghel, convex, nonsymmetricFamilies},
		{plushName, "The plush toy of section 6.2", baghel, convex, plushExample},
		{"baghel-complex", "The complex example of section 6.3", baghel, convex, complexExample},
		{"tls-fixed", "Total least squares at a given rank", bagherpour, newton, tlsFixed},
		{"tls-general", "Total least squares with the rank unknown", bagherpour, newton, tlsGeneral},
		{"tls-minrank", "The least rank that meets a bound", bagherpour, newton, tlsMinRank},
		{"tls-correlation", "Correlation matrices with X ≈ C and PX ≈ Q", bagherpour, newton, tlsCorrelation},
		{"kernels", "Matrix product, eigendecomposition and SVD", "", nil, kernels},
		{"scaling-n", "Time and memory as the order grows", "", convex, scalingInOrder},
		{"scaling-m", "Time and memory as the measurements grow", "", convex, scalingInMeasurements},
		{"convergence", "Every method on two ill-conditioned problems", "", convex, convergence},
	})
}

const auto = string(procrustes.Auto)

func names[S ~string](words []S) (plain []string) {
	for _, w := range words {
		plain = append(plain, string(w))
	}
	return plain
}

// methodNames returns all that --methods takes.
func methodNames() []string { return append(names(procrustes.Methods()), names(newtonMethods)...) }

// groups returns the prefixes that name several experiments.
func groups() (prefixes []string) {
	for _, e := range catalog() {
		if prefix, _, ok := strings.Cut(e.name, "-"); ok {
			prefixes = append(prefixes, prefix)
		}
	}
	return slices.Compact(prefixes)
}

func (e experiment) answersTo(name string) bool {
	return name == "all" || name == e.name || strings.HasPrefix(e.name, name+"-")
}

// choose sets the experiments, in the catalog's order. A group leaves out those
// to which none of --methods applies.
func (c *config) choose(asked []string) error {
	if len(asked) == 0 {
		return errors.New("name an experiment, or try psdpbench --quick all")
	}
	if c.plushPath == "" && slices.Contains(asked, plushName) {
		return errors.New(plushName + " " + plushNeeds)
	}
	all, oviedos := catalog(), 0
	applies := func(e experiment) bool { return e.methods == nil || slices.ContainsFunc(e.methods, c.wants) }
	for _, name := range asked {
		found := slices.DeleteFunc(slices.Clone(all), func(e experiment) bool { return !e.answersTo(name) })
		if len(found) == 0 {
			return fmt.Errorf("there is no experiment %q", name)
		}
		if !slices.ContainsFunc(found, applies) {
			return fmt.Errorf("none of --methods applies to %s, which takes %s", name, strings.Join(found[0].methods, ", "))
		}
	}
	for _, e := range all {
		if e.source != oviedo && oviedos > 1 {
			c.experiments, oviedos = append(c.experiments, oviedoSummary), 0
		}
		if slices.ContainsFunc(asked, e.answersTo) && applies(e) {
			if c.experiments = append(c.experiments, e); e.source == oviedo {
				oviedos++
			}
		}
	}
	return nil
}

func (c *config) wants(method string) bool {
	return c.methods == nil || slices.Contains(c.methods, method)
}
