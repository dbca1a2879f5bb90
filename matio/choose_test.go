package matio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var (
	tall = rows{{1.5, -2}, {3, 4.25}, {0.5, 7}}
	ramp = rows{{1.5, 2}, {2, 7}, {2.5, 1}, {3, 8}, {3.5, 2}}
)

const computedRow = "1,2\n3,5\n2,9\n7,1\n4,4\n17,21\n"

var goodLogs = []readCase{
	{label: "time", data: "Time (s),x,y\n0.5,1.5,-2\n0.7,3,4.25\n1.5,0.5,7\n", kind: Measurements, want: tall, names: "x y", note: `column "Time (s)"`},
	{label: "time last", data: "x,y,t_ms\n1.5,-2,10\n3,4.25,20\n0.5,7,35\n", kind: Measurements, want: tall},
	{label: "time in a row", data: "time,0.1,0.2\nx,1.5,-2\ny,3,4.25\n", kind: Measurements, want: small, note: `row "time"`},
	{label: "time in a comment", data: "# t x y\n1 1.5 -2\n2 3 4.25\n3 0.5 7\n", kind: Measurements, want: tall, note: "index [Labels]"},
	{label: "cases", data: "Load case,x,y\n205,1.5,-2\n101,3,4.25\n", kind: Measurements, want: small},
	{label: "dates and times", data: "date,clock,x,y\n2024-01-31,12:00:00,1.5,-2\n2024-01-31,12:00:05,3,4.25\n", kind: Measurements, want: small, note: `"clock"`},
	{label: "time, unasked", data: "time,x\n1.5,-2\n3,4.25\n", want: small, note: `"time", as data, though it looks like a time, a case or an index [Labels]`},
	{label: "time, denied", data: "time,x\n1.5,-2\n3,4.25\n", kind: Measurements, opts: Options{Labels: No}, want: small},
	{label: "quantities", data: "reaction time,refractive index\n1.5,-2\n3,4.25\n0.5,7\n", kind: Measurements, want: tall},
	{label: "numbered samples", data: "Sample 1,Sample 2\n5,7\n3,9\n", kind: Measurements, want: rows{{5, 7}, {3, 9}}},
	{label: "equal steps", data: "1.5 2\n2 7\n2.5 1\n3 8\n3.5 2\n", kind: Measurements, want: ramp, note: "equal steps like a time or an index [Labels]"},
	{label: "a printed index", data: "    a     b\n7 1.5 -2.00\n2 3.0  4.25\n", want: small, names: "a b"},
	{label: "an index or a title", data: "a b\n7 1.5 -2\n2 3 4.25\n", want: rows{{7, 1.5, -2}, {2, 3, 4.25}}, note: "beside an index [Labels]"},
	{label: "summaries", data: "x,y,z\nA,1.5,-2\nB,3,4.25\n\nMean,2,1\nStd. Dev.,1,4\n", kind: Measurements, want: small, note: "2 summary rows"},
	{label: "pandas' summary", data: ",x,y\n0,1.5,-2\n1,3,4.25\nmin,1,1\n25%,1,1\n50%,1,1\n75%,1,1\nmax,1,1\n", kind: Measurements, want: small},
	{label: "summaries, unasked", data: "A,1.5,-2\nStd,3,4.25\n", want: small, note: "[Summary]"},
	{label: "summaries, denied", data: "A,1.5,-2\nMean,3,4.25\n", kind: Measurements, opts: Options{Summary: No}, want: small},
	{label: "a total within", data: "A,1.5,-2\nTotal,3,4.25\nB,0.5,7\n", kind: Measurements, want: tall, note: "[Summary]"},
	{label: "a sum without a label", data: computedRow, kind: Measurements, want: rows{{1, 2}, {3, 5}, {2, 9}, {7, 1}, {4, 4}, {17, 21}}, note: "[Summary]"},
	{label: "a sum, skipped", data: computedRow, kind: Measurements, opts: Options{Summary: Yes}, want: rows{{1, 2}, {3, 5}, {2, 9}, {7, 1}, {4, 4}}},
	{label: "units", data: "x,y\nkN·m,m/s^2\n1.5,-2\n3,4.25\n", want: small, names: "x y", note: "units on line 2"},
	{label: "units of nothing", data: "x,y\n[-],[-]\n1.5,-2\n3,4.25\n", want: small, names: "x y"},
	{label: "unknown units", data: "x,y\nfurlong,furlong\n1.5,-2\n3,4.25\n", want: small, names: "x y"},
	{label: "a title is no header", data: "Test matrix\nx y\n1.5 -2\n3 4.25\n", want: small, names: "x y"},
	{label: "notes below", data: "1.5,-2\n3,4.25\n\nMeasured in May 2024 by the lab\nSource: rig 2\n", want: small, note: "from line 4"},
	{label: "Markdown", data: "| x | y |\n|--:|:-:|\n| 1.5 | -2 |\n| 3 | 4.25 |\n", want: small, names: "x y"},
	{label: "a drawn grid", data: "+---+---+\n| x | y |\n+===+===+\n| 1.5 | -2 |\n+---+---+\n| 3 | 4.25 |\n+---+---+\n", want: small},
	{label: "Cyrillic", data: "\xd1\xe8\xeb\xe0,\xc3\xe0\xe7\n1.5,-2\n3,4.25\n", want: small, names: "Сила Газ", note: "guessed the encoding Windows-1251"},
}

var badLogs = []badCase{
	{label: "a total, unasked", data: "a,1\nb,2\nTotal,3\n", want: "Options.Labels and Options.Summary"},
	{label: "a last row without values", data: ",x,y\na,1,2\nb,3,4\nSample 12\n", want: "line 4"},
	{label: "a second table", data: "1,2\n3,4\n\nSecond run of the day\n5,6\n", want: "line 4"},
	{label: "wrapped by R", data: "  a b\nr 1 2\ns 3 4\n  c\nr 5\ns 6\n", want: "line 4|console|write.csv"},
	{label: "wrapped by Octave", data: "Columns 1 and 2:\n\n 1 2\n\nColumn 3:\n\n 3\n", want: "line 5|console|save("},
	{label: "scaled by MATLAB", data: "1.0e+03 *\n\n1.5 2.5\n", want: "console|scale factor"},
}

const logFile = "Rig 2\n\nwhen,Fx [N],note,Fy [N],spare\n2024-01-31,1.5,\"a, b\",-2,\n2024-02-01,3,,4.25,NA\n2024-02-02,,bad,5,1\n"

var goodChoices = []readCase{
	{label: "by name", data: logFile, columns: "fx, Fy [N]", opts: Options{DropGaps: true}, want: small, note: "dropped 1 row with a gap, of 3; the first is row 3"},
	{label: "by number, reordered", data: logFile, columns: "4,2", opts: Options{DropGaps: true}, want: rows{{-2, 1.5}, {4.25, 3}}, names: "Fy [N] Fx [N]"},
	{label: "a gap elsewhere", data: logFile, columns: "Fy", want: rows{{-2}, {4.25}, {5}}},
	{label: "an empty first row", data: "when,x,y\n2024-01-30,NA,NA\n2024-01-31,1.5,-2\n2024-02-01,3,4.25\n", columns: "x:y", opts: Options{DropGaps: true}, want: small, note: "row 1"},
	{label: "a last row cut short", data: "x,y,z\n1.5,-2,1\n3,4.25,1\n5,6", columns: "x:y", opts: Options{DropGaps: true}, want: small},
	{label: "numbers for names", data: ",0,1,2\n0,1.5,-2,9\n1,3,4.25,9\n", columns: "0:1", want: small},
	{label: "positions among them", data: ",0,1,2\n0,1.5,-2,9\n1,3,4.25,9\n", columns: "@2:@3", want: small},
	{label: "R's index", data: "x y\n\"1\" 1.5 -2\n\"2\" 3 4.25\n", columns: "x,y", want: small},
	{label: "marks in other columns", data: "v;x;y\n1.2;1,5;-2\n1.3;3;4,25\n", columns: "x,y", want: small},
	{label: "a hash after a tab", data: "x\ttag\ty\n1.5\ta\t-2\n3\t#1\t4.25\n", columns: "x,y", want: small},
	{label: "a total", data: "t,x,y\n0,1.5,-2\n1,3,4.25\nTotal,4.5,2.25\n", columns: "x,y", want: small, note: "summary row"},
	{label: "time by number", data: "time,x\n1.5,-2\n3,4.25\n", columns: "1:2", want: small, note: "[Columns]"},
	{label: "an array", data: npyFile("'<f8'", "False", "(2, 3)", pack(le, math.NaN(), 1.5, -2, 0, 3, 4.25)), columns: "2:3", want: small},
}

var badChoices = []badCase{
	{label: "a gap", data: logFile, columns: "Fx", want: `line 6, column 2|"Fx [N]"|row 3|DropGaps`},
	{label: "a gap in an array", data: "[[1, null]]", columns: "2", want: "row 1, column 2|DropGaps"},
	{label: "text", data: logFile, columns: "Fx:Fy", opts: Options{DropGaps: true}, want: `line 4, column 3|"note"|not a number`},
	{label: "nothing left", data: "x,y\n1,\n,2\n", columns: "x,y", opts: Options{DropGaps: true}, want: "every row"},
	{label: "no such name", data: logFile, columns: "Fz", want: `no column "Fz"|"when", "Fx [N]"`},
	{label: "no such number", data: logFile, columns: "0", want: "5 columns, counted from 1"},
	{label: "no header", data: "1.5,2\n", columns: "x", want: "no header"},
	{label: "backwards", data: logFile, columns: "Fy:Fx", want: "backwards"},
	{label: "twice", data: logFile, columns: "2,Fx", want: "twice"},
	{label: "an open range", data: logFile, columns: "Fx:", want: "empty item"},
	{label: "one name twice", data: "x,x\n1.5,2\n", columns: "x", want: "both named"},
	{label: "a long row", data: "x,note,y\n1,a,2\n3,b,7,4\n", columns: "y", want: "line 3, column 4|more cells"},
	{label: "a lost cell", data: "x y z\n1 2 3\n4 6\n", columns: "y", want: "line 3|2 cells"},
	{label: "a name short", data: "x,y\n1.5,2,ok\n", columns: "x", want: "one name short|Labels"},
}

func TestLogs(t *testing.T)    { checkAll(t, goodLogs, badLogs) }
func TestChoices(t *testing.T) { checkAll(t, goodChoices, badChoices) }

func TestColumns(t *testing.T) {
	f, err := Read(strings.NewReader("time,who,x\n0.1,a,5\n0.2,7,NA\n0.3,b,2\n"), nil)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := f.Columns(""); !slices.Equal(got, []Column{{"time", true, true}, {"who", false, false}, {"x", true, false}}) {
		t.Errorf("got %v, %v", got, err)
	}
	if parts, err := f.Select("", "time", "time"); err != nil || parts[0].hasNote(optionColumns) || !parts[1].hasNote(optionColumns) {
		t.Errorf("a column in both lists: got %+v, %v", parts, err)
	}
}

// Whatever stands in the other columns, the chosen ones come whole and in place.
func TestChosenColumnsInEveryDialect(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	others := []string{"ok", "NA", "2024-01-31", "12", "v2", "n/a", "Müller"}
	for k, d := range dialects() {
		if !d.header || testing.Short() && k%16 != 0 {
			continue
		}
		var want rows
		var cells [][]string
		for range 4 {
			x, y := float64(2*rng.IntN(99)-99)/20, float64(2*rng.IntN(99)+1)/20
			want = append(want, []complex128{complex(y, 0), complex(x, 0)})
			cells = append(cells, []string{fmt.Sprint(x), others[rng.IntN(len(others))], fmt.Sprint(y), others[rng.IntN(len(others))]})
		}
		data, _ := d.save(cells)
		if m, err := parseAs(data, "", nil, anyKind, "Fz,Fx"); err != nil || !same(m, want.matrix(), true) {
			t.Errorf("%+v: %v, %v from\n%q", d, m, err, data)
			return
		}
	}
}
