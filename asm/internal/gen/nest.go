package main

import (
	"regexp"
	"slices"
	"strings"
)

// region is a line of a listing, or a block or loop that has been closed.
type region struct {
	text  string
	marks []string // the labels at its start
	exits []string // the labels that it branches to
}

var wasmBranch = regexp.MustCompile(`\bBr(?:If)? (\w+)\n`)

// nest turns the labels of a listing into WebAssembly's structured control flow.
// Go's assembler would send each jump through a table at the function's entry,
// and the engine then could not keep a loop's values in registers.
//
// A branch backwards closes a loop that opens at its label. A label that has
// been branched to closes a block that opens before the first such branch.
func nest(text string) string {
	var regions []region
	enclose := func(first int, name, kind string) {
		whole := region{text: name + ": " + kind + "\n", marks: regions[first].marks}
		for _, r := range regions[first:] {
			whole.text += r.text
			whole.exits = append(whole.exits, r.exits...)
		}
		whole.text += "\tEnd\n"
		regions = append(regions[:first], whole)
	}
	marked := map[string]bool{}
	for line := range strings.Lines(text) {
		if name, isLabel := strings.CutSuffix(line, ":\n"); isLabel {
			if first := slices.IndexFunc(regions, func(r region) bool { return slices.Contains(r.exits, name) }); first >= 0 {
				enclose(first, name, "Block")
			}
			regions, marked[name] = append(regions, region{marks: []string{name}}), true
			continue
		}
		switch branch := wasmBranch.FindStringSubmatch(line); {
		case branch == nil:
			regions = append(regions, region{text: line})
		case !marked[branch[1]]:
			regions = append(regions, region{text: line, exits: branch[1:]})
		default:
			first := slices.IndexFunc(regions, func(r region) bool { return slices.Contains(r.marks, branch[1]) })
			if first < 0 {
				panic("the loop at " + branch[1] + " overlaps another branch")
			}
			// The label may name a block or another loop too.
			name := branch[1]
			for marked[name] {
				name += "_"
			}
			marked[name] = true
			regions = append(regions, region{text: strings.TrimSuffix(line, branch[1]+"\n") + name + "\n"})
			enclose(first, name, "Loop")
		}
	}
	var out strings.Builder
	for _, r := range regions {
		out.WriteString(r.text)
	}
	return out.String()
}
