package matio

import (
	"archive/zip"
	"errors"
	"io"
	"strings"
)

// An npz is a zip archive of .npy files.
type npz struct {
	members map[string]*zip.File
	length  int64 // of the archive
	limit   int64
}

// listZip finds the arrays of an .npz, or the sheets of a workbook.
func listZip(data string, limit int64) (variables []variable, _ *Error) {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is ever used
		return nil, failf("the zip archive is truncated or damaged")
	}
	z := npz{map[string]*zip.File{}, int64(len(data)), limit}
	for _, f := range archive.File {
		if f.Name == "[Content_Types].xml" || f.Name == "mimetype" || strings.HasPrefix(f.Name, "xl/") {
			return listSheets(archive, limit)
		}
		name, ok := strings.CutSuffix(f.Name, ".npy")
		if !ok {
			variables = append(variables, variable{name: name, other: "no .npy file: unpack the archive"})
			continue
		}
		z.members[name] = f
		variables = append(variables, variable{name: name, load: func(kind Kind) (*Matrix, *Error) {
			r, length, err := z.open(f)
			if err != nil {
				return nil, err
			}
			return loadNPY(r, length, limit, kind)
		}})
	}
	if z.members["format"] != nil && z.members["shape"] != nil && z.members["data"] != nil {
		return unnamed(z.loadSparse), nil
	}
	return variables, nil
}

// open returns a member's content, and a bound on its length that does not rest
// on the archive's word alone. The reader holds nothing that needs closing.
func (z npz) open(f *zip.File) (io.Reader, int64, *Error) {
	r, err := f.Open()
	if err != nil {
		return nil, 0, damaged(err)
	}
	most := maxInflation * min(f.CompressedSize64, uint64(z.length))
	return r, int64(min(f.UncompressedSize64, most)), nil
}

// vector opens a one-dimensional member, and returns its length.
func (z npz) vector(name string) (*npyArray, int, *Error) {
	f := z.members[name]
	if f == nil {
		return nil, 0, failf("the sparse matrix lacks its %s", quote(name))
	}
	r, length, err := z.open(f)
	if err != nil {
		return nil, 0, err
	}
	a, err := openNPY(r, length)
	switch {
	case err != nil:
		return nil, 0, err
	case len(a.shape) > 1:
		return nil, 0, errSparseLayout()
	case len(a.shape) == 0:
		return a, 1, nil
	case a.shape[0] > z.limit/24: // two indices and a value
		return nil, 0, tooLarge("the sparse matrix's "+quote(name)+" is too long", z.limit)
	}
	return a, int(a.shape[0]), nil
}

func errSparseLayout() *Error {
	return failf("the sparse matrix is not in CSR, CSC or COO form: save matrix.tocsr()")
}

func (z npz) indices(name string, bound int64) ([]int, *Error) {
	a, n, err := z.vector(name)
	if err != nil {
		return nil, err
	}
	t, _, err := a.scalar()
	if err != nil {
		return nil, err
	}
	list, err := t.indices(a.r, n, bound)
	if err != nil {
		return nil, err
	}
	return list, expectEnd(a.r)
}

// loadSparse reads what scipy.sparse.save_npz writes.
func (z npz) loadSparse(Kind) (*Matrix, *Error) {
	shape, err := z.indices("shape", 1<<31)
	if err != nil {
		return nil, err
	}
	if len(shape) != 2 {
		return nil, tooManyDimensions(int64(len(shape)))
	}
	data, stored, err := z.vector("data")
	if err != nil {
		return nil, err
	}
	_, isComplex, _ := data.scalar() // values reports a wrong type
	s := size{int64(shape[0]), int64(shape[1]), isComplex}
	if err := s.check(z.limit); err != nil {
		return nil, err
	}
	next, err := z.positions(s, stored)
	if err != nil {
		return nil, err
	}
	m, _ := s.allocate(z.limit)
	return m, data.values(stored, func(v complex128) {
		i, j := next()
		m.add(i, j, v)
	})
}

// positions returns where the stored entries of a sparse matrix go.
func (z npz) positions(s size, stored int) (walk, *Error) {
	a, _, err := z.vector("format")
	if err != nil {
		return nil, err
	}
	name, _ := io.ReadAll(io.LimitReader(a.r, 12)) // bytes, or UTF-32
	format := strings.ReplaceAll(string(name), "\x00", "")
	majors, minors := s.rows, s.cols
	majorName, minorName, majorBound := "indptr", "indices", int64(stored)+1
	switch format {
	case "csr":
	case "csc":
		majors, minors = minors, majors
	case "coo":
		majorName, minorName, majorBound = "row", "col", s.rows
	default:
		return nil, errSparseLayout()
	}
	major, err := z.indices(majorName, majorBound)
	if err != nil {
		return nil, err
	}
	minor, err := z.indices(minorName, minors)
	if err != nil {
		return nil, err
	}
	placed := len(major)
	if format != "coo" {
		if err := checkStarts(major, majors); err != nil {
			return nil, err
		}
		placed = major[majors]
	}
	if placed != stored || len(minor) != stored {
		return nil, failf("the file is damaged: the sparse matrix's values and indices differ in number")
	}
	if format != "coo" {
		return sparseWalk(major, minor, format == "csc"), nil
	}
	k := -1
	return func() (i, j int) { k++; return major[k], minor[k] }, nil
}
