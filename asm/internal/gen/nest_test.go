package main

import (
	"strings"
	"testing"
)

func TestNest(t *testing.T) {
	lines := func(s string) string { return strings.ReplaceAll(s, ", ", "\n") + "\n" }
	for _, c := range []struct{ name, flat, nested string }{
		{"branches that cross", "BrIf a, x, Br b, a:, y, b:", "b: Block, a: Block, BrIf a, x, Br b, End, y, End"},
		{"an exit from a loop", "a:, BrIf b, x, Br a, b:", "b: Block, a_: Loop, BrIf b, x, Br a_, End, End"},
		{"two ways back", "a:, BrIf a, x, BrIf a", "a__: Loop, a_: Loop, BrIf a_, End, x, BrIf a__, End"},
		{"a label reached from both sides", "BrIf a, x, a:, y, BrIf a", "a: Block, BrIf a, x, End, a_: Loop, y, BrIf a_, End"},
	} {
		if got := strings.ReplaceAll(nest(lines(c.flat)), "\t", ""); got != lines(c.nested) {
			t.Errorf("%s: got\n%s", c.name, got)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("a jump into a loop was accepted")
		}
	}()
	nest(lines("Br b, a:, x, b:, y, BrIf a"))
}
