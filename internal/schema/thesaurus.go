package schema

import "github.com/keytrail/keytrail/internal/schema/thesaurus"

// Thesaurus returns the thesaurus by which the schema's names are read.
func (s *Schema) Thesaurus() *thesaurus.Thesaurus { return s.thesaurus }
