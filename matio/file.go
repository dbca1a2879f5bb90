package matio

import (
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/procrustes/procrustes"
	"github.com/procrustes/procrustes/internal/bytesize"
	"github.com/procrustes/procrustes/internal/fault"
)

// A File is the content of a matrix file: one matrix, or several variables. It
// holds no open handle, and parses a matrix only on request.
type File struct {
	path      string
	opts      Options
	length    int    // of the content, unpacked
	notes     []Note // on its encoding
	variables []variable
}

// A variable is a matrix not yet parsed, or something else that a file holds.
type variable struct {
	name  string // empty in the formats that hold one matrix
	other string // what it is, such as "a struct", if it is no matrix
	// unlisted says why a struct's members could not be listed, if so.
	unlisted string
	// minor marks a matrix that is the default only if all the others are minor.
	minor bool
	// A matrix has load, or table if it is one or also has columns by name.
	load  loader
	table func(Options) (source, *Error)
}

type loader func(Kind) (*Matrix, *Error)

func unnamed(load loader) []variable { return []variable{{load: load}} }

// Open reads the file at path. It returns an [*Error] if the content is too
// large, damaged or in an unsupported format, the system's error if it cannot
// be read, and procrustes.ErrOption for options that make no sense.
func Open(path string, opts *Options) (*File, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, path, opts)
}

// Read is [Open] for a stream, which it reads to the end.
func Read(r io.Reader, opts *Options) (*File, error) { return read(r, "", opts) }

func read(r io.Reader, path string, opts *Options) (*File, error) {
	o, err := opts.resolve()
	if err != nil {
		return nil, err
	}
	f := &File{path: path, opts: o}
	data, err := readAll(r, o.MaxBytes)
	if e, ok := err.(*Error); ok {
		return nil, f.locate(e)
	} else if err != nil {
		return nil, err
	}
	var e *Error
	if f.variables, e = f.list(data); e != nil {
		return nil, f.locate(e)
	}
	return f, nil
}

func (f *File) locate(e *Error) error {
	e.File = f.path
	return e
}

// readAll returns the rest of r. A file's size is known, so it is refused
// unread or stored once; a stream is gathered in pieces and stored twice.
func readAll(r io.Reader, limit int64) (string, error) {
	piece := int64(4096)
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > limit {
				return "", tooLarge("the file has "+bytesize.Format(float64(info.Size())), limit)
			}
			piece = info.Size() + 1
		}
	}
	var pieces []string
	for total := int64(0); total <= limit; piece = min(2*piece, 4<<20) {
		var b strings.Builder
		b.Grow(int(piece))
		n, err := io.CopyN(&b, r, min(piece, limit+1-total))
		pieces, total = append(pieces, b.String()), total+n
		if err == io.EOF {
			return strings.Join(pieces, ""), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", tooLarge("the input goes on", limit)
}

// Names returns the names of the variables that are numeric, in the file's
// order. A workbook's sheets are variables, and so are the members of a MATLAB
// struct, such as "data.X". It is empty for the formats that hold one matrix
// without a name.
func (f *File) Names() []string {
	var names []string
	for _, v := range f.variables {
		if v.name != "" && v.other == "" {
			names = append(names, v.name)
		}
	}
	return names
}

// Matrix parses the variable of the given name, or for the empty name the only
// matrix in the file. Its error is an [*Error]. If there is no such variable,
// the error lists those present.
func (f *File) Matrix(name string) (*Matrix, error) { return f.MatrixAs(name, anyKind) }

// MatrixAs is [File.Matrix] for a matrix of a known kind. It does not check the
// shape: a matrix that should be square and is not comes back as it stands.
func (f *File) MatrixAs(name string, kind Kind) (*Matrix, error) {
	if kind < anyKind || kind > Basis {
		return nil, fault.New("there is no such Kind", procrustes.ErrOption)
	}
	var m *Matrix
	err := f.use(name, func(v variable, o Options) (err *Error) {
		if m, err = v.matrix(o, kind); err == nil {
			m.Name, m.Notes = strings.Clone(v.name), slices.Concat(f.notes, m.Notes)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

func (v variable) matrix(o Options, kind Kind) (m *Matrix, err *Error) {
	if kind == anyKind && o.Triangle == Yes {
		kind = Symmetric
	}
	var src source
	if v.load != nil {
		m, err = v.load(kind)
	} else if src, err = v.table(o); err == nil {
		m, err = src.load(o, kind)
	}
	if err != nil {
		return nil, err
	}
	return m, m.conform(kind, o.Triangle)
}

// use calls read on a variable. If that fails with a question, it tries the
// answers, so that one error can name every option that the file needs.
func (f *File) use(name string, read func(variable, Options) *Error) error {
	const mostToRetry = 4 << 20 // bytes; a larger file is not worth reading several times
	v, err := f.find(name)
	if err != nil {
		return f.locate(err)
	}
	if err = read(v, f.opts); err == nil {
		return nil
	}
	if v.table != nil && f.length <= mostToRetry {
		more, _ := further(err, f.opts, func(o Options) *Error { return read(v, o) })
		for _, next := range more {
			err.also += " " + strings.Join(next.Options(), " ")
			next.Option = ""
			err.Reason += "; and then " + next.Error()
		}
	}
	if v.name != "" {
		err.Reason = "variable " + quote(v.name) + ": " + err.Reason
	}
	return f.locate(err)
}

// find returns the variable of a name, or else the only member of a struct that
// has it.
func (f *File) find(name string) (variable, *Error) {
	tests := [2]func(variable) bool{
		func(v variable) bool { return v.name == name },
		func(v variable) bool { return v.minor && strings.HasSuffix(v.name, "."+name) },
	}
	if name == "" {
		tests[0] = func(v variable) bool { return v.other == "" && !v.minor }
		tests[1] = func(v variable) bool { return v.other == "" }
	}
	var found variable
	matches := 0
	for k := 0; k < len(tests) && matches == 0; k++ {
		for _, v := range f.variables {
			if tests[k](v) {
				found = v
				matches++
			}
		}
	}
	switch {
	case matches == 1 && found.other != "":
		return found, failf("variable %s is %s, not a matrix of numbers", quote(name), found.other)
	case matches == 1:
		return found, nil
	case name == "" && matches == 0:
		return found, failf("there is no matrix of numbers; the file holds %s", f.contents())
	case name == "":
		return found, failf("the file holds %s: name the one to read", f.contents())
	case matches == 0:
		return found, failf("there is no variable %s; the file holds %s", quote(name), f.contents())
	}
	return found, failf("the file holds %d variables named %s: %s", matches, quote(name), f.contents())
}

// contents lists the variables for a message.
func (f *File) contents() string {
	if len(f.variables) == 0 {
		return "nothing"
	}
	var items []string
	var remark string
	for _, v := range f.variables {
		if v.unlisted != "" {
			remark = "; the members of " + quote(v.name) + " cannot be read: " + v.unlisted
		}
		switch {
		case v.other != "":
			items = append(items, quote(v.name)+" ("+v.other+")")
		case v.name == "":
			items = append(items, "one matrix without a name")
		default:
			items = append(items, quote(v.name))
		}
	}
	return listed(items) + remark
}
