package keytrail

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/ask"
	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/sparq2l"
)

const (
	defaultAnswers = 10
	maxDefinition  = 400 // bytes, in an answer
)

// A SearchRequest asks for one page of the answers to some keywords.
type SearchRequest struct {
	// Query is words or a question, and may have "a phrase", -word and type:Class.
	Query string `json:"q"`
	// K is how many answers, by default 10, and Offset how many to pass over. Together up to 1,000.
	K, Offset int
	Lang      string // of labels
	// In keeps the answers in which a word matches a member of the folder or path node of that name.
	In string

	// Counts asks how many of the best 200 answers have each template, and a root of each class.
	// Template and Class keep those of the 200 that have the key of one of the counts.
	Counts          bool
	Template, Class string

	// Explain asks for the parts of each score.
	Explain bool
}

// A SearchResult is one page of answers, best first.
type SearchResult struct {
	Answers []Answer `json:"answers"`
	More    bool     `json:"more"` // there is another page
	// Partial, where no answer has all the words, has the best that lack some. It is on the first page only.
	Partial []Answer `json:"partial"`
	// Truncated says that the search reached its budget, or that In names a truncated path node, so
	// better answers may exist.
	Truncated bool `json:"truncated"`

	// Unmatched has the words for which the graph has nothing, Ignored the words that
	// the best answer does without, and Corrections those that it has in another form.
	Unmatched   []string             `json:"unmatched"`
	Ignored     []string             `json:"ignored"`
	Corrections []keyword.Correction `json:"corrections"`

	// Operators has the words that count, compare, rank or negate. The answers do not obey them: [DB.Ask] does.
	Operators []string `json:"operators"`

	// Templates and Classes are the counts, if asked for. Filters do not change them.
	Templates []keyword.Count `json:"templates,omitzero"`
	Classes   []keyword.Count `json:"classes,omitzero"`

	// Labels has, by IRI, the labels of the predicates and classes that the answers use.
	Labels     map[string]string `json:"labels"`
	Generation uint64            `json:"generation"`
	TookMS     float64           `json:"took_ms"`
}

// An Answer is a minimal connected subgraph that covers the words.
type Answer struct {
	Score float64 `json:"score"` // above 0 and at most 1
	Root  string  `json:"root"`  // the id of the node that it is about
	// Nodes and Edges are in the order of a depth-first walk from the root.
	Nodes []Node `json:"nodes"`
	Edges []Edge `json:"edges"`
	// Facts are the tree to draw: the edges as they read, with plumbing folded and one node for each thing.
	Facts []AnswerFact `json:"facts"`
	// Same has, by id, the other IRIs of those ends of the facts that have several.
	Same map[string][]Node `json:"same,omitempty"`

	// Template is the same for answers whose entities are connected by the same predicates.
	Template string `json:"template"`
	// Types has, by id, the classes of those of the nodes that have any.
	Types      map[string][]string  `json:"types"`
	Highlights []Highlight          `json:"highlights"`
	Explain    *keyword.Explanation `json:"explain,omitempty"`

	// Missing has the words that a partial answer lacks, or that a weak one is better without.
	Missing []string `json:"missing,omitempty"`
	// Definition is the beginning of the root's, and ReplacedBy what to use instead if it is deprecated.
	Definition string `json:"definition,omitempty"`
	ReplacedBy []Node `json:"replaced_by,omitempty"`
}

// An AnswerFact is what one or several edges of an answer say.
type AnswerFact struct {
	From      string `json:"from"`
	Predicate string `json:"predicate"`
	To        string `json:"to"`
	Label     string `json:"label"` // for its arrow, such as "part of some"
	// Kind is empty for a plain edge, or else restriction, member, label, value, statement, link or same.
	Kind     string `json:"kind,omitempty"`
	Position int    `json:"position,omitempty"` // of a member in its list, from 1
}

// A Highlight is the part of a node's label that a word matches, counted in Unicode code points from
// Start up to, but not including, End.
type Highlight struct {
	Node  string `json:"node"`
	Start int    `json:"start"`
	End   int    `json:"end"`
}

// Search finds the small subgraphs that connect some keywords.
func (db *DB) Search(ctx context.Context, req SearchRequest) (*SearchResult, error) {
	started := time.Now()
	if strings.TrimSpace(req.Query) == "" {
		return nil, refuse(ErrInvalid, "the query is empty; give some words to search for")
	}
	if req.K < 0 || req.Offset < 0 {
		return nil, refuse(ErrInvalid, "k is %d and offset is %d; neither may be negative", req.K, req.Offset)
	}
	s, err := db.engine.Snapshot()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	request := keyword.Request{
		Query: req.Query, Offset: req.Offset, Limit: cmp.Or(req.K, defaultAnswers), Lang: req.Lang,
		Count: req.Counts, Template: req.Template, Class: req.Class,
	}
	if strings.Contains(req.Query, ":") {
		if request.Prefixes, err = db.engine.Prefixes(ctx); err != nil {
			return nil, err
		}
	}
	var lacksMembers bool
	if req.In != "" {
		if request.Within, lacksMembers, err = db.within(ctx, s, req.In); err != nil {
			return nil, err
		}
	}
	found, err := s.Text.Search(ctx, request)
	if err != nil {
		return nil, queryError(err)
	}
	operators, err := ask.Operators(ctx, questionSource(s), req.Query)
	if err != nil {
		return nil, err
	}
	result := &SearchResult{
		Answers: []Answer{}, Partial: []Answer{}, More: found.More, Truncated: found.Truncated || lacksMembers,
		Unmatched: orEmpty(found.Unmatched), Ignored: orEmpty(found.Ignored), Corrections: orEmpty(found.Corrections),
		Operators: orEmpty(operators), Labels: map[string]string{}, Generation: s.Graph.Version().Generation,
	}
	if req.Counts {
		result.Templates, result.Classes = orEmpty(found.Templates), orEmpty(found.Classes)
	}
	for _, a := range found.Answers {
		result.Answers = append(result.Answers, result.spell(s, a, req))
	}
	for _, a := range found.Partial {
		result.Partial = append(result.Partial, result.spell(s, a, req))
	}
	result.TookMS = float64(time.Since(started).Microseconds()) / 1000
	return result, nil
}

// within returns the test for the members of a folder node or a path node, and whether it lacks some.
func (db *DB) within(ctx context.Context, s *engine.Snapshot, name string) (func(graph.NodeID) bool, bool, error) {
	members, truncated, err := sparq2l.Members(ctx, db.env(ctx, s, QueryOptions{}), name)
	return func(id graph.NodeID) bool {
		_, ok := slices.BinarySearch(members, id)
		return ok
	}, truncated, queryError(err)
}

// spell spells out an answer, and notes the labels that it needs.
func (r *SearchResult) spell(s *engine.Snapshot, found keyword.Answer, req SearchRequest) Answer {
	g := s.Graph
	labelled := func(id graph.NodeID) string {
		iri := string(g.Term(id))
		if _, ok := r.Labels[iri]; !ok {
			r.Labels[iri] = s.Text.Label(id, req.Lang)
		}
		return iri
	}
	a := Answer{
		Score: found.Score, Root: string(g.Term(found.Root)), Edges: []Edge{}, Facts: []AnswerFact{},
		Template: found.Template, Types: map[string][]string{}, Highlights: []Highlight{},
		Missing: found.Missing, Definition: words.Shorten(s.Text.Schema().Definition(found.Root, req.Lang), maxDefinition),
		ReplacedBy: replacements(s, found.Root, req.Lang),
	}
	for _, id := range found.Nodes {
		n := nodeOf(s, id, req.Lang)
		a.Nodes = append(a.Nodes, n)
		for _, class := range s.Text.Schema().TypesOf(id) {
			a.Types[n.ID] = append(a.Types[n.ID], labelled(class))
		}
	}
	for _, t := range found.Edges {
		a.Edges = append(a.Edges, edgeOf(g, t))
		labelled(t.P)
	}
	for _, f := range found.Facts {
		a.Facts = append(a.Facts, AnswerFact{string(g.Term(f.S)), labelled(f.P), string(g.Term(f.O)), f.Label, f.Kind, f.Position})
	}
	if len(found.Same) > 0 {
		a.Same = map[string][]Node{}
	}
	for id, others := range found.Same {
		a.Same[string(g.Term(id))] = spellNodes(s, others, req.Lang)
	}
	for _, h := range found.Highlights {
		a.Highlights = append(a.Highlights, Highlight{string(g.Term(h.Node)), h.From, h.To})
	}
	if req.Explain {
		a.Explain = &found.Explain
	}
	return a
}
