package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/procrustes/procrustes/internal/fault"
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
	"Summary":   "If such rows sum up the others, --summary yes skips them; if they are data, give --summary no",
	"Triangle":  "If it is one triangle of a symmetric matrix, give --triangle yes; if not, --triangle no",
	"Triplets":  "If each line is a row, a column and a value, give --triplets yes; if it is a row of the matrix, --triplets no",
	"DropGaps":  "With --x and --b, --drop-gaps leaves such rows out",
	"Columns":   "--x and --b choose the columns",
}

// hints returns a sentence on how to set each of matio's options, after a space.
func (a *app) hints(options ...string) (sentences string) {
	for _, option := range options {
		switch {
		case option == "MaxBytes" && a.sizeCapped:
			if sentences += " That follows from the memory limit of " + a.memoryCap.source + "."; a.reading.MaxBytes == 0 {
				sentences += " --max-size can at most double it."
			}
		case (option == "Columns" || option == "DropGaps") && !a.flags.has("--x"):
		default:
			sentences += " " + readingHints[option] + "."
		}
	}
	return sentences
}

func (a *app) readingFlags(f *flagSet) {
	o := &a.reading
	choice := func(p *matio.Choice) func(string) error {
		return lookUp(p, "yes, no or auto", map[string]matio.Choice{"auto": matio.Detect, "yes": matio.Yes, "no": matio.No})
	}
	f.group = "Reading files"
	f.add("--header yes|no", "whether column names stand above the numbers (default: detect)", choice(&o.Header))
	f.add("--labels yes|no", "whether the first column holds row labels or an index (default: detect)", choice(&o.Labels))
	f.add("--summary yes|no", "whether last rows such as Mean and Total sum up the others, and are to be skipped (default: detect)", choice(&o.Summary))
	f.add("--triangle yes|no", "whether a square matrix that is blank or zero on one side of its diagonal is to be mirrored (default: only blanks)", choice(&o.Triangle))
	f.add("--triplets yes|no", "whether each line is a row, a column and a value (default: detect)", choice(&o.Triplets))
	f.add("--delimiter NAME", "comma, semicolon, tab, space or bar (default: detect)",
		lookUp(&o.Delimiter, "comma, semicolon, tab, space or bar", map[string]rune{
			"comma": ',', ",": ',', "semicolon": ';', ";": ';', "tab": '\t', "\t": '\t', `\t`: '\t', "space": ' ', " ": ' ', "bar": '|', "|": '|',
		}))
	f.add("--decimal NAME", "point or comma; also admits thousands separators (default: detect)",
		lookUp(&o.Decimal, "point or comma", map[string]rune{"point": '.', ".": '.', "comma": ',', ",": ','}))
	f.add("--skip N", "ignore the first N lines of each text file", integer(&o.Skip, 0))
	f.add("--max-size SIZE", "limit on each file, and on each matrix in memory (default 1G)", memorySize(&o.MaxBytes))
}

// A role is what a matrix is for. Its name stands in messages, and is the default
// among a file's variables.
type role struct {
	name string
	kind matio.Kind
}

func measured(name string) role { return role{name, matio.Measurements} }

// squareRole is that of a matrix like A, of which one triangle is enough unless A
// need not be symmetric.
func squareRole(name string, nonsymmetric bool) role {
	if nonsymmetric {
		return role{name: name}
	}
	return role{name, matio.Symmetric}
}

// readOperands reads one matrix for each role. With fewer arguments than roles,
// the first is a file that holds the first few under those names.
func (a *app) readOperands(args []string, roles ...role) ([]input, error) {
	names := mapped(roles, func(r role) string { return r.name })
	want := "want " + plural(len(roles), "file") + " (" + strings.Join(names, " ") + ")"
	if len(args) == 0 || len(args) > len(roles) {
		return nil, usagef("%s, but got %d", want, len(args))
	}
	if extra := len(roles) - len(args); extra > 0 {
		path, name := splitOperand(args[0])
		f, err := a.open(path)
		if err != nil {
			return nil, err
		}
		// A workbook with one sheet is a table, whatever the sheet's name.
		if count := len(f.Names()); name != "" || count == 0 && !isContainer(path) || count == 1 && hasExtension(path, ".xlsx") {
			unless := ""
			if a.flags.has("--x") {
				unless = ", or if --x and --b choose its columns"
			}
			return nil, usagef("%s, but got %d; one file is enough only if it holds variables with those names%s", want, len(args), unless)
		}
		args = append(slices.Repeat(args[:1], extra), args...)
		for i := range extra + 1 {
			args[i] += ":" + names[i]
		}
	}
	inputs := make([]input, len(roles))
	for i, r := range roles {
		var err error
		if inputs[i], err = a.read(r, args[i]); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func isContainer(path string) bool { return hasExtension(path, ".mat", ".npz", ".xlsx") }

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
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
	opts.MaxBytes, a.sizeCapped = a.sizeLimit()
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

// read reads the matrix that an argument names.
func (a *app) read(r role, arg string) (input, error) {
	in, err := a.readParts(arg, []role{r}, func(f *matio.File, name string) ([]*matio.Matrix, error) {
		m, err := f.MatrixAs(name, r.kind)
		return []*matio.Matrix{m}, err
	})
	if err != nil {
		return input{}, err
	}
	return in[0], nil
}

// readParts lets parse make a matrix for each role from the variable that an
// argument names, and says what it found.
func (a *app) readParts(arg string, roles []role, parse func(f *matio.File, name string) ([]*matio.Matrix, error)) ([]input, error) {
	path, name := splitOperand(arg)
	f, err := a.open(path)
	if err != nil {
		return nil, err
	}
	first := roles[0].name
	for _, usual := range []string{first, answerKey} {
		if name == "" && slices.Contains(f.Names(), usual) {
			name = usual
		}
	}
	parts, err := await(a.ctx, func() ([]*matio.Matrix, error) { return parse(f, name) })
	if err != nil {
		if name == "" && len(f.Names()) > 1 {
			err = fmt.Errorf("%w, as in %s:NAME", named(err, path), path)
		}
		return nil, named(err, path)
	}
	// The same matrix twice is legal, but from these sources it is a slip.
	variable := parts[0].Name
	key := [2]string{path, variable}
	if other := a.taken[key]; other != "" && name == "" && (path == "-" || variable != "") {
		return nil, usagef("%s has no matrix for %s, only the one read as %s", displayName(path), first, other)
	}
	a.taken[key] = first

	source := displayName(path)
	if variable != "" {
		source += ":" + printable(variable)
	}
	inputs := make([]input, len(roles))
	for i, m := range parts {
		a.sayRead(roles[i].name, source, m)
		inputs[i] = input{m, roles[i].name + " (" + source + ")"}
	}
	return inputs, nil
}

// sayRead says what was read, and warns where another reading is plausible.
func (a *app) sayRead(role, source string, m *matio.Matrix) {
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
			a.warnf("reading", "%s: %s.%s", source, note.Text, a.hints(note.Option))
		}
	}
}

// readOptional is read for a flag's file. With no argument the input is absent.
func (a *app) readOptional(r role, arg string) (input, error) {
	if arg == "" {
		return input{Matrix: new(matio.Matrix)}, nil
	}
	return a.read(r, arg)
}

// readReal is readOptional for a real matrix.
func (a *app) readReal(r role, arg string) (input, error) {
	in, err := a.readOptional(r, arg)
	if err != nil {
		return in, err
	}
	return in, in.mustBeReal()
}
