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
	p := &jsonldParser{document: d, contexts: contextLoader{files: d.opts.Contexts}}
	p.options = &ld.JsonLdOptions{Base: d.base, ProcessingMode: ld.JsonLd_1_1, DocumentLoader: &p.contexts}
	return p.documents(whole, ld.NewContext(nil, p.options))
}

// documents reads what stands at the top: an object, or an array of them.
func (p *jsonldParser) documents(j jsonText, initial *ld.Context) error {
	if j.text[0] == '[' {
		return j.parts(func(_ string, item jsonText) error { return p.statement(item, initial, "", true) })
	}
	members := map[string]jsonText{}
	count := 0
	if err := j.parts(func(key string, value jsonText) error {
		members[key] = value
		count++
		return nil
	}); err != nil {
		return err
	}
	for _, key := range []string{"@context", "@id", "@graph"} {
		if _, ok := members[key]; ok {
			count--
		}
	}
	nodes, local := members["@graph"], members["@context"]
	if count > 0 || !bytes.HasPrefix(nodes.text, []byte("[")) || !propagates(local.text) {
		return p.statement(j, initial, "", true)
	}
	p.at = j.at
	active, graph, err := p.graphHead(initial, local, members["@id"])
	if err != nil {
		return err
	}
	return nodes.parts(func(_ string, node jsonText) error { return p.statement(node, active, graph, false) })
}

// propagates reports whether a context is sure to hold for nested nodes, so that it can be applied first.
func propagates(context []byte) bool { return !bytes.Contains(context, []byte("@propagate")) }

// graphHead reads the context and the name that stand beside a top-level @graph.
func (p *jsonldParser) graphHead(active *ld.Context, local, id jsonText) (_ *ld.Context, graph rdf.Term, err error) {
	defer p.contain(&err)
	if local.text != nil {
		value, err := p.decodeJSON(local)
		if err != nil {
			return nil, "", err
		}
		if active, err = p.outerContext(active, value); err != nil {
			return nil, "", err
		}
	}
	if id.text == nil {
		return active, "", nil
	}
	value, err := p.decodeJSON(id)
	if err != nil {
		return nil, "", err
	}
	name, ok := value.(string)
	if !ok {
		return nil, "", faultf(id.at, "bad JSON-LD: @id must be a string")
	}
	if name, err = active.ExpandIri(name, false, false, nil, nil); err != nil {
		return nil, "", p.explainLD(err)
	}
	p.nodeBase = active.Values.Base
	graph, err = p.resource(name)
	return active, graph, err
}

func (p *jsonldParser) statement(j jsonText, active *ld.Context, graph rdf.Term, isDocument bool) error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	p.at = j.at
	nodes, err := p.expand(j, active, isDocument)
	for i := 0; err == nil && i < len(nodes); i++ {
		_, err = p.object(nodes[i], graph)
	}
	_, err = p.settle(err)
	return err
}

// expand returns the expanded nodes of one top-level value.
func (p *jsonldParser) expand(j jsonText, active *ld.Context, isDocument bool) (nodes []any, err error) {
	value, err := p.decodeJSON(j)
	if err != nil {
		return nil, err
	}
	defer p.contain(&err)
	members, _ := value.(map[string]any)
	if local, ok := members["@context"]; ok && propagates(j.text) {
		if active, err = p.outerContext(active, local); err != nil {
			return nil, err
		}
		delete(members, "@context")
	}
	p.scoped, p.nodeBase = false, active.Values.Base
	if err := p.audit(active, "", value); err != nil {
		return nil, err
	}
	if !p.scoped { // json-gold would percent-encode what it resolves, so leave that to resource
		active.Values.Base = ""
		defer func() { active.Values.Base = p.nodeBase }()
	}
	expanded, err := ld.NewJsonLdApi().Expand(active, "", value, p.options, false, nil)
	if err != nil || expanded == nil {
		return nil, p.explainLD(err)
	}
	if node, _ := expanded.(map[string]any); isDocument && len(node) == 1 && node["@graph"] != nil {
		expanded = node["@graph"]
	}
	return ld.Arrayify(expanded), nil
}

// outerContext applies the context of a top-level object.
func (p *jsonldParser) outerContext(outer *ld.Context, local any) (*ld.Context, error) {
	key := canonicalJSON(local)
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
