package explore

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
)

// The kinds of error that are the request's fault. The root package hands them on under the same names.
var (
	ErrInvalid  = errors.New("invalid request")
	ErrNotFound = errors.New("not found")
)

// A refusal is an error of some kind, in its own words.
type refusal struct{ kind, cause error }

func (r refusal) Error() string   { return r.cause.Error() }
func (r refusal) Unwrap() []error { return []error{r.kind, r.cause} }

// Refuse is fmt.Errorf for an error of a kind, which its text does not repeat.
func Refuse(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Errorf(format, args...)}
}

// ParseID reads an id as replies give it. An IRI may also stand in angle brackets.
func ParseID(id string) (rdf.Term, error) {
	written := id
	if rdf.Term(id).Kind() == rdf.KindIRI && !strings.HasPrefix(id, "<") {
		written = rdf.Term(id).NTriples()
	}
	var terms []rdf.Term
	_, err := reader.Read(context.Background(), strings.NewReader("<s:> <p:> "+written+" ."), "id",
		reader.Options{Format: reader.NTriples}, func(q rdf.Quad) error {
			terms = append(terms, q.O)
			return nil
		})
	if err != nil || len(terms) != 1 {
		return "", Refuse(ErrInvalid, `%.200q is no id; give an absolute IRI, a blank node as _:name, or a literal as "text"`, id)
	}
	return terms[0], nil
}

// Mentioned returns the node or predicate with that id. An id from a reply is taken as it is, for
// published data holds IRIs that no parser would accept.
func Mentioned(g *graph.Graph, id string) (graph.NodeID, error) {
	if n := g.Lookup(rdf.Term(id)); n != graph.None {
		return n, nil
	}
	term, err := ParseID(id)
	if err != nil {
		return graph.None, err
	}
	if n := g.Lookup(term); n != graph.None {
		return n, nil
	}
	return graph.None, Refuse(ErrNotFound, "no statement mentions %.200q; search for it by name", id)
}
