package explore

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/trail"
)

// A Step is one fact on a path, which may stand for several of its edges.
type Step struct {
	Phrase   string
	Kind     schema.Kind
	Backward bool
	Node     graph.NodeID // the thing that it leads to
}

// A Reader reads the paths of one request as search reads its answers.
type Reader struct {
	view   *schema.View
	arrows schema.Arrows
	lang   string
}

// NewReader returns a reader whose phrases are in a language.
func NewReader(s *schema.Schema, lang string) Reader { return Reader{s.View(), s.Arrows(), lang} }

// Steps returns the facts of a walk in its order. Plumbing and arrows are folded, and the IRIs of one thing
// are one node. The ends stay as they are.
func (r Reader) Steps(w trail.Walk) (steps []Step) {
	for i, j := 0, 0; i < w.Len(); i = j {
		j++
		for j < w.Len() && r.view.IsPlumbing(w.Node(j)) {
			j++
		}
		if j == i+1 && j < w.Len() && r.arrows.Cross(r.view.Graph, w.Triple(i), w.Node(j), w.Triple(j)) {
			j++
		}
		if j > i+1 || !r.view.IsIdentity(w.Triple(i)) {
			steps = append(steps, r.fold(w.Slice(i, j))...)
		}
	}
	if len(steps) == 0 {
		return r.stored(w)
	}
	for i := range steps {
		steps[i].Node = r.view.Thing(steps[i].Node)
	}
	steps[len(steps)-1].Node = w.End()
	return steps
}

// fold reads a walk from one thing to the next.
func (r Reader) fold(w trail.Walk) (steps []Step) {
	if w.Len() == 1 {
		return r.stored(w)
	}
	first, last := w.Triple(0), w.Triple(w.Len()-1)
	facts := r.view.Across(w.Start, first, last, w.End())
	isStatement := len(facts) > 0 && facts[0].Kind == schema.Statement
	if w.Len() == 2 && !isStatement && r.arrows.Cross(r.view.Graph, first, w.Node(1), last) {
		a, _ := r.arrows.Of(r.view.Graph, first)
		return []Step{{r.arrowPhrase(w.Node(1), a), schema.Link, first.P == a.Target, w.End()}}
	} else if len(facts) == 0 {
		return r.stored(w)
	}
	at := w.Start
	for _, f := range facts {
		step := Step{r.view.Phrase(f, r.lang), f.Kind, f.S != at, schema.OtherEnd(f.Triple, at)}
		steps, at = append(steps, step), step.Node
	}
	return steps
}

// arrowPhrase calls an arrow by its name, or else by its class.
func (r Reader) arrowPhrase(n graph.NodeID, a schema.Arrow) string {
	if !r.view.IsNamed(n) {
		n = cmp.Or(r.view.TypeOf(n), a.Target)
	}
	return r.view.Label(n, r.lang)
}

func (r Reader) stored(w trail.Walk) (steps []Step) {
	for _, s := range w.Steps {
		steps = append(steps, Step{r.view.Label(s.Predicate, r.lang), schema.Plain, s.Backward, s.Node})
	}
	return steps
}
