package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	tu "github.com/procrustes/procrustes/internal/testutil"
)

// The manual must list every flag, and no flag that does not exist.
func TestManualListsTheFlags(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(tu.Root(t), "docs", "command-line.md"))
	if err != nil {
		t.Fatal(err)
	}
	listed, exists := map[string]bool{}, map[string]bool{"--help": true, "--all": true}
	for _, name := range regexp.MustCompile(`--[a-z][a-z-]*`).FindAllString(string(manual), -1) {
		listed[name] = true
	}
	for _, c := range commands {
		var f flagSet
		c.define(new(app), &f)
		for _, fl := range f.flags {
			if exists[fl.name] = true; !listed[fl.name] {
				t.Errorf("%s %s is not in the manual", c.name, fl.name)
			}
		}
	}
	for name := range listed {
		if !exists[name] {
			t.Errorf("the manual has %s, which does not exist", name)
		}
	}
}
