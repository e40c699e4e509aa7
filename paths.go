package keytrail

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
)

const (
	defaultPaths = 10
	maxPaths     = 1000
	// maxExpressionBytes bounds the text of a p-expression.
	maxExpressionBytes = 64 << 10
)

// A PathsRequest asks for the paths between two things. Each thing is given by keywords or as an <IRI>.
type PathsRequest struct {
	From, To string
	K        int // how many paths, up to 1,000; by default 10

	// Direction is "any" (the default), or "forward" for paths that follow their edges.
	Direction string
	// Mode is "simple" (the default: no node twice), "trail" (no edge twice), or "shortest" (only the
	// trails of the least length).
	Mode      string
	MaxLength int // in edges; 0 is no bound
	// Order is "length" (the default: shortest first, and of those the ones through hubs last), or
	// "relevance" for the order of keyword search. By relevance, a node with a source and a target
	// counts as one edge between them, which a forward path may follow.
	Order string

	// A path must pass each thing in Through and none in Avoid. If there are Predicates, it has no
	// others. A predicate is an IRI, a prefixed name, the last part of an IRI, or a label. To avoid a
	// class is to avoid its instances too, apart from the ends.
	Through, Avoid, Predicates []string
	// Shared lets a path in any direction lead through a class or a literal that two things share.
	// Naming it in Through, or naming Predicates, does too.
	Shared bool

	// Explain asks how the paths were found.
	Explain bool
	// Expression asks for the p-expression of all forward paths between the ends. It waits for the path
	// sequence if that has to be built.
	Expression bool
	Lang       string // of labels
}

// A Path has its nodes and edges in walking order. An edge points as its triple does, which may be
// against the walk.
type Path struct {
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
	// Steps are the path to draw, from its first node on: the edges as they read, with plumbing folded and
	// one node for each thing.
	Steps []Step `json:"steps,omitempty"`
	// Score, in the order of relevance, is above 0 and at most 1.
	Score float64 `json:"score,omitempty"`
}

// A Step is what one or several edges of a path say.
type Step struct {
	Label    string `json:"label"`              // for its arrow, such as "part of some"
	Kind     string `json:"kind,omitempty"`     // as in an [AnswerFact]
	Backward bool   `json:"backward,omitempty"` // the arrow points against the walk
	Node     Node   `json:"node"`               // where it leads
}

// A Meaning says what a value of through, avoid or predicate was taken to mean.
type Meaning struct {
	Parameter string `json:"parameter"`
	Text      string `json:"text"`
	Nodes     []Node `json:"nodes"`
}

// A PathsResult is the paths between two things, in the order asked for.
type PathsResult struct {
	// From and To are what the ends were taken to mean.
	From  []Node `json:"from"`
	To    []Node `json:"to"`
	Paths []Path `json:"paths"`
	// Meanings has one entry for each of Through, Avoid and Predicates.
	Meanings []Meaning `json:"meanings,omitempty"`
	// Truncated says that there are, or may be, more paths.
	Truncated bool `json:"truncated"`
	// Notices tell a person what the rest does not: a word that was left out, a constraint that has no
	// effect, or a limit that was reached.
	Notices []string `json:"notices,omitempty"`

	Explain    *lusolve.Plan `json:"explain,omitempty"`
	Expression string        `json:"expression,omitempty"`
	TookMS     float64       `json:"took_ms"`
}

// Paths finds the paths between two things. One that matches nothing is an [ErrNotFound] that names it.
func (db *DB) Paths(ctx context.Context, req PathsRequest) (*PathsResult, error) {
	started := time.Now()
	k, err1 := pathCount(req.K, req.MaxLength)
	direction, err2 := oneOf("direction", cmp.Or(req.Direction, "any"), map[string]trail.Direction{"any": trail.AnyDirection, "forward": trail.Forward})
	mode, err3 := oneOf("mode", cmp.Or(req.Mode, "simple"), map[string]trail.Mode{"simple": trail.Simple, "trail": trail.Trails, "shortest": trail.Shortest})
	byRelevance, err4 := oneOf("order", cmp.Or(req.Order, "length"), map[string]bool{"length": false, "relevance": true})
	if err := cmp.Or(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()

	l := explore.NewLocator(ctx, s.Text, db.engine.Prefixes)
	route := explore.Route{K: k, Direction: direction, Mode: mode, MaxLength: req.MaxLength, Shared: req.Shared, ByRelevance: byRelevance}
	var from, to []graph.NodeID
	from, route.From = l.Ends("from", req.From)
	to, route.To = l.Ends("to", req.To)
	if route.Constraints = l.Constraints(req.Through, req.Avoid, req.Predicates); l.Err != nil {
		return nil, l.Err
	}
	result := &PathsResult{Paths: []Path{}, Notices: l.Notices}
	for _, c := range route.Constraints {
		result.Meanings = append(result.Meanings, Meaning{c.Parameter, c.Text, spellNodes(s, c.Nodes, req.Lang)})
	}
	if req.Expression {
		if err := db.express(ctx, s, route.Query(s.Text.Schema()), result); err != nil {
			return nil, err
		}
	}
	var sequence *lusolve.Sequence
	if direction == trail.Forward {
		sequence = s.Sequence(ctx)
	}
	found, err := route.Find(ctx, s.Text.Schema(), sequence)
	if err != nil {
		return nil, err
	}
	speller := newPathSpeller(s, req.Lang)
	for _, p := range found.Paths {
		path := speller.path(p.Walk)
		if byRelevance {
			path.Score = p.Score()
		}
		result.Paths, from, to = append(result.Paths, path), including(from, p.Start), including(to, p.End())
	}
	result.From, result.To = spellNodes(s, from, req.Lang), spellNodes(s, to, req.Lang)
	result.Truncated, result.Notices = l.Truncated || found.Truncated, append(result.Notices, found.Notices...)
	if req.Explain {
		result.Explain = &found.Plan
	}
	result.TookMS = time.Since(started).Seconds() * 1000
	return result, nil
}

func including(nodes []graph.NodeID, n graph.NodeID) []graph.NodeID {
	if slices.Contains(nodes, n) {
		return nodes
	}
	return append(nodes, n)
}

// express gives the result its p-expression, or a notice of why there is none.
func (db *DB) express(ctx context.Context, s *engine.Snapshot, q trail.Query, result *PathsResult) error {
	g := s.Graph
	sequence, err := s.CurrentSequence(ctx)
	if err != nil {
		return err
	}
	prefixes, err := db.engine.Prefixes(ctx)
	if err != nil {
		return err
	}
	name := func(id graph.NodeID) string { return prefixedName(g.Term(id), prefixes) }
	spell := func(t graph.Triple) string { return "[" + name(t.S) + " " + name(t.P) + " " + name(t.O) + "]" }
	q.Direction = trail.Forward
	if result.Expression, err = lusolve.Expression(g, sequence, q, spell, maxExpressionBytes); err != nil {
		result.Notices = append(result.Notices, "no p-expression: "+err.Error())
	}
	return nil
}

// prefixedName writes a term as briefly as the prefixes allow, and else as N-Triples does.
func prefixedName(term rdf.Term, prefixes map[string]string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
	best := term.NTriples()
	for prefix, namespace := range prefixes {
		local, ok := strings.CutPrefix(string(term), namespace)
		if !ok || term.Kind() != rdf.KindIRI || strings.Trim(local, plain) != "" {
			continue
		}
		if name := prefix + ":" + local; len(name) < len(best) || len(name) == len(best) && name < best {
			best = name
		}
	}
	return best
}

// A pathSpeller spells out the paths of one reply, which have most of their nodes in common.
type pathSpeller struct {
	snapshot *engine.Snapshot
	lang     string
	reader   explore.Reader
	nodes    map[graph.NodeID]Node
}

func newPathSpeller(s *engine.Snapshot, lang string) pathSpeller {
	return pathSpeller{s, lang, explore.NewReader(s.Text.Schema(), lang), map[graph.NodeID]Node{}}
}

func (s pathSpeller) node(id graph.NodeID) Node {
	n, known := s.nodes[id]
	if !known {
		n = nodeOf(s.snapshot, id, s.lang)
		s.nodes[id] = n
	}
	return n
}

func (s pathSpeller) path(w trail.Walk) Path {
	p := Path{Nodes: []Node{s.node(w.Start)}}
	for i, step := range w.Steps {
		p.Nodes, p.Edges = append(p.Nodes, s.node(step.Node)), append(p.Edges, edgeOf(s.snapshot.Graph, w.Triple(i)))
	}
	for _, step := range s.reader.Steps(w) {
		p.Steps = append(p.Steps, Step{step.Phrase, step.Kind.String(), step.Backward, s.node(step.Node)})
	}
	return p
}

// pathCount checks the bounds of a request, and returns how many results it asks for.
func pathCount(k, maxLength int) (int, error) {
	switch {
	case k < 0 || k > maxPaths:
		return 0, refuse(ErrInvalid, "k is %d; it must be from 1 to %d", k, maxPaths)
	case maxLength < 0:
		return 0, refuse(ErrInvalid, "max_length is %d; it must be at least 1", maxLength)
	}
	return cmp.Or(k, defaultPaths), nil
}
