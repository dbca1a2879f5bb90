package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/corr"
	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/fault"
)

// A repair is what nearest, corr and cov share: a matrix, and how freely each
// of its entries may move.
type repair struct {
	*app
	opts           corr.Options
	fixed, weights flagFile
	answer         *output

	given input
	n     int
	names variables
}

func (r *repair) defineEntryFlags(f *flagSet) {
	f.group = "Entries"
	f.add("--fixed MASK", "a matrix with 1 for each entry that must not move, and 0 elsewhere", fileName(&r.fixed.path))
	f.add("--weights W", "a matrix with a weight for each entry's squared change", fileName(&r.weights.path))
}

// defineRest declares the flags that follow a command's own outputs.
func (r *repair) defineRest(f *flagSet) {
	historyFlag(f, &r.opts.History)
	r.limitFlags(f, gapHelp, iterationsHelp)
	r.readingFlags(f)
}

// setUp reads the matrix to repair, its mask and its weights.
func (r *repair) setUp(args []string, operand role, nonsymmetric bool) error {
	if err := r.prepareOutputs(); err != nil {
		return err
	}
	in, err := r.readOperands(args, operand)
	if err != nil {
		return err
	}
	r.given, r.names = in[0], variables{in[0].RowNames, in[0].ColumnNames}
	r.n, _ = r.given.Dims()
	if err := cmp.Or(fault.Square(r.given.label, r.given), sameOrder("the rows of "+r.given.label, r.names.rows, "its columns", r.names.columns)); err != nil {
		return err
	}
	if err := r.readEntrywise(&r.fixed, squareRole("MASK", nonsymmetric), maskRule); err != nil {
		return err
	}
	return r.readEntrywise(&r.weights, squareRole("W", nonsymmetric), weightRule)
}

// readEntrywise reads an optional matrix that must match the given one entry for entry.
func (r *repair) readEntrywise(file *flagFile, role role, rule rule) (err error) {
	if file.input, err = r.readReal(role, file.path); err != nil || file.absent() {
		return err
	}
	return cmp.Or(sameShape(r.given, file.input), file.mustObey(rule))
}

func repairOptions[M estimate.Matrix](r *repair) *estimate.RepairOptions[M] {
	o := &estimate.RepairOptions[M]{Options: r.opts, Names: r.names.either()}
	o.Fixed, o.Weights = r.fixed.Real, r.weights.Real
	o.Tol, o.MaxIter, o.Threads, o.MaxMemory = r.tol, r.maxIter, r.threads, r.memoryLimit()
	return o
}

// finishRepair lists what moved, gives the warnings, and writes the answer.
func finishRepair[M estimate.Matrix](r *repair, j *job, res *estimate.Repair[M], what string, more object) error {
	if res.Missing > 0 {
		r.say("Filled in %s of missing entries, for which other values may do as well.", plural(res.Missing, "pair"))
	}
	relative := slices.ContainsFunc(res.Moved, func(m estimate.Move) bool { return m.Change != max(m.To-m.From, m.From-m.To) })
	if len(res.Moved) > 0 {
		r.say("The %s:", what)
	}
	for _, m := range res.Moved {
		const negligible = 1e-4 // beside the largest move
		if m.Change < negligible*res.Moved[0].Change {
			break
		}
		change := ""
		if relative {
			change = fmt.Sprintf("%9.3g%%  ", 100*m.Change)
		}
		r.say("  %12.6g -> %-12.6g %s%s", m.From, m.To, change, r.entryName(m.Row, m.Col))
	}
	for _, w := range res.Warnings {
		if w.Remedy.Mirror {
			w.Text += " --triangle yes does that."
		}
		r.warn(w)
	}
	r.answer.matrix = withNames(res.A, r.names.rows, r.names.columns)
	return r.finish(j, slices.Concat(object{
		{"status", text(res.Status)}, {"method", text(res.Method)}, {"objective", number(res.Objective)}, {"lower_bound", number(res.LowerBound)},
		{"distance", number(res.Distance)}, {"relative_error", number(res.RelativeError)},
	}, j.figures(res.Iterations), object{{"moved", arrayOf(res.Moved, func(m estimate.Move) value {
		return object{{"row", whole(m.Row + 1)}, {"column", whole(m.Col + 1)}, {"from", number(m.From)}, {"to", number(m.To)}, {"change", number(m.Change)}}
	})}, {"missing", whole(res.Missing)}}, r.reportNames(), more))
}

// reportLeast gives the least eigenvalue before and after, unless the run was stopped
// before they were found.
func (r *repair) reportLeast(of string, status procrustes.Status, before, after float64) object {
	if status == procrustes.Stopped && before == 0 && after == 0 {
		return nil
	}
	r.say("Least eigenvalue%s: %.4g before, %.4g after.", of, before, after)
	return object{{"min_eig_before", number(before)}, {"min_eig_after", number(after)}}
}

// sayObjective gives an objective that is not just the squared distance.
func (r *repair) sayObjective(formula string, objective, bound float64) {
	r.say("Objective: %s%s = %.10g; no feasible matrix goes below %.10g.", weighted(!r.weights.absent()), formula, objective, bound)
}

func (r *repair) entryName(i, j int) string {
	place := fmt.Sprintf("row %d, column %d", i+1, j+1)
	if names := r.names.either(); names != nil {
		return printable(names[i]) + " with " + printable(names[j]) + " (" + place + ")"
	}
	return place
}

func (r *repair) reportNames() object {
	if names := r.names.either(); names != nil {
		return object{{"names", texts(names)}}
	}
	return nil
}
