package mcp

import (
	"cmp"
	"context"
	"strings"

	"github.com/keytrail/keytrail"
)

const defaultResults = 5

type searchArguments struct {
	Q      string `json:"q" jsonschema:"Keywords, such as one or two names. May have \"a phrase\", -word and type:Kind."`
	K      int    `json:"k,omitempty" jsonschema:"How many answers. The default is 5."`
	Offset int    `json:"offset,omitempty" jsonschema:"How many answers to pass over."`
}

func (g Graph) search(ctx context.Context, in searchArguments, r *reply) error {
	found, err := g.Search(ctx, keytrail.SearchRequest{Query: in.Q, K: cmp.Or(in.K, defaultResults), Offset: in.Offset})
	if err != nil {
		return err
	}
	shown := in.Offset
	for _, a := range found.Answers {
		if r.line("Answer %d:%s", shown+1, answer(a, found.Labels)) {
			shown++
		}
	}
	for _, a := range found.Partial {
		r.line("Partial answer:%s", answer(a, found.Labels))
	}
	for _, c := range found.Corrections {
		r.note("%s was taken for %s.", quote(c.Word, maxLabel), quote(c.Taken, maxLabel))
	}
	if len(found.Unmatched) > 0 {
		r.note("The graph has nothing for %s.", quote(strings.Join(found.Unmatched, " "), maxValue))
	}
	if len(found.Ignored) > 0 {
		r.note("The best answer does without %s.", quote(strings.Join(found.Ignored, " "), maxValue))
	}
	switch {
	case len(found.Answers) == 0:
		r.note("No answer has all the words. Try fewer or other words; overview shows the graph's own.")
	case found.More || r.full:
		r.cut("more answers follow; call again with offset %d.", max(shown, in.Offset+1))
	}
	if found.Truncated {
		r.cut("the search reached its budget, so better answers may exist; use rarer words.")
	}
	return nil
}

func answer(a keytrail.Answer, labels map[string]string) string {
	things := make([]keytrail.Thing, len(a.Nodes))
	for i, n := range a.Nodes {
		if things[i].Node = n; len(a.Types[n.ID]) > 0 {
			things[i].Class = &keytrail.Node{Label: labels[a.Types[n.ID][0]]}
		}
	}
	text := facts(things, a.Facts)
	if a.Definition != "" {
		text += "\n  Definition: " + quote(a.Definition, maxValue)
	}
	for _, n := range a.ReplacedBy {
		text += "\n  Replaced by " + spell(n)
	}
	if len(a.Missing) > 0 {
		text += "\n  It lacks " + quote(strings.Join(a.Missing, " "), maxValue)
	}
	return text
}

type pathsArguments struct {
	From string `json:"from" jsonschema:"Where the paths start: an <id>, or a name."`
	To   string `json:"to" jsonschema:"Where they end: an <id>, or a name."`
	K    int    `json:"k,omitempty" jsonschema:"How many paths. The default is 5."`
}

func (g Graph) paths(ctx context.Context, in pathsArguments, r *reply) error {
	found, err := g.Paths(ctx, keytrail.PathsRequest{From: in.From, To: in.To, K: cmp.Or(in.K, defaultResults)})
	if err != nil {
		return err
	}
	for i, path := range found.Paths {
		things := []keytrail.Thing{{Node: path.Nodes[0]}}
		var edges []keytrail.AnswerFact
		for j, step := range path.Steps {
			fact := keytrail.AnswerFact{From: things[j].ID, To: step.Node.ID, Label: step.Label}
			if step.Backward {
				fact.From, fact.To = fact.To, fact.From
			}
			things, edges = append(things, keytrail.Thing{Node: step.Node}), append(edges, fact)
		}
		if !r.line("Path %d:%s", i+1, facts(things, edges)) {
			break
		}
	}
	for _, notice := range found.Notices {
		r.note("%.500s", notice)
	}
	switch {
	case len(found.Paths) == 0 && len(found.From) > 0 && len(found.To) > 0:
		r.line("No path was found between %s and %s. If those are not the things meant, search for them and pass their ids.",
			spell(found.From[0]), spell(found.To[0]))
	case r.full:
		r.cut("the other paths do not fit; choose closer ends.")
	case found.Truncated:
		r.cut("there may be more paths; raise k.")
	}
	return nil
}

type entityArguments struct {
	ID        string `json:"id" jsonschema:"The <id> of a thing, as another tool has given it."`
	Predicate string `json:"predicate,omitempty" jsonschema:"The <id> of a property, to list only its values, and many more of them."`
	Offset    int    `json:"offset,omitempty" jsonschema:"How many properties to pass over or, with predicate, how many values."`
}

func (g Graph) entity(ctx context.Context, in entityArguments, r *reply) error {
	request := keytrail.EntityRequest{ID: in.ID, Predicate: in.Predicate, Offset: in.Offset, K: defaultResults}
	passed := 0
	if in.Predicate != "" {
		request.K, passed = 100, in.Offset
	}
	e, err := g.Entity(ctx, request)
	if err != nil {
		return err
	}
	r.line("%s", spellThing(e.Thing))
	more := false
	list := func(heading string, lists []keytrail.Facts) {
		for _, facts := range lists {
			r.line(heading, word(facts.Predicate.Label, maxLabel), id(facts.Predicate))
			for _, fact := range facts.Facts {
				r.line("  %s", spellThing(fact.Thing))
			}
			if rest := facts.Count - passed - len(facts.Facts); rest > 0 {
				more = true
				r.line("  and %d more", rest)
			}
		}
	}
	list("%s %s:", e.Out)
	list("pointed at by %s %s from:", e.In)
	if more || r.full {
		r.cut("for more values, call again with their predicate, and then with an offset.")
	}
	if e.Truncated || r.full && in.Predicate == "" {
		r.cut("more properties follow; call again with an offset.")
	}
	return nil
}
