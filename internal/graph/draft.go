package graph

import (
	"iter"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Draft is a change to one generation while it is put together, in ids: deletes, and then inserts. A term
// that the graph lacks has a provisional id, from the graph's limit upwards, until [Draft.Settle].
type Draft struct {
	Graph *Graph
	// Terms numbers the terms that the graph lacks, and may hold others. Its account serves the whole draft.
	Terms   Dictionary
	Deletes []Quad // all in the graph
	Inserts []Quad

	settled map[NodeID]NodeID
	added   []Entry
}

// Diff returns the change that deletes and then inserts the given quads. It leaves Flipped empty,
// which will do for a graph whose paths nobody reads; package maintain fills it in.
func (g *Graph) Diff(deletes, inserts []rdf.Quad) *Change {
	d := &Draft{Graph: g}
	d.Add(deletes, inserts)
	return d.Change(slices.Values(d.Inserts))
}

// ID returns the graph's id for a term, or else a provisional one.
func (d *Draft) ID(term rdf.Term) NodeID {
	if id := d.Graph.Lookup(term); id != None || term == "" {
		return id
	}
	return d.Provisional(d.Terms.Intern(term))
}

// Provisional returns the provisional id that goes with an id of Terms.
func (d *Draft) Provisional(id NodeID) NodeID { return d.Graph.limit + id - 1 }

// Term returns the term of an id, provisional or not. It may end with the account.
func (d *Draft) Term(id NodeID) rdf.Term {
	if id < d.Graph.limit {
		return d.Graph.Term(id)
	}
	return d.Terms.Term(id - d.Graph.limit + 1)
}

// Delete adds a quad of the graph to Deletes.
func (d *Draft) Delete(q Quad) { d.Deletes = spill.Append(d.Terms.Account, d.Deletes, q) }

// Insert adds a quad to Inserts.
func (d *Draft) Insert(q Quad) { d.Inserts = spill.Append(d.Terms.Account, d.Inserts, q) }

// Add takes in quads that are spelled out. It passes over the deletes that the graph lacks.
func (d *Draft) Add(deletes, inserts []rdf.Quad) {
	for _, spelled := range deletes {
		if q, ok := d.Graph.Find(spelled); ok && d.Graph.HasQuad(q) {
			d.Delete(q)
		}
	}
	for _, q := range inserts {
		d.Insert(Quad{d.ID(q.S), d.ID(q.P), d.ID(q.O), d.ID(q.G)})
	}
}

// Sort sorts Deletes and Inserts, and drops repeats.
func (d *Draft) Sort() {
	slices.SortFunc(d.Deletes, Quad.Compare)
	slices.SortFunc(d.Inserts, Quad.Compare)
	d.Deletes, d.Inserts = slices.Compact(d.Deletes), slices.Compact(d.Inserts)
}

// FindDelete returns the place of a quad in Deletes, which must be sorted.
func (d *Draft) FindDelete(q Quad) (int, bool) {
	return slices.BinarySearchFunc(d.Deletes, q, Quad.Compare)
}

// Settle returns a quad in the ids of the next generation, which numbers new terms as they first come here.
func (d *Draft) Settle(q Quad) Quad {
	for _, id := range [...]*NodeID{&q.S, &q.P, &q.O, &q.G} {
		if *id < d.Graph.limit {
			continue
		}
		if d.settled[*id] == None {
			if d.settled == nil {
				d.settled = map[NodeID]NodeID{}
			}
			d.settled[*id] = d.Graph.limit + NodeID(len(d.added))
			d.added = append(d.added, Entry{d.settled[*id], rdf.Term(strings.Clone(string(d.Term(*id))))})
		}
		*id = d.settled[*id]
	}
	return q
}

// Change returns the net effect of Deletes and the given inserts, which take the place of Inserts. Its
// Flipped is empty.
func (d *Draft) Change(inserts iter.Seq[Quad]) *Change {
	slices.SortFunc(d.Deletes, Quad.Compare)
	d.Deletes = slices.Compact(d.Deletes)
	c, restored := new(Change), spill.Make[bool](d.Terms.Account, len(d.Deletes))
	for q := range inserts {
		if at, found := d.FindDelete(q); found {
			restored[at] = true
		} else if !d.Graph.HasQuad(q) {
			c.Inserted = append(c.Inserted, d.Settle(q))
		}
	}
	for i, q := range d.Deletes {
		if !restored[i] {
			c.Deleted = append(c.Deleted, q)
		}
	}
	slices.SortFunc(c.Inserted, Quad.Compare)
	c.Added, c.Inserted = d.added, slices.Compact(c.Inserted)
	return c
}
