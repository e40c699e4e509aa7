package algebra

import (
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// Names finds what FPSPARQL's bare names mean in a graph. A name means every IRI whose last segment
// it is, in any case, and every literal whose text it is. It finds too little after its context
// ends, or Charge has refused it memory.
type Names struct {
	Context context.Context
	Graph   *graph.Graph
	Charge  func(bytes int) bool
}

// idBytes is the memory for an id in a list, with the room that append leaves.
const idBytes = 8

func (n Names) means(name string, id graph.NodeID) bool {
	term := n.Graph.Term(id)
	if term.Kind() != rdf.KindIRI {
		return term.Kind() == rdf.KindLiteral && term.Value() == name
	}
	iri := string(term)
	return strings.EqualFold(iri[strings.LastIndexAny(iri, "/#:")+1:], name)
}

func (n Names) all(keep func(graph.NodeID) bool) (ids []graph.NodeID) {
	for id := graph.NodeID(0); id < n.Graph.Limit() && n.Context.Err() == nil; id++ {
		if keep(id) {
			if ids = append(ids, id); !n.Charge(idBytes) {
				break
			}
		}
	}
	return ids
}

// Terms returns, in order, all that a name means.
func (n Names) Terms(name string) []graph.NodeID {
	return n.all(func(id graph.NodeID) bool { return n.means(name, id) })
}

// Predicates returns, in order, the predicates that a name means.
func (n Names) Predicates(name string) []graph.NodeID {
	return slices.DeleteFunc(slices.Clone(n.Graph.Predicates()), func(p graph.NodeID) bool { return !n.means(name, p) })
}

// objects is Terms for the objects of some predicates, which are far fewer to read.
func (n Names) objects(name string, predicates []graph.NodeID) []graph.NodeID {
	scratch := n.Graph.Memory().Open()
	defer scratch.Close()
	used := spill.Make[bool](scratch, int(n.Graph.Limit()))
	for _, p := range predicates {
		for _, pair := range n.Graph.Pairs(p) {
			if used[pair.Object()] = true; n.Context.Err() != nil {
				return nil
			}
		}
	}
	return n.all(func(id graph.NodeID) bool { return used[id] && n.means(name, id) })
}

// identified returns the IRIs that a name means, and what has it as a value of the predicates.
func (n Names) identified(name string, predicates []graph.NodeID) []graph.NodeID {
	ids := n.all(func(id graph.NodeID) bool { return n.Graph.Kind(id) == rdf.KindIRI && n.means(name, id) })
	for _, o := range n.objects(name, predicates) {
		for _, p := range predicates {
			holders := graph.With(n.Graph.In(o), p)
			if !n.Charge(idBytes * len(holders)) {
				return nil
			}
			for _, e := range holders {
				ids = append(ids, e.Node())
			}
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (n Names) isEntity(id graph.NodeID) bool {
	return n.Graph.Kind(id) != rdf.KindLiteral && n.Graph.IsNode(id) && n.Graph.PairCount(id) == 0
}

// node resolves a subject or an object that may be a bare name.
func (t *translator) node(n ast.Node, named *[]Op) ast.Node {
	if n.Triple != nil {
		term := t.fresh()
		*named = append(*named, &TripleTerm{term.Var, n})
		return term
	}
	if n.Name == "" {
		return n
	}
	return t.oneOf(t.names.Terms(n.Name), n.Name, named)
}

// oneOf returns the only term, or else a variable that named comes to restrict to the terms.
func (t *translator) oneOf(ids []graph.NodeID, name string, named *[]Op) ast.Node {
	if len(ids) == 1 {
		return ast.Node{Term: t.names.Graph.Term(ids[0])}
	}
	n := t.fresh()
	*named = append(*named, &Members{n, ids, "the meanings of " + name})
	return n
}

// spelledTriple translates a pattern whose predicate is a bare name or an @attribute. There the paper
// writes Event and 'Event' for the same thing, so a string is a name as well.
func (t *translator) spelledTriple(s, p, o ast.Node, named *[]Op) Op {
	object := o.Name
	if o.Term.Datatype() == rdf.XSDString {
		object = o.Term.Value()
	}
	attribute, label := strings.ToLower(p.Name), p.Name+" "+object
	predicates := t.names.Predicates(strings.TrimPrefix(p.Name, "@"))
	switch {
	case attribute == "@isa" && strings.EqualFold(object, "edge"):
		return &Members{s, t.names.Graph.Predicates(), label}
	case attribute == "@isa" && strings.EqualFold(object, "entityNode"):
		return &Members{s, t.names.all(t.names.isEntity), label}
	case attribute == "@isa":
		predicates = slices.Sorted(slices.Values(append(predicates, t.names.Predicates("type")...)))
	case (attribute == "@id" || attribute == "@label") && object != "":
		return &Members{s, t.names.identified(object, predicates), label}
	}
	if object != "" {
		o = t.oneOf(t.names.objects(object, predicates), object, named)
	} else {
		o = t.node(o, named)
	}
	return &ast.Triple{S: s, P: t.oneOf(predicates, p.Name, named), O: o}
}
