package matio

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"
)

var goodLiterals = []readCase{
	{label: "one line", data: "[1.5 -2; 3 4.25]", want: small, note: "-"},
	{label: "commas", data: "[1.5,-2;3, 4.25;];\n", want: small},
	{label: "script", data: "% data\nA = [ % first\n  1.5 ...\n −2\n  3 4.25 % last ]\n];\n", want: small},
	{label: "two variables", data: "X = [1 2];\nB=[1.5 -2; 3 4.25]\n", name: "B", want: small},
	{label: "signs", data: "[1 - 2i, 3; 1 -2i]", want: rows{{1 - 2i, 3}, {1, -2i}}},
	{label: "decimal commas", data: "[1,5 -2; 3 4,25]", want: small, opts: Options{Decimal: ','}},
	{label: "code fence", data: "```matlab\n[1.5 -2; 3 4.25]\n```\n", want: small},
}

var badLiterals = []badCase{
	{label: "ragged", data: "[1 2;\n 3]", want: "line 2, column 2|row 2 has 1 number"},
	{label: "unclosed", data: "[1 2; 3 4", want: "line 1, column 10|truncated"},
	{label: "transposed", data: "[1 2; 3 4]'", want: "column 11"},
	{label: "scaled", data: "A = [1 2; 3 4] * 2", want: "column 16"},
	{label: "two without names", data: "[1 2]\n[3 4]", want: "line 2"},
	{label: "subtraction", data: "[1 - 2]", want: "column 4"},
	{label: "range", data: "[1:3]", want: "not a number"},
	{label: "per cent", data: "[1 5%\n2 6%\n]", want: "column 4"},
	{label: "NaN", data: "[NaN 1]", want: "column 2|finite"},
	{label: "empty entry", data: "[1,,2]", want: "column 4|missing"},
	{label: "empty", data: "[]", want: "empty"},
	{label: "decimal commas", data: "[1,5 2,5]", want: "column 3|Decimal"},
	{label: "assigned twice", data: "X = [1]; X = [2];", name: "X", want: "2 variables"},
}

var goodJSON = []readCase{
	{label: "nested", data: "[[1.5,-2],[3,4.25]]", want: small, note: "-"},
	{label: "indented, with a mark", data: "\ufeff[\r\n [\r\n  1.5,\r\n  -2\r\n ],\r\n [\r\n  3,\r\n  425e-2\r\n ]\r\n]", want: small},
	{label: "vector", data: "[1, 2, 3]", want: rows{{1, 2, 3}}},
	{label: "indented vector", data: "[\n 1,\n 2\n]", want: rows{{1, 2}}, note: "as a row"},
	{label: "pairs", data: "[[[1,2],[3,-4]]]", want: rows{{1 + 2i, 3 - 4i}}, note: "[real, imaginary]"},
	{label: "strings", data: `[["1+2i", 3]]`, want: rows{{1 + 2i, 3}}},
	{label: "mask", data: "[[true,false]]", want: rows{{1, 0}}},
	{label: "object", data: `{"X": [[1]], "\u0042": [[1.5,-2],[3,4.25]], "note": "a ] \" }"}`, name: "B", want: small},
	{label: "only matrix", data: `{"rank": 2, "t": [{"a": [1]}], "names": ["1"], "none": [], "matrix": [[1.5,-2],[3,4.25]]}`, want: small},
	{label: "as NumPy prints", data: "[[ 1.5  -2.  ]\n [ 3.    4.25]]", want: small},
	{label: "as NumPy prints complex", data: "[[1.  +2.j 3.5-4.j]]", want: rows{{1 + 2i, 3.5 - 4i}}},
}

var badJSON = []badCase{
	{label: "ragged", data: "[[1,2],\n[3]]", want: "line 2|row 2 has 1 number"},
	{label: "empty row", data: "[[1],[]]", want: "row 2 has 0"},
	{label: "null", data: "[[1,null]]", want: "column 5|missing"},
	{label: "NaN", data: "[[1,NaN]]", want: "column 5|finite"},
	{label: "word", data: `[[1,"two"]]`, want: "column 5|not a number"},
	{label: "empty entry", data: "[[1,,2]]", want: "missing"},
	{label: "some commas", data: "[[1 234, 5]]", want: "comma"},
	{label: "three dimensions", data: "[[[1,2,3]]]", want: "more than two dimensions"},
	{label: "four dimensions", data: "[[[[1,2],[3,4]]]]", want: "more than two dimensions"},
	{label: "number beside a row", data: "[[1],2]", want: "a row in brackets"},
	{label: "wrong bracket", data: "[[1,2}]", want: "column 6"},
	{label: "after the end", data: "[[1]] [[2]]", want: "end of the file"},
	{label: "deep", data: strings.Repeat("[", 1000), want: "column 33|nested"},
	{label: "deep objects", data: strings.Repeat(`{"a":`, 1000), want: "nested"},
	{label: "missing member", data: `{"X": [[1]], "n": 3}`, name: "B", want: `no variable "B"|"X", "n" (not an array)`},
	{label: "which member", data: `{"X": [[1]], "B": [[1]]}`, want: `"X", "B"|name the one`},
	{label: "no members", data: `{}`, want: "nothing"},
	{label: "bad escape", data: `{"\x": [[1]]}`, want: "escape"},
}

func TestLiterals(t *testing.T) {
	checkAll(t, goodLiterals, badLiterals)
	checkCuts(t, "literal", "[1.5 -2; 3 4.25]", "")
}

func TestJSON(t *testing.T) {
	checkAll(t, goodJSON, badJSON)
	checkCuts(t, "object", `{"X": [[1.5, -2], [3, [4, 5]]], "s": "\"a\\"}`, "X")
}

func TestStringsAgreeWithEncodingJSON(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	pieces := []string{`\`, `\\`, `\"`, `\/`, `\b`, `\f`, `\n`, `\r`, `\t`, `\u`, `\ud835`, `\udF0E`, `\u0001`, `\u2028`, "00e9", "+", "é", "x"}
	for range 3000 {
		var s, want, back string
		for range rng.IntN(5) {
			s += pieces[rng.IntN(len(pieces))]
		}
		err := json.Unmarshal([]byte(`"`+s+`"`), &want)
		if err != nil && strings.Contains(s, `\\"`) { // a quote that ends the string
			continue
		}
		if got, ok := unescapeJSON(s); ok != (err == nil) || got != want {
			t.Fatalf("%s: got %q, %v, want %q, %v", s, got, ok, want, err)
		}
		if err := json.Unmarshal([]byte(quoteJSON(want)), &back); err != nil || back != want {
			t.Fatalf("%q came back as %q, %v", want, back, err)
		}
	}
}
