package schema

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// MaxSame is the most IRIs that are taken for one thing. A larger set is more likely the work of a
// wrong link, so its members stay apart, and their links are ordinary edges.
const MaxSame = 128

// Thing returns the node that stands for n: the best described of those that owl:sameAs and
// skos:exactMatch join it with, or else n.
func (v *View) Thing(n graph.NodeID) graph.NodeID {
	if same := v.Same(n); same != nil {
		return same[0]
	}
	return n
}

// Same returns the nodes that are one thing with n, n among them and the best described first. It returns
// nil if there are no others. The slice must not be changed.
func (v *View) Same(n graph.NodeID) []graph.NodeID {
	if v.plumbing.used&partSame == 0 {
		return nil
	}
	return v.same(n)
}

func (v *View) same(n graph.NodeID) []graph.NodeID {
	if d := &v.plumbing.doubts; !d.mayBeLinked(n) || d.all && !v.hasIdentityLink(n) {
		return nil
	}
	members, ok := v.sets[n]
	if ok || !v.mayMerge(n) {
		return members
	}
	members = v.gather(n)
	set := members
	if len(members) == 1 || len(members) > MaxSame {
		set = nil
	}
	slices.SortFunc(set, v.compareDescribed)
	if v.sets == nil || len(v.sets) > maxRemembered {
		v.sets = map[graph.NodeID][]graph.NodeID{}
	}
	for _, m := range members {
		v.sets[m] = set
	}
	return set
}

// HasIdentities reports whether the graph may say of two IRIs that they are one thing.
func (s *Schema) HasIdentities() bool { return s.plumbing.used&partSame != 0 }

// IsIdentity reports whether an edge says that its ends are one thing, and the view takes them for one.
func (v *View) IsIdentity(e graph.Triple) bool {
	return v.part(e.P) == partSame && v.Thing(e.S) == v.Thing(e.O)
}

// maxRemembered bounds the memory that a View has for sets.
const maxRemembered = 1 << 16

func (s *Schema) hasIdentityLink(n graph.NodeID) bool {
	out, in := s.Graph.Out(n), s.Graph.In(n)
	for _, p := range s.plumbing.identities {
		if p != graph.None && len(graph.With(out, p))+len(graph.With(in, p)) > 0 {
			return true
		}
	}
	return false
}

// gather returns the nodes that identity links lead to from n. It stops once they are too many.
func (v *View) gather(n graph.NodeID) []graph.NodeID {
	members := []graph.NodeID{n}
	for i := 0; i < len(members); i++ {
		for link := range v.identityLinks(members[i]) {
			other := OtherEnd(link, members[i])
			if slices.Contains(members, other) {
				continue
			}
			// A neighbour that is known but not merged with n lies in a set that is too large.
			if set, known := v.sets[other]; known && set == nil {
				return slices.Repeat(members[:1], MaxSame+1)
			}
			if members = append(members, other); len(members) > MaxSame {
				return members
			}
		}
	}
	return members
}

// identityLinks yields the edges that say that n is the same as a node that it may merge with.
func (s *Schema) identityLinks(n graph.NodeID) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) {
		for _, p := range s.plumbing.identities {
			for _, e := range graph.With(s.Graph.Out(n), p) {
				if s.mayMerge(e.Node()) && !yield(graph.Triple{S: n, P: p, O: e.Node()}) {
					return
				}
			}
			for _, e := range graph.With(s.Graph.In(n), p) {
				if s.mayMerge(e.Node()) && !yield(graph.Triple{S: e.Node(), P: p, O: n}) {
					return
				}
			}
		}
	}
}

// mayMerge keeps apart the classes and predicates in use, which words mean by their own ids.
func (s *Schema) mayMerge(n graph.NodeID) bool {
	return s.isResource(n) && s.Graph.PairCount(n) == 0 && !s.HasInstances(n) && s.mayEndFact(n)
}

// compareDescribed puts first the node that has a name, then the one of which most is said.
func (s *Schema) compareDescribed(a, b graph.NodeID) int {
	rank := func(n graph.NodeID) (r [4]int) {
		if s.IsNamed(n) {
			r[0] = 1
		}
		out := s.Graph.Out(n)
		r[1], r[3] = len(out), s.Graph.InDegree(n)
		for _, p := range s.plumbing.identities {
			r[1] -= len(graph.With(out, p))
		}
		if s.Graph.Kind(n) == rdf.KindIRI {
			r[2] = 1
		}
		return r
	}
	x, y := rank(a), rank(b)
	return cmp.Or(slices.Compare(y[:], x[:]), cmp.Compare(s.Graph.Term(a), s.Graph.Term(b)))
}

// Ties returns the identity links that lead to n from the node that stands for it. Those of all members
// of a set together form a tree.
func (v *View) Ties(n graph.NodeID) []graph.Triple {
	thing := v.Thing(n)
	if thing == n {
		return nil
	}
	arrival := map[graph.NodeID]graph.Triple{thing: {}}
	for queue := []graph.NodeID{thing}; len(queue) > 0 && arrival[n].P == graph.None; queue = queue[1:] {
		for _, link := range slices.SortedFunc(v.identityLinks(queue[0]), v.CompareTriples) {
			other := OtherEnd(link, queue[0])
			if _, seen := arrival[other]; !seen {
				arrival[other], queue = link, append(queue, other)
			}
		}
	}
	var ties []graph.Triple
	for ; n != thing; n = OtherEnd(arrival[n], n) {
		ties = append(ties, arrival[n])
	}
	slices.Reverse(ties)
	return ties
}

// maxPointers is the most edges that lead to an outside id. What more point at, such as a licence, is
// a value that they share.
const maxPointers = 16

// isOutsideID reports whether an edge gives its subject an id of somebody else's: an IRI at another
// host that ends in a number or a code, and of which the graph says nothing.
func (s *Schema) isOutsideID(t graph.Triple) bool {
	g := s.Graph
	return t.P != s.Type && g.Kind(t.O) == rdf.KindIRI && g.OutDegree(t.O) == 0 && g.InDegree(t.O) <= maxPointers &&
		(s.isNumbered(t.O) || words.DOI(string(g.Term(t.O))) != "") && g.Kind(t.S) == rdf.KindIRI && origin(g.Term(t.S)) != origin(g.Term(t.O))
}

// origin returns the host of an IRI, or its scheme if it has none.
func origin(iri rdf.Term) string {
	scheme, rest, _ := strings.Cut(string(iri), ":")
	if rest, ok := strings.CutPrefix(rest, "//"); ok {
		host, _, _ := strings.Cut(rest, "/")
		return host
	}
	return scheme
}
