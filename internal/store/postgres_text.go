package store

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// PostgreSQL's text holds neither NUL nor bytes that are not UTF-8, and literals, file names and
// messages may. Such a byte b is stored as the private-use character escapeBase+b, and so is each byte
// of one of those 256 characters themselves.
const escapeBase = 0x10FE00

func isEscape(r rune) bool { return r&^0xFF == escapeBase }

func escape(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r == 0 || r == utf8.RuneError || isEscape(r) }) {
		return text
	}
	var escaped []byte
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == 0 || r == utf8.RuneError && size == 1 || isEscape(r) {
			r, size = escapeBase+rune(text[0]), 1
		}
		escaped, text = utf8.AppendRune(escaped, r), text[size:]
	}
	return string(escaped)
}

func unescape(text string) string {
	if !strings.Contains(text, "\xf4\x8f") { // how every escape begins
		return text
	}
	var plain []byte
	for _, r := range text {
		if isEscape(r) {
			plain = append(plain, byte(r))
		} else {
			plain = utf8.AppendRune(plain, r)
		}
	}
	return string(plain)
}

// escapeAll escapes the strings among some values, in a copy if that changes any.
func escapeAll(values []any) []any {
	all := values
	for i, value := range values {
		if text, ok := value.(string); ok && escape(text) != text {
			if &all[0] == &values[0] {
				all = slices.Clone(values)
			}
			all[i] = escape(text)
		}
	}
	return all
}

// unescapeAll leaves in scanned columns what SQLite would have.
func unescapeAll(columns []any) {
	for _, column := range columns {
		switch column := column.(type) {
		case *string:
			*column = unescape(*column)
		case *any:
			switch value := (*column).(type) {
			case string:
				*column = unescape(value)
			case int32:
				*column = int64(value)
			}
		}
	}
}
