// Package reconcile speaks the Reconciliation Service API 0.2, by which OpenRefine and its kin match the
// names in a table with the things in a graph. It only translates: [keytrail.DB.Match] does the matching.
package reconcile

import (
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/keytrail/keytrail"
)

// A Named is a type, a property or an entity.
type Named struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
}

func namesOf(nodes []keytrail.Node) []Named {
	all := make([]Named, len(nodes))
	for i, n := range nodes {
		all[i] = Named{ID: n.ID, Name: n.Label}
	}
	return all
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", keytrail.ErrInvalid, fmt.Sprintf(format, args...))
}

// A Service keeps the classes and predicates of one database, which are slow to list, for as long as a
// generation lasts. The zero value is ready for use.
type Service struct {
	mu         sync.Mutex
	generation uint64
	kept       *keytrail.Vocabulary
}

func (s *Service) vocabulary(ctx context.Context, db *keytrail.DB) (_ *keytrail.Vocabulary, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for generation := range db.Generations(ctx) { // the first is the present one
		if s.kept == nil || s.generation != generation {
			s.generation = generation
			s.kept, err = db.Vocabulary(ctx, "")
		}
		return s.kept, err
	}
	return db.Vocabulary(ctx, "") // to learn why there is none
}

const defaultTypes = 10

// Manifest describes the service. The site is the server's URL, with no slash at its end.
func (s *Service) Manifest(ctx context.Context, db *keytrail.DB, site, version string) (any, error) {
	v, err := s.vocabulary(ctx, db)
	if err != nil {
		return nil, err
	}
	type object = map[string]any
	at := func(path string) object { return object{"service_url": site + "/reconcile", "service_path": path} }
	_, name, _ := strings.Cut(site, "://")
	return object{
		"versions": []string{"0.2"}, "name": "keytrail at " + name, "serviceVersion": version, "documentation": site + "/docs",
		// Ids are whole IRIs, so they share no namespace.
		"identifierSpace": "http://www.ietf.org/rfc/rfc3987", "schemaSpace": "http://www.w3.org/2000/01/rdf-schema",
		"defaultTypes": namesOf(v.Classes[:min(len(v.Classes), defaultTypes)]),
		"view":         object{"url": site + "/?view=entity&id={{id}}"},
		"preview":      object{"url": site + "/reconcile/preview?id={{id}}", "width": 420, "height": 200},
		"suggest":      object{"entity": at("/suggest/entity"), "type": at("/suggest/type"), "property": at("/suggest/property")},
		"extend": object{
			"propose_properties": at("/properties"),
			"property_settings": []object{{
				"name": "limit", "label": "Limit", "type": "number", "default": 0, "help_text": "The most values for one row, or 0 for all",
			}},
		},
	}, nil
}
