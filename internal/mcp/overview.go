package mcp

import (
	"context"
	"fmt"
	"strings"

	"github.com/keytrail/keytrail"
)

const (
	maxKinds      = 30
	maxProperties = 20 // of each kind, unless only one is asked for
	maxExample    = 60 // characters
)

type overviewArguments struct {
	Kind string `json:"kind,omitempty" jsonschema:"The <id> of one kind, to see all its properties. Leave it out for the whole graph."`
}

func (g Graph) overview(ctx context.Context, in overviewArguments, r *reply) error {
	if in.Kind != "" {
		p, err := g.Profile(ctx, in.Kind, "")
		if err != nil {
			return err
		}
		r.line("%d things of this kind.", p.Instances)
		if !properties(r, p, len(p.Properties), false) {
			r.cut("there are more properties; list them with query.")
		}
		return nil
	}
	stats, err := g.Stats(ctx)
	if err != nil {
		return err
	}
	r.line("The graph has %d facts (triples) from %d sources.", stats.Triples, stats.Sources)
	if len(stats.Broken) > 0 {
		r.note("Some files cannot be read, such as %s; \"keytrail sources\" says why.", quote(stats.Broken[0], maxValue))
	}
	vocabulary, err := g.Vocabulary(ctx, "")
	if err != nil {
		return err
	}
	kinds := vocabulary.Classes[:min(len(vocabulary.Classes), maxKinds)]
	profiles := make([]*keytrail.Profile, len(kinds))
	for i, kind := range kinds {
		if profiles[i], err = g.Profile(ctx, kind.ID, ""); err != nil {
			return err
		}
		if i == 0 {
			r.line("\nKinds (rdf:type), with how many things each has:")
		}
		r.line("  %s %d", spell(kind), profiles[i].Instances)
	}

	// The commonest predicates come last, for things that have no kind. Only those that are news are shown.
	whole, shown := len(kinds) == len(vocabulary.Classes), map[string]bool{}
	for i, p := range profiles {
		if len(p.Properties) > 0 {
			r.line("\nProperties and links of %s, such as %s:", word(kinds[i].Label, maxLabel), spell(p.Properties[0].Subject.Node))
			whole = properties(r, p, maxProperties, false) && whole
		}
		for _, property := range p.Properties {
			shown[property.Predicate.ID] = true
		}
	}
	all, err := g.Profile(ctx, "", "")
	if err != nil {
		return err
	}
	rest := &keytrail.Profile{Truncated: all.Truncated}
	for _, property := range all.Properties {
		if !shown[property.Predicate.ID] {
			rest.Properties = append(rest.Properties, property)
		}
	}
	if len(rest.Properties) > 0 {
		r.line("\nOther properties and links:")
		whole = properties(r, rest, len(rest.Properties), true) && whole
	}
	if !whole {
		r.cut("only the commonest are shown. Call overview with a kind for all its properties, or search for a kind by its name.")
	}
	return nil
}

// properties lists the first of a profile's predicates, each with an example, and reports whether that was all.
func properties(r *reply, p *keytrail.Profile, most int, withSubject bool) bool {
	for _, property := range p.Properties[:min(len(p.Properties), most)] {
		name := id(property.Predicate)
		if label := property.Predicate.Label; !strings.HasSuffix(letters(name), letters(label)) {
			name += " " + quote(label, maxLabel)
		}
		example := brief(property.Object)
		if withSubject {
			example = brief(property.Subject) + " -> " + example
		}
		r.line("  %s e.g. %s", name, example)
	}
	return !r.full && !p.Truncated && len(p.Properties) <= most
}

// letters is for telling whether a label says more than its IRI.
func letters(text string) string {
	return strings.NewReplacer(" ", "", "_", "", "-", "", ">", "").Replace(strings.ToLower(text))
}

// brief gives a value as a query would, and a thing by its kind.
func brief(t keytrail.Thing) string {
	switch {
	case t.Kind == "literal":
		if label := []rune(t.Label); len(label) > maxExample {
			t.Label = string(label[:maxExample]) + "…"
		}
		return spell(t.Node)
	case t.Class != nil:
		return fmt.Sprintf("the %s %s", word(t.Class.Label, maxLabel), quote(t.Label, maxExample))
	}
	return "the thing " + quote(t.Label, maxExample)
}
