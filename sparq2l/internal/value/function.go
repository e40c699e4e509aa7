package value

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"fmt"
	"math"
	random "math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// Many is the Most of a function that takes any number of arguments.
const Many = math.MaxInt

// A Function is an operator or a function that needs the values of all its arguments. The evaluator
// has the others, such as IF, and calls none of these with an error among the arguments.
type Function struct {
	Least, Most int  // how many arguments it takes
	Volatile    bool // the same arguments may give another value
	Call        func(c *Context, args []Value) Value
}

// A Context is what functions know of the request that they serve.
type Context struct {
	Base string
	Now  time.Time
	// Fail ends the request, for a cause that a type error would hide.
	Fail func(error)
	// Spend counts steps of work, and reports whether the request is to go on.
	Spend func(work int) bool
	// Solution numbers the solution at hand, within which BNODE("x") stays one node.
	Solution uint64

	salt    string
	regexes map[[2]string]*regex
}

// Lookup returns the function with that symbol, upper-case name or IRI.
func Lookup(name string) (Function, bool) {
	if cast := castTo(name); cast != nil {
		return unary(cast), true
	}
	if f, ok := functions[name]; ok {
		return f, true
	}
	return xpathFunction(name)
}

// Arity returns the fewest and the most arguments of a function, and whether it exists. It
// also knows those that the evaluator computes.
func Arity(name string) (least, most int, known bool) {
	switch name {
	case "BOUND", ast.Cost, ast.IsSimple:
		return 1, 1, true
	case ast.ContainsAny, ast.ContainsAll:
		return 2, Many, true
	case ast.PathExpression:
		return 2, 2, true
	case "IF":
		return 3, 3, true
	case "COALESCE", "&&", "||", "IN":
		return 0, Many, true
	}
	f, known := Lookup(name)
	return f.Least, f.Most, known
}

var functions = map[string]Function{
	"!":  unary(Not),
	"=":  binary(Equal),
	"!=": binary(func(a, b Value) Value { return Not(Equal(a, b)) }),
	"<":  binary(relation(below)),
	"<=": binary(relation(atMost)),
	">":  binary(relation(above)),
	">=": binary(relation(atLeast)),
	"+":  operator('+'),
	"-":  operator('-'),
	"*":  operator('*'),
	"/":  operator('/'),

	"SAMETERM":  binary(func(a, b Value) Value { return Bool(a.Term() == b.Term()) }),
	"ISIRI":     unary(func(v Value) Value { return Bool(v.kind == kindIRI) }),
	"ISURI":     unary(func(v Value) Value { return Bool(v.kind == kindIRI) }),
	"ISBLANK":   unary(func(v Value) Value { return Bool(v.kind == kindBlank) }),
	"ISLITERAL": unary(func(v Value) Value { return Bool(v.isLiteral()) }),
	"ISNUMERIC": unary(func(v Value) Value { return Bool(v.isNumber()) }),
	"STR":       unary(str),
	"LANG":      unary(lang),
	"DATATYPE":  unary(func(v Value) Value { return Of(v.datatype()) }),
	"IRI":       {Least: 1, Most: 1, Call: iri},
	"URI":       {Least: 1, Most: 1, Call: iri},
	"BNODE":     {Most: 1, Volatile: true, Call: blankNode},
	"STRDT":     binary(withDatatype),
	"STRLANG":   binary(withLanguage),
	"UUID":      volatile(func() Value { return Of(rdf.IRI("urn:uuid:" + uuid())) }),
	"STRUUID":   volatile(func() Value { return String(uuid()) }),

	"LANGDIR":    unary(direction),
	"HASLANG":    unary(func(v Value) Value { return Bool(v.term.Lang() != "") }),
	"HASLANGDIR": unary(func(v Value) Value { return Bool(v.term.Direction() != "") }),
	"STRLANGDIR": {Least: 3, Most: 3, Call: withDirection},

	"TRIPLE":    {Least: 3, Most: 3, Call: triple},
	"ISTRIPLE":  unary(func(v Value) Value { return Bool(v.kind == kindTriple) }),
	"SUBJECT":   unary(func(v Value) Value { return v.parts()[0] }),
	"PREDICATE": unary(func(v Value) Value { return v.parts()[1] }),
	"OBJECT":    unary(func(v Value) Value { return v.parts()[2] }),

	"STRLEN":         unary(length),
	"SUBSTR":         {Least: 2, Most: 3, Call: substring},
	"UCASE":          unary(upperCase),
	"LCASE":          unary(lowerCase),
	"STRSTARTS":      binary(textTest(strings.HasPrefix)),
	"STRENDS":        binary(textTest(strings.HasSuffix)),
	"CONTAINS":       binary(textTest(strings.Contains)),
	"STRBEFORE":      binary(before),
	"STRAFTER":       binary(after),
	"ENCODE_FOR_URI": unary(encodeForURI),
	"CONCAT":         {Most: Many, Call: concat},
	"LANGMATCHES":    binary(languageMatches),
	"REGEX":          {Least: 2, Most: 3, Call: matches},
	"REPLACE":        {Least: 3, Most: 4, Call: replace},

	"ABS":   unary(magnitude),
	"ROUND": unary(func(v Value) Value { return whole(round(v)) }),
	"CEIL":  unary(func(v Value) Value { return whole(ceiling(v)) }),
	"FLOOR": unary(func(v Value) Value { return whole(floor(v)) }),
	"RAND":  volatile(func() Value { return floating(random.Float64(), kindDouble) }),

	"NOW":      {Call: now},
	"YEAR":     unary(partYear.of),
	"MONTH":    unary(partMonth.of),
	"DAY":      unary(partDay.of),
	"HOURS":    unary(partHours.of),
	"MINUTES":  unary(partMinutes.of),
	"SECONDS":  unary(partSeconds.of),
	"ADJUST":   binary(adjust),
	"TIMEZONE": unary(zoneDuration),
	"TZ":       unary(zoneText),

	"MD5":    digest(md5.Sum),
	"SHA1":   digest(sha1.Sum),
	"SHA256": digest(sha256.Sum256),
	"SHA384": digest(sha512.Sum384),
	"SHA512": digest(sha512.Sum512),
}

func unary(f func(Value) Value) Function {
	return Function{Least: 1, Most: 1, Call: func(_ *Context, args []Value) Value { return f(args[0]) }}
}

func binary(f func(a, b Value) Value) Function {
	return Function{Least: 2, Most: 2, Call: func(_ *Context, args []Value) Value { return f(args[0], args[1]) }}
}

func volatile(f func() Value) Function {
	return Function{Volatile: true, Call: func(*Context, []Value) Value { return f() }}
}

// operator makes an arithmetic operator. With one operand it is a sign.
func operator(symbol byte) Function {
	return Function{Least: 1, Most: 2, Call: func(_ *Context, args []Value) Value {
		switch {
		case len(args) == 2:
			return arithmetic(symbol, args[0], args[1])
		case symbol == '-':
			return negate(args[0])
		}
		return arithmetic('*', args[0], Int(1))
	}}
}

func digest[Sum any](sum func([]byte) Sum) Function {
	return unary(func(v Value) Value {
		if v.kind != kindString {
			return Value{}
		}
		return String(fmt.Sprintf("%x", any(sum([]byte(v.text())))))
	})
}

func str(v Value) Value {
	switch v.kind {
	case kindError, kindBlank, kindTriple:
		return Value{}
	case kindString:
		return v
	}
	return String(v.text())
}

func lang(v Value) Value {
	if !v.isLiteral() {
		return Value{}
	}
	return String(v.term.Lang())
}

func direction(v Value) Value {
	if !v.isLiteral() {
		return Value{}
	}
	return String(v.term.Direction())
}

func iri(c *Context, args []Value) Value {
	switch v := args[0]; {
	case v.kind == kindIRI:
		return v
	case v.kind != kindString || strings.ContainsFunc(v.text(), unfitForIRI):
		return Value{}
	case c.Base == "":
		return Of(rdf.IRI(v.text()))
	default:
		return Of(rdf.IRI(rdf.Resolve(c.Base, v.text())))
	}
}

func unfitForIRI(r rune) bool { return r < ' ' || r == '<' || r == '>' }

// NewBlank returns a blank node whose label nothing else has.
func NewBlank() rdf.Term { return rdf.Blank("u" + strings.ToLower(rand.Text())) }

func blankNode(c *Context, args []Value) Value {
	switch {
	case len(args) == 0:
		return Of(NewBlank())
	case args[0].kind != kindString:
		return Value{}
	case c.salt == "":
		c.salt = rand.Text()
	}
	sum := sha256.Sum256(fmt.Append(nil, c.salt, c.Solution, args[0].term))
	return Of(rdf.Blank(fmt.Sprintf("u%x", sum[:16])))
}

func withDatatype(text, datatype Value) Value {
	if text.kind != kindString || datatype.kind != kindIRI || datatype.term == rdf.LangString || datatype.term == rdf.DirLangString {
		return Value{}
	}
	return Of(rdf.TypedLiteral(text.text(), datatype.term))
}

func withLanguage(text, tag Value) Value {
	if text.kind != kindString || tag.kind != kindString || !IsLanguageTag(tag.text()) {
		return Value{}
	}
	return Of(rdf.LangLiteral(text.text(), tag.text()))
}

func withDirection(_ *Context, args []Value) Value {
	v, direction := withLanguage(args[0], args[1]), args[2].term
	if !v.OK() || direction != `"ltr"` && direction != `"rtl"` {
		return Value{}
	}
	return Of(rdf.LangLiteral(v.text(), v.term.Lang()+"--"+direction.Value()))
}

// IsLanguageTag reports whether tag has the form that SPARQL's grammar gives a language tag.
func IsLanguageTag(tag string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	parts := strings.Split(tag, "-")
	return strings.Trim(parts[0], letters) == "" && !slices.ContainsFunc(parts, func(part string) bool {
		return part == "" || strings.Trim(part, letters+"0123456789") != ""
	})
}

func uuid() string {
	var b [16]byte
	rand.Read(b[:])
	b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80 // version 4, variant 1
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

func now(c *Context, _ []Value) Value { return typed(c.Now.UTC().Format(time.RFC3339Nano), "dateTime") }
