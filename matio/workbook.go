package matio

import (
	"archive/zip"
	"cmp"
	"path"
	"strings"
	"sync"
)

// A workbook is an .xlsx file, as ECMA-376 describes it: a zip archive of XML
// parts, which find each other through parts that list relationships.
type workbook struct {
	parts map[string]*zip.File // by name in lower case
	limit int64
	// from1904 says that dates count from 1904, not from 1900.
	from1904 bool
	// What the sheets share, read when the first one is.
	strings func() ([]string, *Error)
	isDate  func() ([]bool, *Error) // for each style of cell
}

type relationship struct{ id, kind, target string }

func listSheets(archive *zip.Reader, limit int64) (variables []variable, _ *Error) {
	w := &workbook{parts: map[string]*zip.File{}, limit: limit}
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	root, err := w.relationships("")
	if err != nil {
		return nil, err
	}
	main := cmp.Or(targetOf(root, "officeDocument"), "xl/workbook.xml")
	related, err := w.relationships(main)
	if err != nil || path.Ext(main) != ".xml" {
		return nil, cmp.Or(err, failf(adviceSpreadsheet))
	}
	w.strings = sync.OnceValues(func() ([]string, *Error) { return w.readStrings(targetOf(related, "sharedStrings")) })
	w.isDate = sync.OnceValues(func() ([]bool, *Error) { return w.readStyles(targetOf(related, "styles")) })
	sheets := map[string]string{}
	for _, r := range related {
		if r.kind == "worksheet" {
			sheets[r.id] = r.target
		}
	}
	x, err := w.open(main)
	unseen := 16 << 20 // what may still be unpacked to look for sheets without numbers
	for err == nil && x.next() {
		if x.at("workbookPr") {
			w.from1904 = x.attribute("date1904") == "1" || x.attribute("date1904") == "true"
		} else if x.at("sheet") {
			part, state := sheets[x.attribute("id")], x.attribute("state")
			v := variable{name: x.attribute("name"), minor: state != "" && state != "visible"}
			v.table = func(o Options) (source, *Error) { return w.readSheet(part, o) }
			if w.parts[part] == nil {
				v.other = "no worksheet"
			} else if values, numbers := w.glance(part, &unseen); !values {
				v.other = "an empty sheet"
			} else if !numbers {
				v.minor = true
			}
			variables = append(variables, v)
		}
	}
	if err == nil && variables == nil {
		err = failf(adviceSpreadsheet)
	}
	return variables, err
}

// open unpacks a part. One that is absent is empty.
func (w *workbook) open(name string) (*xmlScanner, *Error) {
	f := w.parts[name]
	if f == nil {
		return new(xmlScanner), nil
	}
	what := "the workbook's part " + quote(name)
	if f.UncompressedSize64 > uint64(w.limit) {
		return nil, unpackingError(ErrTooLarge, what, w.limit)
	}
	r, err := f.Open()
	var data string
	if err == nil {
		data, err = readAll(r, w.limit)
	}
	if err != nil {
		return nil, unpackingError(err, what, w.limit)
	}
	text, _, e := decode(data)
	return &xmlScanner{rest: text}, e
}

// relationships returns those of a part, or for "" those of the package.
func (w *workbook) relationships(part string) (list []relationship, _ *Error) {
	dir, name := path.Split(part)
	x, err := w.open(dir + "_rels/" + name + ".rels")
	for err == nil && x.next() {
		if x.at("Relationship") {
			target := x.attribute("Target")
			if !path.IsAbs(target) {
				target = dir + target
			}
			list = append(list, relationship{x.attribute("Id"), path.Base(x.attribute("Type")), strings.ToLower(path.Clean("/" + target)[1:])})
		}
	}
	return list, err
}

func targetOf(list []relationship, kind string) string {
	for _, r := range list {
		if r.kind == kind {
			return r.target
		}
	}
	return ""
}

// glance reports whether a sheet has any value, and any number. It says yes
// to both, unseen, for a large sheet or once the budget of bytes is spent.
func (w *workbook) glance(part string, budget *int) (values, numbers bool) {
	const small = 1 << 16
	if *budget -= small; w.parts[part].UncompressedSize64 > small || *budget < -small {
		return true, true
	}
	x, err := w.open(part)
	for kind := ""; err == nil && x.next(); {
		if x.at("c") {
			kind = x.attribute("t")
		} else if x.at("v") || x.at("is") || x.at("f") {
			if values = true; kind == "" || kind == "n" {
				return true, true
			}
		}
	}
	if err != nil || x.name != "worksheet" { // damaged, which reading it will report
		return true, true
	}
	return values, false
}

func (w *workbook) readStrings(part string) (list []string, _ *Error) {
	x, err := w.open(part)
	for err == nil && x.next() {
		if x.at("si") {
			list = append(list, asCell(x.richText()))
		}
	}
	return list, err
}

// richText joins the runs of the string that has just opened, without their
// phonetic guides.
func (x *xmlScanner) richText() string {
	var b strings.Builder
	for element := x.name; x.within(element); {
		if x.at("rPh") {
			for x.within("rPh") {
			}
		} else if x.at("t") {
			b.WriteString(x.text())
		}
	}
	return b.String()
}

// readStyles finds the styles that show a number as a date or a time, which is
// all that tells a date from a measurement.
func (w *workbook) readStyles(part string) (isDate []bool, _ *Error) {
	x, err := w.open(part)
	custom := map[int64]bool{}
	for err == nil && x.next() {
		if x.at("numFmt") {
			id, _ := parseCount(x.attribute("numFmtId"))
			custom[id] = isDateFormat(x.attribute("formatCode"))
		}
		if x.at("cellXfs") {
			for x.within("cellXfs") {
				if x.at("xf") {
					id, _ := parseCount(x.attribute("numFmtId"))
					date, isCustom := custom[id]
					builtIn := id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
					isDate = append(isDate, date || !isCustom && builtIn)
				}
			}
		}
	}
	return isDate, err
}

// isDateFormat looks for the letters of a date outside quotes, escapes and
// brackets, and for no digit's place but in fractions of a second.
func isDateFormat(code string) (isDate bool) {
	for code = strings.ToLower(code); code != ""; {
		c := code[0]
		switch code = code[1:]; c {
		case '"':
			_, code, _ = strings.Cut(code, `"`)
		case '[':
			var inside string
			inside, code, _ = strings.Cut(code, "]")
			isDate = isDate || inside != "" && strings.Trim(inside, "hms") == ""
		case '\\', '_', '*':
			code = code[min(1, len(code)):]
		case 'y', 'm', 'd', 'h', 's':
			isDate = true
		case '0', '#', '?':
			return isDate
		}
	}
	return isDate
}
