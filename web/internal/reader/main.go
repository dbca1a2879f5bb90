//go:build wasm

// Command reader is reader.wasm, which gives the page package matio. It is apart
// from the solvers so that users of the module do not download it.
package main

import (
	"bytes"
	"errors"
	"slices"

	"github.com/procrustes/procrustes/matio"
	"github.com/procrustes/procrustes/web/internal/bridge"
)

func main() {}

// Read answers a ReadRequest of page/messages.d.ts with a Reading.
//
//go:wasmexport read
func Read(request bridge.Value) bridge.Value {
	reply := bridge.Object()
	file, err := matio.Read(bytes.NewReader(request.Get("bytes").Bytes()), options(request))
	if err != nil {
		return fail(reply, err)
	}
	names, name := file.Names(), request.Get("variable").Text()
	if !slices.Contains(names, name) {
		name = "" // the only matrix, or an error that lists the variables
	}
	reply.Set("names", bridge.List(names, bridge.Text))
	reply.Set("variable", bridge.Text(name))

	var matrices []*matio.Matrix
	switch kind, lists := request.Get("kind").Text(), texts(request.Get("lists")); {
	case lists != nil:
		matrices, err = file.Select(name, lists...)
	case kind == "table":
		var columns []matio.Column
		columns, err = file.Columns(name)
		reply.Set("columns", bridge.List(columns, column))
	default:
		kinds := map[string]matio.Kind{"measurements": matio.Measurements, "covariance": matio.Covariance, "correlation": matio.Correlation}
		matrices = make([]*matio.Matrix, 1)
		matrices[0], err = file.MatrixAs(name, kinds[kind])
	}
	if err != nil {
		return fail(reply, err)
	}
	if slices.ContainsFunc(matrices, func(m *matio.Matrix) bool { return m.Real == nil }) {
		return fail(reply, errors.New("the matrix is complex, and this page solves real problems: use the procrustes command"))
	}
	reply.Set("tables", bridge.List(matrices, table))
	return reply
}

func options(request bridge.Value) *matio.Options {
	choice := func(name bridge.Key) matio.Choice {
		return map[string]matio.Choice{"yes": matio.Yes, "no": matio.No}[request.Get(name).Text()]
	}
	mark := func(name bridge.Key) rune {
		if text := request.Get(name).Text(); text != "" {
			return rune(text[0])
		}
		return 0
	}
	return &matio.Options{
		MaxBytes:  int64(request.Get("maxBytes").Float()),
		Delimiter: mark("delimiter"), Decimal: mark("decimal"), Skip: request.Get("skip").Int(),
		Header: choice("header"), Labels: choice("labels"), Summary: choice("summary"),
		Triangle: choice("triangle"), Triplets: choice("triplets"), DropGaps: choice("dropGaps") == matio.Yes,
	}
}

func column(c matio.Column) bridge.Value {
	out := bridge.Object()
	out.Set("name", bridge.Text(c.Name))
	out.Set("numeric", bridge.Bool(c.Numeric))
	out.Set("index", bridge.Bool(c.Index))
	return out
}

func table(m *matio.Matrix) bridge.Value {
	out := bridge.Object()
	out.Set("matrix", bridge.Dense(m.Real))
	out.Set("rowNames", bridge.List(m.RowNames, bridge.Text))
	out.Set("columnNames", bridge.List(m.ColumnNames, bridge.Text))
	out.Set("dropped", bridge.List(m.Dropped, bridge.Number))
	out.Set("notes", bridge.List(m.Notes, func(n matio.Note) bridge.Value {
		if n.Option == "" {
			return note(n.Text, nil)
		}
		return note(n.Text, []string{n.Option})
	}))
	return out
}

func note(text string, options []string) bridge.Value {
	out := bridge.Object()
	out.Set("text", bridge.Text(text))
	out.Set("options", bridge.List(options, bridge.Text))
	return out
}

// fail adds err to the reply. The page names the options in its own words.
func fail(reply bridge.Value, err error) bridge.Value {
	var options []string
	if e, ok := err.(*matio.Error); ok {
		options = e.Options()
		e.Option = ""
	}
	reply.Set("problem", note(err.Error(), options))
	return reply
}

// CSV answers a WriteRequest with a Writing.
//
//go:wasmexport csv
func CSV(request bridge.Value) bridge.Value {
	m := matio.Matrix{
		Real:        request.Get("matrix").Dense(),
		RowNames:    texts(request.Get("rowNames")),
		ColumnNames: texts(request.Get("columnNames")),
		Infinite:    true,
	}
	reply := bridge.Object()
	var out bytes.Buffer
	if err := matio.Write(&out, &m, matio.CSV); err != nil {
		return fail(reply, err)
	}
	reply.Set("bytes", bridge.Bytes(out.Bytes()))
	return reply
}

// texts copies an array of strings, and returns nil for an empty one.
func texts(list bridge.Value) []string {
	return append([]string(nil), bridge.Items(list, bridge.Value.Text)...)
}
