package reader

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A jsonldParser has json-gold expand a document, and turns the expanded form into quads itself.
//
// Decoded and expanded, JSON takes some forty times the room of its text. So the usual shapes of a
// large document, an array of nodes and a context with a @graph, are expanded one top-level node at
// a time. Such a node is also the statement that SkipBad skips, and the place that messages give.
type jsonldParser struct {
	*document
	contexts contextLoader
	options  *ld.JsonLdOptions

	at       int64  // of the current top-level node
	nodeBase string // what its relative IRIs resolve against
	scoped   bool   // it has contexts of its own within it
	copied   int64  // term definitions that json-gold has had to copy

	// An array of small documents repeats one context.
	lastLocal             []byte
	lastOuter, lastResult *ld.Context
}

var tooMuchJSON = fmt.Sprintf("the JSON-LD is longer than the limit of %d MiB; split it, or convert it to N-Quads", maxJSON>>20)

// jsonldMark is a key that other JSON does not have.
var jsonldMark = regexp.MustCompile(`"@(?:context|graph|value)"\s*:|"@(?:id|type)"\s*:[^{}]*"https?://[^"]*"\s*:|"https?://[^"]*"\s*:[\s\[{]*"@id"`)

func (d *document) parseJSONLD() error {
	const searched = 1 << 20
	if d.opts.Format == 0 && claimedFormat(d.name) != JSONLD {
		if head := d.ahead(searched); !bytes.Contains(head, []byte(`"@`)) || !jsonldMark.Match(head) {
			return d.refuse("JSON with no @context, so not JSON-LD")
		}
	}
	d.report.Format = JSONLD
	whole, err := d.readJSON()
	if err != nil {
		return err
	}
	if c := whole.text[0]; c != '{' && c != '[' {
		return faultf(whole.at, "JSON-LD must be an object or an array")
	}
	p := &jsonldParser{document: d, contexts: contextLoader{files: d.opts.Contexts, loaded: map[string]map[string]any{}}}
	p.options = &ld.JsonLdOptions{Base: d.base, ProcessingMode: ld.JsonLd_1_1, DocumentLoader: &p.contexts}
	return p.documents(whole, ld.NewContext(nil, p.options))
}

// documents reads what stands at the top: an object, or an array of them.
func (p *jsonldParser) documents(whole jsonText, initial *ld.Context) error {
	if whole.text[0] == '{' {
		return p.topObject(whole, initial)
	}
	return whole.parts(func(_ string, item jsonText) error {
		if item.text[0] == '{' && len(item.text) > windowSize {
			return p.topObject(item, initial)
		}
		return p.statement(item, initial, "", true)
	})
}

// topObject reads a top-level object: first all but the nodes of its @graph, then those one by one.
func (p *jsonldParser) topObject(j jsonText, initial *ld.Context) error {
	if !bytes.Contains(j.text, []byte(`"@graph"`)) || !propagates(j.text) {
		return p.statement(j, initial, "", true)
	}
	var nodes jsonText
	head := map[string]any{}
	err := j.parts(func(key string, part jsonText) (err error) {
		if _, repeated := head[key]; repeated {
			if err := p.tolerate(part.at, warnRepeatedKey, key); err != nil {
				return err
			}
		}
		if key == "@graph" {
			nodes, head[key] = part, []any{}
		} else {
			head[key], err = p.decodeJSON(part)
		}
		return err
	})
	if err != nil {
		return err
	}
	p.at = j.at
	active, graph, err := p.state(head, initial, "", true)
	if err != nil && nodes.text != nil {
		return err // one skipped statement would be a poor account of losing them all
	}
	switch _, err := p.settle(err); {
	case err != nil || nodes.text == nil:
		return err
	case nodes.text[0] != '[':
		return p.statement(nodes, active, graph, false)
	}
	return nodes.parts(func(_ string, node jsonText) error { return p.statement(node, active, graph, false) })
}

// propagates reports whether the contexts in text are sure to hold for nested nodes, so that they
// can be applied apart from their node.
func propagates(text []byte) bool { return !bytes.Contains(text, []byte("@propagate")) }

func (p *jsonldParser) statement(j jsonText, active *ld.Context, graph rdf.Term, isDocument bool) error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	p.at = j.at
	value, err := p.decodeJSON(j)
	if err == nil {
		_, _, err = p.state(value, active, graph, isDocument)
	}
	_, err = p.settle(err)
	return err
}

// state expands a top-level value and states its nodes. It returns the value's context and its term.
// A document that has nothing but a @graph has no term: that graph is the default one.
func (p *jsonldParser) state(value any, active *ld.Context, graph rdf.Term, isDocument bool) (_ *ld.Context, term rdf.Term, err error) {
	active, expanded, err := p.expand(value, active)
	if err != nil {
		return nil, "", err
	}
	node, ok := expanded.(map[string]any)
	switch {
	case !ok:
		err = p.objects(expanded, graph)
	case isDocument && len(node) == 1 && node["@graph"] != nil:
		err = p.objects(node["@graph"], graph)
	default:
		term, err = p.object(node, graph)
	}
	return active, term, err
}

func (p *jsonldParser) expand(value any, active *ld.Context) (_ *ld.Context, expanded any, err error) {
	defer p.contain(&err)
	members, _ := value.(map[string]any)
	if local, ok := members["@context"]; ok {
		if key := canonicalJSON(local); propagates(key) {
			if active, err = p.outerContext(active, local, key); err != nil {
				return nil, nil, err
			}
			delete(members, "@context")
		}
	}
	p.scoped, p.nodeBase = false, active.Values.Base
	if err := p.audit(active, "", value); err != nil {
		return nil, nil, err
	}
	if !p.scoped { // json-gold would percent-encode what it resolves, so leave that to resource
		active.Values.Base = ""
		defer func() { active.Values.Base = p.nodeBase }()
	}
	expanded, err = ld.NewJsonLdApi().Expand(active, "", value, p.options, false, nil)
	return active, expanded, p.explainLD(err)
}

// outerContext applies the context of a top-level object, which key spells.
func (p *jsonldParser) outerContext(outer *ld.Context, local any, key []byte) (*ld.Context, error) {
	if outer == p.lastOuter && bytes.Equal(key, p.lastLocal) {
		return p.lastResult, nil
	}
	result, err := p.applyContext(outer, local)
	if err != nil {
		return nil, err
	}
	p.lastOuter, p.lastLocal, p.lastResult = outer, key, result
	for prefix, term := range result.TermDefinitions {
		if term != nil && term.Prefix != nil && *term.Prefix && rdf.IsAbsolute(term.ID) {
			p.declare(prefix, term.ID)
		}
	}
	return result, nil
}

// contain turns a panic of json-gold, which asserts the types of much that it is given, into a fault.
func (p *jsonldParser) contain(err *error) {
	if cause := recover(); cause != nil {
		*err = faultf(p.at, "bad JSON-LD: a keyword in this object has a value of the wrong kind (%s)", clip(fmt.Sprint(cause), 100))
	}
}

// explainLD words an error of json-gold. A missing context is not the fault of one statement.
func (p *jsonldParser) explainLD(err error) error {
	if err == nil {
		return nil
	}
	if unavailable := new(contextError); errors.As(err, &unavailable) {
		return p.located(p.at, unavailable.message)
	}
	return faultf(p.at, "bad JSON-LD in this object: %s", clip(strings.TrimSuffix(err.Error(), "."), 200))
}
