package value

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

const (
	// maxRegexes bounds the cache of compiled patterns, which may come from the data.
	maxRegexes = 64
	// maxRegexBytes bounds a pattern: matching takes its size times the text's, and cannot be cancelled.
	maxRegexBytes = 64 << 10
	// maxCaptures bounds the matches and groups of one REPLACE, which are all held at once.
	maxCaptures = 1 << 22
)

// regex compiles the second argument with the flags that may follow at flagsAt. It returns nil for a type error.
func (c *Context) regex(args []Value, flagsAt int) *regexp.Regexp {
	pattern, flags := args[1], Value{kind: kindString}
	if flagsAt < len(args) {
		flags = args[flagsAt]
	}
	if !args[0].isText() || pattern.kind != kindString || flags.kind != kindString {
		return nil
	}
	key := [2]string{pattern.text(), flags.text()}
	re, cached := c.regexes[key]
	if !cached {
		if c.regexes == nil || len(c.regexes) == maxRegexes {
			c.regexes = map[[2]string]*regexp.Regexp{}
		}
		re = c.compile(key[0], key[1])
		c.regexes[key] = re
	}
	return re
}

// compile returns nil for a malformed pattern. One that XPath allows and that cannot be matched in
// linear time ends the request: to match nothing would be a wrong answer.
func (c *Context) compile(pattern, flags string) *regexp.Regexp {
	if strings.Trim(flags, "smixq") != "" {
		return nil
	}
	if len(pattern) > maxRegexBytes {
		c.Fail(errLongRegex())
		return nil
	}
	source := regexp.QuoteMeta(pattern)
	if !strings.Contains(flags, "q") {
		source = fromXPath(pattern, strings.Contains(flags, "x"))
	}
	source = modes(flags) + source
	tree, err := syntax.Parse(source, syntax.Perl)
	var malformed *syntax.Error
	switch {
	case errors.As(err, &malformed) && unsupported(malformed):
		c.Fail(fault.New(fault.ErrRefused, "the regular expression %.80q is not supported: %v", pattern, malformed))
	case err == nil && writtenOut(tree) > maxRegexBytes:
		c.Fail(errLongRegex())
	case err == nil:
		re, _ := regexp.Compile(source)
		return re
	}
	return nil
}

func errLongRegex() error {
	return fault.New(fault.ErrLimit, "a regular expression, with its repeats written out, is longer than the limit of %d KiB", maxRegexBytes>>10)
}

// writtenOut returns the size of a pattern once x{3} is xxx, as it is when compiled.
func writtenOut(re *syntax.Regexp) int {
	size := 1
	if re.Op == syntax.OpLiteral {
		size = len(re.Rune)
	}
	for _, part := range re.Sub {
		size += writtenOut(part)
	}
	return size * max(1, re.Min, re.Max)
}

func modes(flags string) string {
	var prefix string
	for _, flag := range []string{"s", "m", "i"} {
		if strings.Contains(flags, flag) {
			prefix += "(?" + flag + ")"
		}
	}
	return prefix
}

// unsupported tells back-references, look-around, block names and long repeats from plain mistakes.
func unsupported(err *syntax.Error) bool {
	switch err.Code {
	case syntax.ErrInvalidEscape, syntax.ErrInvalidPerlOp, syntax.ErrInvalidNamedCapture,
		syntax.ErrInvalidRepeatSize, syntax.ErrLarge, syntax.ErrNestingDepth:
		return true
	}
	return strings.HasPrefix(err.Expr, `\p`) || strings.HasPrefix(err.Expr, `\P`)
}

// xpathClasses spells the escapes that Go lacks or keeps to ASCII, as the inside of a class.
var xpathClasses = map[byte]string{
	'd': `\p{Nd}`, 'D': `\P{Nd}`,
	'w': `\p{L}\p{M}\p{N}\p{S}`, 'W': `\p{P}\p{Z}\p{C}`,
	'i': `\p{L}_:`, 'c': `\p{L}\p{M}\p{Nd}_:.\-`,
}

// fromXPath rewrites a pattern for package regexp.
func fromXPath(pattern string, dropSpace bool) string {
	var out strings.Builder
	inClass := false
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && i+1 < len(pattern):
			i++
			if class, ok := xpathClasses[pattern[i]]; !ok {
				out.WriteString(pattern[i-1 : i+1])
			} else if inClass {
				out.WriteString(class)
			} else {
				out.WriteString("[" + class + "]")
			}
		case inClass && strings.HasPrefix(pattern[i:], "-["):
			out.WriteString(`\p{subtraction}`) // Go would take it for two members; this is refused by name
		case dropSpace && !inClass && strings.IndexByte(" \t\r\n", c) >= 0:
		default:
			inClass = c == '[' || inClass && c != ']'
			out.WriteByte(c)
		}
	}
	return out.String()
}

func matches(c *Context, args []Value) Value {
	re := c.regex(args, 2)
	if re == nil {
		return Value{}
	}
	return Bool(re.MatchString(args[0].text()))
}

func replace(c *Context, args []Value) Value {
	re := c.regex(args, 3)
	if re == nil || args[2].kind != kindString || re.MatchString("") {
		return Value{}
	}
	literal := len(args) > 3 && strings.Contains(args[3].text(), "q")
	pieces, ok := parseReplacement(args[2].text(), re.NumSubexp(), literal)
	if !ok {
		return Value{}
	}
	var out strings.Builder
	text, done := args[0].text(), 0
	most := maxCaptures / (1 + re.NumSubexp())
	found := re.FindAllStringSubmatchIndex(text, most+1)
	if len(found) > most {
		c.Fail(fault.New(fault.ErrLimit, "REPLACE finds more than the limit of %d matches in one string", most))
		return Value{}
	}
	for _, match := range found {
		out.WriteString(text[done:match[0]])
		done = match[1]
		for _, p := range pieces {
			out.WriteString(p.text)
			if at := 2 * p.group; 0 <= at && at < len(match) && match[at] >= 0 {
				out.WriteString(text[match[at]:match[at+1]])
			}
			if !c.fits(out.Len()) {
				return Value{}
			}
		}
	}
	return args[0].with(out.String() + text[done:])
}

// A piece of a replacement is text, and then what a group matched unless the group is negative.
type piece struct {
	text  string
	group int
}

func parseReplacement(text string, groups int, literal bool) (pieces []piece, ok bool) {
	for {
		at := strings.IndexAny(text, `\$`)
		if at < 0 || literal {
			return append(pieces, piece{text, -1}), true
		}
		end := at + 2
		switch {
		case end > len(text):
			return nil, false
		case text[at] == '\\' && (text[at+1] == '\\' || text[at+1] == '$'):
			pieces = append(pieces, piece{text[:at] + text[at+1:end], -1})
		case text[at] == '$' && isDigits(text[at+1:end]):
			group := int(text[at+1] - '0')
			for ; end < len(text) && isDigits(text[end:end+1]); end++ {
				longer, _ := strconv.Atoi(text[at+1 : end+1])
				if longer > groups {
					break
				}
				group = longer
			}
			pieces = append(pieces, piece{text[:at], group})
		default:
			return nil, false
		}
		text = text[end:]
	}
}
