package main

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/matio"
)

const bundle = `{"X": [[1, 0], [0, 1]], "B": [[2, 1], [-1, -3]], "K": [[2, 0], [0, 0]]}`

func TestVariablesAndStandardInput(t *testing.T) {
	inDirectory(t, files{"d.json": bundle, "I": simple["I"], "one.json": `{"X": [[1]]}`})
	for _, line := range []string{"solve d.json", "solve d.json d.json", "solve I d.json:K", "solve -- d.json:X d.json:B"} {
		invoke(t, 0, line).is("[2 0; 0 0]", 1e-12)
	}
	invoke(t, 0, "check d.json d.json:K").prints("A is feasible")
	invoke(t, 1, "check d.json").says(`no variable "A"`, `"X", "B", "K"`)
	invoke(t, 1, "solve one.json").says(`no variable "B"`)
	invoke(t, 2, "solve one.json one.json").says("no matrix for B")
	invoke(t, 1, "nearest d.json").says(`"X", "B", "K"`, "d.json:NAME")
	invoke(t, 1, "nearest none.mat:M").says("cannot read none.mat: ")
	invoke(t, 2, "solve I").says("want 2 files")
	invoke(t, 2, "solve d.json -o d.json").says("replace all its variables")
	holds(t, "d.json", bundle)

	piped := func(stdin, line string) outcome { return invokeWith(t.Context(), t, strings.NewReader(stdin), line) }
	piped(simple["B"], "solve I -").exits(0).is("[2 0; 0 0]", 1e-12).says("from standard input")
	piped(bundle, "solve -").exits(0).is("[2 0; 0 0]", 1e-12)
	piped(bundle, "solve -:X -:K").exits(0).is("[2 0; 0 0]", 1e-12)
	piped(simple["B"], "solve - -").exits(2)
	piped("1,x\n", "solve I -").exits(1).says("standard input: line 1, column 2")
}

func TestColonInAFileName(t *testing.T) {
	inDirectory(t, files{"run": "1"})
	if os.PathSeparator != '/' || os.WriteFile("run:2", []byte("2"), 0o666) != nil {
		t.Skip("no colons in file names here")
	}
	invoke(t, 0, "convert run:2 -").is("2", 0)
}

func TestConvert(t *testing.T) {
	const real, complex = "0.1,-0.0,5e-324\n1.7976931348623157e+308,3,-4\n", "0.1-2i,0+1e-300i\n"
	inDirectory(t, files{"real": real, "complex": complex, "named": "Title\n,a,b\nr,1,2\ns,3,4\n", "d.json": `{"K": [[1]], "1st": [[2]]}`})
	for _, extension := range strings.Fields("csv tsv txt dat json npy mtx mat MAT") {
		for name, content := range map[string]string{"real": real, "complex": complex} {
			invoke(t, 0, "convert "+name+" out."+extension)
			invoke(t, 0, "convert out."+extension+" back.csv")
			holds(t, "back.csv", content)
		}
	}
	invoke(t, 0, "convert named - --transpose --format json").prints("[[1, 3],\n [2, 4]]").says("2×2", "Title", "header on line 2", "row labels")
	for line, want := range map[string]string{"d.json:K out.mat": "K", "d.json:1st out.mat": "A", "real out.mat:R": "R"} {
		if invoke(t, 0, "convert "+line); readFile(t, "out.mat").Name != want {
			t.Errorf("%s: the variable is not named %s", line, want)
		}
	}
	invoke(t, 0, "convert real out.bin --format npy")
	invoke(t, 0, "convert out.bin -").prints(real)
	invoke(t, 2, "convert real out.xlsx").says("xlsx", "npy")
	invoke(t, 2, "convert real out.mat:1st").says("MATLAB variable")
}

// Each ambiguous file must name a flag, and that flag must then settle it.
func TestTheFlagNamedSettlesIt(t *testing.T) {
	for _, c := range []struct{ content, flag, want string }{
		{"1,234\t5\n", "--decimal comma", "[1.234 5]"},
		{"1,234\t5\n", "--decimal point", "[1234 5]"},
		{"1,5\n2\n", "--decimal comma", "[1.5; 2]"},
		{"1,05\n", "--decimal comma", "[1.05]"},
		{"1,05\n", "--delimiter comma", "[1 5]"},
		{"0,1\n0.5,1.5\n", "--header yes", "[0.5 1.5]"},
		{"0,1\n0.5,1.5\n", "--header no", "[0 1; 0.5 1.5]"},
		{"0,.5\n1,.5\n2,.5\n", "--labels yes", "[.5; .5; .5]"},
		{"0,.5\n1,.5\n2,.5\n", "--labels no", "[0 .5; 1 .5; 2 .5]"},
		{"Run 1\n2 3\n", "--skip 1", "[2 3]"},
	} {
		inDirectory(t, files{"in": c.content})
		invoke(t, 1, "convert in -").says("in: line ", strings.TrimSuffix(c.flag, " 1")).omits("Options.")
		invoke(t, 0, "convert in - "+c.flag).is(c.want, 0).omits("Warning")
	}
	inDirectory(t, files{"in": "1,5\n2,5\n"})
	invoke(t, 0, "convert in - -q").is("[1 5; 2 5]", 0).says("Warning", "--decimal comma")
}

func TestOneMessageNamesEveryFlagNeeded(t *testing.T) {
	inDirectory(t, files{"both": "0\t1,234\n1\t2,500\n2\t3,100\n"})
	invoke(t, 1, "convert both -").says("--decimal comma", "--labels yes")
	invoke(t, 0, "convert both - --decimal comma --labels yes").is("[1.234; 2.5; 3.1]", 0)
}

func TestTimeAndSummariesAreNotFitted(t *testing.T) {
	const x, b = "time,x,y\n60,1,0\n120,0,1\n180,1,1\n", "Run,u,v\nA,2,0\nB,0,3\nC,2,3\nTotal,4,6\n"
	inDirectory(t, files{"X": x, "B": b, "triplets": "1 1 2e5\n2 1 -1e5\n2 2 2e5\n"})
	invoke(t, 0, "solve X B --rows").is("[2 0; 0 3]", 1e-14).says(`"time"`, "Total")
	invoke(t, 1, "solve X B --rows --summary no").says("3×2", "4×2")
	invoke(t, 0, "nearest triplets --triplets yes").is("[2e5 -1e5; -1e5 2e5]", 0)
}

func TestBadInput(t *testing.T) {
	inDirectory(t, files{"X": "1,2,3\n4,5,6\n", "Xt": "1 4\n2 5\n3 6\n", "typo": "1,2o,3\n4,5,6\n", "ragged": "1,2,3\n4,5\n", "nan": "1,2,3\n4,NaN,6\n", "empty": "", "A.csv": "old"})
	for file, message := range map[string]string{
		"typo": `typo: line 1, column 2: "2o" is not a number`, "ragged": "ragged: line 2, column 3", "nan": "nan: line 2, column 2",
		"empty": "empty: the file is empty", "none": "cannot read none: ", ".": "cannot read .: ",
		"Xt": "X (X) is 2×3 but B (Xt) is 3×2: the shapes must agree (is one of them transposed?)",
	} {
		invoke(t, 1, "solve X "+file+" -o A.csv").says(message)
		holds(t, "A.csv", "old")
	}
}

func TestNamesInAnotherOrder(t *testing.T) {
	inDirectory(t, files{"X": "x,y\n1,0\n0,1\n", "B": "y,x\n0,2\n3,0\n", "U": "u,v\n2,0\n0,3\n"})
	invoke(t, 1, "solve X B --rows").says("different orders")
	invoke(t, 0, "solve X U --rows").is("[2 0; 0 3]", 1e-14)
}

func TestLimitsOnSize(t *testing.T) {
	tall := strings.Repeat("1.5,2,3\n", 5000)
	inDirectory(t, files{"tall": tall, "huge.mtx": "%%MatrixMarket matrix coordinate real general\n100000 100000 0\n", "long": strings.Repeat("1\n", 200000)})
	invoke(t, 1, "solve tall tall --max-memory 100M").says("Warning", "5000×5000", "add --rows", "limit of 100 MiB", "--max-memory")
	invoke(t, 0, "solve tall tall --max-memory 100M --rows").omits("Warning")
	invoke(t, 1, "convert huge.mtx -").says("74.5 GiB", "--max-size")
	invoke(t, 1, "convert tall - --max-size 1k").says("limit of 1 KiB", "--max-size")
	if !testing.Short() {
		invoke(t, 1, "solve long long").says("200000×200000", "limit of 8 GiB")
	}
}

// The inputs do not exist, so these errors come before anything is read.
func TestUnwritableOutputComesFirst(t *testing.T) {
	inDirectory(t, files{"file": ""})
	for _, line := range []string{
		"solve X B -o none/A.csv", "solve X B -o file/A.csv", "solve X B --factor none/F.csv", "nearest M -o .  --format csv",
		"convert M none/A.csv",
	} {
		invoke(t, 1, line).says("cannot write")
	}
}

func TestEveryReadingOptionHasAHint(t *testing.T) {
	options := reflect.TypeFor[matio.Options]()
	for i := range options.NumField() {
		if name := options.Field(i).Name; !strings.Contains(readingHints[name], "--") {
			t.Errorf("no flag is named for %s", name)
		}
	}
}
