package ask

import (
	_ "embed"
	"math/big"
	"slices"
	"strings"
	"sync"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// A class is the part that a run of words plays in a question.
type class uint8

// The classes of lexicon.txt, which describes them.
const (
	wShow class = iota
	wAlso
	wWho
	wWhen
	wWhere
	wHow
	wFiller
	wArticle
	wTheir
	wOf
	wIn
	wBy
	wHas
	wIs
	wThat
	wNamed
	wAnd
	wOr
	wBut
	wNot
	wBoth
	wAny
	wEach
	wDistinct
	wEverything
	wGeneric
	wWeak
	wVerb
	wCount
	wSum
	wAverage
	wOver
	wUnder
	wAtLeast
	wAtMost
	wExactly
	wBetween
	wAfter
	wBefore
	wSince
	wUntil
	wOrMore
	wOrLess
	wThan
	wOrEqual
	wContaining
	wStarting
	wEnding
	wSort
	wAscending
	wDescending
	wTop
	wBottom
	wUnsupported

	wAdjective
	wComma
	wStop       // the end of a sentence
	wPossessive // 's
	wOtherVerb  // a verb that neither the lexicon nor the graph has
	wUnplaced   // any other word that neither has

	// The classes of what the graph or the question supplies.
	aKind
	aStep
	aValue
	anOperand // a number, a date or a text to compare with
	aPeriod   // "year" or "month", as a part of a date
)

var classNames = [...]string{
	"show", "also", "who", "when", "where", "how", "filler", "article", "their", "of", "in", "by", "has", "is", "that",
	"named", "and", "or", "but", "not", "both", "any", "each", "distinct", "everything", "generic", "weak", "verb", "count", "sum",
	"average", "over", "under", "at least", "at most", "exactly", "between", "after", "before", "since", "until",
	"or more", "or less", "than", "or equal", "containing", "starting", "ending", "sort", "ascending", "descending",
	"top", "bottom", "unsupported",
}

// A classSet holds any of the classes up to aPeriod.
type classSet uint64

func setOf(classes ...class) (s classSet) {
	for _, c := range classes {
		s |= 1 << c
	}
	return s
}

// has reports whether s holds any of the classes.
func (s classSet) has(classes ...class) bool { return s&setOf(classes...) != 0 }

// A degree is the form of an adjective.
type degree uint8

const (
	positive degree = iota
	comparative
	superlative
)

// An adjective says what is measured, and which end of the scale is meant.
type adjective struct {
	degree   degree
	low      bool
	measures []measure
}

// A measure is the stem of a noun, or one of the words with an @ that lexicon.txt explains.
type measure struct {
	stem     string
	reversed bool
}

func (a *adjective) measuring(stem string) bool {
	return slices.ContainsFunc(a.measures, func(m measure) bool { return m.stem == stem })
}

// A unit is so many of the smallest unit of its dimension.
type unit struct {
	dimension string
	size      *big.Rat
}

func (u *unit) equal(v *unit) bool { return u.dimension == v.dimension && u.size.Cmp(v.size) == 0 }

// A lexicon is lexicon.txt, by folded word or phrase.
type lexicon struct {
	classes    map[string][]class
	adjectives map[string]*adjective
	units      map[string]*unit
	numbers    map[string]*big.Rat
	months     []string
	long       map[string][]string // what a short form stands for
	codes      map[string][]string // the other ways to write a value
	synonyms   map[string][]string
	nouns      map[string][]string // the lists of its last section
}

// longestPhrase is the most words of an entry.
const longestPhrase = 4

//go:embed lexicon.txt
var lexiconText string

var english = sync.OnceValue(func() *lexicon {
	x := &lexicon{
		classes: map[string][]class{}, adjectives: map[string]*adjective{}, units: map[string]*unit{},
		numbers: map[string]*big.Rat{}, long: map[string][]string{}, codes: map[string][]string{}, nouns: map[string][]string{},
		synonyms: map[string][]string{},
	}
	for line := range strings.Lines(lexiconText) {
		if head, list, ok := strings.Cut(strings.TrimSpace(line), ": "); ok && head[0] != '#' {
			x.add(head, strings.Split(list, ", "))
		}
	}
	return x
})

func (x *lexicon) add(head string, list []string) {
	fields := strings.Fields(head)
	rat := func() *big.Rat { r, _ := new(big.Rat).SetString(fields[len(fields)-1]); return r }
	if fields[0] == "adjective" {
		x.addAdjectives(fields[1:], list)
		return
	}
	for i, word := range list {
		switch c := slices.Index(classNames[:], head); {
		case c >= 0:
			x.classes[word] = append(x.classes[word], class(c))
		case fields[0] == "unit":
			x.units[word] = &unit{fields[1], rat()}
		case fields[0] == "number":
			x.numbers[word] = rat()
		case head == "numbers":
			x.numbers[word] = big.NewRat(int64(i), 1)
		case head == "months":
			x.months = list
		case fields[0] == "short":
			x.long[word] = fields[1:]
		case fields[0] == "column":
			x.synonyms[word] = append(x.synonyms[word], fields[1:]...)
		case fields[0] == "code":
			x.codes[word], x.codes[fields[1]] = []string{fields[1], list[0]}, list[:1]
		default:
			x.nouns[head] = list
		}
	}
}

func (x *lexicon) addAdjectives(forms, nouns []string) {
	for i, form := range forms {
		if form == "-" || form == "/" {
			continue
		}
		if x.adjectives[form] == nil {
			x.adjectives[form] = &adjective{degree: degree(i % 4), low: i > 3}
		}
		for _, noun := range nouns {
			noun, reversed := strings.CutPrefix(noun, "-")
			if noun[0] != '@' {
				noun = words.Stem(noun)
			}
			x.adjectives[form].measures = append(x.adjectives[form].measures, measure{noun, reversed})
		}
	}
}

// is reports whether a word is of any of the classes.
func (x *lexicon) is(key string, classes ...class) bool {
	return setOf(x.classes[key]...).has(classes...)
}

// isFunctionWord reports whether a word belongs to the grammar, and is no noun or verb as well.
func (x *lexicon) isFunctionWord(key string) bool {
	isOpen := x.is(key, wUnsupported, wShow, wEverything, wGeneric, wWeak, wVerb, wSort)
	return words.IsStop(key) || x.adjectives[key] != nil || len(x.classes[key]) > 0 && !isOpen
}

func (x *lexicon) isTelling(key string) bool { return slices.Contains(x.nouns["telling"], key) }

// month returns the number of a month's name or of its first three letters, or 0.
func (x *lexicon) month(key string) int {
	return 1 + slices.IndexFunc(x.months, func(name string) bool { return name == key || name[:3] == key })
}
