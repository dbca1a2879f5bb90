package main

import "github.com/procrustes/procrustes/matio"

var convertCommand = command{
	"convert", "IN OUT", "a matrix file in another format",
	`Reads the matrix in IN, and writes its numbers, bit for bit, to OUT in the
format of that file's extension. Titles, headers and labels are left out,
unless --names is given. "-" is standard input or output, and "file.mat:X" picks
or names a variable.

Example: procrustes convert data.mat:X X.csv`,
	"--format --names --transpose --header --labels --skip",
	func(a *app, f *flagSet) func([]string) error {
		out, transpose := a.newOutput("A"), false
		f.group = "Output"
		a.formatFlags(f)
		f.add("--transpose", "swap rows and columns (without conjugating)", boolean(&transpose))
		a.quietFlag(f)
		a.readingFlags(f)
		return func(args []string) error {
			if len(args) != 2 || args[1] == "" {
				return usagef("want 2 files (IN OUT), but got %d", len(args))
			}
			out.path = args[1]
			if err := a.prepareOutputs(); err != nil {
				return err
			}
			in, err := a.read(role{name: "IN"}, args[0])
			if err != nil {
				return err
			}
			if transpose {
				in.transpose()
			}
			out.matrix = &matio.Matrix{Real: in.Real, Complex: in.Complex, RowNames: in.RowNames, ColumnNames: in.ColumnNames}
			if checkName(in.Name, out.format) == nil && in.Name != "" {
				out.role = printable(in.Name)
			}
			return a.write(nil)
		}
	},
}
