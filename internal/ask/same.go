package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// owl:sameAs and skos:exactMatch make one thing of several IRIs: it has the facts of them all, and is listed
// and counted once. Most such links lead to an outside IRI of which the graph says nothing, and change no answer.
// So the SPARQL follows them only at the kinds where they do.

var identityNames = [...]string{"owl:sameAs", "skos:exactMatch"}

// identities returns the predicates of identity that the graph uses.
func (c *catalog) identities() (used []predicate) {
	for _, name := range identityNames {
		if p := c.lookUp(name); c.Graph.PairCount(p) > 0 {
			used = append(used, p)
		}
	}
	return used
}

func (c *catalog) isIdentity(s *step) bool {
	return !s.isColumn() && s.from.column == nil && slices.Contains(c.same, s.predicate)
}

// isMerged reports whether things of a kind may have other IRIs, of which the graph says something.
func (c *catalog) isMerged(k *kind) bool {
	if len(c.same) == 0 || k.column != nil {
		return false
	}
	merged, known := c.merged[k]
	if !known {
		merged = c.isDescribed(k) && slices.ContainsFunc(c.steps(k), func(s *step) bool { return c.isIdentity(s) && c.isDescribed(s.to) }) &&
			!c.hasWrongLink()
		c.merged[k] = merged
	}
	return merged
}

// isDescribed reports whether there is more to some things of a kind than one link of identity.
func (c *catalog) isDescribed(k *kind) bool {
	if k.class != graph.None || c.Graph.PairCount(k.role.Predicate) > k.size {
		return true
	}
	for role := range c.summary.With(k.role) {
		if role != k.role {
			return true
		}
	}
	return !slices.Contains(c.same, k.role.Predicate)
}

// findWrongLink reports whether a sample of the links finds a set too large to be one thing. SPARQL cannot leave
// out that set alone, so then no IRIs are merged.
func (c *catalog) findWrongLink() bool {
	for _, p := range c.same {
		for pair := range sample(c.Graph.Pairs(p), 8*foldSample) {
			s, o := pair.Subject(), pair.Object()
			if s != o && c.view.Same(s) == nil && c.kindsOf(s) != nil && c.kindsOf(o) != nil && c.Graph.Kind(o) != rdf.KindLiteral && !c.IsPlumbing(s) && !c.IsPlumbing(o) {
				return true
			}
		}
	}
	return false
}
