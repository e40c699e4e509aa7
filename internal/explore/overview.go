package explore

import (
	"cmp"
	"context"
	"iter"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/templates"
)

const (
	overviewTemplates  = 12
	overviewLinks      = 24
	overviewExamples   = 6
	overviewPredicates = 64  // the commonest are sampled,
	overviewSample     = 256 // each by so many triples
)

// An Overview pictures a graph for someone who has not seen it.
type Overview struct {
	Templates []Shape           // the commonest, commonest first
	Links     []Shape           // the commonest single edges between entities, told apart by the classes of their ends
	Searches  []string          // keyword queries that have answers
	Pairs     [][2]graph.NodeID // things that a short path connects
}

// A Shape is the predicates that some paths have in common.
type Shape struct {
	Predicates []graph.NodeID
	Count      int
	Example    []graph.NodeID // the nodes of one such path, if the sample held any
}

// Survey returns the overview of a graph. It reads the templates and a sample of the triples, whose size
// does not grow with the graph.
func Survey(ctx context.Context, s *schema.Schema, all *templates.Set, lang string) (Overview, error) {
	v := survey{s, ctx, lang}
	o, links := Overview{Templates: v.commonest(all)}, v.links()
	for _, l := range links[:min(len(links), overviewLinks)] {
		o.Links = append(o.Links, Shape{[]graph.NodeID{l.example.P}, l.count, []graph.NodeID{l.example.S, l.example.O}})
	}
	o.Searches, o.Pairs = v.examples(links)
	return o, ctx.Err()
}

// A survey samples one generation. Once its context has ended, its samples are empty.
type survey struct {
	*schema.Schema
	ctx  context.Context
	lang string
}

// spread yields up to n items at even steps through a list, until ctx ends.
func spread[T any](ctx context.Context, list []T, n int) iter.Seq[T] {
	return func(yield func(T) bool) {
		n := min(n, len(list))
		for i := range n {
			if ctx.Err() != nil || !yield(list[i*len(list)/n]) {
				return
			}
		}
	}
}

func (v survey) commonest(all *templates.Set) []Shape {
	var top []graph.Template
	for t := range all.All() {
		if v.ctx.Err() != nil {
			return nil
		}
		if i := slices.IndexFunc(top, func(u graph.Template) bool { return u.Count < t.Count }); i >= 0 {
			top = slices.Insert(top, i, t)
		} else {
			top = append(top, t)
		}
		top = top[:min(len(top), overviewTemplates)]
	}
	var shapes []Shape
	for _, t := range top {
		shapes = append(shapes, Shape{t.Predicates, t.Count, v.pathWith(t.Predicates)})
	}
	return shapes
}

// pathWith returns the nodes of some path that has the predicates, or nil if the sample leads to none.
func (v survey) pathWith(predicates []graph.NodeID) []graph.NodeID {
	for pair := range spread(v.ctx, v.Graph.Pairs(predicates[0]), overviewSample) {
		nodes := []graph.NodeID{pair.Subject(), pair.Object()}
		for _, p := range predicates[1:] {
			next := graph.With(v.Graph.Out(nodes[len(nodes)-1]), p)
			if len(next) == 0 {
				break
			}
			nodes = append(nodes, next[0].Node())
		}
		if len(nodes) > len(predicates) {
			return nodes
		}
	}
	return nil
}

// A classLink is the triples that have one predicate between two classes.
type classLink struct {
	example graph.Triple
	named   bool // whether both ends of the example have plain names
	count   int
}

// links returns the links of the commonest predicates, commonest first.
func (v survey) links() []*classLink {
	predicates := slices.SortedStableFunc(slices.Values(v.Graph.Predicates()), func(p, q graph.NodeID) int {
		return cmp.Compare(v.Graph.PairCount(q), v.Graph.PairCount(p))
	})
	var links []*classLink
	for _, p := range predicates[:min(len(predicates), overviewPredicates)] {
		if v.Graph.Term(p) != rdf.Type {
			links = append(links, v.linksOf(p)...)
		}
	}
	slices.SortStableFunc(links, func(a, b *classLink) int { return cmp.Compare(b.count, a.count) })
	return links
}

func (v survey) linksOf(p graph.NodeID) []*classLink {
	var links []*classLink
	byClasses := map[[2]graph.NodeID]*classLink{}
	pairs := v.Graph.Pairs(p)
	for pair := range spread(v.ctx, pairs, overviewSample) {
		t := graph.Triple{S: pair.Subject(), P: p, O: pair.Object()}
		if v.Graph.Kind(t.O) == rdf.KindLiteral {
			continue
		}
		classes := [2]graph.NodeID{v.TypeOf(t.S), v.TypeOf(t.O)}
		l := byClasses[classes]
		if l == nil {
			l = &classLink{example: t}
			byClasses[classes], links = l, append(links, l)
		}
		if l.count++; !l.named && v.distinct(t.S, t.O) {
			l.example, l.named = t, true
		}
	}
	for _, l := range links {
		l.count = l.count * len(pairs) / min(len(pairs), overviewSample)
	}
	return links
}

// plainName matches what a person would type: up to three words, with no digits and no query syntax.
// It is slow to compile, and most runs never need it.
var plainName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\pL[\pL\pM'’-]{1,19}( \pL[\pL\pM'’-]{0,19}\.?){0,2}$`)
})

// name returns the label of n as search words, or "" if it would make a poor example.
func (v survey) name(n graph.NodeID) string {
	if n == graph.None || v.Graph.Kind(n) == rdf.KindBlank {
		return ""
	}
	if label := v.Label(n, v.lang); plainName().MatchString(label) {
		return strings.ToLower(label)
	}
	return ""
}

// distinct reports whether two nodes have plain names, neither of them part of the other.
func (v survey) distinct(m, n graph.NodeID) bool {
	a, b := v.name(m), v.name(n)
	return !strings.Contains(a, b) && !strings.Contains(b, a)
}

// isSchema reports whether a predicate is one of RDF's own, which describe a vocabulary or a list
// rather than the things that people look for.
func (v survey) isSchema(p graph.NodeID) bool {
	return slices.ContainsFunc([]string{rdf.NamespaceRDF, rdf.NamespaceRDFS, rdf.NamespaceOWL}, func(namespace string) bool {
		return strings.HasPrefix(string(v.Graph.Term(p)), namespace)
	})
}

// examples takes three kinds of search in turn: two things that are two steps apart, a thing and a class
// of its neighbours, and two neighbours. No thing is used twice. If those are too few, lone names fill up.
func (v survey) examples(links []*classLink) (searches []string, pairs [][2]graph.NodeID) {
	used := map[graph.NodeID]bool{}
	for _, l := range links {
		a, b := l.example.S, l.example.O
		if v.ctx.Err() != nil {
			break
		}
		if !l.named || v.isSchema(l.example.P) || used[a] || used[b] || len(searches) == overviewExamples {
			continue
		}
		words := v.name(a) + " " + v.name(b)
		far, class := v.beyond(l.example), v.name(v.TypeOf(a))
		switch kind := len(searches) % 3; {
		case kind == 0 && far != graph.None:
			words = v.name(a) + " " + v.name(far)
		case kind == 1 && class != "":
			words = v.name(b) + " " + class
		}
		used[a], used[b] = true, true
		searches = append(searches, words)
		pairs = append(pairs, [2]graph.NodeID{a, cmp.Or(far, b)})
	}
	for pair := range v.anyPairs() {
		if len(searches) >= overviewExamples/2 {
			break
		}
		if name := cmp.Or(v.name(pair.Subject()), v.name(pair.Object())); name != "" && !slices.Contains(searches, name) {
			searches = append(searches, name)
		}
	}
	return searches, pairs
}

// beyond returns a named entity that lies next to the object of t, on the far side from its subject.
func (v survey) beyond(t graph.Triple) graph.NodeID {
	for _, edges := range [...][]graph.Edge{v.Graph.Out(t.O), v.Graph.In(t.O)} {
		for e := range spread(v.ctx, edges, overviewSample) {
			n := e.Node()
			if !v.isSchema(e.Predicate()) && v.Graph.Kind(n) == rdf.KindIRI && v.distinct(n, t.S) && v.distinct(n, t.O) {
				return n
			}
		}
	}
	return graph.None
}

// anyPairs yields a few triples of each of some predicates.
func (v survey) anyPairs() iter.Seq[graph.Pair] {
	return func(yield func(graph.Pair) bool) {
		for p := range spread(v.ctx, v.Graph.Predicates(), overviewPredicates) {
			for pair := range spread(v.ctx, v.Graph.Pairs(p), overviewExamples) {
				if !yield(pair) {
					return
				}
			}
		}
	}
}
