package matio

import (
	"archive/zip"
	"slices"
	"strings"
	"testing"
)

// workbookParts returns the names and contents of a workbook with the given
// rows in its sheet "Data", after a sheet of text and before an empty one.
func workbookParts(rows string) []string {
	const types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
	related := func(id, kind, target string) string {
		return `<Relationship Id="` + id + `" Type="` + types + kind + `" Target="` + target + `"/>`
	}
	return []string{
		"_rels/.rels", "<Relationships>" + related("1", "officeDocument", "xl/workbook.xml") + "</Relationships>",
		"xl/workbook.xml", `<?xml version="1.0"?><workbook><sheets><sheet name="R&amp;D" sheetId="3" r:id="a"/>` +
			`<sheet name="Data" sheetId="2" r:id="b"/><sheet name="Spare" sheetId="1" r:id="c"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", "<Relationships>" + related("a", "worksheet", "worksheets/a.xml") + related("b", "worksheet", "/xl/worksheets/B.xml") +
			related("c", "worksheet", "worksheets/c.xml") + related("s", "sharedStrings", "strings.xml") + related("t", "styles", "styles.xml") + "</Relationships>",
		"xl/strings.xml", `<sst><si><t>when</t></si><si><r><t>F</t></r><r><t>&#x3b1;</t></r><rPh><t>no</t></rPh></si><si/></sst>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-407]d\.m\.yy"/><numFmt numFmtId="165" formatCode="[Red]0.0&quot; mm&quot;"/></numFmts>` +
			`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"><alignment/></xf><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/worksheets/a.xml", `<worksheet><sheetData><row><c t="s"><v>0</v></c></row></sheetData></worksheet>`,
		"xl/worksheets/b.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
		"xl/worksheets/c.xml", "<worksheet><sheetData/></worksheet>",
	}
}

func workbookFile(rows string) string { return zipFile(zip.Deflate, workbookParts(rows)...) }

// richSheet has small, with dates and a header, from cell C2.
const richSheet = `<row r="2"><c r="C2" t="s"><v>0</v></c><c r="D2" t="s"><v>1</v></c><c t="inlineStr"><is><t><![CDATA[a<b]]></t></is></c></row>
<row r='3'><c r="A3" s="1"/><c r="C3" s="1"><v>45322</v></c><c r="D3" s="3"><v>1.5</v></c><c r="E3"><f>IF(D3&gt;0,-2)</f><v>-2</v></c></row><!-- <row> -->
<x:row><x:c r="C4" s="2"><x:v>45322.5</x:v></x:c><x:c t="str"><x:f>"3"</x:f><x:v>3.0</x:v></x:c><x:c t="n"><x:v>4.25E0</x:v></x:c><x:c t="s"><x:v>2</x:v></x:c></x:row>`

func TestWorkbooks(t *testing.T) {
	rich := workbookFile(richSheet)
	cell := func(c string) string { return workbookFile(`<row r="7"><c r="B7"><v>1</v></c>` + c + `</row>`) }
	checkAll(t, []readCase{
		{label: "the only sheet with numbers", data: rich, want: small, names: "Fα a<b", note: `"2024-01-31"`},
		{label: "by name and by columns", data: rich, name: "Data", columns: "2:3", want: small},
		{label: "text options", data: rich, opts: Options{Decimal: '.', Delimiter: ';', Skip: 2}, want: small},
		{label: "a decimal comma for other files", data: cell(`<c><v>1.234</v></c>`), opts: Options{Decimal: ','}, want: rows{{1, 1.234}}},
		{label: "logical", data: cell(`<c t="b"><v>0</v></c>`), want: rows{{1, 0}}},
		{label: "an empty row of known entries", data: workbookFile(`<row><c><v>1</v></c></row><row r="3"><c r="C3"><v>2</v></c></row>`), kind: Known,
			want: rows{{1, nan, nan}, {nan, nan, nan}, {nan, nan, 2}}},
	}, []badCase{
		{label: "no such sheet", data: rich, name: "X", want: `"R&D", "Data", "Spare" (an empty sheet)`},
		{label: "a date is no number", data: rich, columns: "when", want: "line 3, column 3|2024-01-31"},
		{label: "a formula never computed", data: cell(`<c><f>B7*2</f><v/></c>`), want: "line 7, column 3|no stored value"},
		{label: "an error", data: cell(`<c t="e"><f>1/0</f><v>#DIV/0!</v></c>`), want: "line 7, column 3|#DIV/0!"},
		{label: "a lost string", data: cell(`<c t="s"><v>3</v></c>`), want: "shared string"},
		{label: "cells out of order", data: cell(`<c r="A7"><v>1</v></c>`), want: "out of order"},
		{label: "cut short", data: workbookFile(`<row><c><v>1</v></c><!--`), want: "truncated"},
		{label: "far corners", data: workbookFile(`<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`), want: "limit of 1 GiB"},
		{label: "balloons", data: cell(strings.Repeat(" ", 1<<17)), opts: Options{MaxBytes: 1 << 16}, want: "unpacked|MaxBytes"},
	})
	if m, err := parse(rich, "", nil); err != nil || m.Name != "Data" || !slices.Equal(m.RowNames, []string{"2024-01-31", "2024-01-31 12:00:00"}) {
		t.Errorf("got %+v, %v", m, err)
	}
}
