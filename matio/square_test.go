package matio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	nan     = complex(math.NaN(), 0)
	unit    = rows{{1, 0.8, -0.6}, {0.8, 1, 0.7}, {-0.6, 0.7, 1}}
	partial = rows{{1, 0.8, nan}, {0.8, 1, 0.7}, {nan, 0.7, 1}}
	spring  = rows{{2e5, -1e5}, {-1e5, 2e5}}
)

const springTriplets = "1 1 2.0e5\n2 1 -1.0e5\n2 2 2.0e5\n"

var goodSquares = []readCase{
	{label: "ragged lower", data: "1\n0.8 1\n-0.6 0.7 1\n", kind: Symmetric, want: unit, note: "mirrored the lower"},
	{label: "ragged upper", data: "a b c\na 1 0.8 -0.6\nb 1 0.7\nc 1\n", kind: Symmetric, want: unit, note: "mirrored the upper"},
	{label: "no diagonal", data: ",a,b,c\na,—\nb,.8,—\nc,-.6,.7,—\n", kind: Correlation, want: unit, note: "took 1 for 3"},
	{label: "no diagonal, no labels", data: "a,b,c\n,,\n.8,,\n-.6,.7,\n", kind: Correlation, want: unit},
	{label: "as a paper prints it", data: "Table 2\nVariable;1;2;3\n1. Age;1\n2. Pay;,80**;1\n3. Rank;(,60)*;,70**;1\nMean;3;4;5\nSD;1;2;1\nNote. N = 74.\n* p < .05\n",
		kind: Correlation, want: unit, note: `2 summary rows ("Mean", "SD") [Summary]`},
	{label: "Stata", data: "(obs=9)\n\n   |  a  b  c\n---+---------\n a |  1\n b |  0.8  1\n c |  -0.6  0.7  1\n", kind: Covariance, want: unit, names: "a b c"},
	{label: "a row of totals", data: ",a,b,c\na,1,,\nb,0.8,1,\nc,-0.6,0.7,1\nTotal,1.2,1.7,1\n", kind: Symmetric, want: unit},
	{label: "a row of units", data: ",a,b,c\n,-,-,-\na,1,,\nb,0.8,1,\nc,-0.6,0.7,1\n", kind: Symmetric, want: unit, note: "units on line 2"},
	{label: "Hermitian", data: "2\n1+2i,3\n", kind: Symmetric, want: rows{{2, 1 - 2i}, {1 + 2i, 3}}},
	{label: "a triangle on request", data: "1\n0.8 1\n-0.6 0.7 1\n", opts: Options{Triangle: Yes}, want: unit},
	{label: "zeros stay", data: "1,0\n0.5,1\n", kind: Symmetric, want: rows{{1, 0}, {0.5, 1}}, note: "-"},
	{label: "zeros on request", data: "1,0\n0.5,1\n", kind: Symmetric, opts: Options{Triangle: Yes}, want: rows{{1, 0.5}, {0.5, 1}}},
	{label: "free entries", data: "1,0.8,NA\n0.8,1,0.7\n,,1\n", kind: Covariance, want: partial, note: "1 pair"},
	{label: "free entries in JSON", data: "[[1,0.8,null],[0.8,1,0.7],[null,null,1]]", kind: Covariance, want: partial},
	{label: "free entries in Octave", data: block("C", "matrix", "# rows: 3|# columns: 3| 1 0.8 NA| 0.8 1 0.7| NaN 0.7 1"), kind: Covariance, want: partial},
	{label: "a triangle in .npy", data: npyFile("'<f8'", "False", "(2, 2)", pack(le, 2e5, math.NaN(), -1e5, 2e5)), kind: Symmetric, want: spring},
	{label: "known, with empty rows", data: ",,\n,5,\n,,\n", kind: Known, want: rows{{nan, nan, nan}, {nan, 5, nan}, {nan, nan, nan}}},
	{label: "known, one corner", data: "1,\n,\n", kind: Known, want: rows{{1, nan}, {nan, nan}}},
	{label: "known, on one side", data: ",a,b\na,,\nb,2,\n", kind: Known, want: rows{{nan, nan}, {2, nan}}, names: "a b"},
	{label: "known, off the diagonal", data: ",1,2\n1,,3\n2,3,\n", kind: Known, want: rows{{nan, 1, 2}, {1, nan, 3}, {2, 3, nan}}},
	{label: "numbers for names", data: "tenor,0.5,2,10\n0.5,1,0.8,-0.6\n2.0,0.8,1,0.7\n10,-0.6,0.7,1\n", want: unit, names: "0.5 2 10"},
	{label: "tickers for names", data: "Ticker,7203,6758\n7203,2e5,-1e5\n6758,-1e5,2e5\n", want: spring},
	{label: "tenors for names", data: "Tenor\t3M\t1Y\n3M\t2e5\t-1e5\n1Y\t-1e5\t2e5\n", want: spring, names: "3M 1Y"},
	{label: "pandas' numbers", data: "0,1\n2e5,-1e5\n-1e5,2e5\n", kind: Symmetric, want: spring},
	{label: "percentages", data: "100%,(35.1 %)\n-35.1%,1\n", kind: Symmetric, want: rows{{1, -0.351}, {-0.351, 1}}, note: "percentages"},
	{label: "not square", data: "1 2.5 3\n", kind: Symmetric, want: rows{{1, 2.5, 3}}},
	{label: "triplets, unasked", data: springTriplets, want: rows{{1, 1, 2e5}, {2, 1, -1e5}, {2, 2, 2e5}}, note: "[Triplets]"},
	{label: "triplets", data: springTriplets, opts: Options{Triplets: Yes}, want: spring, note: "lower triangle [Triangle]"},
	{label: "triplets with sizes", data: "2 2 3\n" + springTriplets, kind: Symmetric, want: spring},
	{label: "triplets from 0", data: "i,j,v\n0,1,5\n1,2,6\n0,1,1\n", opts: Options{Triplets: Yes}, want: rows{{0, 6, 0}, {0, 0, 6}}},
	{label: "known triplets", data: "2 1 5\n", opts: Options{Triplets: Yes}, kind: Known, want: rows{{nan, nan}, {5, nan}}},
}

var badSquares = []badCase{
	{label: "a triangle, unasked", data: "1\n0.8 1\n-0.6 0.7 1\n", want: "one triangle|Options.Triangle"},
	{label: "a triangle, denied", data: "1\n0.8 1\n", kind: Covariance, opts: Options{Triangle: No}, want: "row 1, column 2 is missing"},
	{label: "missing on both sides", data: "1,NA\nNA,1\n", kind: Symmetric, want: "row 1, column 2|mirror image"},
	{label: "a gap, and no symmetry", data: "1,2,5\n,1,0.9\n,0.8,1\n", kind: Covariance, want: "not symmetric|Triangle"},
	{label: "a missing variance", data: "1,0.5\n0.5,NA\n", kind: Covariance, want: "row 2, column 2|diagonal"},
	{label: "infinity is no gap", data: "1,inf\n0.5,1\n", kind: Covariance, want: "line 1, column 2|finite"},
	{label: "a narrow column is no gap", data: "1,####\n0.5,1\n", kind: Covariance, want: "line 1, column 2"},
	{label: "cut short", data: "1,0.8,0.6\n0.8,1,0.7\n0.6,0.7", kind: Correlation, want: "line 3|neither square"},
	{label: "a column lost", data: ",a,b\na,1,\nb,0.8,1\nc,0.6,0.7\n", kind: Correlation, want: "line 2"},
	{label: "a row lost", data: "a,b,c,d\n,1,2,3\n,,4,5\n,,,6\n", kind: Correlation, want: "line 2"},
	{label: "shifted names", data: ",a,b\nb,0.8,\nc,0.6,0.7\n", kind: Correlation, want: `"b" is row 1 but column 2`},
	{label: "reliabilities", data: ",a,b\na,(.85),\nb,.3,(.9)\n", kind: Correlation, want: "line 2, column 2|reliability"},
	{label: "some percentages", data: "100,35%\n35%,100\n", kind: Symmetric, want: `"100" has no %`},
	{label: "a first entry missing", data: ",100,0\n100,2000,50\n0,50,1500\n", want: "line 1, column 1"},
	{label: "names or known entries", data: ",1,2\n1,5,3\n2,3,4\n", kind: Known, want: "may be names|Header"},
	{label: "two questions", data: "t\tx\n1\t1,500\n2\t3,500\n3\t5,500\n", want: "thousands|and then|index|Options.Decimal and Options.Labels"},
}

func TestSquares(t *testing.T) { checkAll(t, goodSquares, badSquares) }

// Either triangle, with any mark for a gap and in any dialect, gives the matrix.
func TestEveryTriangleGivesItsMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for k, d := range dialects() {
		if testing.Short() && k%16 != 0 {
			continue
		}
		n, isUpper := 3+rng.IntN(2), rng.IntN(2) == 0
		mark := []string{"NA", "nan", "#N/A", "", "ragged"}[rng.IntN(5)]
		if mark == "" && d.delimiter == " " {
			mark = "NaN"
		}
		want, cells := size{rows: int64(n), cols: int64(n)}.zeros(), make([][]string, n)
		for i := range n {
			for j := range i + 1 {
				v := complex(float64(2*rng.IntN(99)-99)/20, 0)
				want.set(i, j, v)
				want.set(j, i, v)
			}
		}
		for i := range n {
			for j := range n {
				if i == j || j > i == isUpper {
					cells[i] = append(cells[i], fmt.Sprint(want.Real.At(i, j)))
				} else if mark != "ragged" {
					cells[i] = append(cells[i], mark)
				}
			}
		}
		if d.header && len(cells[0]) < n { // save names as many columns as the first row has
			cells[0] = append(cells[0], make([]string, n-1)...)
		}
		data, _ := d.save(cells)
		if m, err := parseAs(data, "", nil, Symmetric, ""); err != nil || !same(m, want, true) {
			t.Errorf("%v, %v from\n%s", m, err, strings.ReplaceAll(data, "\r", "\n"))
			return
		}
	}
}
