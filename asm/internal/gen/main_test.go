package main

import (
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestCommittedFilesAreCurrent(t *testing.T) {
	module := os.DirFS("../../..")
	public, _ := fs.Glob(module, "asm/*_gen_*")
	private, _ := fs.Glob(module, "internal/kernel/*_gen_*")
	committed, want := append(public, private...), files()
	if len(committed) == 0 {
		t.Skip("not run from a checkout")
	}
	if len(committed) != len(want) {
		t.Errorf("%d generated files are committed, but the generator writes %d", len(committed), len(want))
	}
	for _, path := range committed {
		text, err := fs.ReadFile(module, path)
		if err != nil {
			t.Fatal(err)
		}
		if strings.ReplaceAll(string(text), "\r\n", "\n") != want[path] {
			t.Errorf("%s is out of date: run go generate ./asm", path)
		}
	}
}
