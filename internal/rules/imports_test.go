package rules

import (
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/internal/testutil"
)

var solvers = []string{"psdp", "nspsdp", "lmils", "psdtls", "corr"}

// reach returns the module's packages that the given ones need, themselves too.
func reach(packages map[string]*source, from ...string) map[string]bool {
	seen := map[string]bool{}
	for todo := slices.Clone(from); len(todo) > 0; todo = todo[1:] {
		if dir := todo[0]; !seen[dir] {
			seen[dir] = true
			for _, path := range packages[dir].imports() {
				if next, ok := within(path); ok {
					todo = append(todo, next)
				}
			}
		}
	}
	return seen
}

func TestCoreImportsNoHeavyPackage(t *testing.T) {
	packages := sources(t)
	if runtime.GOARCH == "wasm" {
		t.Skip("needs the toolchain's sources")
	}
	seen := map[string]bool{}
	var visit func(path, chain string)
	visit = func(path, chain string) {
		if _, ours := within(path); ours || seen[path] {
			return
		}
		seen[path], chain = true, chain+" → "+path
		if first, _, _ := strings.Cut(path, "/"); slices.Contains([]string{"os", "fmt", "reflect", "encoding"}, first) {
			t.Error(chain)
			return
		}
		p, err := build.Default.Import(path, "", 0)
		if err != nil {
			t.Fatal(chain, err)
		}
		for _, next := range p.Imports {
			visit(next, chain)
		}
	}
	for dir := range reach(packages, solvers...) {
		for _, path := range packages[dir].imports() {
			visit(path, dir)
		}
	}
	if !seen["runtime"] {
		t.Error("the standard library was not followed")
	}
}

func TestImportsPointDownwards(t *testing.T) {
	packages := sources(t)
	layers := [][]string{{"asm"}, {"mat"}, {"eig"}, {"svd"}, {"."}, {"stream"}, {"psdp", "nspsdp"}, {"lmils"}, {"psdtls", "corr"}, {"estimate"}, {"matio"}}
	for height, layer := range layers {
		for _, dir := range layer {
			below := reach(packages, dir)
			for _, other := range slices.Concat(layers[height:]...) {
				if other != dir && below[other] {
					t.Errorf("%s needs %s", dir, other)
				}
			}
		}
	}
}

func TestNoDependenciesAndNoCgo(t *testing.T) {
	mayBeUnsafe := []string{"asm", "internal/kernel", "internal/simd/simdtest"}
	for dir, p := range sources(t) {
		for _, path := range p.imports() {
			first, _, _ := strings.Cut(path, "/")
			if _, ours := within(path); path == "C" || path == "unsafe" && !slices.Contains(mayBeUnsafe, dir) || !ours && strings.Contains(first, ".") {
				t.Errorf("%s imports %s", dir, path)
			}
		}
	}
	if text, err := os.ReadFile(filepath.Join(testutil.Root(t), "go.mod")); err != nil || strings.Contains(string(text), "require") {
		t.Errorf("go.mod has a requirement, or cannot be read: %v", err)
	}
}

// The core's only variables are its errors, two tables that Go cannot make
// constant, and the processor's kernel family, which is set once.
func TestCoreHasNoGlobalState(t *testing.T) {
	allowed := []string{"internal/simd.families", "eig.planes", "internal/simd.Active"}
	packages := sources(t)
	for dir := range reach(packages, solvers...) {
		for _, file := range packages[dir].files {
			for _, decl := range file.Decls {
				group, ok := decl.(*ast.GenDecl)
				if !ok || group.Tok != token.VAR {
					continue
				}
				for _, spec := range group.Specs {
					name := types.ExprString(spec.(*ast.ValueSpec).Names[0])
					if !strings.HasPrefix(strings.ToLower(name), "err") && name != "_" && !slices.Contains(allowed, dir+"."+name) {
						t.Errorf("%s has the variable %s", dir, name)
					}
				}
			}
		}
	}
}
