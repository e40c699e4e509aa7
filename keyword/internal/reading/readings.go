package reading

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// readings returns the cheapest ways to cover the words with the terms. It goes through the query
// once, and keeps the best readings of each beginning of it.
func (r *reader) readings(terms []*Term) []*Reading {
	upTo := make([][]*Reading, len(r.Words)+1)
	upTo[0] = []*Reading{{}}
	for i, w := range r.Words {
		if r.stopped() {
			return nil
		}
		skip := r.skipCost(i, terms)
		cuts := slices.ContainsFunc(terms, func(t *Term) bool { return t.inOrder && t.From < i && i < t.To })
		for _, head := range cheapest(upTo[i], 2*maxReadings) {
			if skip < cost.Never {
				next := head.plus(skip)
				if !w.Stop && !w.Idle {
					next.Skipped |= 1 << i
				}
				upTo[i+1] = append(upTo[i+1], next)
			}
			for _, t := range terms {
				if t.From == i && len(head.Terms) < MaxTerms {
					upTo[t.To] = append(upTo[t.To], head.then(t, cuts))
				}
			}
		}
	}
	var whole []*Reading
	for _, reading := range upTo[len(r.Words)] {
		if len(reading.Terms) > 0 {
			whole = append(whole, r.complete(reading)...)
		}
	}
	return cheapest(whole, maxReadings)
}

func cheapest(readings []*Reading, n int) []*Reading {
	slices.SortStableFunc(readings, func(a, b *Reading) int { return cmp.Compare(a.Floor, b.Floor) })
	return readings[:min(len(readings), n)]
}

func (r Reading) plus(c cost.Cost) *Reading {
	r.Cost, r.Floor = r.Cost+c, r.Floor+c
	return &r
}

func (r Reading) with(t *Term) *Reading {
	r.Terms, r.Floor = append(slices.Clip(r.Terms), t), r.Floor+t.Floor
	if t.Kind == Name && r.Count(Name) > 1 {
		return r.plus(cost.Name)
	}
	return &r
}

// then returns the reading with the next term, which may begin inside a whole name.
func (r *Reading) then(t *Term, insideName bool) *Reading {
	next := r.with(t)
	if n := len(r.Terms); insideName && n > 0 && t.mayCutName() && r.Terms[n-1].mayCutName() {
		next = next.plus(cost.Split)
		next.cuts++
	}
	return next
}

// mayCutName reports whether a term is no better a use of its words than a longer name is. A class or a
// predicate that they spell is, but not one that they only stand for.
func (t *Term) mayCutName() bool { return t.Kind == Name || t.Floor >= cost.Synonym }

// splitByCuts parts the readings that cut no more names than the cheapest from those that do.
func splitByCuts(all []*Reading) (readings, fallbacks []*Reading) {
	for _, r := range all {
		if r.cuts <= all[0].cuts {
			readings = append(readings, r)
		} else {
			fallbacks = append(fallbacks, r)
		}
	}
	return readings, fallbacks
}

// skips reports whether the reading skips a word of some kind.
func (r *reader) skips(reading *Reading, kind func(*Word) bool) bool {
	for i, w := range r.Words {
		if reading.Skipped.Has(i) && kind(w) {
			return true
		}
	}
	return false
}

func isSharing(w *Word) bool { return words.IsSharing(w.Key) }

// complete returns a reading of the whole query with what its words only imply.
func (r *reader) complete(reading *Reading) []*Reading {
	names, sharing := reading.Count(Name), r.skips(reading, isSharing)
	merged, through := mergeHalves(reading), r.throughArrow(reading)
	switch {
	case names == 0:
		reading = reading.plus(cost.Nameless)
		for _, w := range r.Words {
			reading = reading.plus(w.Unexplained)
		}
	case len(reading.Terms) == MaxTerms:
	case sharing && reading.Count(Predicate) == 1:
		reading = r.thereAndBack(reading)
	case through != nil:
		return []*Reading{through, reading.plus(cost.Contrary)}
	case merged != nil && !sharing:
		return []*Reading{merged, reading}
	case len(reading.Terms) == names && r.implied != nil:
		return []*Reading{reading.with(r.implied), reading.plus(cost.Edge + cost.Doubt)}
	case len(reading.Terms) == names && (r.question && reading.Skipped != 0 && names == 1 || r.skips(reading, r.isSort)):
		// It asks for something about the name, in words that the graph does not have.
		return []*Reading{reading.with(&Term{Kind: Predicate, Any: true}), reading.plus(cost.Edge + cost.Doubt)}
	}
	return []*Reading{reading}
}

// mergeHalves finds two predicate terms that are different words of one name, as in "what date was it
// hired" for hireDate, and returns the reading without the second. It returns nil if there are none.
func mergeHalves(reading *Reading) *Reading {
	for j, second := range reading.Terms {
		for _, first := range reading.Terms[:j] {
			if first.Kind == Predicate && second.Kind == Predicate && first != reading.Terms[j-1] && areHalves(first, second) {
				merged := *reading
				merged.Terms, merged.Floor = slices.Delete(slices.Clone(reading.Terms), j, j+1), reading.Floor-second.Floor
				return merged.plus(second.Floor / 2)
			}
		}
	}
	return nil
}

func areHalves(first, second *Term) bool {
	for id, a := range first.Elements {
		b, ok := second.Elements[id]
		if ok && a.Cost == first.Floor && a.said&b.said == 0 && slices.Equal(a.Name.Keys, b.Name.Keys) {
			return true
		}
	}
	return false
}

// thereAndBack returns the reading with its predicate used twice: "the same owner as X" leads from X
// to the owner, and on to what else they own.
func (r *reader) thereAndBack(reading *Reading) *Reading {
	at := slices.IndexFunc(reading.Terms, func(t *Term) bool { return t.Kind == Predicate })
	again := *reading.Terms[at]
	twice := reading.with(&again).plus(cost.Edge/2 - cost.Ordinary) // the word is no longer left out
	for i, w := range r.Words {
		if isSharing(w) {
			twice.Skipped &^= 1 << i
		}
	}
	return twice
}
