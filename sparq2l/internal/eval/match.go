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

// more adds matches, and reports whether there were any.
func (r *run) more(m *matches) bool {
	if m.limit > maxMatches {
		r.partial = fault.New(fault.ErrLimit, "the result may lack rows: %.80q matches more than the limit of %d entities; add words or a LIMIT", m.words, maxMatches)
	}
	if m.limit == 0 || m.limit > maxMatches || !r.alive() {
		return false
	}
	entities, more, err := r.env.Match(r.ctx, m.words, m.limit)
	if err != nil {
		return r.fail(err)
	}
	before := len(m.ranked)
	for _, n := range entities {
		if !m.found[n] {
			m.ranked, m.found[n] = append(m.ranked, n), true
		}
	}
	if m.limit *= matchGrowth; !more || len(m.ranked) == before {
		m.limit = 0
	}
	return r.charge((len(m.ranked)-before)*entryBytes/2) && len(m.ranked) > before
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
			f.matches[*words] = &matches{words: f.term(*words).Value(), found: map[id]bool{}, limit: firstMatches}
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
