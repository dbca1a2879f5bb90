package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/procrustes/procrustes/internal/fault"
	"github.com/procrustes/procrustes/mat"
	"github.com/procrustes/procrustes/matio"
)

// readingHints names the flag for each of matio's options.
var readingHints = map[string]string{
	"MaxBytes":  "--max-size raises the limit",
	"Delimiter": "Settle it with --delimiter comma, or for one column of decimal commas --decimal comma",
	"Decimal":   "Name the decimal mark with --decimal comma or --decimal point",
	"Header":    "If the line is a header, give --header yes; if it is data, --header no",
	"Labels":    "If the first column holds labels, give --labels yes; if it is data, --labels no",
	"Skip":      "If the first lines are not data, --skip N passes over them",
}

// hint says how to set one of matio's options.
func (a *app) hint(option string) string {
	if option == "MaxBytes" && a.sizeCapped {
		return "That is all that can be read within the memory limit of " + a.memoryCap.source
	}
	return readingHints[option]
}

func (a *app) readingFlags(f *flagSet) {
	o := &a.reading
	choices := map[string]matio.Choice{"auto": matio.Detect, "yes": matio.Yes, "no": matio.No}
	f.group = "Reading files"
	f.add("--header yes|no", "whether column names stand above the numbers (default: detect)", lookUp(&o.Header, "yes, no or auto", choices))
	f.add("--labels yes|no", "whether the first column holds row labels or an index (default: detect)", lookUp(&o.Labels, "yes, no or auto", choices))
	f.add("--delimiter NAME", "comma, semicolon, tab, space or bar (default: detect)",
		lookUp(&o.Delimiter, "comma, semicolon, tab, space or bar", map[string]rune{
			"comma": ',', ",": ',', "semicolon": ';', ";": ';', "tab": '\t', "\t": '\t', `\t`: '\t', "space": ' ', " ": ' ', "bar": '|', "|": '|',
		}))
	f.add("--decimal NAME", "point or comma; also admits thousands separators (default: detect)",
		lookUp(&o.Decimal, "point or comma", map[string]rune{"point": '.', ".": '.', "comma": ',', ",": ','}))
	f.add("--skip N", "ignore the first N lines of each text file", integer(&o.Skip, 0))
	f.add("--max-size SIZE", "limit on each file, and on each matrix in memory (default 1G)", memorySize(&o.MaxBytes))
}

// An input is a matrix that has been read.
type input struct {
	*matio.Matrix
	label string // such as "X (data.mat)"
}

// readOperands reads one matrix for each role. With fewer arguments than roles,
// the first is a file that holds the first few under those names.
func (a *app) readOperands(args []string, roles ...string) ([]input, error) {
	want := "want " + plural(len(roles), "file") + " (" + strings.Join(roles, " ") + ")"
	if len(args) == 0 || len(args) > len(roles) {
		return nil, usagef("%s, but got %d", want, len(args))
	}
	if extra := len(roles) - len(args); extra > 0 {
		path, name := splitOperand(args[0])
		f, err := a.open(path)
		if err != nil {
			return nil, err
		}
		if name != "" || len(f.Names()) == 0 && !isContainer(path) {
			return nil, usagef("%s, but got %d; one file is enough only if it holds variables with those names", want, len(args))
		}
		args = append(slices.Repeat(args[:1], extra), args...)
		for i := range extra + 1 {
			args[i] += ":" + roles[i]
		}
	}
	inputs := make([]input, len(roles))
	for i, role := range roles {
		var err error
		if inputs[i], err = a.read(role, args[i]); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func isContainer(path string) bool {
	return slices.Contains([]string{".mat", ".npz"}, strings.ToLower(filepath.Ext(path)))
}

// splitOperand divides "file.mat:X". A path that exists is never divided.
func splitOperand(arg string) (path, name string) {
	exists := func(path string) bool {
		_, err := os.Lstat(path)
		return err == nil
	}
	i := strings.LastIndexByte(arg, ':')
	if i > 0 && !exists(arg) && (arg[:i] == "-" || exists(arg[:i]) || isContainer(arg[:i])) {
		return arg[:i], arg[i+1:]
	}
	return arg, ""
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (a *app) open(path string) (*matio.File, error) {
	if f := a.files[path]; f != nil {
		return f, nil
	}
	opts := a.reading
	if most := max(a.memoryCap.room()/readingCopies, 1); most < cmp.Or(opts.MaxBytes, matio.DefaultMaxBytes) {
		opts.MaxBytes, a.sizeCapped = most, true
	}
	f, err := await(a.ctx, func() (*matio.File, error) {
		if path == "-" {
			return matio.Read(a.stdin, &opts)
		}
		return matio.Open(path, &opts)
	})
	if err != nil {
		return nil, named(err, path)
	}
	a.files[path] = f
	return f, a.protect(path, f)
}

// named puts the file's name into an error from reading it.
func named(err error, path string) error {
	var content *matio.Error
	var system *fs.PathError
	if errors.As(err, &content) {
		content.File = displayName(path)
	} else if errors.As(err, &system) {
		system.Path = displayName(path)
	}
	return err
}

// read reads the matrix that an argument names, and says what it found. Among
// several variables, the default is the one named after the role.
func (a *app) read(role, arg string) (input, error) {
	path, name := splitOperand(arg)
	f, err := a.open(path)
	if err != nil {
		return input{}, err
	}
	if name == "" && slices.Contains(f.Names(), role) {
		name = role
	}
	m, err := await(a.ctx, func() (*matio.Matrix, error) { return f.Matrix(name) })
	if err != nil {
		if name == "" && len(f.Names()) > 1 {
			err = fmt.Errorf("%w, as in %s:NAME", named(err, path), path)
		}
		return input{}, named(err, path)
	}
	// The same matrix twice is legal, but from these sources it is a slip.
	key := [2]string{path, m.Name}
	if other := a.taken[key]; other != "" && name == "" && (path == "-" || m.Name != "") {
		return input{}, usagef("%s has no matrix for %s, only the one read as %s", displayName(path), role, other)
	}
	a.taken[key] = role

	source := displayName(path)
	if m.Name != "" {
		source += ":" + printable(m.Name)
	}
	summary := fault.Shape(m.Dims())
	if m.Complex != nil {
		summary += " complex"
	}
	summary += " from " + source
	for _, note := range m.Notes {
		if note.Option == "" {
			summary += "; " + note.Text
		}
	}
	a.say("%s: %s", role, summary)
	for _, note := range m.Notes {
		if note.Option != "" {
			a.warn("%s: %s. %s.", source, note.Text, a.hint(note.Option))
		}
	}
	return input{m, role + " (" + source + ")"}, nil
}

// readReal reads an optional real matrix. With no argument its Real is nil.
func (a *app) readReal(role, arg string) (input, error) {
	if arg == "" {
		return input{Matrix: new(matio.Matrix)}, nil
	}
	in, err := a.read(role, arg)
	if err != nil {
		return in, err
	}
	return in, in.mustBeReal()
}

func (in input) mustBeReal() error {
	if in.Complex != nil {
		return fmt.Errorf("%s is complex, but must be real", in.label)
	}
	return nil
}

// sameShape checks that two matrices can be paired entry for entry.
func sameShape(x, y input) error {
	return cmp.Or(
		fault.SameShape(x.label, x, y.label, y),
		sameOrder(x.label, x.RowNames, y.label, y.RowNames),
		sameOrder(x.label, x.ColumnNames, y.label, y.ColumnNames),
	)
}

// sameOrder fails if two lists hold the same names in different orders.
func sameOrder(what string, names []string, other string, otherNames []string) error {
	if !slices.Equal(names, otherNames) && slices.Equal(slices.Sorted(slices.Values(names)), slices.Sorted(slices.Values(otherNames))) {
		return fmt.Errorf("%s and %s have the same names in different orders: put them in one order", what, other)
	}
	return nil
}

func (in input) transpose() {
	rows, cols := in.Dims()
	in.RowNames, in.ColumnNames = in.ColumnNames, in.RowNames
	if in.Complex == nil {
		t := mat.New(cols, rows)
		mat.Transpose(t, in.Real)
		in.Real = t
		return
	}
	t := mat.NewComplex(cols, rows)
	for i := range rows {
		for j, v := range in.Complex.Row(i) {
			t.Set(j, i, v)
		}
	}
	in.Complex = t
}

// asComplex returns the matrix, with zero imaginary parts if it is real.
func (in input) asComplex() *mat.Complex {
	if in.Complex != nil || in.Real == nil {
		return in.Complex
	}
	rows, cols := in.Dims()
	z := mat.NewComplex(rows, cols)
	for i := range rows {
		for j := range cols {
			z.Set(i, j, in.At(i, j))
		}
	}
	return z
}

// printable makes a name from a file safe to show on a terminal.
func printable(name string) string {
	quoted := fmt.Sprintf("%q", name)
	return cmp.Or(quoted[1:len(quoted)-1], quoted)
}

// mustBe names the first entry of a real matrix that breaks a rule.
func (in input) mustBe(rule string, valid func(float64) bool) error {
	rows, _ := in.Dims()
	for i := range rows {
		if j := slices.IndexFunc(in.Real.Row(i), func(v float64) bool { return !valid(v) }); j >= 0 {
			return fmt.Errorf("%s has %g in row %d, column %d, but %s", in.label, in.Real.At(i, j), i+1, j+1, rule)
		}
	}
	return nil
}

// norm returns the Frobenius norm of x − y, or of x if y is nil.
func norm(x, y *matio.Matrix) (sum float64) {
	rows, cols := x.Dims()
	for i := range rows {
		for j := range cols {
			v := x.At(i, j)
			if y != nil {
				v -= y.At(i, j)
			}
			sum = math.Hypot(sum, cmplx.Abs(v))
		}
	}
	return sum
}

// relative returns an error as a part of the data's norm, or itself if that is zero.
func relative(err float64, data input) float64 { return err / cmp.Or(norm(data.Matrix, nil), 1) }
