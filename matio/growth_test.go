package matio

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// A growthCase makes a file of about the given number of entries.
type growthCase struct {
	name    string
	make    func(entries int) string
	kind    Kind
	columns string
}

func growthCases() []growthCase {
	const width = 10
	rng := rand.New(rand.NewPCG(1, 1))
	number := func() string { return fmt.Sprintf("%.6f", rng.NormFloat64()) }
	join := func(n int, separator string, item func(k int) string) string {
		var b strings.Builder
		for k := range n {
			b.WriteString(separator[:min(k, 1)*len(separator)] + item(k))
		}
		return b.String()
	}
	doubles := func(n int) string {
		values := make([]float64, n)
		for i := range values {
			values[i] = rng.NormFloat64()
		}
		return pack(le, values...)
	}
	plain := func(int) string { return number() }
	keyed := func(n int) string {
		return "{" + join(n, ",", func(j int) string { return fmt.Sprintf(`"c%d":%s`, j, number()) }) + "}"
	}
	log := func(n int) string {
		return "time,note," + join(width, ",", func(j int) string { return fmt.Sprint("c", j) }) + "\n" +
			join(n/width, "\n", func(i int) string { return fmt.Sprint(i, ",ok,", join(width, ",", plain)) })
	}
	b := matBuilder{le}
	return []growthCase{
		{name: "columns", make: log, columns: "c0:c9"},
		{name: "gzip", make: func(n int) string { return gzipped(log(n)) }, columns: "c0:c9"},
		{name: "triangle", kind: Symmetric, make: func(n int) string {
			return join(int(math.Sqrt(float64(2*n))), "\n", func(i int) string { return join(i+1, ",", plain) })
		}},
		{name: "triplets", kind: Symmetric, make: func(n int) string {
			side := int(math.Sqrt(float64(n)))
			return join(side*side, "\n", func(k int) string { return fmt.Sprint(k/side+1, " ", k%side+1, " ", number()) })
		}},
		{name: "xlsx", make: func(n int) string {
			return workbookFile(join(n/width, "", func(i int) string {
				return "<row>" + join(width, "", func(j int) string { return fmt.Sprintf(`<c r="%c%d"><v>%s</v></c>`, 'A'+j, i+1, number()) }) + "</row>"
			}))
		}},
		{name: "json-records", make: func(n int) string { return "[" + join(n/width, ",", func(int) string { return keyed(width) }) + "]" }},
		{name: "json-columns", make: func(n int) string {
			return "{" + join(width, ",", func(j int) string { return fmt.Sprintf(`"x%d":%s`, j, keyed(n/width)) }) + "}"
		}},
		{name: "json-split", make: func(n int) string {
			return `{"columns":[0,1,2,3,4,5,6,7,8,9],"data":[` + join(n/width, ",", func(int) string { return "[" + join(width, ",", plain) + "]" }) + "]}"
		}},
		{name: "mat-level4", make: func(n int) string { return mat4File(le, 0, int32(n/width), width, 0, "X", doubles(n)) }},
		{name: "mat-struct", make: func(n int) string {
			return b.file(b.compress(b.structure("s", 1, []string{"X"}, b.variable("", 6, []int32{int32(n / width), width}, b.element(9, doubles(n))))))
		}},
		{name: "npy-3d", kind: Basis, make: func(n int) string { return npyFile("'<f8'", "False", fmt.Sprintf("(%d, 10, 10)", n/100), doubles(n)) }},
	}
}

func (c growthCase) read(t testing.TB, data string) {
	if _, err := parseAs(data, "", nil, c.kind, c.columns); err != nil {
		t.Fatal(c.name, err)
	}
}

// BenchmarkGrowth reads each format at one size and at ten times that.
func BenchmarkGrowth(b *testing.B) {
	for _, c := range growthCases() {
		for _, entries := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", c.name, entries), func(b *testing.B) {
				data := c.make(entries)
				b.ReportAllocs()
				for b.Loop() {
					c.read(b, data)
				}
			})
		}
	}
}

func TestMemoryGrowsLinearly(t *testing.T) {
	if testing.Short() {
		t.Skip("builds large files")
	}
	// A buffer that doubles may be up to twice as large at one size as at another.
	const entries, slack = 3000, 2
	for _, c := range growthCases() {
		small, large := c.make(entries), c.make(10*entries)
		a, b := allocatedBy(func() { c.read(t, small) }), allocatedBy(func() { c.read(t, large) })
		if b > 10*slack*a {
			t.Errorf("%s: %d bytes, and %d at ten times the size", c.name, a, b)
		}
	}
}
