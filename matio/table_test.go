package matio

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

var goodTables = []readCase{
	{label: "plain", data: "1.5,-2\n3,4.25\n", want: small, note: "-"},
	{label: "one number", data: "7", want: rows{{7}}, note: "-"},
	{label: "one row", data: "1 2 3", want: rows{{1, 2, 3}}, note: "-"},
	{label: "one column", data: "1\n2.5\n", want: rows{{1}, {2.5}}, note: "-"},
	{label: "identity", data: "1,0\n0,1\n0,0\n", want: rows{{1, 0}, {0, 1}, {0, 0}}, note: "-"},
	{label: "two integers a row", data: "1,2\n3,4\n", want: rows{{1, 2}, {3, 4}}, note: "decimal comma [Decimal]"},
	{label: "a column of decimal commas", data: "1,5\n2\n3,05\n", want: rows{{1.5}, {2}, {3.05}}, opts: Options{Decimal: ','}},
	{label: "padded cells", data: "1,05\n3,04\n", want: rows{{1, 5}, {3, 4}}, opts: Options{Delimiter: ','}},
	{label: "aligned with tabs and spaces", data: "  1.5 \t -2\n\t3    4.25  \n", want: small},
	{label: "indented with tabs", data: "\t1.5\t-2\n\t3\t4.25\n", want: small},
	{label: "comma and tab", data: "1.5,\t-2\n3,\t4.25\n", want: small},
	{label: "bars", data: "1.5|-2\n3|4.25\n", want: small},
	{label: "no-break spaces around", data: "1.5\u00a0,-2\n3,\u00a04.25\n", want: small},
	{label: "spellings", data: "+15e-1 −2.\n.3D1 425E−2\n", want: small, note: "-"},
	{label: "en dash in Windows-1252", data: "1.5,\x962\n3,4.25\n", want: small, note: "Windows-1252"},
	{label: "DOS end mark", data: "1.5,-2\r\n3,4.25\r\n\x1a", want: small},
	{label: "mixed line ends", data: "1\r2\r\n3\n4\u20285", want: rows{{1}, {2}, {3}, {4}, {5}}},
	{label: "sep line", data: "sep=;\n1,5;-2\n3;4,25\n", want: small},
	{label: "quoted sep line", data: "\"sep=,\"\n1.5,-2\n3,4.25\n", want: small},
	{label: "quoted decimal commas", data: "\"1,5\",-2\n3,\"4,25\"\n", want: small, note: "decimal commas"},
	{label: "quoted decimal commas first", data: "\"1,5\",-2\n\"3,0\",4\n", want: rows{{1.5, -2}, {3, 4}}},
	{label: "first row quoted", data: "\"1.5\",\"-2\"\n3,4.25\n", want: small},
	{label: "three decimals after semicolons", data: "1,125;2\n3;4,375\n", want: rows{{1.125, 2}, {3, 4.375}}},
	{label: "thousands commas", data: "\"1,234.5\",2\n3,\"-1,000,000\"\n", want: rows{{1234.5, 2}, {3, -1e6}}, opts: Options{Decimal: '.'}},
	{label: "thousands points and spaces", data: "1.234,5;2\n3;1\u202f000\n", want: rows{{1234.5, 2}, {3, 1000}}, opts: Options{Decimal: ','}},
	{label: "comments", data: "# a\n% b\n1.5 -2 # c\n// d\n#3 4\n! e\n3 4.25 % f\n", want: small, note: "5 comment lines"},
	{label: "remark after commas", data: "1.5,-2 # c, d\n3,4.25, % f\n", want: small},
	{label: "code fence", data: "```csv\n1.5,-2\n3,4.25\n```\n", want: small},
	{label: "empty rows", data: "\n1.5,-2\n\n  \n3,4.25\n,,\n\"\",\"\"\n\n", want: small, note: "4 empty rows"},
	{label: "title with a number", data: "Experiment 3\n1 2 3\n4 5 6\n", want: rows{{1, 2, 3}, {4, 5, 6}}, note: `line 1 ("Experiment 3")`},
	{label: "title that starts with a year", data: "2024 results\n1.5,-2\n3,4.25\n", want: small, note: "line 1"},
	{label: "title in brackets", data: "[Data]\n1.5,-2\n3,4.25\n", want: small, note: "line 1"},
	{label: "title with quotes", data: "\"Plush\" toy\n1.5,-2\n3,4.25\n", want: small, note: "line 1"},
	{label: "export details", data: "Exported,2024-01-31\nRows,2\nRate:,100\nBy,me\n\nx,y\nN,N\n1.5,-2\n3,4.25\n", want: small, note: "1 more line"},
	{label: "details above labels", data: "Rows,2\n,x,y\na,1.5,-2\nb,3,4.25\n", want: small, note: "line 1"},
	{label: "underlined header", data: "x   y\n--- ---\n1.5 -2\n3 4.25\n", want: small, note: "header on line 1"},
	{label: "header over one column", data: "w1\n1\n2\n", want: rows{{1}, {2}}, note: "header on line 1"},
	{label: "header of two lines in quotes", data: "\"force\n1,2\",y\n1.5,-2\n3,4.25\n", want: small, note: "header on line 1"},
	{label: "skip", data: "2 2\n1.5 -2\n3 4.25\n", want: small, note: "first 1 line", opts: Options{Skip: 1}},
	{label: "dates as labels", data: "2024-01-31 12:00,1.5,-2\n2024-02-01 12:00,3,4.25\n", want: small, note: "row labels"},
	{label: "labels with spaces", data: "name,x 1,x 2\nrun 1,1.5,-2\nrun #2,3,4.25\n", want: small, note: "row labels"},
	{label: "numbered names between tabs", data: "Sensor 1\tSensor 2\n1.5\t-2\n3\t4.25\n", want: small, note: "header"},
	{label: "numbered labels between tabs", data: "Sample 7\t1.5\t-2\nSample 12\t3\t4.25\n", want: small, note: `"Sample 7"`},
	{label: "labels of two numbers", data: "Run 1 day 2\t1.5\t-2\nRun 1 day 3\t3\t4.25\n", want: small},
	{label: "labels with fractions", data: "pH 7.4\t1.5\t-2\npH 6.8\t3\t4.25\n", want: small},
	{label: "numbered title with a comma", data: "Run 12, May 2024\n1.5,-2\n3,4.25\n", want: small},
	{label: "numbers in a title above integers", data: "Run 1 of 3, version 1.2\n\n1,2\n3,4\n", want: rows{{1, 2}, {3, 4}}},
	{label: "numbers in a title above labels", data: "Run 1 of 3\n\nSample 7\t1.5\t-2\nSample 9\t3\t4.25\n", want: small},
	{label: "a gap below the header", data: "w\n\n1\n", want: rows{{1}}, note: "1 empty row"},
	{label: "tenors", data: ",1Y,2Y\n1Y,1.5,-2\n2Y,3,4.25\n", want: small, note: "row labels"},
	{label: "years above labels", data: ",2001,2005\na,1.5,-2\nb,3,4.25\n", want: small, note: "header"},
	{label: "a label like a comment", data: "a,1.5,-2\n% change,5,6\nb,3,4.25\n", want: small, note: "line 2 as a comment"},
	{label: "pandas, filtered", data: ",0,1\n7,1.5,-2.0\n3,3.0,4.25\n", want: small, note: "row labels"},
	{label: "pandas, one column", data: ",0\n0,1.5\n1,3.0\n", want: rows{{1.5}, {3}}},
	{label: "pandas, printed", data: "     0     1\n0  1.5 -2.00\n1  3.0  4.25\n", want: small},
	{label: "pandas, printed with names", data: "     a     b\n0  1.5 -2.00\n1  3.0  4.25\n", want: small, note: "row labels"},
	{label: "a variable named Total", data: ",a,Total\na,1.5,-2\nTotal,3,4.25\n", want: small},
	{label: "trailing separators", data: "1.5,-2,\n3,4.25,\n", want: small, note: "ends of rows"},
	{label: "pandas, saved twice", data: "Unnamed: 0,x,y\n0,1.5,-2\n1,3,4.25\n", want: small, note: "row labels"},
	{label: "pandas without index", data: "0,1\n1.5,-2.0\n3.0,4.25\n", want: small, opts: Options{Header: Yes}},
	{label: "not pandas after all", data: "0,1\n1.5,2.5\n", want: rows{{0, 1}, {1.5, 2.5}}, note: "-", opts: Options{Header: No}},
	{label: "pandas without header", data: "0,1.5\n1,2.5\n2,3.5\n", want: rows{{1.5}, {2.5}, {3.5}}, opts: Options{Labels: Yes}},
	{label: "a range of integers", data: "0,1,2\n3,4,5\n", want: rows{{0, 1, 2}, {3, 4, 5}}, note: "[Header]"},
	{label: "a column that counts", data: "1,0.5\n2,1.5\n3,2.5\n", want: rows{{1, 0.5}, {2, 1.5}, {3, 2.5}}, note: "[Labels]"},
	{label: "labels denied", data: "id,x\n1,0.5\n2,1.5\n", want: rows{{1, 0.5}, {2, 1.5}}, opts: Options{Labels: No}},
	{label: "R write.table", data: "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n", want: small, note: "row labels"},
	{label: "R write.table without quotes", data: "V1 V2\n1 1.5 -2\n2 3 4.25\n", want: small, note: "row labels"},
	{label: "R without column names", data: "\"1\" 1.5 -2\n\"2\" 3 4.25\n", want: small, note: "row labels"},
	{label: "R with numbers for names", data: "\"\",\"10\",\"20\"\n\"10\",1.5,-2\n\"20\",3,4.25\n", want: small},
	{label: "R write.csv2", data: "\"\";\"V1\";\"V2\"\n\"1\";1,5;-2\n\"2\";3;4,25\n", want: small},
	{label: "R printed", data: "     [,1]  [,2]\n[1,]  1.5 -2.00\n[2,]  3.0  4.25\n", want: small},
	{label: "complex", data: "1,2i,1e-1-2e+1j\n(1+-2j),1 + 2im,3−i\n", want: rows{{1, 2i, 0.1 - 20i}, {1 - 2i, 1 + 2i, 3 - 1i}}},
	{label: "complex as Octave prints", data: "C =\n\n   1 + 2i   3 - 4i\n  5 -6i\n", want: rows{{1 + 2i, 3 - 4i}, {5, -6i}}},
	{label: "complex with decimal commas", data: "1,5+2,5i;3\n", want: rows{{1.5 + 2.5i, 3}}},
	{label: "cut inside the last number", data: "0.12345678,0.23456789\n0.34567891,0.4", want: rows{{0.12345678, 0.23456789}, {0.34567891, 0.4}}, note: "truncated"},
}

var badTables = []badCase{
	{label: "empty", data: "", want: "empty"},
	{label: "only comments", data: "# a\n\n", want: "empty"},
	{label: "only separators", data: ",,\n,,\n", want: "empty"},
	{label: "only a header", data: "x,y\n", want: "line 1|no row of numbers"},
	{label: "short row", data: "1,2,3\n4,5\n6,7,8\n", want: "line 2, column 3|2 cells, but line 1 has 3"},
	{label: "long row", data: "1 2\n3 4 5\n", want: "line 2, column 3"},
	{label: "cut short", data: "1,2,3\n4,5", want: "line 2, column 3|truncated"},
	{label: "first row ends early", data: "1,2,\n3,4,5\n", want: "line 1, column 3|empty"},
	{label: "empty last column", data: "x,y,z\n1,2,\n3,4,\n", want: "line 2, column 3|missing"},
	{label: "empty first column", data: ",1,2\n,3,4\n", want: "line 1, column 1|empty"},
	{label: "first value missing before a zero", data: ",0\n0,1\n", want: "line 1, column 1|empty"},
	{label: "overflow", data: "1,1e999\n", want: "line 1, column 2|range"},
	{label: "a row of NaN", data: "nan,nan\n1,2\n", want: "line 1, column 1|finite"},
	{label: "a row of slips", data: "1.5kg,2kg\n1,2\n", want: "line 1, column 1|Header"},
	{label: "a slip above one column", data: "l.5\n2\n", want: "line 1, column 1"},
	{label: "a labelled row of NA", data: ",x,y\na,NA,NA\nb,1,2\n", want: "line 2, column 2"},
	{label: "a labelled row with nothing", data: ",x,y\na,,\nb,1,2\nc,3,4\n", want: "line 2, column 2"},
	{label: "a short labelled row", data: "a,1\nb,2,3\nc,4,5\n", want: "line 2"},
	{label: "a column of NaN", data: "NaN,1\nNaN,2\n", want: "line 1, column 1"},
	{label: "a column with units", data: "1kg,1\n2kg,2\n", want: "line 1, column 1|Labels"},
	{label: "one row with a word", data: "abc,1,2\n", want: "line 1, column 1|Labels"},
	{label: "a row of totals", data: "a,1\nb,2\nTotal,3\n", want: "line 3|sum up|Labels"},
	{label: "a name before the first row", data: "A = 1 2\n    3 4\n", want: "line 1"},
	{label: "a name in the first cell", data: "A = 1,2\n3,4\n", want: "line 1"},
	{label: "letters for digits", data: "O.5,l.5\n1,2\n", want: "line 1, column 1"},
	{label: "an empty cell in one column", data: "w\n\"\"\n1\n", want: "line 2, column 1|empty"},
	{label: "a footer", data: "1,2\n3,4\nTotal,6\n", want: "line 3, column 1"},
	{label: "another delimiter in the first row", data: "1 2 3\n4,5,6\n7,8,9\n", want: "line 1"},
	{label: "accountants' minus", data: "1,(2)\n", want: "column 2"},
	{label: "per cent", data: "5 %,6 %\n7 %,8 %\n", want: "line 1"},
	{label: "hexadecimal", data: "1,0x10\n", want: "column 2"},
	{label: "underscore", data: "1,1_000\n", want: "column 2"},
	{label: "MATLAB's scale factor", data: "A =\n\n 1.0e+03 *\n\n 1.5 2.5\n 3.5 4.5\n", want: "line 3"},
	{label: "Octave's wrapped columns", data: "Columns 1 and 2:\n\n 1 2\n\nColumns 3 and 4:\n\n 3 4\n", want: "line 5"},
	{label: "shortened for display", data: "1 2 ... 9\n", want: "shortened"},
	{label: "unclosed quote", data: "1,2\n3,\"4\n5,6\n", want: "line 2, column 2|quote"},
	{label: "line numbers after a long quote", data: "\"a\nb\",c\n1,2\n3,x\n", want: "line 4, column 2"},
	{label: "both marks", data: "1,5;2\n3;4.5\n", want: "line 2, column 2|Decimal"},
	{label: "the other mark", data: "1.5;2\n", want: "Decimal", opts: Options{Decimal: ','}},
	{label: "comma: thousands or decimal", data: "1,234\t5\n6\t7,890\n", want: "line 1, column 1|thousands|Decimal"},
	{label: "point: thousands or decimal", data: "1.234;5\n", want: "thousands|Decimal"},
	{label: "quoted thousands", data: "\"1,234\",5\n", want: "thousands|Decimal"},
	{label: "grouped", data: "1,234.5;2\n", want: "thousands|Decimal"},
	{label: "grouped by spaces", data: "1 234\t5\n2 345\t6\n", want: "thousands|Decimal"},
	{label: "grouped without quotes", data: "1,024.5,2\n2,048.5,3\n", want: "line 1, column 2|Delimiter"},
	{label: "one column of decimal commas", data: "1,5\n2\n", want: "line 2|Decimal"},
	{label: "a leading zero after the comma", data: "1,5\n2,05\n", want: "line 2|inside one number"},
	{label: "one name over decimal commas", data: "Kraft\n1,5\n2,25\n4,75\n", want: "Decimal"},
	{label: "commas in both roles", data: "x,y\n1,5,2,5\n", want: "decimal marks"},
	{label: "pandas without index", data: "0,1,2\n1.5,2.0,3.0\n", want: "line 1|Header"},
	{label: "pandas without header", data: "0,1.5\n1,2.0\n2,3.0\n", want: "Labels"},
	{label: "a named column that counts", data: "t,x\n1,1.5\n2,2.5\n3,3.5\n", want: "Labels"},
	{label: "a title or a short header", data: "Test matrix\n1 5 6\n2 7 8\n", want: "Labels"},
	{label: "a header that lacks a name", data: ",y\n1.5,2\n2.5,3\n", want: "Labels"},
	{label: "numbers quoted as names", data: "\"10\",\"20\"\n1.5,2\n", want: "Header"},
	{label: "header denied", data: "x,y\n1,2\n", want: "line 1, column 1", opts: Options{Header: No}},
	{label: "nothing but the header", data: "1,2\n", want: "Header", opts: Options{Header: Yes}},
	{label: "nothing but labels", data: "1\n2\n", want: "Labels", opts: Options{Labels: Yes}},
	{label: "zero bytes", data: "1,2\n3,\x00\x00\x00", want: "line 2|damaged"},
	{label: "half a UTF-16 character", data: "\xff\xfe1\x002", want: "truncated"},
	{label: "escape sequence", data: "1,\x1b[2J\n", want: `"\x1b[2J"`},
}

func TestTables(t *testing.T) { checkAll(t, goodTables, badTables) }

// A dialect is one way to save a table.
type dialect struct {
	delimiter, lineEnd, encoding                         string
	comma, quotes, trailing, title, header, labels, gaps bool
}

func dialects() (all []dialect) {
	for _, delimiter := range []string{",", ", ", ";", "\t", " "} {
		for bits := range 1 << 7 {
			on := func(k int) bool { return bits>>k&1 == 1 }
			d := dialect{
				delimiter, []string{"\n", "\r\n", "\r"}[len(all)%3], []string{"", "bom", "16le", "16be", "bare16", "1252", ""}[len(all)%7],
				on(0), on(1), on(2), on(3), on(4), on(5), on(6),
			}
			if !d.comma || d.quotes || delimiter[0] != ',' {
				all = append(all, d)
			}
		}
	}
	return all
}

// save returns the file, and the line of each row of cells.
func (d dialect) save(cells [][]string) (data string, lineOf []int) {
	var lines []string
	add := func(label string, row ...string) {
		if row = slices.Clone(row); d.labels {
			row = slices.Insert(row, 0, label)
		}
		for j := range row {
			if d.comma {
				row[j] = strings.ReplaceAll(row[j], ".", ",")
			}
			if d.quotes {
				row[j] = `"` + row[j] + `"`
			}
		}
		if d.trailing {
			row = append(row, "")
		}
		lines = append(lines, strings.Join(row, d.delimiter))
	}
	if d.title {
		lines = append(lines, "Kräfte am Plüschtier (Messung vom Mai)", "")
	}
	if d.header {
		add("", []string{"Fx", "Fy", "Fz", "Größe"}[:len(cells[0])]...)
	}
	for i, row := range cells {
		add(fmt.Sprint("r", i), row...)
		if lineOf = append(lineOf, len(lines)); d.gaps {
			lines = append(lines, d.delimiter+d.delimiter, "# comment")
		}
	}
	return encode(strings.Join(lines, d.lineEnd)+d.lineEnd, d.encoding), lineOf
}

func encode(text, encoding string) string {
	var b []byte
	switch encoding {
	case "":
		return text
	case "bom":
		return "\ufeff" + text
	case "1252":
		for _, r := range text {
			b = append(b, byte(r))
		}
		return string(b)
	case "16le", "16be":
		text = "\ufeff" + text
	}
	for _, u := range utf16.Encode([]rune(text)) {
		if encoding == "16be" {
			u = u<<8 | u>>8
		}
		b = append(b, byte(u), byte(u>>8))
	}
	return string(b)
}

func sampleCells() (cells [][]string) {
	for _, row := range sample {
		cells = append(cells, nil)
		for _, v := range row {
			cells[len(cells)-1] = append(cells[len(cells)-1], fmt.Sprint(real(v)))
		}
	}
	return cells
}

func TestEveryDialectGivesTheSameMatrix(t *testing.T) {
	for _, d := range dialects() {
		data, _ := d.save(sampleCells())
		m, err := parse(data, "", nil)
		if err != nil || !same(m, sample.matrix(), true) {
			t.Fatalf("%+v: %v\n%q", d, err, data)
		}
		if d.header != slices.Equal(m.ColumnNames, []string{"Fx", "Fy", "Fz", "Größe"}) || d.labels != slices.Equal(m.RowNames, []string{"r0", "r1", "r2"}) {
			t.Fatalf("%+v: names %q and %q", d, m.RowNames, m.ColumnNames)
		}
	}
}

// A small table may be ambiguous, and so refused or read with a doubt, but it
// must never be misread in silence.
func TestSmallTablesAreNeverMisread(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	values := []float64{0, 1, 2, 3, 12, -4, 250, 4000, 0.5, 1.25, -0.125, 1.234}
	trials, refused := 0, 0
	for k, d := range dialects() {
		for range 20 {
			if testing.Short() && k%16 != 0 {
				break
			}
			want, cells := make(rows, 2+rng.IntN(3)), [][]string{}
			cols, kinds := 1+rng.IntN(4), 4*(1+rng.IntN(3))
			for i := range want {
				cells = append(cells, nil)
				for range cols {
					v := values[rng.IntN(kinds)]
					want[i], cells[i] = append(want[i], complex(v, 0)), append(cells[i], fmt.Sprint(v))
				}
			}
			data, _ := d.save(cells)
			m, err := parse(data, "", nil)
			trials, refused = trials+1, refused+oneIf(err != nil)
			if err == nil && !same(m, want.matrix(), true) && !slices.ContainsFunc(m.Notes, func(n Note) bool { return n.Option != "" }) {
				t.Errorf("%v was read as %v from %q", want, entriesOf(m), data)
			}
			if err != nil && err.(*Error).Option == "" {
				t.Errorf("no option is named: %v from %q", err, data)
			}
		}
	}
	if refused > trials/20 {
		t.Errorf("%d of %d were refused", refused, trials)
	}
}

// One bad cell, anywhere and in any dialect, must never give a matrix, and a
// word must be reported at its place.
func TestOneBadCellIsAlwaysAnError(t *testing.T) {
	slips := []string{"abc", "1.5x", "l.5", "1..5", "NaN", "-Inf", "n/a", "#N/A", "#DIV/0!", "2-", "(2)", "１", "", "about 2"}
	// Narrow tables of integers leave the least evidence of their dialect.
	tables := [][][]string{sampleCells(), {{"15", "-2"}, {"3", "4000"}}, {{"7", "8"}, {"3", "4"}, {"5", "6"}}}
	for k, d := range dialects() {
		if testing.Short() && k%32 != 0 {
			continue
		}
		for n, table := range tables {
			rows, cols := len(table), len(table[0])
			for s, slip := range slips {
				for _, at := range [][2]int{{0, 0}, {0, cols - 1}, {(k + s) % rows, (k/3 + s) % cols}} {
					cell := &table[at[0]][at[1]]
					good := *cell
					*cell = slip
					data, lineOf := d.save(table)
					*cell = good
					m, err := parse(data, "", nil)
					if err == nil {
						t.Errorf("%q at %v was read as %v from\n%q", slip, at, entriesOf(m), data)
					} else if e := err.(*Error); n == 0 && s < 12 && (e.Line != lineOf[at[0]] || e.Column != at[1]+1+oneIf(d.labels)) {
						t.Errorf("%q at %v: %v from\n%q", slip, at, err, data)
					}
				}
			}
		}
		if t.Failed() {
			return
		}
	}
}

func TestNamesInEveryEncoding(t *testing.T) {
	for data, want := range map[string]string{
		"\x80 \x9f,b\n1.5,2\n":          "€ Ÿ",
		encode("𝜎,b\n1.5,2\n", "16le"):  "𝜎",
		"\"a \"\"b\"\", c\",d\n1.5,2\n": `a "b", c`,
	} {
		if m, err := parse(data, "", nil); err != nil || m.ColumnNames[0] != want {
			t.Errorf("%q: got %+v, %v, want the name %q", data, m, err, want)
		}
	}
}

func TestLongPreambleAndLongTable(t *testing.T) {
	data := strings.Repeat("Channel 1 gain: 2, offset 3\n", 200) + "x;y\n" + strings.Repeat("1,5;-2\n", 3000)
	readCase{label: "long", data: data, want: slices.Repeat(small[:1], 3000), note: "header on line 201"}.check(t)
}
