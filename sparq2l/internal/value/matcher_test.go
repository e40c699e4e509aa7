package value

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func randomRegex(r *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	switch n := r.IntN(8); {
	case depth == 0 || n == 0:
		return pick("a", "a", "b", "ab", "é", "K", ".", "[^a]", "^", "$", `\b`, `\s`, "")
	case n < 4:
		return randomRegex(r, depth-1) + randomRegex(r, depth-1)
	case n < 6:
		return randomRegex(r, depth-1) + "|" + randomRegex(r, depth-1)
	}
	return "(" + randomRegex(r, depth-1) + ")" + pick("", "*", "+", "?", "*?", "+?", "{2}", "{1,3}")
}

func TestMatcherAgreesWithPackageRegexp(t *testing.T) {
	c := &Context{Spend: func(int) bool { return true }}
	for seed := range uint64(5000) {
		r := rand.New(rand.NewPCG(seed, 0))
		pattern, flags := randomRegex(r, 4), []string{"", "i", "m", "s"}[r.IntN(4)]
		re, text := c.compile(pattern, flags), ""
		for range r.IntN(16) {
			text += []string{"a", "a", "a", "b", "B", "é", "É", "k", "\u212a", " ", "\n"}[r.IntN(11)]
		}
		var got [][]int
		c.matcher(re, text, re.NumSubexp()).each(func(match []int) bool {
			got = append(got, slices.Clone(match))
			return true
		})
		want := re.FindAllStringSubmatchIndex(text, -1)
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("seed %d: %s in %q: got %v, want %v", seed, re, text, got, want)
		}
		if got := matches(c, []Value{String(text), String(pattern), String(flags)}).Holds(); got != (want != nil) {
			t.Fatalf("seed %d: REGEX of %s in %q is %v", seed, re, text, got)
		}
	}
}

func TestReplaceIsLinear(t *testing.T) {
	const letters = 200_000
	for pattern, want := range map[string]string{
		"a*b|a":        strings.Repeat("c", letters),
		"(aa)*b|(a)":   strings.Repeat("c", letters),
		"a(a*b)?a":     strings.Repeat("c", letters/2),
		"(a|aa)*b|aaa": strings.Repeat("c", letters/3) + "aa",
	} {
		work := 0
		c := &Context{Spend: func(n int) bool { work += n; return work < 100*letters }}
		if got := replace(c, []Value{String(strings.Repeat("a", letters)), String(pattern), String("c")}); got.text() != want {
			t.Errorf("%s: got %d bytes after %d steps", pattern, len(got.text()), work)
		}
	}
}
