package synthetic

import (
	"slices"
	"strconv"
	"strings"
)

// A QueryKind is a sort of keyword query that people type. Its value names it in tables.
type QueryKind string

// The kinds of query.
const (
	OneName      QueryKind = "one name"
	TwoNames     QueryKind = "two names" // of people who wrote a paper together
	NameAndTitle QueryKind = "name and title words"
	ClassAndName QueryKind = "class and name"
	VenueAndYear QueryKind = "venue and year"
	FarApart     QueryKind = "two people far apart" // newcomers at different times and venues
	CommonWords  QueryKind = "common words"         // each in 9% to 21% of all titles
)

// QueryKinds returns all kinds.
func QueryKinds() []QueryKind {
	return []QueryKind{OneName, TwoNames, NameAndTitle, ClassAndName, VenueAndYear, FarApart, CommonWords}
}

// Queries returns n queries of a kind, in lower case. All their words occur in the graph, which must
// have 1,000 triples or more. A longer list begins with the shorter one.
func (b Bibliography) Queries(kind QueryKind, n int) []string {
	r := b.random(forQuery, slices.Index(QueryKinds(), kind))
	a := asker{b, &r, b.Papers()}
	queries := make([]string, n)
	for i := range queries {
		queries[i] = strings.ToLower(strings.Join(a.ask(kind), " "))
	}
	return queries
}

// An asker makes queries from random papers. So it asks for a person as often as they publish.
type asker struct {
	Bibliography
	r      *random
	papers int
}

func (a asker) ask(kind QueryKind) []string {
	p := a.Paper(a.r.below(a.papers))
	name := a.PersonName(p.Authors[a.r.below(len(p.Authors))])
	switch kind {
	case OneName:
		return []string{name}
	case TwoNames:
		p = a.paperWhere(func(p Paper) bool { return len(p.Authors) > 1 })
		return []string{a.PersonName(p.Authors[0]), a.PersonName(p.Authors[1])}
	case NameAndTitle:
		words := slices.DeleteFunc(strings.Fields(a.Title(p.Number)), func(w string) bool { return slices.Contains(stopWords, w) })
		at := a.r.below(len(words) - 1)
		return []string{name, words[at], words[at+1]}
	case ClassAndName:
		class, _ := classes(p.Venue)
		return []string{strings.TrimPrefix(string(class), Schema), name}
	case VenueAndYear:
		return []string{a.VenueName(p.Venue), strconv.Itoa(p.Year)}
	case FarApart:
		return a.strangers()
	case CommonWords:
		const commonest = 5
		first := a.r.below(commonest)
		return []string{titleWord(first), titleWord((first + 1 + a.r.below(commonest-1)) % commonest)}
	}
	panic("synthetic: unknown kind of query: " + string(kind))
}

func (a asker) strangers() []string {
	one := a.paperWhere(func(p Paper) bool { return p.newPerson && p.Number >= a.papers*3/4 })
	other := a.paperWhere(func(p Paper) bool {
		return p.newPerson && p.Number >= a.papers/4 && p.Number < a.papers/2 && p.Venue != one.Venue
	})
	return []string{a.PersonName(one.Authors[0]), a.PersonName(other.Authors[0])}
}

func (a asker) paperWhere(fits func(Paper) bool) Paper {
	for range 10_000 {
		if p := a.Paper(a.r.below(a.papers)); fits(p) {
			return p
		}
	}
	panic("synthetic: the graph is too small for queries")
}

// Keystrokes returns n unfinished queries, as a page sends them that searches while one types: the
// beginnings of queries of all kinds, each cut after a random letter.
func (b Bibliography) Keystrokes(n int) []string {
	kinds := QueryKinds()
	r, queries := b.random(forQuery, len(kinds)), make([]string, n)
	for k, kind := range kinds {
		for i, query := range b.Queries(kind, (n+len(kinds)-1-k)/len(kinds)) {
			letters := []rune(query)
			queries[i*len(kinds)+k] = strings.TrimSpace(string(letters[:1+r.below(len(letters)-1)]))
		}
	}
	return queries
}

// Questions returns n questions in English that count, filter or rank.
func (b Bibliography) Questions(n int) []string {
	r, questions := b.random(forQuery, len(QueryKinds())+1), make([]string, n)
	papers := b.Papers()
	for i := range questions {
		p := b.Paper(r.below(papers))
		class, _ := classes(p.Venue)
		kind, author := strings.ToLower(strings.TrimPrefix(string(class), Schema)), b.PersonName(p.Authors[0])
		questions[i] = [...]string{
			"how many " + kind + " have the author " + author,
			kind + " with author " + author + " and year after " + strconv.Itoa(p.Year-1),
			"number of " + kind + " published in " + b.VenueName(p.Venue) + " per year",
			kind + " by author " + author + " with the highest year",
		}[i%4]
	}
	return questions
}
