// Package reading works out the ways in which a query can be meant.
//
// A [Reading] cuts the query into terms. A term is a run of words taken as the name of a node, as a
// class, or as a predicate. "deep purple albums" may be one name, a name and a class, or three names.
// Each reading has a cost below which none of its answers can be, so the search can try the likely
// readings first and most of the others never.
package reading

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// Limits on a query.
const (
	MaxBytes    = 4096
	MaxWords    = 64 // a set of words is a uint64
	MaxTerms    = 14 // a set of terms is a uint16, with room for a flag
	maxReadings = 32
)

// ErrLimit is the error for a query past those limits.
var ErrLimit = errors.New("past a limit of keyword search")

// Sources is what a query is read against: one generation of everything.
type Sources struct {
	Paths     *fullpath.Index
	Text      *postings.View
	Schema    *schema.Schema
	Thesaurus *thesaurus.Thesaurus
	Memo      *Memo
	// Account is that of one query, whose lists of hits end with it.
	Account *spill.Account
	// Prefixes are the namespaces that one query may abbreviate, by prefix.
	Prefixes map[string]string
}

// A Query is a query that has been read.
type Query struct {
	Words []*Word
	// Readings and Fallbacks are each in order of floor. The fallbacks cut more whole names in two
	// than need be, and are worth searching only if the readings have no answer.
	Readings, Fallbacks []*Reading
	Excluded            [][]Hit // for each -word, the texts that have it
	// Truncated says that a word or phrase occurs too often for all its places to be looked at.
	Truncated bool
}

// A WordSet is a set of places in Query.Words.
type WordSet uint64

// Has reports whether word i is in the set.
func (s WordSet) Has(i int) bool { return s>>i&1 != 0 }

// A Reading is one way to take a query.
type Reading struct {
	Terms   []*Term // in the order of the query
	Skipped WordSet // the words, other than stop words and idle ones, that no term has
	Missing WordSet // those of them that were meant: see [Query.Without]
	// Cost is that of the reading itself: of its number of names, and of the words that it skips.
	Cost cost.Cost
	// Floor is Cost plus the floors of the terms.
	Floor cost.Cost

	cuts int // how many whole names it cuts in two
}

// Count returns how many terms are of a kind.
func (r *Reading) Count(kind Kind) int {
	n := 0
	for _, t := range r.Terms {
		if t.Kind == kind {
			n++
		}
	}
	return n
}

// A Kind is what a term stands for.
type Kind uint8

// The kinds of term.
const (
	Name Kind = iota
	Class
	Predicate
)

func (k Kind) String() string { return [...]string{"name", "class", "predicate"}[k] }

// A Term is a run of words with one meaning.
type Term struct {
	Kind     Kind
	From, To int       // its words are Query.Words[From:To]
	Floor    cost.Cost // the least that matching it costs

	Hits     []Hit                    // of a name: the texts that have the words, in order of id
	Elements map[graph.NodeID]Element // of a class or predicate: those that the words may mean
	// Any marks the predicate term that a question gets if it names no predicate: any edge will do.
	Any bool
	// Plural marks a class or predicate term whose last word is in the plural.
	Plural bool

	// What else the words of a name are, as typed: the whole of some text, the whole name of some
	// entity, such a name in a literal, that name in its own order, or several names in a row.
	isWhole, isName, isLabel, inOrder, areNames bool
	// isGist marks a name term whose hits have only most of its words.
	isGist bool
	// isDeed marks a class term whose word is a verb, as "inhibits" is for Inhibition.
	isDeed bool
	// arrow marks a predicate term that such a verb only implies, and says to which end it leads.
	arrow end
}

// An Element is a class or a predicate that a term may mean.
type Element struct {
	Cost cost.Cost
	// Name is the name that the words matched. For an inverse, it is that of the other predicate.
	Name    schema.Name
	Inverse bool
	said    uint64 // the places in the name that the words are
	Pardon  Pardon

	isVerb bool // the name of a predicate is one, or the word for a class is in the past tense
	names  end  // the end of the edge that the words stand for
}

// A reader holds the state of reading one query.
type reader struct {
	Sources
	Query
	ctx      context.Context
	question bool
	implied  *Term // the predicates that a question asks for by "when" or "where", if there are any
	err      error // the first error of the text index or the context, after which look-ups find nothing
}

func newReader(ctx context.Context, src Sources) *reader { return &reader{Sources: src, ctx: ctx} }

// Read reads a query.
func Read(ctx context.Context, src Sources, text string) (*Query, error) {
	r := newReader(ctx, src)
	if err := r.readWords(text); err != nil {
		return nil, err
	}
	terms := r.elements()
	r.implied = r.impliedTerm()
	terms = append(r.names(terms), terms...)
	r.Readings, r.Fallbacks = splitByCuts(r.readings(terms))
	if r.stopped() {
		return nil, r.err
	}
	if len(r.Readings) == 0 && len(terms) > MaxTerms {
		return nil, fmt.Errorf("%w: the query names more than %d separate things", ErrLimit, MaxTerms)
	}
	return &r.Query, nil
}

// readWords parses the query, and looks up each word.
func (r *reader) readWords(text string) error {
	wanted, excluded, err := parse(text)
	if err != nil {
		return err
	}
	for _, w := range slices.Concat(wanted, excluded) {
		w.id = r.identify(w)
	}
	for _, w := range excluded {
		r.Excluded = append(r.Excluded, r.exactHits(w))
	}
	for _, w := range wanted {
		r.Words = append(r.Words, r.lookUp(w)...)
	}
	if err := checkWords(len(r.Words)); err != nil {
		return err
	}
	r.question = isQuestion(text, r.Words)
	r.markIdle()
	for i, w := range r.Words {
		if r.stopped() {
			break
		}
		r.forgive(w, i == len(r.Words)-1)
	}
	return nil
}

// note keeps the first error of the text index.
func (r *reader) note(err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("read the text index: %w", err)
	}
}

// stopped reports whether the reading has failed or is no longer wanted. Every loop that reads texts,
// postings or the graph asks.
func (r *reader) stopped() bool {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	return r.err != nil
}
