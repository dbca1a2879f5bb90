package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

func overview() string {
	var b strings.Builder
	b.WriteString("procrustes solves least squares problems over positive semidefinite matrices.\n\nUsage:\n")
	for _, c := range commands {
		fmt.Fprintf(&b, "  procrustes %-15s %s\n", c.name+" "+c.operands, c.summary)
	}
	b.WriteString(`
Files may be CSV or other delimited text, .xlsx, JSON, .npy, .npz, .mtx, .mat or
Octave text, and may be gzipped. "-" is standard input, and "file.mat:X" picks a
variable or a sheet. Flags may come before or after the files; 'procrustes help
COMMAND' lists them.

Exit status: 0 solved, 1 bad input, 2 bad usage, 3 a limit or an interrupt (the
best result is still written).
`)
	return b.String()
}

// help lists the flags that most people need, or all of them.
func (c command) help(f *flagSet, all bool) string {
	const indent, width = 24, 80
	var b strings.Builder
	fmt.Fprintf(&b, "Usage: procrustes %s [flags]\n\n%s\n", strings.TrimSpace(c.name+" "+c.operands), c.details)
	group, hidden := "", 0
	for _, fl := range f.flags {
		if !all && c.common != "" {
			if !slices.Contains(strings.Fields(c.common), fl.name) {
				hidden++
				continue
			}
			fl.group = "The flags that most people need"
		}
		if fl.group != group {
			group = fl.group
			fmt.Fprintf(&b, "\n%s:\n", group)
		}
		names := fl.name + " " + fl.value
		if fl.short != "" {
			names = fl.short + ", " + names
		}
		line := fmt.Sprintf("  %-*s", indent-3, names)
		for word := range strings.FieldsSeq(fl.help) {
			if utf8.RuneCountInString(line+word) >= width {
				b.WriteString(line + "\n")
				line = strings.Repeat(" ", indent-1)
			}
			line += " " + word
		}
		b.WriteString(line + "\n")
	}
	if hidden > 0 {
		fmt.Fprintf(&b, "\n'procrustes help %s --all' lists %d more.\n", c.name, hidden)
	}
	return b.String()
}
