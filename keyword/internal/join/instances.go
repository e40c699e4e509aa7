package join

import (
	"cmp"
	"slices"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// firstInstances returns as many things of some classes as the job wants: the first by their spelling.
func (s *Search) firstInstances(classes []graph.NodeID) []graph.NodeID {
	const readPerStart = 64
	first := shortlist{graph: s.graph, account: s.account, size: s.job.Wanted}
	room := readPerStart * s.job.Starts
	for _, class := range classes {
		for _, e := range s.contenders(class) {
			if room--; room < 0 || !s.job.Count(1) {
				s.job.Truncated = true
				return first.sorted()
			}
			if thing := s.view.Thing(e.Node()); first.admits(thing) && !s.view.IsHidden(e.Node()) {
				first.add(thing)
			}
		}
	}
	return first.sorted()
}

// contenders returns edges to instances of a class, among which are those that the job wants. For a large
// class they are the first that are left of the base's, and all that have been added since. That does not
// hold if a thing may go by another of its IRIs.
func (s *Search) contenders(class graph.NodeID) []graph.Edge {
	isA, all := s.view.Type, s.view.Instances(class)
	if len(all) <= keptInstances || s.view.HasIdentities() {
		return all
	}
	var few []graph.Edge
	for _, n := range graph.Derived(s.graph, newInstanceIndex).first(isA, class) {
		if len(few) < s.job.Wanted && s.graph.Has(graph.Triple{S: n, P: isA, O: class}) && !s.view.IsHidden(n) {
			few = append(few, graph.NewEdge(isA, n))
		}
	}
	if len(few) < s.job.Wanted {
		return all
	}
	for _, pair := range s.graph.AddedPairs(isA) {
		if pair.Object() == class {
			few = spill.Append(s.account, few, graph.NewEdge(isA, pair.Subject()))
		}
	}
	return few
}

// An instanceIndex has the first instances, by their spelling, of the large classes of one base. It reads a
// class when it is first asked about it.
type instanceIndex struct {
	base    *graph.Graph
	classes sync.Map // of []graph.NodeID, by the edge to the class
}

// keptInstances is enough for every page of answers, and for some deletes.
const keptInstances = 2048

func newInstanceIndex(base *graph.Graph) *instanceIndex { return &instanceIndex{base: base} }

func (x *instanceIndex) first(isA, class graph.NodeID) []graph.NodeID {
	key := graph.NewEdge(isA, class)
	if known, ok := x.classes.Load(key); ok {
		return known.([]graph.NodeID)
	}
	first := shortlist{graph: x.base, size: keptInstances}
	for _, e := range graph.With(x.base.In(class), isA) {
		if first.admits(e.Node()) {
			first.add(e.Node())
		}
	}
	nodes := slices.Clone(first.sorted())
	x.classes.Store(key, nodes)
	return nodes
}

// A shortlist keeps those of the nodes added that come first by their spelling.
type shortlist struct {
	graph   *graph.Graph
	account *spill.Account
	size    int
	nodes   []graph.NodeID
	last    rdf.Term // nothing from here on can be among the first; empty while there are too few
}

func (l *shortlist) admits(n graph.NodeID) bool { return l.last == "" || l.graph.Peek(n) < l.last }

func (l *shortlist) add(n graph.NodeID) {
	if l.nodes = spill.Append(l.account, l.nodes, n); len(l.nodes)/2 >= l.size {
		l.sorted()
	}
}

func (l *shortlist) sorted() []graph.NodeID {
	slices.SortFunc(l.nodes, func(a, b graph.NodeID) int { return cmp.Compare(l.graph.Peek(a), l.graph.Peek(b)) })
	if l.nodes = slices.Compact(l.nodes); len(l.nodes) >= l.size {
		l.nodes, l.last = l.nodes[:l.size], l.graph.Peek(l.nodes[l.size-1])
	}
	return l.nodes
}
