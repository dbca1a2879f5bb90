package matio

import (
	"io"
	"slices"
	"strconv"
	"strings"
)

// After its name, a struct has the length of a field's name, the names, and for
// each of its elements a miMATRIX without a name for each field.

// maxMembers bounds the members that are listed in one file. Each takes memory,
// and a compressed one takes next to no room.
const maxMembers = 10000

// matMembers lists the members of a file's structs.
type matMembers struct {
	limit  int64 // on a matrix
	budget int64 // the bytes that may still be unpacked
	count  int

	// The top-level variable that is being listed.
	element string
	stream  *countingReader
	found   []variable
}

type countingReader struct {
	io.Reader
	offset int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.offset += int64(n)
	return n, err
}

// skipTo discards all before an offset.
func (c *countingReader) skipTo(offset int64) *Error {
	if _, err := io.CopyN(io.Discard, c, offset-c.offset); err != nil {
		return damaged(err)
	}
	return nil
}

// list returns the members of the struct that s has opened, at any depth.
func (l *matMembers) list(s *matStream, element string) ([]variable, *Error) {
	if s.left > l.budget {
		return nil, tooLarge("the file goes on once unpacked", l.limit)
	}
	l.budget -= s.left
	l.element, l.stream, l.found = element, &countingReader{Reader: s.r}, nil
	s.r = l.stream
	end := s.left
	err := l.walk(s, s.name, 1)
	if err == nil {
		err = l.stream.skipTo(end)
	}
	if err == nil {
		err = expectEnd(l.stream) // which verifies the checksum for all members
	}
	if err != nil {
		return nil, err
	}
	return l.found, nil
}

func (l *matMembers) walk(s *matStream, path string, depth int) *Error {
	if depth > maxDepth {
		return failf("it is nested more than %d deep", maxDepth)
	}
	fields, err := s.fieldNames()
	if err != nil {
		return err
	}
	elements := 1.0
	for _, n := range s.dims {
		elements *= float64(n)
	}
	if elements*float64(len(fields)) > float64(maxMembers-l.count) {
		return failf("the file has more than %d members of structs", maxMembers)
	}
	l.count += int(elements * float64(len(fields)))
	for k := 0; fields != nil && k < int(elements); k++ {
		prefix := path
		if elements > 1 {
			prefix += "(" + strconv.Itoa(k+1) + ")"
		}
		for _, field := range fields {
			start := l.stream.offset
			member := matStream{r: s.r, bigEndian: s.bigEndian, left: s.left - 8}
			if member.left < 0 {
				return truncated("inside a struct")
			}
			if err := member.openArray(); err != nil {
				return err
			}
			s.left -= 8 + member.length
			v := variable{name: prefix + "." + field, other: member.other(), minor: true, load: l.loader(s.bigEndian, start)}
			if member.length == 0 || slices.Contains(member.dims, 0) {
				v.other = "empty"
			}
			l.found = append(l.found, v)
			if member.class == mxSTRUCT {
				if err := l.walk(&member, v.name, depth+1); err != nil {
					return err
				}
			}
			if err := l.stream.skipTo(start + 8 + member.length); err != nil {
				return err
			}
		}
	}
	return nil
}

// loader reads the member that starts at an offset from the end of the
// top-level struct's name.
func (l *matMembers) loader(bigEndian bool, offset int64) loader {
	element, limit := l.element, l.limit
	return func(kind Kind) (*Matrix, *Error) {
		s := matStream{bigEndian: bigEndian}
		err := s.open(element)
		if err == nil {
			err = (&countingReader{Reader: s.r}).skipTo(offset)
		}
		if err == nil {
			err = s.openArray()
		}
		if err != nil {
			return nil, err
		}
		return s.load(limit, kind)
	}
}

func (s *matStream) fieldNames() (names []string, _ *Error) {
	const longest = 256 // MATLAB's have up to 63 characters
	lengths, err := s.indices(1, longest+1)
	if err != nil || len(lengths) == 0 {
		return nil, failf("the file is damaged: a struct lacks the length of its names")
	}
	all, err := s.short(maxMembers * longest)
	for n := lengths[0]; n > 0 && len(all) >= n && len(names) <= maxMembers; all = all[n:] {
		name, _, _ := strings.Cut(string(all[:n]), "\x00")
		names = append(names, name)
	}
	return names, err
}
