package matio

import (
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"testing"
)

func gzipped(data string) string {
	var b strings.Builder
	z, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	io.WriteString(z, data)
	z.Close()
	return b.String()
}

var goodGzip = []readCase{
	{label: "text", data: gzipped("1.5,-2\n3,4.25\n"), want: small, note: "-"},
	{label: "two members", data: gzipped("1.5,-2\n") + gzipped("3,4.25\n"), want: small},
	{label: "binary", data: gzipped(smallNPY), want: small},
}

var badGzip = []badCase{
	{label: "twice", data: gzipped(gzipped("1")), want: "compressed twice"},
	{label: "R", data: gzipped("X\n\x00\x00\x00\x03"), want: "write.csv"},
	{label: "balloons", data: gzipped(strings.Repeat("1\n", 1<<12)), opts: Options{MaxBytes: 1 << 10}, want: "unpacked|MaxBytes"},
}

func TestGzip(t *testing.T) {
	checkAll(t, goodGzip, badGzip)
	checkCuts(t, "gzip", goodGzip[0].data, "")
}

var goodRecords = []readCase{
	{label: "records", data: `[{"x":1.5,"y":-2},{"y":4.25,"x":3}]`, want: small, names: "x y"},
	{label: "lines", data: "{\"x\":1.5,\"y\":-2}\n{\"x\":3,\"y\":4.25}\n", want: small, names: "x y"},
	{label: "columns", data: `{"x":{"0":1.5,"1":3},"y":{"1":4.25,"0":-2}}`, want: small, names: "x y", note: "-"},
	{label: "index", data: `{"0":{"x":1.5,"y":-2},"1":{"x":3,"y":4.25}}`, want: small, names: "x y"},
	{label: "columns or index", data: `{"x":{"a":1.5,"b":3},"y":{"a":-2,"b":4.25}}`, want: small, note: "outer keys"},
	{label: "split", data: `{"columns":[0,1],"index":[5,6],"data":[[1.5,-2],[3,4.25]]}`, want: small, names: "0 1"},
	{label: "split, by its member", data: `{"columns":["x","y"],"data":[[1.5,-2],[3,4.25]]}`, name: "data", want: small},
	{label: "table", data: `{"schema":{"fields":[],"primaryKey":["k"]},"data":[{"k":9,"x":1.5,"y":-2},{"k":4,"x":3,"y":4.25}]}`, want: small},
	{label: "chosen", data: `[{"x":1.5,"s":"a\tb","y":-2},{"x":1},{"x":3,"o":[1],"y":4.25}]`, columns: "x,y", opts: Options{DropGaps: true}, want: small},
	{label: "a triangle", data: `{"a":{"a":2e5,"b":-1e5},"b":{"a":null,"b":2e5}}`, kind: Symmetric, want: spring},
	{label: "numbers in quotes", data: `{"X":[["1.5","-2"],["3","4.25"]]}`, want: small},
	{label: "labels in quotes", data: `{"ids":[["1","2"]],"X":[[1.5,-2],[3,4.25]]}`, want: small},
	{label: "as NumPy shows it", data: "array([[ 1.5 , -2.  ],\n       [ 3.  ,  4.25]], shape=(2, 2), dtype=float32)\n", want: small},
}

var badRecords = []badCase{
	{label: "null", data: `[{"x":1,"y":2},{"x":3,"y":null}]`, want: "row 2, column 2|missing"},
	{label: "a key twice", data: `[{"x":1,"x":2}]`, want: "twice"},
	{label: "a number among records", data: `[{"x":1},2]`, want: "column 10"},
	{label: "an open call", data: "array([[1]]", want: "closing )"},
}

func TestRecords(t *testing.T) {
	checkAll(t, goodRecords, badRecords)
	var b strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&b, `{"k%d":1}`+"\n", i)
	}
	badCase{label: "no key in common", data: b.String(), want: "too few of their keys"}.check(t)
}

func mat4File(order binary.ByteOrder, kind, rows, cols, imaginary int32, name, data string) string {
	if order == be {
		kind += 1000
	}
	return pack(order, kind, rows, cols, imaginary, int32(len(name)+1)) + name + "\x00" + data
}

func mat4Cases(order binary.ByteOrder) ([]readCase, []badCase) {
	x := mat4File(order, 0, 2, 2, 0, "X", pack(order, 1.5, 3, -2, 4.25))
	return []readCase{
			{label: "doubles", data: x, want: small, note: "-"},
			{label: "after text", data: mat4File(order, 51, 1, 2, 0, "s", "hi") + x, want: small},
			{label: "complex int16", data: mat4File(order, 30, 1, 2, 1, "z", pack[int16](order, -1, 2, 3, 4)), want: rows{{-1 + 3i, 2 + 4i}}},
			{label: "single", data: mat4File(order, 10, 1, 1, 0, "f", pack[float32](order, -1.5)), want: rows{{-1.5}}},
			{label: "sparse", data: mat4File(order, 2, 3, 3, 0, "S", pack(order, 2.0, 1, 2, 1, 3, 3, 6, 5, 0)), want: sparseRows},
			{label: "sparse complex", data: mat4File(order, 2, 2, 4, 0, "S", pack(order, 1.0, 1, 2, 2, 5, 0, 6, 0)), want: rows{{0, 5 + 6i}}},
		}, []badCase{
			{label: "a huge claim", data: mat4File(order, 0, 1<<31-1, 1<<31-1, 1, "X", ""), want: "truncated"},
			{label: "a huge sparse shape", data: mat4File(order, 2, 1, 3, 0, "S", pack(order, 1e9, 1e9, 0)), want: "limit"},
			{label: "sparse index", data: mat4File(order, 2, 2, 3, 0, "S", pack(order, 2.0, 1, 1, 1, 5, 0)), want: "outside"},
			{label: "more data", data: x + "junk", want: "variable 2"},
		}
}

func (b matBuilder) structure(name string, elements int32, fields []string, members ...string) string {
	var names string
	for _, field := range fields {
		names += field + strings.Repeat("\x00", 32-len(field))
	}
	return b.variable(name, 2, []int32{1, elements}, b.ints(32), b.element(1, names), strings.Join(members, ""))
}

func structCases(order binary.ByteOrder) ([]readCase, []badCase) {
	b := matBuilder{order}
	x, seven := b.variable("", 6, []int32{2, 2}, b.doubles(1.5, 3, -2, 4.25)), b.variable("", 6, []int32{1, 1}, b.doubles(7))
	s := b.structure("s", 1, []string{"none", "note", "in", "B"}, b.element(14, ""), b.variable("", 4, []int32{1, 1}, b.element(16, "a")),
		b.structure("", 2, []string{"X"}, seven, x), x)
	deep, packed := x, b.compress(s)
	for range maxDepth {
		deep = b.structure("", 1, []string{"a"}, deep)
	}
	return []readCase{
			{label: "a member", data: b.file(s), name: "s.B", want: small},
			{label: "by its last name", data: b.file(packed), name: "B", want: small},
			{label: "in an array of structs", data: b.file(packed), name: "s.in(2).X", want: small},
			{label: "a variable comes first", data: b.file(s, b.variable("B", 6, []int32{1, 1}, b.doubles(7))), want: rows{{7}}},
		}, []badCase{
			{label: "which", data: b.file(s), want: `"s.none" (empty), "s.note" (text), "s.in" (a struct), "s.in(1).X"`},
			{label: "two of a last name", data: b.file(s), name: "X", want: "2 variables"},
			{label: "deep", data: b.file(b.structure("s", 1, []string{"a"}, deep)), want: "nested more than 32"},
			{label: "many", data: b.file(b.structure("s", 1<<30, []string{"a"})), want: "10000 members"},
			{label: "checksum", data: b.file(packed[:len(packed)-1] + string([]byte{^packed[len(packed)-1]})), name: "s.B", want: "checksum"},
			{label: "balloons", data: b.file(b.compress(b.structure("s", 1, []string{"a"}, b.variable("", 9, []int32{1, 4096}, b.element(2, strings.Repeat("1", 4096)))))),
				opts: Options{MaxBytes: 1 << 10}, want: "unpacked"},
		}
}

func TestLevel4AndStructs(t *testing.T) {
	for _, order := range []binary.ByteOrder{le, be} {
		for _, cases := range []func(binary.ByteOrder) ([]readCase, []badCase){mat4Cases, structCases} {
			good, bad := cases(order)
			checkAll(t, good, bad)
			checkCuts(t, good[0].label, good[0].data, cmp.Or(good[0].name, "X"))
		}
	}
}

// Three symmetric matrices of 2×2, and the first two.
var threeStacked, twoStacked = rows{{1, 2}, {2, 3}, {4, 5}, {5, 6}, {7, 8}, {8, 9}}, rows{{1, 2}, {2, 3}, {4, 5}, {5, 6}}

const byMatrix, byEntry = "\x01\x02\x02\x03\x04\x05\x05\x06\x07\x08\x08\x09", "\x01\x04\x07\x02\x05\x08\x02\x05\x08\x03\x06\x09"

var goodStacks = []readCase{
	{label: "q first", data: npyFile("'|u1'", "False", "(3, 2, 2)", byMatrix), kind: Basis, want: threeStacked, note: "first index"},
	{label: "q first, by columns", data: npyFile("'|u1'", "True", "(3, 2, 2)", byEntry), kind: Basis, want: threeStacked},
	{label: "q last", data: npyFile("'|u1'", "False", "(2, 2, 3)", byEntry), kind: Basis, want: threeStacked, note: "last index"},
	{label: "MATLAB's pages", data: matBuilder{le}.file(matBuilder{le}.variable("E", 6, []int32{2, 2, 3}, matBuilder{le}.element(2, byMatrix))), kind: Basis, want: threeStacked},
	{label: "a cube, by its symmetry", data: block("E", "matrix", "# ndims: 3| 2 2 2| 1| 2| 2| 3| 4| 5| 5| 6"), kind: Basis, want: twoStacked},
	{label: "JSON", data: "[[[1,2],[2,3]],[[4,5],[5,6]]]", kind: Basis, want: twoStacked},
	{label: "not symmetric", data: "[[[1,2],[3,4]]]", kind: Basis, want: rows{{1, 2}, {3, 4}}},
	{label: "already stacked", data: "1 2\n2 3\n4 5\n5 6\n", kind: Basis, want: twoStacked},
}

var badStacks = []badCase{
	{label: "no square", data: npyFile("'|u1'", "False", "(2, 3, 2)", byMatrix), kind: Basis, want: "2×3×2|q×n×n"},
	{label: "uneven", data: "[[[1,2],[2,3]],[[4,5]]]", kind: Basis, want: "matrix 2"},
	{label: "a huge claim", data: npyFile("'|u1'", "False", "(4294967296, 4294967296, 1)", ""), kind: Basis, want: "limit"},
}

func TestStacks(t *testing.T) { checkAll(t, goodStacks, badStacks) }
