package matio

import (
	"cmp"
	"slices"
)

// A source is a table as delimited text. Sheets and JSON records are turned
// into one, so that names, units, gaps and notes mean the same in all of them.
type source struct {
	start     lines
	delimiter byte // 0 if the format does not say
	// framed says that the first line is the header and the rest are data.
	framed bool
	labels Choice // what the format says, unless Options does
	// triplets says that the file's name promises a sparse matrix.
	triplets bool
	notes    []Note
	// relocate, if not nil, gives an error its place in the original.
	relocate func(*Error)
}

// A layout is a source with its delimiter known and its footer cut off.
type layout struct {
	source
	opts    Options
	textual bool // for the scanner
}

// open prepares the text for one of the three readers: of a plain table, of a
// square one, and of chosen columns.
func (src source) open(o Options, withoutSummary bool) *layout {
	l := &layout{source: src, opts: o}
	l.notes = slices.Clip(l.notes)
	l.opts.Labels = cmp.Or(o.Labels, src.labels)
	if l.delimiter != 0 {
		l.opts.Delimiter = rune(l.delimiter)
	} else {
		declared := cutSepLine(&l.start)
		eraseRules(&l.start)
		l.opts.Delimiter = cmp.Or(o.Delimiter, rune(declared))
		if l.delimiter = byte(l.opts.Delimiter); l.delimiter == 0 {
			l.delimiter = detectDelimiter(l.start, o.Decimal)
		}
	}
	l.cutFooter(o.Summary == Yes || o.Summary == Detect && withoutSummary && o.Labels != Yes)
	return l
}

func (l *layout) scanner() scanner {
	return scanner{lines: l.start, delimiter: l.delimiter, textual: l.textual}
}

// explain gives an error, if there is one, its deeper cause or its true place.
func (l *layout) explain(err *Error) *Error {
	switch {
	case err == nil:
	case l.relocate != nil:
		l.relocate(err)
	case err.kind != ErrTooLarge:
		return cmp.Or(explainConsole(l.start), err)
	}
	return err
}

// load reads the whole table as a matrix.
func (src source) load(o Options, kind Kind) (*Matrix, *Error) {
	triplets := o.Triplets == Yes || o.Triplets == Detect && src.triplets
	if triplets {
		if m, err := src.loadTriplets(o, kind); m != nil || err != nil {
			return m, err
		}
	}
	l := src.open(o, kind == Measurements)
	m, err := l.read(kind)
	if kind.admitsGaps() && (err != nil || !m.isSquare()) { // perhaps for means and deviations below it
		if cut := src.open(o, true); len(cut.start.text) < len(l.start.text) {
			if rest, restErr := cut.read(kind); restErr == nil && rest.isSquare() {
				l, m, err = cut, rest, nil
			}
		}
	}
	if err == nil {
		m.Notes = append(m.Notes, l.notes...)
	} else if kind != Measurements || err.kind == ErrTooLarge {
		return nil, l.explain(err)
	} else if m = l.readBesideText(); m == nil {
		return nil, l.explain(err)
	}
	if !triplets && o.Triplets == Detect && looksLikeTriplets(m) {
		if kind.admitsGaps() && !m.isSquare() {
			return expandTriplets(m, o, kind)
		}
		m.note(optionTriplets, "took the lines as rows, though they look like triplets of row, column and value")
	}
	if o.Triplets == Yes {
		m.note("", "found no triplets, and took the lines as rows")
	}
	if kind == Measurements {
		if i := slices.IndexFunc(m.RowNames, isTotalName); i >= 0 {
			m.doubtTotal(m.RowNames[i], o.Summary)
		}
		return m.withoutIndexes(o).withoutComputedRow(o.Summary), nil
	}
	if kind == anyKind && o.Labels == Detect {
		m.doubtIndexColumns()
	}
	return m, nil
}

// read takes the table as it stands if it can, and else as a square matrix with
// gaps, marks or numbers for names.
func (l *layout) read(kind Kind) (*Matrix, *Error) {
	m, err := l.readPlain(kind)
	// Of known entries, rows and columns without values count too.
	fits := err == nil && m.isSquare() && (kind != Known || m.ColumnNames != nil || m.RowNames != nil)
	if fits || err == nil && !kind.admitsGaps() || err != nil && err.kind == ErrTooLarge {
		return m, err
	}
	square, squareErr := l.readSquare(kind)
	switch {
	case kind.admitsGaps() && (square != nil || squareErr != nil && err != nil):
		return square, squareErr
	case square == nil:
		if kind.admitsGaps() && err != nil && err.Line > 0 {
			err.Reason += "; and the table is neither square nor a triangle"
		}
	case square.checkFinite(nil) == nil:
		// Nobody asked for a symmetric matrix, so the table must show that it is one.
		if square.RowNames != nil && slices.Equal(square.RowNames, square.ColumnNames) {
			return square, nil
		}
	case kind == anyKind && l.opts.Triangle == Detect && square.all(above, square.isGapAt) != square.all(below, square.isGapAt):
		err.Reason += "; the table may be one triangle of a symmetric matrix"
		err.Option = optionTriangle
	}
	return m, err
}
