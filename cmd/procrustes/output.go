package main

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/procrustes/procrustes/estimate"
	"github.com/procrustes/procrustes/internal/atomicfile"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// answerKey is the answer's key in a JSON report, which can be read back as that matrix.
const answerKey = "matrix"

// An output is a matrix to be written. The first of an app's outputs is the
// answer, which goes to standard output unless it has a path.
type output struct {
	role     string // also its default name in a MAT-file
	path     string
	variable string // as in -o file.mat:K
	format   matio.Format
	matrix   *matio.Matrix // with its names, if it has any
	named    bool          // whether they are written even without --names
	key      string        // its key in the JSON, if "-" may put it beside the answer
}

func (o *output) wanted() bool { return o.path != "" }

// toFile reports whether the matrix goes to a file of its own.
func (o *output) toFile() bool { return o.path != "" && o.path != "-" }

func (a *app) newOutput(role string) *output {
	o := &output{role: role}
	a.outputs = append(a.outputs, o)
	return o
}

// outputFlag declares a flag that asks for one more matrix.
func (a *app) outputFlag(f *flagSet, name, role, help string) *output {
	o := a.newOutput(role)
	f.add(name+" FILE", help, fileName(&o.path))
	return o
}

// outputFlags declares the flags of a command that gives a matrix A.
func (a *app) outputFlags(f *flagSet) *output {
	answer := a.newOutput("A")
	f.group = "Output"
	f.add("--output -o FILE", "write the matrix to FILE, in the format of its extension (default: standard output, as CSV or on a terminal as a table)", fileName(&answer.path))
	a.formatFlags(f)
	f.add("--json", "print one JSON object with the figures, and with the matrix unless -o is given", boolean(&a.json))
	a.quietFlag(f)
	return answer
}

func (a *app) formatFlags(f *flagSet) {
	formats := []matio.Format{matio.CSV, matio.TSV, matio.Text, matio.JSON, matio.NPY, matio.MatrixMarket, matio.MAT}
	f.add("--format NAME", "write in this format, whatever the extension: "+list(formats), oneOf(&a.format, formats...))
	f.add("--names", "write the names of rows and columns, in CSV, TSV, text and JSON", boolean(&a.writeNames))
}

func (a *app) quietFlag(f *flagSet) {
	f.add("--quiet -q", "leave out the summary, but not the warnings", boolean(&a.quiet))
}

// prepareOutputs finds whatever would make writing fail, before any work.
func (a *app) prepareOutputs() error {
	answer, paths := a.outputs[0], map[string]bool{}
	if answer.path == "-" {
		answer.path = ""
	}
	answer.format = cmp.Or(a.format, matio.CSV)
	for _, o := range a.outputs {
		if o.path == "" || o.path == "-" && o.key != "" && (a.json || a.showsTables()) {
			continue
		}
		if err := o.prepare(a.format); err != nil {
			return err
		}
		absolute, _ := filepath.Abs(o.path)
		if paths[absolute] {
			return usagef("two matrices would be written to %s", o.path)
		}
		paths[absolute] = true
	}
	switch {
	case answer.path == "" && a.json && a.format != "" && a.format != matio.JSON:
		return usagef("--json and --format %s both claim standard output: add -o FILE", a.format)
	case answer.path == "" && a.width > 0 && isBinary(answer.format):
		return usagef("--format %s is binary, and standard output is a terminal: give a file, or redirect it", a.format)
	case a.writeNames && !a.json && !holdsNames(answer.format):
		return usagef("--names cannot go with the format %s, which has no place for them: use csv, tsv, txt or json", answer.format)
	}
	return nil
}

// showsTables reports whether standard output is for a person to read.
func (a *app) showsTables() bool {
	return a.width > 0 && !a.json && (a.format == "" || a.outputs[0].toFile())
}

func holdsNames(format matio.Format) bool {
	return matio.WriteNamed(io.Discard, &matio.Matrix{Real: mat.New(1, 1)}, format) == nil
}

func isBinary(format matio.Format) bool { return format == matio.NPY || format == matio.MAT }

func (o *output) prepare(format matio.Format) (err error) {
	if o.path == "-" && o.key != "" {
		return usagef("--%s needs a file, or --json: the answer alone goes into a pipe", o.key)
	} else if o.path == "-" {
		return usagef("%s needs a file: standard output is for the answer", o.role)
	}
	if i := strings.LastIndexByte(o.path, ':'); i > 0 && strings.EqualFold(filepath.Ext(o.path[:i]), ".mat") {
		o.path, o.variable = o.path[:i], o.path[i+1:]
	}
	if o.format = format; format == "" {
		o.format, err = matio.FormatOf(o.path)
	}
	if err == nil {
		err = checkName(o.variable, o.format)
	}
	if err != nil {
		return usagef("%s: %v", o.path, err)
	}
	if isBinary(o.format) && isTerminal(os.Stat(o.path)) {
		return usagef("the format %s is binary, and %s is a terminal", o.format, o.path)
	}
	return atomicfile.Check(o.path)
}

// protect refuses to replace an input that holds several matrices with one.
func (a *app) protect(path string, f *matio.File) error {
	info, err := os.Stat(path)
	if err != nil || len(f.Names()) < 2 {
		return nil
	}
	for _, o := range a.outputs {
		if other, err := os.Stat(o.path); err == nil && os.SameFile(info, other) {
			return usagef("writing to %s would replace all its variables: choose another file", o.path)
		}
	}
	return nil
}

// write writes all the files or none, and then standard output.
func (a *app) write(report object) error {
	var written []*output
	for _, o := range a.outputs {
		if o.wanted() && o.matrix == nil {
			a.warnf("not-written", "The run gave no %s, so none was written to %s.", o.role, o.path)
		} else if o.toFile() {
			written = append(written, o)
		}
	}
	if err := atomicfile.Write(mapped(written, func(o *output) atomicfile.File {
		return atomicfile.File{Path: o.path, Content: func(w io.Writer) error { return o.writeTo(w, a.writeNames) }}
	})...); err != nil {
		return err
	}
	for _, o := range written {
		a.say("Wrote %s (%s) to %s.", o.role, fault.Shape(o.matrix.Dims()), o.path)
	}
	answer := a.outputs[0]
	if a.writeNames && answer.matrix.RowNames == nil && answer.matrix.ColumnNames == nil {
		a.say("The input has no names for --names to write.")
	}
	switch {
	case a.json:
		return a.printReport(report)
	case a.showsTables():
		return a.show()
	case answer.toFile():
		return nil
	}
	return stdoutError(answer.writeTo(a.stdout, a.writeNames))
}

// printReport prints a report as JSON, with the warnings, and with the matrices
// that have no file.
func (a *app) printReport(report object) error {
	report = append(report, member{"warnings", arrayOf(a.warnings, func(w estimate.Warning) value {
		return object{{"code", text(w.Code)}, {"text", text(w.Text)}}
	})})
	for i, o := range a.outputs {
		if i == 0 && a.writeNames {
			report = append(report, member{"row_names", texts(o.matrix.RowNames)}, member{"column_names", texts(o.matrix.ColumnNames)})
		}
		if o.matrix != nil && (i == 0 && o.path == "" || o.path == "-") {
			report = append(report, member{cmp.Or(o.key, answerKey), jsonMatrix{o.matrix}})
		}
	}
	return a.printJSON(report)
}

// show prints the answer for a person to read, unless it has a file, and beside
// it any standard errors.
func (a *app) show() error {
	answer, tables, shortened := a.outputs[0], "", false
	add := func(o *output, caption string, digits int) {
		text, short := table(o.matrix, o.role, digits, a.width)
		tables, shortened = tables+"\n"+caption+text, shortened || short
	}
	if !answer.toFile() {
		add(answer, "", entryDigits)
	}
	for _, o := range a.outputs {
		if o.key != "" && o.matrix != nil && (!answer.toFile() || !o.toFile()) {
			add(o, "Standard errors, from the noise in what was measured:\n", errorDigits)
		}
	}
	if err := a.print(tables); err != nil {
		return err
	}
	if shortened {
		a.say("This is part of %s, which is %s. A file or a pipe gets every entry and digit.", answer.role, fault.Shape(answer.matrix.Dims()))
	}
	return nil
}

func (o *output) writeTo(w io.Writer, names bool) error {
	m := *o.matrix
	m.Name = cmp.Or(o.variable, o.role)
	if names && holdsNames(o.format) {
		return matio.WriteNamed(w, &m, o.format)
	}
	if !o.named {
		m.RowNames, m.ColumnNames = nil, nil
	}
	return matio.Write(w, &m, o.format)
}

func (a *app) printJSON(report object) error {
	w := bufio.NewWriter(a.stdout)
	if err := report.encode(w); err != nil {
		return stdoutError(err)
	}
	w.WriteByte('\n')
	return stdoutError(w.Flush())
}

// spanning returns a factor or a basis for writing. No format holds a matrix
// without columns, so one column of zeros stands for it: it spans the same
// space and gives the same product.
func spanning(m *matio.Matrix) *matio.Matrix {
	if m == nil {
		return nil
	}
	if rows, cols := m.Dims(); cols == 0 {
		return &matio.Matrix{Real: mat.New(rows, 1), RowNames: m.RowNames}
	}
	return m
}

// checkName reports whether the format can give a variable that name.
func checkName(name string, format matio.Format) error {
	return matio.Write(io.Discard, &matio.Matrix{Real: mat.New(1, 1), Name: name}, format)
}
