package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/procrustes/procrustes/internal/bytesize"
)

// A flagSet is a command's flags, in the groups and the order of its help.
// Unlike package flag, it takes flags after the files too.
type flagSet struct {
	flags []flag
	group string            // of the flags declared next
	given map[string]string // each flag on the command line, with its value
}

type flag struct {
	group, name, short string
	value              string // its name in the help; empty for a switch
	help               string
	set                func(text string) error
}

var errHelp = errors.New("help was requested")

// add declares a flag from a description like "--output -o FILE".
func (f *flagSet) add(description, help string, set func(string) error) {
	fl := flag{group: f.group, help: help, set: set}
	for word := range strings.FieldsSeq(description) {
		switch {
		case strings.HasPrefix(word, "--"):
			fl.name = word
		case strings.HasPrefix(word, "-"):
			fl.short = word
		default:
			fl.value = word
		}
	}
	f.flags = append(f.flags, fl)
}

// parse sets the flags, and returns the other arguments.
func (f *flagSet) parse(args []string) (operands []string, err error) {
	f.given = map[string]string{}
	for len(args) > 0 {
		arg := args[0]
		if args = args[1:]; arg == "--" {
			return append(operands, args...), nil
		}
		if !strings.HasPrefix(arg, "-") || arg == "-" || strings.HasPrefix(arg, "-:") {
			operands = append(operands, arg)
			continue
		}
		name, text, hasText := strings.Cut(arg, "=")
		long := "--" + strings.TrimLeft(name, "-")
		if long == "--h" || long == "--help" {
			return nil, errHelp
		}
		i := slices.IndexFunc(f.flags, func(fl flag) bool { return fl.short == name })
		if i < 0 { // only now, so that -q is never corr's --q
			i = slices.IndexFunc(f.flags, func(fl flag) bool { return fl.name == long })
		}
		if i < 0 {
			return nil, usagef("unknown flag %s%s", name, f.suggest(long))
		}
		fl := f.flags[i]
		switch {
		case hasText:
		case fl.value == "":
			text = "true"
		case len(args) == 0 || strings.HasPrefix(args[0], "--"):
			return nil, usagef("%s needs a value: %s %s", name, name, fl.value)
		default:
			text, args = args[0], args[1:]
		}
		if err := fl.set(text); err != nil {
			return nil, usagef("%s is %q: %v", name, text, err)
		}
		if f.given[fl.name] = fl.name; fl.value != "" {
			f.given[fl.name] += " " + text
		} else if on, _ := strconv.ParseBool(text); !on {
			delete(f.given, fl.name)
		}
	}
	return operands, nil
}

// suggest names a flag that differs only by hyphens or by its ending.
func (f *flagSet) suggest(name string) string {
	squeeze := strings.NewReplacer("-", "", "_", "").Replace
	want := squeeze(strings.ToLower(name))
	for _, fl := range f.flags {
		if have := squeeze(fl.name); min(len(want), len(have)) >= 3 && (strings.HasPrefix(have, want) || strings.HasPrefix(want, have)) {
			return " (did you mean " + fl.name + "?)"
		}
	}
	return ""
}

// has reports whether the command has a flag.
func (f *flagSet) has(name string) bool {
	return slices.ContainsFunc(f.flags, func(fl flag) bool { return fl.name == name })
}

// allGiven returns those of the flags that are on the command line, with their values.
func (f *flagSet) allGiven(names ...string) (given []string) {
	for _, name := range names {
		if typed, ok := f.given[name]; ok {
			given = append(given, typed)
		}
	}
	return given
}

// setter returns the function that parses a flag's text into p, and otherwise
// says what it wants.
func setter[T any](p *T, want string, parse func(string) (T, error), valid func(T) bool) func(string) error {
	return func(text string) error {
		v, err := parse(text)
		if err != nil || valid != nil && !valid(v) {
			return errors.New("want " + want)
		}
		*p = v
		return nil
	}
}

func boolean(p *bool) func(string) error { return setter(p, "true or false", strconv.ParseBool, nil) }

func parseFloat(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

// The libraries take 0 for "the default", so a flag that needs more refuses it.
func positive(p *float64) func(string) error {
	return setter(p, "a number above 0", parseFloat, func(v float64) bool { return v > 0 && v <= math.MaxFloat64 })
}

func fraction(p *float64) func(string) error {
	return setter(p, "a number above 0 and below 1", parseFloat, func(v float64) bool { return v > 0 && v < 1 })
}

func nonNegative(p *float64) func(string) error {
	return setter(p, "a number that is not negative", parseFloat, func(v float64) bool { return v >= 0 && v <= math.MaxFloat64 })
}

func integer(p *int, least int) func(string) error {
	return setter(p, fmt.Sprintf("a whole number of at least %d", least), strconv.Atoi, func(v int) bool { return v >= least })
}

func memorySize(p *int64) func(string) error {
	return setter(p, "a size such as 500M or 16G", bytesize.Parse, nil)
}

func fileName(p *string) func(string) error { return word(p, "a file") }

// word accepts any text that is not empty.
func word(p *string, want string) func(string) error {
	return setter(p, want, func(text string) (string, error) { return text, nil }, func(s string) bool { return s != "" })
}

// oneOf accepts any of the words, in either case.
func oneOf[T ~string](p *T, words ...T) func(string) error {
	lower := func(text string) (T, error) { return T(strings.ToLower(text)), nil }
	return setter(p, "one of "+list(words), lower, func(w T) bool { return slices.Contains(words, w) })
}

// lookUp accepts the keys of a table.
func lookUp[T any](p *T, want string, table map[string]T) func(string) error {
	return setter(p, want, func(text string) (T, error) {
		v, ok := table[strings.ToLower(text)]
		if !ok {
			return v, strconv.ErrSyntax
		}
		return v, nil
	}, nil)
}

func list[T ~string](words []T) string {
	var b strings.Builder
	for _, w := range words {
		b.WriteString(", " + string(w))
	}
	return strings.TrimPrefix(b.String(), ", ")
}
