package eval

import (
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// Keyword search costs more the more it is asked for, so it is asked again, for more, only when a
// query has used up what it gave.
const (
	firstMatches = 64
	matchGrowth  = 16
	maxMatches   = firstMatches * matchGrowth * matchGrowth * matchGrowth
)

// matches are the entities that some words have been found to match so far.
type matches struct {
	words  string
	ranked []id
	found  map[id]bool
	limit  int // what to ask for next, or 0 if there is no more
}

// more adds matches, and reports whether there were any. A search that adds none does not end the
// list: it may have spent its budget, or its limit on other answers about the same entities.
func (r *run) more(m *matches) bool {
	before := len(m.ranked)
	for len(m.ranked) == before {
		if m.limit > maxMatches {
			r.partial = fault.New(fault.ErrLimit, "the result may lack rows: the search for %.80q reached its limit at %d entities; "+
				"use rarer words, or add a LIMIT", m.words, before)
		}
		if m.limit == 0 || m.limit > maxMatches || !r.alive() || !r.searchFurther(m) {
			return false
		}
	}
	return r.charge((len(m.ranked) - before) * entryBytes / 2)
}

func (r *run) searchFurther(m *matches) bool {
	entities, more, err := r.env.Match(r.ctx, m.words, m.limit)
	if err != nil {
		return r.fail(err)
	}
	for _, n := range entities {
		if !m.found[n] {
			m.ranked, m.found[n] = append(m.ranked, n), true
		}
	}
	if m.limit *= matchGrowth; !more {
		m.limit = 0
	}
	return true
}

func (f *frame) match(pattern *algebra.Match, next step) step {
	subject, words := f.cell(pattern.Subject), f.cell(pattern.Words)
	return func() bool {
		switch {
		case f.env.Match == nil:
			return f.fail(fault.New(fault.ErrRefused, "kt:matches needs a keyword index, and there is none"))
		case *words == unbound:
			return f.fail(fault.New(fault.ErrRefused, "kt:matches needs words, and %s is not bound; bind it earlier in the same group", pattern.Words))
		case f.matches[*words] == nil:
			f.matches[*words] = &matches{words: detached(f.term(*words)).Value(), found: map[id]bool{}, limit: firstMatches}
			f.charge(4 * entryBytes)
		}
		m := f.matches[*words]
		if *subject != unbound {
			for !m.found[*subject] {
				if !f.more(m) {
					return f.err == nil
				}
			}
			return next()
		}
		for i := 0; i < len(m.ranked) || f.more(m); i++ {
			if !f.tick() || !bind(subject, m.ranked[i], next) {
				return false
			}
		}
		return f.err == nil
	}
}
