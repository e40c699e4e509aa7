package ask

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// largestKinds returns the classes with the most instances, leaving out those that describe the schema.
func (c *catalog) largestKinds(most int) []*kind {
	const enough = 512
	var kinds []*kind
	for _, p := range c.Graph.Predicates() {
		for class := range c.summary.Owners(p) {
			if len(kinds) == enough {
				break
			}
			term := string(c.Graph.Term(class))
			isSchema := slices.ContainsFunc([]string{rdf.NamespaceOWL, rdf.NamespaceRDF, rdf.NamespaceRDFS}, func(namespace string) bool {
				return len(term) > len(namespace) && term[:len(namespace)] == namespace
			})
			if k := c.kind(kindID{class: class}); class != graph.None && !isSchema && !slices.Contains(kinds, k) {
				kinds = append(kinds, k)
			}
		}
	}
	slices.SortFunc(kinds, func(a, b *kind) int {
		return cmp.Or(b.size-a.size, cmp.Compare(c.Graph.Term(a.class), c.Graph.Term(b.class)))
	})
	return kinds[:min(len(kinds), most)]
}

// Examples returns a few questions that the graph can answer, each of another sort.
func Examples(ctx context.Context, src Source) ([]string, error) {
	c := newCatalog(src, nil)
	var counts, ranks, mosts, lacks []string
	for _, k := range c.largestKinds(12) {
		noun := c.kindNoun(k)
		if c.naming(k) == nil || c.numberOf(k) != nil || k.size < 3 || words.IsStop(words.Keys(noun + " x")[0]) {
			continue
		}
		for _, s := range c.steps(k) {
			switch other := c.kindNoun(s.to); {
			case s.isColumn() && s.holdsNumbers() && !s.holdsYears() && !c.isKey(s):
				ranks = append(ranks, "top 5 "+plural(noun)+" by "+other)
			case s.isColumn() || c.fits(s.to, k) || other == noun || words.IsStop(words.Keys(other + " x")[0]) || s.to.class == graph.None || c.naming(s.to) == nil:
			case s.inverse:
				if mosts = append(mosts, noun+" with the most "+plural(other)); s.triples < 2*k.size { // or else it is likely that none lacks one
					lacks = append(lacks, plural(noun)+" without "+plural(other))
				}
			case 2*s.to.size < k.size && s.to.size <= 50:
				counts = append(counts, "number of "+plural(noun)+" per "+other)
			}
		}
	}
	if k := c.nameless(); k != nil {
		for _, s := range c.steps(k) {
			if noun := c.stepNoun(s); !s.inverse && !s.isColumn() && !isVerbal(noun) {
				counts, lacks = append(counts, "number of things per "+noun), append(lacks, "things without "+noun)
			}
		}
	}
	var examples []string
	for _, candidates := range [...][]string{counts, ranks, mosts, lacks} {
		for _, text := range candidates[:min(len(candidates), 4)] {
			result, err := Read(ctx, src, text)
			if err != nil {
				return nil, err
			}
			if len(result.Readings) > 0 {
				examples = append(examples, text)
				break
			}
		}
	}
	return examples, nil
}
