package report

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{
		0: "0", 1.2345e-7: "1.2e-7", 0.0012345: "0.00123", -1.2345: "-1.23", 12.345: "12.3", 12345.6: "12346", 4.57e6: "4.6e6",
		math.Inf(1): "", math.NaN(): "",
	} {
		if got := Number("", v).Text; got != want {
			t.Errorf("%g: got %q, want %q", v, got, want)
		}
	}
}

func sample(label string) *Section {
	s := &Section{Name: "e1", Title: "One"}
	for i, quoted := range []float64{2, math.NaN()} {
		s.Table("Two Rows", "Errors").Add(Text("problem", label), Fixed("error %", float64(i)+0.125, 1),
			Number("error %", quoted).Quote(), Number("absent", math.NaN()))
	}
	return s
}

func TestText(t *testing.T) {
	long := strings.Repeat("x", lineWidth)
	for label, want := range map[string]string{
		"6×6": "" +
			"                quoted\n" +
			"         error   error\n" +
			"problem      %       %\n" +
			"-------  -----  ------\n" +
			"6×6        0.1    2.00\n" +
			"           1.1       –\n",
		long: "  -----  ------\n" + long + "\n    0.1    2.00\n    1.1       –\n",
	} {
		var out strings.Builder
		if err := sample(label).WriteText(&out); err != nil || !strings.HasSuffix(out.String(), want) {
			t.Errorf("got %v and\n%s\nwant\n%s", err, out.String(), want)
		}
	}
}

func TestSave(t *testing.T) {
	s, dir := sample(`<"a,b">`), t.TempDir()
	if err := (&Report{Sections: []*Section{s}}).Save(dir, s); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"e1-two-rows.csv": "problem,error_percent,quoted_error_percent,absent\n" + `"<""a,b"">",0.125,2,` + "\n",
		"results.json":    `{"problem":"\u003c\"a,b\"\u003e","error_percent":1.125,"quoted_error_percent":null,"absent":null}`,
		"index.html":      `&lt;&#34;a,b&#34;&gt;</td><td class="number">0.1</td><td class="number quoted">2.00</td></tr>`,
	} {
		if got, err := os.ReadFile(filepath.Join(dir, name)); !strings.Contains(string(got), want) {
			t.Errorf("%s: got %v and\n%s\nwant\n%s", name, err, got, want)
		}
	}
}

func TestAgreement(t *testing.T) {
	s, dir := &Section{Name: "e1", Title: "One", Source: "A paper", Caveat: "It is inferred."}, t.TempDir()
	for _, ours := range []float64{0, 1, 2, 3, math.NaN()} {
		s.Table("", "").Add(Text("word", agrees), Verdict("near", ours, 1, 2), Verdict("never tried", ours, math.NaN(), 2))
	}
	s.Table("other", "").Add(Verdict("exact", 1, 1, 1))
	if err := (&Report{Sections: []*Section{s, {Name: "e2", Title: "Two"}}}).Save(dir); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, "results.json"))
	if want := `"agreement":{"agree":3,"compared":5,"rules":["near","exact"]}`; !strings.Contains(string(data), want) {
		t.Errorf("got %s, want %s", data, want)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "index.html"))
	overview, rest, _ := strings.Cut(string(page), "<section")
	for _, want := range []string{"A paper", `href="#e1">One<`, "It is inferred.", ">3 of 5<", "near; exact", `href="#e2">Two<`, ">–<"} {
		if !strings.Contains(overview, want) {
			t.Errorf("%s is missing from\n%s", want, overview)
		}
	}
	if got := strings.Count(rest, "differs"); got != 2 {
		t.Errorf("%d verdicts are marked as differing, want 2", got)
	}
}
