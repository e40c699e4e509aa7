package value

import (
	"net/url"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// MaxText is the most bytes that a computed string may have.
const MaxText = 64 << 20

// fits ends the request if a string of that size is too long to make.
func (c *Context) fits(size int) bool {
	if size > MaxText {
		c.Fail(fault.New(fault.ErrLimit, "a computed string is longer than the limit of %d MiB", MaxText>>20))
	}
	return size <= MaxText
}

// with returns other text in the language of v, which must be a string.
func (v Value) with(text string) Value {
	if !v.isText() {
		return Value{}
	}
	return Value{kind: v.kind, term: rdf.LangLiteral(text, v.term.Tag())}
}

// compatible reports whether b may be sought in a.
func compatible(a, b Value) bool {
	return a.isText() && (b.kind == kindString || b.kind == kindLangString && a.term.Tag() == b.term.Tag())
}

func length(v Value) Value {
	if !v.isText() {
		return Value{}
	}
	return Int(int64(utf8.RuneCountInString(v.text())))
}

func substring(_ *Context, args []Value) Value {
	text, first, count := args[0].text(), round(args[1]), Int(1<<62)
	if len(args) > 2 {
		count = round(args[2])
	}
	if !first.OK() || !count.OK() {
		return Value{}
	}
	from, to, position := 0, 0, 0.0
	for at, r := range text {
		if position++; position < first.f {
			from, to = at+utf8.RuneLen(r), at+utf8.RuneLen(r)
		} else if position < first.f+count.f {
			to = at + utf8.RuneLen(r)
		} else {
			break
		}
	}
	return args[0].with(text[from:min(to, len(text))])
}

func upperCase(v Value) Value { return recase(v, strings.ToUpper, cases.Upper) }
func lowerCase(v Value) Value { return recase(v, strings.ToLower, cases.Lower) }

// recase uses Unicode's full mapping, in which "ß" becomes "SS", where the text needs it.
func recase(v Value, ascii func(string) string, full func(language.Tag, ...cases.Option) cases.Caser) Value {
	text := v.text()
	if utf8.RuneCountInString(text) == len(text) {
		return v.with(ascii(text))
	}
	return v.with(full(language.Und).String(text))
}

func textTest(test func(text, part string) bool) func(a, b Value) Value {
	return func(a, b Value) Value {
		if !compatible(a, b) {
			return Value{}
		}
		return Bool(test(a.text(), b.text()))
	}
}

func before(a, b Value) Value {
	head, _, found := strings.Cut(a.text(), b.text())
	return side(a, b, head, found)
}

func after(a, b Value) Value {
	_, tail, found := strings.Cut(a.text(), b.text())
	return side(a, b, tail, found)
}

func side(a, b Value, text string, found bool) Value {
	switch {
	case !compatible(a, b):
		return Value{}
	case !found:
		return String("")
	}
	return a.with(text)
}

func encodeForURI(v Value) Value {
	if !v.isText() {
		return Value{}
	}
	return String(strings.ReplaceAll(url.QueryEscape(v.text()), "+", "%20"))
}

func concat(c *Context, args []Value) Value {
	var text strings.Builder
	oneLanguage := len(args) > 0
	for _, arg := range args {
		if !arg.isText() || !c.fits(text.Len()+len(arg.term)) {
			return Value{}
		}
		text.WriteString(arg.text())
		oneLanguage = oneLanguage && arg.term.Tag() == args[0].term.Tag()
	}
	if oneLanguage {
		return args[0].with(text.String())
	}
	return String(text.String())
}

func languageMatches(tag, pattern Value) Value {
	if tag.kind != kindString || pattern.kind != kindString {
		return Value{}
	}
	have, want := strings.ToLower(tag.text()), strings.ToLower(pattern.text())
	if want == "*" {
		return Bool(have != "")
	}
	return Bool(have == want || strings.HasPrefix(have, want+"-"))
}
