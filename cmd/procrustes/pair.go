package main

import (
	"cmp"
	"slices"

	"github.com/procrustes/procrustes/matio"
)

// A selection is the columns that --x and --b choose from a table.
type selection struct{ x, b string }

// selectionFlags declares --x and --b, for the operands of the given names.
func (a *app) selectionFlags(f *flagSet, x, b string) {
	f.group = "One table, a measurement a row"
	f.add("--x COLUMNS", "the columns that are "+x+": names or numbers, separated by commas; ux:rz is a range", word(&a.columns.x, "a list of columns"))
	f.add("--b COLUMNS", "the columns that are "+b, word(&a.columns.b, "a list of columns"))
	f.add("--drop-gaps", "leave out each row with a gap in a chosen column", boolean(&a.reading.DropGaps))
}

func (s selection) given() bool { return s != selection{} }

// readPair is readOperands where the first two roles are the two sides of the
// measurements, which --x and --b may choose from one table or from two.
func (a *app) readPair(args []string, roles ...role) ([]input, error) {
	switch {
	case a.reading.DropGaps && (a.columns.x == "" || a.columns.b == ""):
		return nil, usagef("--drop-gaps needs --x and --b")
	case !a.columns.given():
		return a.readOperands(args, roles...)
	}
	tables := len(args) - len(roles[2:])
	if tables != 1 && tables != 2 {
		return nil, usagef("with --x or --b, want %d or %d files, but got %d", len(roles)-1, len(roles), len(args))
	}
	in, err := a.readTables(args[:tables], roles[:2])
	if err != nil || len(roles) == 2 {
		return in, err
	}
	rest, err := a.readOperands(args[tables:], roles[2:]...)
	return append(in, rest...), err
}

func (a *app) readTables(args []string, roles []role) (in []input, err error) {
	// A logger's preamble is no part of the other files.
	defer func() { a.reading.Skip = 0 }()
	lists := []string{a.columns.x, a.columns.b}
	choose := func(from, to int) ([]input, error) {
		return a.readParts(args[from], roles[from:to], func(f *matio.File, name string) ([]*matio.Matrix, error) {
			return f.Select(name, lists[from:to]...)
		})
	}
	if len(args) == 1 || args[0] == args[1] {
		if slices.Contains(lists, "") {
			return nil, usagef("one table needs both --x and --b")
		}
		return choose(0, 2)
	}
	for i, list := range lists {
		var side []input
		if list == "" {
			side, err = a.readOperands(args[i:i+1], roles[i])
		} else {
			side, err = choose(i, i+1)
		}
		if err != nil {
			return nil, err
		}
		in = append(in, side...)
	}
	// A row that one table dropped must leave the other too.
	x, b := in[0].rowNumbers(), in[1].rowNumbers()
	if len(x)+len(in[0].Dropped) == len(b)+len(in[1].Dropped) {
		dropped := slices.Compact(slices.Sorted(slices.Values(slices.Concat(in[0].Dropped, in[1].Dropped))))
		return in, cmp.Or(in[0].drop(dropped), in[1].drop(dropped))
	}
	return in, differentLengths(in[0], in[1])
}
