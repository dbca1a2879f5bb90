package matio

import (
	"compress/gzip"
	"errors"
	"strings"
)

const (
	adviceHDF5        = "in MATLAB or Octave, save it again with save('file.mat', '-v7')"
	adviceSpreadsheet = "the file is a workbook, but not an .xlsx without a password: save it as one, or save the sheet as CSV (File > Save As > CSV UTF-8)"
)

// refusal says how to convert a file that is in a known, unsupported format.
func refusal(data string) string {
	starts := func(magic string) bool { return strings.HasPrefix(data, magic) }
	switch {
	case starts("MATLAB 7.3 MAT-file") || len(data) >= matHeaderLength && data[124:128] == "\x00\x02IM":
		return "the file is a version 7.3 MAT-file (HDF5), which is not supported: " + adviceHDF5
	case starts("\x89HDF"):
		return "the file is in HDF5 format, which is not supported: " + adviceHDF5 + "; in Python, use numpy.save"
	case starts("Octave-1-"):
		return "the file is in Octave's binary format, which is not supported: " + adviceHDF5
	case starts("\xd0\xcf\x11\xe0"):
		return adviceSpreadsheet
	case starts(gzipMagic):
		return "the file is compressed twice: unpack it once with gunzip"
	case starts("RDX") && len(data) > 4 && data[4] == '\n' || starts("X\n\x00\x00\x00"):
		return "the file is in R's own format, which is not supported: use write.csv"
	case len(data) > 263 && data[257:262] == "ustar" && strings.Contains(data[:257], "\x00"):
		return "the file is a tar archive: unpack it"
	}
	return ""
}

// list recognises the format of a file, and finds its variables.
func (f *File) list(data string) (_ []variable, err *Error) {
	limit := f.opts.MaxBytes
	if strings.HasPrefix(data, gzipMagic) {
		if data, err = gunzip(data, limit); err != nil {
			return nil, err
		}
	}
	f.length = len(data)
	switch reason := refusal(data); {
	case reason != "":
		return nil, failf("%s", reason)
	case strings.HasPrefix(data, npyMagic):
		return unnamed(func(kind Kind) (*Matrix, *Error) {
			return loadNPY(strings.NewReader(data), int64(len(data)), limit, kind)
		}), nil
	case strings.HasPrefix(data, "PK\x03\x04") || strings.HasPrefix(data, "PK\x05\x06"):
		return listZip(data, limit)
	case isMAT(data):
		return listMAT(data, limit)
	case isMAT4(data):
		return listMAT4(data, limit)
	}
	var start lines
	if start.text, f.notes, err = decode(data); err != nil {
		return nil, err
	}
	f.notes = append(f.notes, start.skip(f.opts.Skip)...)
	return listText(start, f.opts, isSparseName(f.path))
}

const gzipMagic = "\x1f\x8b"

func gunzip(data string, limit int64) (string, *Error) {
	r, err := gzip.NewReader(strings.NewReader(data))
	if err == nil {
		data, err = readAll(r, limit)
	}
	e := unpackingError(err, "the file", limit)
	if e != nil && e.kind == nil {
		e.Reason += "; gunzip -t checks it"
	}
	return data, e
}

// unpackingError explains an error, if there is one, from readAll on packed data.
func unpackingError(err error, what string, limit int64) *Error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrTooLarge):
		return tooLarge(what+" goes on once unpacked", limit)
	}
	return damaged(err)
}

// listText tells the text formats apart by their first lines.
func listText(start lines, o Options, sparse bool) ([]variable, *Error) {
	for l := start; l.next(); {
		line := trim(l.current())
		switch {
		case isMarketBanner(line):
			banner := l // a copy, or every line's l would go to the heap
			return unnamed(func(Kind) (*Matrix, *Error) { return loadMarket(banner, o.MaxBytes) }), nil
		case isOctaveVariable(l):
			return listOctave(l, o.MaxBytes)
		case line == "" || isComment(line):
		case isBracketed(l.text[l.start:]):
			return listBracketed(l.text, l.start, o)
		default:
			return []variable{{table: func(Options) (source, *Error) { return source{start: start, triplets: sparse}, nil }}}, nil
		}
	}
	return nil, failf("the file is empty: it has no numbers")
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}
