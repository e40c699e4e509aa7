// Package templates interns and counts templates. A template is a path with its nodes left out, as
// in #-author-#-name-#, and the paths that share one form its cluster.
//
// A template exists while its count is above zero. Within one epoch an id never comes to mean
// another template, and a new template gets a higher id than all before.
package templates

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/graph/cow"
)

// A Set is the templates of one generation. The zero Set is empty. Count changes a Set in place, so
// it may be called only before the Set is shared; a shared Set is safe for concurrent use.
type Set struct {
	byID  cow.Array[*graph.Template]
	byKey cow.Map[graph.TemplateID]
	last  graph.TemplateID
	size  int
	paths int
	nodes int
}

// NewSet returns the set of the given templates, whose next new one gets an id above last.
func NewSet(all []graph.Template, last graph.TemplateID) *Set {
	return (&Set{last: last}).With(all)
}

// With returns a set in which the given templates replace those of the same id. One with a count of
// zero is removed.
func (s *Set) With(changed []graph.Template) *Set {
	next := *s
	next.byID, next.byKey = s.byID.Fork(), s.byKey.Fork()
	for _, t := range changed {
		next.put(t)
	}
	return &next
}

// Count adds n, which may be negative, to the count of the template with these predicates, making
// or removing the template as needed. It returns the template as it now is.
func (s *Set) Count(predicates []graph.NodeID, n int) graph.Template {
	t, ok := s.Find(predicates)
	if !ok {
		t = graph.Template{ID: s.last + 1, Predicates: slices.Clone(predicates)}
	}
	t.Count += n
	s.put(t)
	return t
}

func (s *Set) put(t graph.Template) {
	old, existed := s.Get(t.ID)
	s.paths += t.Count - old.Count
	s.nodes += (t.Count - old.Count) * (len(t.Predicates) + 1)
	s.last = max(s.last, t.ID)
	switch {
	case t.Count > 0:
		s.byID.Set(uint32(t.ID), &t)
		if !existed {
			s.byKey.Set(key(t.Predicates), t.ID)
			s.size++
		}
	case existed:
		s.byID.Set(uint32(t.ID), nil)
		s.byKey.Delete(key(t.Predicates))
		s.size--
	}
}

func key(predicates []graph.NodeID) string {
	b := make([]byte, 0, 4*graph.MaxPathEdges)
	for _, p := range predicates {
		b = binary.BigEndian.AppendUint32(b, uint32(p))
	}
	return string(b)
}

// Get returns the template with that id.
func (s *Set) Get(id graph.TemplateID) (graph.Template, bool) {
	if t := s.byID.Get(uint32(id)); t != nil {
		return *t, true
	}
	return graph.Template{}, false
}

// Find returns the template with these predicates.
func (s *Set) Find(predicates []graph.NodeID) (graph.Template, bool) {
	return s.Get(s.byKey.Get(key(predicates)))
}

// All yields the templates in order of id.
func (s *Set) All() iter.Seq[graph.Template] {
	return func(yield func(graph.Template) bool) {
		for _, t := range s.byID.All() {
			if t != nil && !yield(*t) {
				return
			}
		}
	}
}

// Last returns the highest id given out.
func (s *Set) Last() graph.TemplateID { return s.last }

// Totals returns the number of rows in TEMPLATES, PATHS and PATHNODES.
func (s *Set) Totals() (templates, paths, pathNodes int) { return s.size, s.paths, s.nodes }

// Cluster groups stored paths by their template.
func (s *Set) Cluster(paths iter.Seq[graph.Path]) map[graph.TemplateID][]graph.Path {
	clusters := map[graph.TemplateID][]graph.Path{}
	for p := range paths {
		id := s.byKey.Get(key(p.Predicates()))
		clusters[id] = append(clusters[id], p)
	}
	return clusters
}
