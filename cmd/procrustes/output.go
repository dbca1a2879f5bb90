package main

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/procrustes/procrustes/internal/atomicfile"
	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// An output is a matrix to be written. The first of an app's outputs is the
// answer, which goes to standard output unless it has a path.
type output struct {
	role     string // also its default name in a MAT-file
	path     string
	variable string // as in -o file.mat:K
	format   matio.Format
	matrix   *matio.Matrix // with its names, if it has any
	named    bool          // whether they are written even without --names
}

func (a *app) newOutput(role string) *output {
	o := &output{role: role}
	a.outputs = append(a.outputs, o)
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
	f.add("--names", "write the names of rows and columns, in CSV, TSV, text and JSON", boolean(&a.names))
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
		if o.path == "" {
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
	case a.names && !a.json && !holdsNames(answer.format):
		return usagef("--names cannot go with the format %s, which has no place for them: use csv, tsv, txt or json", answer.format)
	}
	return nil
}

func holdsNames(format matio.Format) bool {
	return matio.WriteNamed(io.Discard, &matio.Matrix{Real: mat.New(1, 1)}, format) == nil
}

func isBinary(format matio.Format) bool { return format == matio.NPY || format == matio.MAT }

func (o *output) prepare(format matio.Format) (err error) {
	if o.path == "-" {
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
	var files []atomicfile.File
	for _, o := range a.outputs {
		if o.path != "" {
			files = append(files, atomicfile.File{Path: o.path, Content: func(w io.Writer) error { return o.writeTo(w, a.names) }})
		}
	}
	if err := atomicfile.Write(files...); err != nil {
		return err
	}
	for _, o := range a.outputs {
		if o.path != "" {
			a.say("Wrote %s (%s) to %s.", o.role, fault.Shape(o.matrix.Dims()), o.path)
		}
	}
	answer := a.outputs[0]
	if a.names && answer.matrix.RowNames == nil && answer.matrix.ColumnNames == nil {
		a.say("The input has no names for --names to write.")
	}
	switch {
	case a.json:
		if a.names {
			report = append(report, member{"row_names", texts(answer.matrix.RowNames)}, member{"column_names", texts(answer.matrix.ColumnNames)})
		}
		if answer.path == "" {
			report = append(report, member{"matrix", jsonMatrix{answer.matrix}})
		}
		return a.printJSON(report)
	case answer.path != "":
		return nil
	case a.width > 0 && a.format == "":
		return a.show(answer)
	}
	return stdoutError(answer.writeTo(a.stdout, a.names))
}

// show prints the answer for a person to read.
func (a *app) show(answer *output) error {
	text, shortened := table(answer.matrix, answer.role, entryDigits, a.width)
	if err := a.print("\n" + text); err != nil {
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

// columns returns a factor or a basis for writing. No format holds a matrix
// without columns, so one column of zeros stands for it: it spans the same
// space and gives the same product.
func columns(m *matio.Matrix) *matio.Matrix {
	if rows, cols := m.Dims(); cols == 0 {
		return &matio.Matrix{Real: mat.New(rows, 1)}
	}
	return m
}

// checkName reports whether the format can give a variable that name.
func checkName(name string, format matio.Format) error {
	return matio.Write(io.Discard, &matio.Matrix{Real: mat.New(1, 1), Name: name}, format)
}
