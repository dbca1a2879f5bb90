package matio

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// decode turns the bytes of a text file into UTF-8 with "\n" for every line end.
func decode(data string) (text string, notes []Note, err *Error) {
	switch {
	case strings.HasPrefix(data, "\xff\xfe\x00\x00") || strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		err = failf("the file is in UTF-32, which is not supported: save it as UTF-8")
	case strings.HasPrefix(data, "\xff\xfe") || isBareUTF16(data, 1):
		text, err = fromUTF16(data, 1)
	case strings.HasPrefix(data, "\xfe\xff") || isBareUTF16(data, 0):
		text, err = fromUTF16(data, 0)
	case utf8.ValidString(data):
		text = data
	default:
		data = strings.TrimPrefix(data, byteOrderMark)
		name, upper := guessCodePage(data)
		text = fromCodePage(data, upper)
		notes = []Note{{Text: "guessed the encoding " + name + ", as it is not UTF-8"}}
	}
	if err != nil {
		return "", nil, err
	}
	text = strings.TrimPrefix(text, byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	for _, end := range []string{"\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		if line := strings.Count(text[:i], "\n") + 1; line > 1 && notes == nil {
			return "", nil, failf("the text has a zero byte: the file is damaged").at(line, 0)
		}
		return "", nil, failf("the file is neither text nor a known binary format: save it as CSV, .npy or .mat (-v7)")
	}
	return text, notes, nil
}

const byteOrderMark = "\ufeff"

// isBareUTF16 recognises UTF-16 without a mark by its first characters, which
// in a file of numbers are mostly Latin. The high byte of each has the given
// index.
func isBareUTF16(data string, high int) bool {
	latin, units := 0, min(len(data)/2, 16)
	for i := range units {
		if data[2*i+high] == 0 {
			if data[2*i+1-high] == 0 {
				return false
			}
			latin++
		}
	}
	return 2*latin > units
}

func fromUTF16(data string, high int) (string, *Error) {
	if len(data)%2 != 0 {
		return "", truncated("in the middle of a UTF-16 character")
	}
	unit := func(i int) rune { return rune(data[i+high])<<8 | rune(data[i+1-high]) }
	var b strings.Builder
	b.Grow(len(data) / 2)
	for i := 0; i < len(data); i += 2 {
		r := unit(i)
		if utf16.IsSurrogate(r) && i+2 < len(data) {
			if pair := utf16.DecodeRune(r, unit(i+2)); pair != utf8.RuneError {
				r, i = pair, i+2
			}
		}
		b.WriteRune(r)
	}
	return b.String(), nil
}

// guessCodePage tells Cyrillic from Western text, and returns the characters of
// the bytes from 0x80. In Cyrillic whole words lie above ASCII, where in the
// West such letters stand one or two among the others.
func guessCodePage(data string) (name string, upper []rune) {
	inWords, letters, run := 0, 0, 0
	for i := range len(data) {
		if run++; data[i] < 0xc0 {
			run = 0
		}
		letters += oneIf(run > 0)
		inWords += 3*oneIf(run == 3) + oneIf(run > 3)
	}
	name, upper, next := "Windows-1252", []rune("€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ"), '\u00a0'
	if 2*inWords > letters {
		name, next = "Windows-1251", 'А'
		upper = []rune("ЂЃ‚ѓ„…†‡€‰Љ‹ЊЌЋЏђ‘’“”•–—\ufffd™љ›њќћџ\u00a0ЎўЈ¤Ґ¦§Ё©Є«¬\u00ad®Ї°±Ііґµ¶·ё№є»јЅѕї")
	}
	for ; len(upper) < 0x80; next++ { // the rest are in Unicode's order
		upper = append(upper, next)
	}
	return name, upper
}

func fromCodePage(data string, upper []rune) string {
	var b strings.Builder
	b.Grow(len(data) + len(data)/16)
	for i := range len(data) {
		if c := data[i]; c < 0x80 {
			b.WriteByte(c)
		} else {
			b.WriteRune(upper[c-0x80])
		}
	}
	return b.String()
}
