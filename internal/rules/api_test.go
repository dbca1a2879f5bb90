package rules

import (
	"flag"
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/procrustes/procrustes/internal/testutil"
)

var record = flag.Bool("record", false, "add new exported names to api.txt")

// export is one line of the API.
type export struct {
	line       string
	documented bool
}

// signature leaves out the parameters' names, which callers cannot depend on.
func signature(f *ast.FuncType) string {
	list := func(fields *ast.FieldList) string {
		var each []string
		for _, field := range fields.List {
			for range max(len(field.Names), 1) {
				each = append(each, types.ExprString(field.Type))
			}
		}
		return "(" + strings.Join(each, ", ") + ")"
	}
	if f.Results == nil {
		return typeParameters(f.TypeParams) + list(f.Params)
	}
	return typeParameters(f.TypeParams) + list(f.Params) + " " + list(f.Results)
}

func typeParameters(fields *ast.FieldList) string {
	if fields == nil {
		return ""
	}
	var each []string
	for _, field := range fields.List {
		for _, name := range field.Names {
			each = append(each, name.Name+" "+types.ExprString(field.Type))
		}
	}
	return "[" + strings.Join(each, ", ") + "]"
}

func funcExports(f *ast.FuncDecl) []export {
	receiver := ""
	if f.Recv != nil {
		receiver = types.ExprString(f.Recv.List[0].Type)
		if !ast.IsExported(strings.TrimPrefix(receiver, "*")) {
			return nil
		}
		receiver = "(" + receiver + ") "
	}
	if !f.Name.IsExported() {
		return nil
	}
	return []export{{"func " + receiver + f.Name.Name + signature(f.Type), f.Doc != nil}}
}

func typeExports(spec *ast.TypeSpec, documented bool) []export {
	if !spec.Name.IsExported() {
		return nil
	}
	name := "type " + spec.Name.Name + typeParameters(spec.TypeParams) + " "
	fields, isStruct := spec.Type.(*ast.StructType)
	if !isStruct {
		if spec.Assign.IsValid() {
			name += "= "
		}
		return []export{{name + types.ExprString(spec.Type), documented}}
	}
	all := []export{{name + "struct", documented}}
	for _, field := range fields.Fields.List {
		kind := types.ExprString(field.Type)
		if len(field.Names) == 0 && ast.IsExported(kind[strings.LastIndexAny(kind, ".*")+1:]) {
			all = append(all, export{name + "struct, embedded " + kind, true})
		}
		for _, n := range field.Names {
			if n.IsExported() {
				all = append(all, export{name + "struct, " + n.Name + " " + kind, field.Doc != nil || field.Comment != nil})
			}
		}
	}
	return all
}

func valueExports(group *ast.GenDecl, spec *ast.ValueSpec) (all []export) {
	for i, n := range spec.Names {
		if !n.IsExported() {
			continue
		}
		line := group.Tok.String() + " " + n.Name
		if spec.Type != nil {
			line += " " + types.ExprString(spec.Type)
		}
		if group.Tok.String() == "const" && i < len(spec.Values) {
			line += " = " + types.ExprString(spec.Values[i])
		}
		all = append(all, export{line, group.Doc != nil || spec.Doc != nil || spec.Comment != nil})
	}
	return all
}

func (s *source) exports() (all []export) {
	for _, file := range s.files {
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				all = append(all, funcExports(decl)...)
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					switch spec := spec.(type) {
					case *ast.TypeSpec:
						all = append(all, typeExports(spec, decl.Doc != nil || spec.Doc != nil)...)
					case *ast.ValueSpec:
						all = append(all, valueExports(decl, spec)...)
					}
				}
			}
		}
	}
	return all
}

// What api.txt lists is kept for good. -record only ever adds to it.
func TestAPIMatchesItsRecord(t *testing.T) {
	var current []string
	for dir, p := range sources(t) {
		if public(dir, p) {
			for _, e := range p.exports() {
				current = append(current, p.files[0].Name.Name+": "+e.line)
			}
		}
	}
	path := filepath.Join(testutil.Root(t), "api.txt")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	if *record {
		recorded = slices.Compact(slices.Sorted(slices.Values(slices.Concat(recorded, current))))
		if err := os.WriteFile(path, []byte(strings.Join(recorded, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("removed or changed, which breaks users: %s", line)
		}
	}
	for _, line := range current {
		if !slices.Contains(recorded, line) {
			t.Errorf("new, so run go test ./internal/rules -record: %s", line)
		}
	}
}

func TestPublicPackagesAreDocumented(t *testing.T) {
	for dir, p := range sources(t) {
		if !public(dir, p) {
			continue
		}
		for _, e := range p.exports() {
			if !e.documented {
				t.Errorf("%s: no comment on %s", dir, e.line)
			}
		}
		if !slices.ContainsFunc(p.files, func(f *ast.File) bool { return f.Doc != nil }) {
			t.Errorf("%s has no package comment", dir)
		}
		if !slices.ContainsFunc(p.tests, func(f *ast.File) bool {
			return slices.ContainsFunc(f.Comments, func(c *ast.CommentGroup) bool { return strings.HasPrefix(c.Text(), "Output:") })
		}) {
			t.Errorf("%s has no runnable example", dir)
		}
	}
}
