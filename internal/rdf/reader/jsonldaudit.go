package reader

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"
)

// audit walks a value before json-gold expands it. It reports what expansion would drop in silence,
// and refuses contexts that would make expansion take too long.
func (p *jsonldParser) audit(active *ld.Context, property string, value any) error {
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			if err := p.audit(active, property, item); err != nil {
				return err
			}
		}
	case map[string]any:
		return p.auditObject(active, property, v)
	case nil:
	default:
		if property == "" {
			return p.tolerate(p.at, warnNoStatement, fmt.Sprint(v))
		}
	}
	return nil
}

func (p *jsonldParser) auditObject(active *ld.Context, property string, members map[string]any) (err error) {
	if local, ok := members["@context"]; ok {
		if active, err = p.innerContext(active, local); err != nil {
			return err
		}
	}
	keys := slices.Sorted(maps.Keys(members))
	own, err := p.typeScoped(active, keys, members)
	if err != nil {
		return err
	}
	for _, key := range keys {
		term, defined := own.TermDefinitions[key]
		switch iri, _ := own.ExpandIri(key, false, true, nil, nil); {
		case defined && term == nil: // mapped to null, so dropped on purpose
		case property == "" && (iri == "@value" || iri == "@list"):
			err = p.tolerate(p.at, warnNoStatement, key)
		case iri == "@graph", iri == "@included":
			err = p.audit(active, "", members[key])
		case iri == "@list", iri == "@set":
			err = p.auditCollection(own, property, members[key])
		case iri == "@reverse", iri == "@nest":
			err = p.audit(own, key, members[key])
		case ld.IsKeyword(iri):
		case !strings.Contains(iri, ":"):
			err = p.tolerate(p.at, warnUnmapped, key)
		default:
			err = p.auditProperty(active, key, term, members[key])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// typeScoped returns the context that a node's types bring in for its own keys.
func (p *jsonldParser) typeScoped(active *ld.Context, keys []string, members map[string]any) (own *ld.Context, err error) {
	own = active
	for _, key := range keys {
		if term := active.TermDefinitions[key]; key != "@type" && (term == nil || term.ID != "@type") {
			continue
		}
		for _, class := range ld.Arrayify(members[key]) {
			name, _ := class.(string)
			if term := active.TermDefinitions[name]; term != nil && term.HasContext {
				if own, err = p.innerContext(own, term.Context); err != nil {
					return nil, err
				}
			}
		}
	}
	return own, nil
}

func (p *jsonldParser) auditProperty(active *ld.Context, key string, term *ld.TermDefinition, value any) (err error) {
	if term == nil {
		return p.audit(active, key, value)
	}
	if term.HasContext {
		// json-gold applies the context once for the property, and again for each value.
		p.copied += int64(len(active.TermDefinitions) * len(ld.Arrayify(value)))
		if active, err = p.innerContext(active, term.Context); err != nil {
			return err
		}
	}
	index, isObject := value.(map[string]any)
	switch {
	case term.Type == "@json":
		return nil
	case !isObject || !slices.ContainsFunc(term.Container, isIndex):
		return p.audit(active, key, value)
	}
	for _, name := range slices.Sorted(maps.Keys(index)) {
		within := active
		if class := active.TermDefinitions[name]; class != nil && class.HasContext && slices.Contains(term.Container, "@type") {
			if within, err = p.innerContext(active, class.Context); err != nil {
				return err
			}
		}
		if err := p.audit(within, key, index[name]); err != nil {
			return err
		}
	}
	return nil
}

// isIndex reports whether a container makes the keys of its value data, not properties.
func isIndex(container string) bool {
	return container == "@language" || container == "@index" || container == "@id" || container == "@type"
}

// auditCollection also expands the items of a @list or @set, where json-gold discards the error and
// the items with it.
func (p *jsonldParser) auditCollection(active *ld.Context, property string, items any) error {
	if err := p.audit(active, property, items); err != nil {
		return err
	}
	if err := p.charge(size(items)); err != nil { // collections within collections are expanded over again
		return err
	}
	_, err := ld.NewJsonLdApi().Expand(active, property, items, p.options, false, nil)
	return p.explainLD(err)
}

// size counts the values within a value.
func size(value any) int {
	n := 1
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			n += size(item)
		}
	case map[string]any:
		for _, member := range v {
			n += size(member)
		}
	}
	return n
}

// innerContext applies a context within a node. Whether it may override protected terms is for the
// expansion to judge.
func (p *jsonldParser) innerContext(active *ld.Context, local any) (*ld.Context, error) {
	p.scoped = true
	unprotected := ld.CopyContext(active)
	for name := range unprotected.Protected {
		if term := unprotected.TermDefinitions[name]; term != nil {
			term = term.Copy()
			term.Protected = false
			unprotected.TermDefinitions[name] = term
		}
	}
	clear(unprotected.Protected)
	return p.applyContext(unprotected, local)
}

func (p *jsonldParser) applyContext(active *ld.Context, local any) (*ld.Context, error) {
	contexts := ld.Arrayify(local)
	if len(contexts) > maxContexts {
		return nil, faultf(p.at, "a @context lists more than the limit of %d contexts", maxContexts)
	}
	for _, context := range contexts {
		if definitions, ok := context.(map[string]any); ok && !shortTerms(definitions) {
			return nil, faultf(p.at, "%s", tooLongNamespace)
		}
	}
	result, err := active.Parse(local)
	if err != nil {
		return nil, p.explainLD(err)
	}
	if vocab := result.Values.Vocab; len(result.Values.Base) > maxNamespace || vocab != nil && len(*vocab) > maxNamespace {
		return nil, faultf(p.at, "%s", tooLongNamespace)
	}
	return result, p.charge(len(result.TermDefinitions) * len(contexts))
}

// charge counts work that json-gold repeats: it copies all term definitions for each context.
func (p *jsonldParser) charge(n int) error {
	if p.copied += int64(n); p.copied > freeCopied+copyRatio*int64(len(p.buf)) {
		return p.located(p.at, "the document applies contexts or nests lists too often for its size; expand it with another tool first")
	}
	return p.ctx.Err()
}

// shortTerms reports whether no term, defined through a chain of others, grows past maxNamespace.
// That also bounds how deep json-gold recurses.
func shortTerms(definitions map[string]any) bool {
	lengths := map[string]int{}
	var length func(term string, depth int) int
	length = func(term string, depth int) int {
		if n, known := lengths[term]; known || definitions[term] == nil {
			return n
		}
		if depth > maxDepth {
			return maxNamespace
		}
		lengths[term] = 0 // a cycle is json-gold's to report
		id, _ := definitions[term].(string)
		if expanded, ok := definitions[term].(map[string]any); ok {
			id, _ = expanded["@id"].(string)
		}
		prefix, _, _ := strings.Cut(id, ":")
		lengths[term] = len(id) + length(prefix, depth+1)
		return lengths[term]
	}
	for term := range definitions {
		if length(term, 0) > maxNamespace {
			return false
		}
	}
	nested, ok := definitions["@context"].(map[string]any) // json-gold takes this for the context
	return !ok || shortTerms(nested)
}
