package reader

import (
	"crypto/sha256"
	"fmt"

	"github.com/keytrail/keytrail/internal/rdf"
)

// This file is what RDF 1.2 adds to the Turtle family: triple terms, and two short ways to say that a
// node, the reifier, stands for one. Turtle's earlier RDF-star syntax is a part of that.

// tripleTerm reads "<<( s p o )>>", which is the last of that many within one another.
func (p *turtleParser) tripleTerm(depth int) (rdf.Term, error) {
	if depth > rdf.MaxTripleDepth {
		return "", faultf(p.at, "%s", tooDeepTriple)
	}
	if err := p.advance(); err != nil {
		return "", err
	}
	term, err := p.tripleWithin(depth, false)
	switch {
	case err != nil:
		return "", err
	case p.kind != tokenTripleClose:
		return "", p.unexpected(`")>>"`)
	}
	return term, p.advance()
}

// tripleWithin reads the three terms within brackets, which may be reified triples if the brackets are those of one.
func (p *turtleParser) tripleWithin(depth int, reified bool) (rdf.Term, error) {
	node := func(role string) (rdf.Term, error) {
		if p.kind == tokenReifiedOpen && reified {
			return p.reifiedTriple()
		}
		return p.simpleNode(role)
	}
	at := p.at
	subject, err := node("a subject")
	if err != nil {
		return "", err
	}
	predicate, err := p.predicate()
	if err != nil {
		return "", err
	}
	var object rdf.Term
	switch p.kind {
	case tokenTripleOpen:
		object, err = p.tripleTerm(depth + 1)
	case tokenString, tokenNumber, tokenWord:
		object, err = p.object()
	default:
		object, err = node("an object")
	}
	if err != nil {
		return "", err
	}
	return quoteTriple(at, rdf.Quad{S: subject, P: predicate, O: object})
}

// simpleNode reads an IRI or a blank node of which nothing is said.
func (p *turtleParser) simpleNode(role string) (rdf.Term, error) {
	if p.kind != '[' {
		return p.resource(role)
	}
	if err := p.skipTurtleMark(); err != nil {
		return "", err
	}
	if p.kind != ']' {
		return "", p.unexpected(`"]", for a blank node has no properties here`)
	}
	return p.fresh(), p.advance()
}

// reifiedTriple reads "<< s p o ~ reifier >>" and returns the reifier. The triple itself is not asserted.
func (p *turtleParser) reifiedTriple() (reifier rdf.Term, err error) {
	// N-Triples and N-Quads have this only in their RDF-star forms.
	star := p.named && p.format.lineBased()
	if star {
		err = p.tolerate(p.at, warnQuoted, "<<")
	} else {
		err = p.need(Turtle)
	}
	if p.depth++; p.depth > maxDepth {
		err = faultf(p.at, "%s", tooDeep)
	}
	if err == nil {
		err = p.advance()
	}
	if err != nil {
		return "", err
	}
	triple, err := p.tripleWithin(1, true)
	switch {
	case err != nil:
	case p.kind == '~':
		reifier, err = p.reifier()
	case star: // each line repeats the triple that it speaks of, and all mean the same thing by it
		sum := sha256.Sum256([]byte(triple))
		reifier = rdf.Blank(fmt.Sprintf("%s#%x", p.scope, sum[:16]))
	default:
		reifier = p.fresh()
	}
	if err != nil {
		return "", err
	}
	if p.kind != tokenReifiedClose {
		return "", p.unexpected(`">>"`)
	}
	if q := (rdf.Quad{S: reifier, P: rdf.Reifies, O: triple, G: p.graph}); star {
		p.quoted = append(p.quoted, q)
	} else if err := p.add(q); err != nil {
		return "", err
	}
	return reifier, p.close()
}

// stateQuoted states the reified triples of a line, now that its graph is known.
func (p *turtleParser) stateQuoted(graph rdf.Term) error {
	for _, q := range p.quoted {
		q.G = graph
		if err := p.add(q); err != nil {
			return err
		}
	}
	p.quoted = p.quoted[:0]
	return nil
}

// reifier reads "~" and the node after it, which may be left out.
func (p *turtleParser) reifier() (rdf.Term, error) {
	if err := p.skipTurtleMark(); err != nil {
		return "", err
	}
	switch p.kind {
	case tokenIRI, tokenName, tokenBlank, '[':
		return p.simpleNode("a reifier")
	}
	return p.fresh(), nil
}

// annotations reads the reifiers and "{| … |}" blocks that follow the object of q. A block describes the
// reifier just before it, or else a new one.
func (p *turtleParser) annotations(q rdf.Quad) error {
	if err := p.stateQuoted(q.G); err != nil || p.kind != '~' && p.kind != tokenAnnotationOpen {
		return err
	}
	triple, err := quoteTriple(p.at, q)
	for err == nil && (p.kind == '~' || p.kind == tokenAnnotationOpen) {
		reifies := rdf.Quad{P: rdf.Reifies, O: triple, G: q.G}
		if p.kind == '~' {
			reifies.S, err = p.reifier()
		} else {
			reifies.S = p.fresh()
		}
		if err == nil {
			err = p.add(reifies)
		}
		if err == nil && p.kind == tokenAnnotationOpen {
			err = p.annotationBlock(reifies.S)
		}
	}
	return err
}

func (p *turtleParser) annotationBlock(reifier rdf.Term) error {
	if err := p.open(); err != nil {
		return err
	}
	if err := p.predicates(reifier); err != nil {
		return err
	}
	if p.kind != tokenAnnotationClose {
		return p.unexpected(`"|}", ";" or ","`)
	}
	return p.close()
}
