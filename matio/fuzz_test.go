package matio

import (
	"archive/zip"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// fuzz checks that any input gives an *Error, or matrices that survive every
// format. The prefix keeps the mutations inside one parser.
func fuzz(f *testing.F, prefix string, good []readCase, bad []badCase) {
	for _, c := range good {
		f.Add(strings.TrimPrefix(c.data, prefix), uint8(0))
	}
	for i, c := range bad {
		f.Add(strings.TrimPrefix(c.data, prefix), uint8(i))
	}
	f.Fuzz(func(t *testing.T, data string, flags uint8) {
		k := int(flags)
		opts := Options{MaxBytes: 1 << 14, Header: Choice(k % 3), Labels: Choice(k / 3 % 3), Decimal: []rune{0, '.', ','}[k/9%3], Skip: k / 162}
		opts.Delimiter = rune(("\x00" + delimiters)[k/27%6])
		if len(data)%4 == 0 {
			opts.Summary, opts.Triangle, opts.Triplets, opts.DropGaps = Choice(k%3), Choice(k/2%3), Choice(k/4%3), k%2 == 0
		}
		file, err := Read(strings.NewReader(prefix+data), &opts)
		if failed(t, err) {
			return
		}
		names := file.Names()
		for _, name := range append(names[:min(len(names), 4)], "") {
			checkEveryUse(t, file, name)
			m, err := file.Matrix(name)
			if failed(t, err) {
				continue
			}
			written(t, m, CSV) // the names fit the shape
			checkRoundTrip(t, &Matrix{Real: m.Real, Complex: m.Complex}, formats[len(data)%len(formats)])
		}
	})
}

// failed reports whether there is an error, which must be an *Error that is safe to print.
func failed(t *testing.T, err error) bool {
	var e *Error
	if err != nil && (!errors.As(err, &e) || strings.ContainsAny(e.Error(), "\n\x1b")) {
		t.Fatalf("%T: %q", err, err)
	}
	return err != nil
}

// checkEveryUse reads a variable as every kind and by columns. NaN may come
// only where the kind promises it.
func checkEveryUse(t *testing.T, file *File, name string) {
	for kind := Measurements; kind <= Basis; kind++ {
		m, err := file.MatrixAs(name, kind)
		if failed(t, err) {
			continue
		}
		if !kind.admitsGaps() || kind == Symmetric {
			written(t, m, CSV)
		} else if kind != Known && m.isSquare() && !m.all(below, func(i, j int) bool { return m.isGapAt(i, j) == m.isGapAt(j, i) }) {
			t.Fatalf("kind %d: a gap on one side only in %v", kind, entriesOf(m))
		}
	}
	if columns, err := file.Columns(name); !failed(t, err) {
		parts, err := file.Select(name, "@1", "@"+strconv.Itoa(len(columns)))
		for i := 0; !failed(t, err) && i < len(parts); i++ {
			written(t, parts[i], CSV)
		}
	}
}

func FuzzSquare(f *testing.F) { fuzz(f, "", goodSquares, badSquares) }
func FuzzLog(f *testing.F) {
	fuzz(f, "", slices.Concat(goodLogs, goodChoices), slices.Concat(badLogs, badChoices))
}
func FuzzRecords(f *testing.F) { fuzz(f, "", goodRecords, badRecords) }
func FuzzGzip(f *testing.F)    { fuzz(f, gzipMagic, goodGzip, badGzip) }
func FuzzStack(f *testing.F)   { fuzz(f, "", goodStacks, badStacks) }

func FuzzMAT4(f *testing.F) {
	good, bad := mat4Cases(le)
	fuzz(f, "", good, bad)
}

func FuzzStruct(f *testing.F) {
	good, bad := structCases(le)
	fuzz(f, matBuilder{le}.file(), good, bad)
}

// FuzzWorkbook changes one part and then packs it, as a changed archive would
// only fail its checksum.
func FuzzWorkbook(f *testing.F) {
	parts := workbookParts(richSheet)
	for i := 1; i < len(parts); i += 2 {
		f.Add(parts[i], uint8(i/2))
	}
	f.Fuzz(func(t *testing.T, part string, which uint8) {
		changed := slices.Clone(parts)
		changed[int(which)%(len(parts)/2)*2+1] = part
		if file, err := Read(strings.NewReader(zipFile(zip.Store, changed...)), &Options{MaxBytes: 1 << 16}); !failed(t, err) {
			checkEveryUse(t, file, "")
		}
	})
}

func FuzzTable(f *testing.F)   { fuzz(f, "", goodTables, badTables) }
func FuzzLiteral(f *testing.F) { fuzz(f, "", goodLiterals, badLiterals) }
func FuzzJSON(f *testing.F)    { fuzz(f, "", goodJSON, badJSON) }
func FuzzMarket(f *testing.F)  { fuzz(f, banner, goodMarket, badMarket) }
func FuzzOctave(f *testing.F) {
	fuzz(f, "# name: ", goodOctave[2:], append(badOctave, badCase{data: smallBlock}))
}
func FuzzNPY(f *testing.F) { fuzz(f, npyMagic, goodNPY, badNPY) }
func FuzzNPZ(f *testing.F) { fuzz(f, "PK\x03\x04", goodNPZ, badNPZ) }

func FuzzMAT(f *testing.F) {
	good, bad := matCases(le)
	goodBig, _ := matCases(be)
	fuzz(f, matBuilder{le}.file()[:124], append(good, goodBig...), bad)
}
