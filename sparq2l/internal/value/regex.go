package value

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

const (
	// maxRegexes bounds the cache of compiled patterns, which may come from the data.
	maxRegexes = 64
	// maxRegexBytes bounds a pattern: matching takes its size times the text's.
	maxRegexBytes = 64 << 10
	// maxUnstoppable is the most steps, at worst, that one call of package regexp may take. Longer work is
	// left to a [matcher], which is slower on short texts.
	maxUnstoppable = 1 << 22
	// compileWork is about how many steps of matching it costs to compile one character or operator.
	compileWork = 32
)

// A regex is a compiled pattern.
type regex struct {
	*regexp.Regexp
	prog *syntax.Prog
	// needed is a text that every match holds, in any case. Most texts lack it, which is far quicker to find
	// out than that they do not match.
	needed string
}

// neededBy returns the longest run of ASCII characters that every match of a pattern holds, in lower case.
func neededBy(re *syntax.Regexp) (longest string) {
	switch re.Op {
	case syntax.OpLiteral:
		if text := string(re.Rune); len(text) == len(re.Rune) {
			return strings.ToLower(text)
		}
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		for _, part := range re.Sub {
			if text := neededBy(part); len(text) > len(longest) {
				longest = text
			}
		}
	default:
	}
	return longest
}

// mayMatch is false only for a text that lacks what is needed.
func (re *regex) mayMatch(text string) bool {
	const caseBit = 'a' - 'A'
	n := len(re.needed)
	for i := 0; n > 0 && i+n <= len(text); i++ {
		if text[i]|caseBit == re.needed[0]|caseBit && strings.EqualFold(text[i:i+n], re.needed) {
			return true
		}
	}
	// The Kelvin sign and the long s are other cases of k and s.
	return n == 0 || strings.Contains(text, "\u212a") || strings.Contains(text, "\u017f")
}

// worstCase returns the most steps that one search in a text can take.
func (re *regex) worstCase(text string) int { return (1 + len(text)) * len(re.prog.Inst) }

func (c *Context) matcher(re *regex, text string, groups int) *matcher {
	return &matcher{prog: re.prog, text: text, groups: groups, spend: c.Spend}
}

// regex compiles the second argument with the flags that may follow at flagsAt. It returns nil for a type error.
func (c *Context) regex(args []Value, flagsAt int) *regex {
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
			c.regexes = map[[2]string]*regex{}
		}
		re = c.compile(key[0], key[1])
		c.regexes[key] = re
	}
	return re
}

// compile returns nil for a malformed pattern. One that XPath allows and that cannot be matched in
// linear time ends the request: to match nothing would be a wrong answer.
func (c *Context) compile(pattern, flags string) *regex {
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
	case err == nil && c.Spend(compileWork*writtenOut(tree)):
		re, _ := regexp.Compile(source) // neither can fail after Parse
		prog, _ := syntax.Compile(tree.Simplify())
		return &regex{re, prog, neededBy(tree)}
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
	text, found := args[0].text(), false
	if work := re.worstCase(text); work <= maxUnstoppable {
		return Bool(c.Spend(work/64) && re.mayMatch(text) && re.MatchString(text)) // few searches come near the worst
	}
	c.matcher(re, text, 0).each(func([]int) bool {
		found = true
		return false
	})
	return Bool(found)
}

// eachMatch visits the matches in a text, with at least so many of their groups, while visit returns true.
func (c *Context) eachMatch(re *regex, text string, groups int, visit func(match []int) bool) {
	if work := re.worstCase(text); work > maxUnstoppable/(1+len(text))/(1+re.NumSubexp()) {
		c.matcher(re, text, groups).each(visit)
	} else if c.Spend(work) {
		for _, match := range re.FindAllStringSubmatchIndex(text, -1) {
			if !visit(match) {
				return
			}
		}
	}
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
	groups := slices.MaxFunc(pieces, func(a, b piece) int { return a.group - b.group }).group
	var out strings.Builder
	write := func(part string) bool {
		if ok = ok && c.Spend(1) && c.fits(out.Len()+len(part)); ok {
			out.WriteString(part)
		}
		return ok
	}
	text, done := args[0].text(), 0
	c.eachMatch(re, text, max(groups, 0), func(match []int) bool {
		write(text[done:match[0]])
		done = match[1]
		return !slices.ContainsFunc(pieces, func(p piece) bool {
			at := 2 * p.group
			return !write(p.text) || 0 <= at && at < len(match) && match[at] >= 0 && !write(text[match[at]:match[at+1]])
		})
	})
	if !write(text[done:]) {
		return Value{}
	}
	return args[0].with(out.String())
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
		case text[at] == '$' && rdf.IsDigits(text[at+1:end]):
			group := int(text[at+1] - '0')
			for ; end < len(text) && rdf.IsDigits(text[end:end+1]); end++ {
				longer := 10*group + int(text[end]-'0')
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
