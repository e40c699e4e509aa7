package reconcile

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail"
)

const (
	suggestions = 10 // on a page
	maxCursor   = 90 // the library suggests no more than 100
)

// Suggestions are one page of the ways to finish a name.
type Suggestions struct {
	Result []Named `json:"result"`
}

// Suggest completes the name of an "entity", a "type" or a "property".
func (s *Service) Suggest(ctx context.Context, db *keytrail.DB, what, prefix string, cursor int, lang string) (*Suggestions, error) {
	var all []Named
	var err error
	switch what {
	case "entity":
		all, err = entities(ctx, db, prefix, min(cursor, maxCursor)+suggestions, lang)
	case "type", "property":
		all, err = s.terms(ctx, db, what, prefix)
	default:
		err = invalid("there is no suggesting %.40q; try entity, type or property", what)
	}
	all = all[min(cursor, len(all)):]
	return &Suggestions{append([]Named{}, all[:min(len(all), suggestions)]...)}, err
}

// entities puts the things that have the very name first, namesakes included, then the completions, and
// then things with a name like it.
func entities(ctx context.Context, db *keytrail.DB, prefix string, k int, lang string) (all []Named, _ error) {
	matches, err := db.Match(ctx, keytrail.MatchRequest{Name: prefix, K: k, Lang: lang})
	if err != nil {
		return nil, err
	}
	completions, err := db.Suggest(ctx, keytrail.SuggestRequest{Query: prefix, K: k, Lang: lang})
	if err != nil {
		return nil, err
	}
	var completed, alike []Named
	for _, m := range matches {
		entity := Named{ID: m.ID, Name: m.Label}
		if len(m.Classes) > 0 {
			entity.Description = m.Classes[0].Label
		}
		if m.Certain || strings.EqualFold(m.Label, strings.TrimSpace(prefix)) {
			all = append(all, entity)
		} else {
			alike = append(alike, entity)
		}
	}
	for _, c := range completions.Suggestions {
		if c.Node.Kind != "literal" {
			completed = append(completed, Named{c.Node.ID, c.Node.Label, c.Type})
		}
	}
	seen := map[string]bool{}
	all = slices.DeleteFunc(slices.Concat(all, completed, alike), func(n Named) bool {
		defer func() { seen[n.ID] = true }()
		return seen[n.ID]
	})
	return all[:min(len(all), k)], nil
}

// terms returns the classes or predicates whose label or id has the text. Labels that begin with it come first.
func (s *Service) terms(ctx context.Context, db *keytrail.DB, what, text string) ([]Named, error) {
	v, err := s.vocabulary(ctx, db)
	if err != nil {
		return nil, err
	}
	nodes := v.Classes
	if what == "property" {
		nodes = v.Predicates
	}
	if v.Truncated { // one that is too rare to be listed can still be named by its id
		if things, err := db.Things([]string{text}, ""); err == nil && len(things) > 0 {
			nodes = []keytrail.Node{things[0].Node}
		}
	}
	text = strings.ToLower(strings.TrimSpace(text))
	var first, others []Named
	for _, n := range nodes {
		named, label, id := Named{n.ID, cmp.Or(n.Label, n.ID), n.ID}, strings.ToLower(n.Label), strings.ToLower(n.ID)
		if strings.HasPrefix(label, text) || id == text {
			first = append(first, named)
		} else if strings.Contains(label, text) || strings.Contains(id[strings.LastIndexAny(id, "/#:")+1:], text) {
			others = append(others, named)
		}
	}
	return append(first, others...), nil
}
