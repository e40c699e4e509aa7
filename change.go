package keytrail

import (
	"context"
	"errors"
	"strings"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/maintain"
)

// A Change deletes and then inserts statements, each part written as N-Triples or N-Quads.
//
// A delete that names no graph applies in every graph. It takes the statement from every source, and
// the statement returns only if a file that states it changes. A blank node's id from a result means
// that node; any other label is a new node.
type Change struct {
	Delete string `json:"delete,omitempty"`
	Insert string `json:"insert,omitempty"`
}

// A ChangeResult counts the distinct triples that a change has deleted and inserted, and gives the
// generation that holds it. A change that leaves the graph as it was makes no new generation, unless
// it is large enough for a bulk build.
type ChangeResult struct {
	Deleted    int    `json:"deleted"`
	Inserted   int    `json:"inserted"`
	Generation uint64 `json:"generation"`
}

// Apply makes a change, whole or not at all.
func (db *DB) Apply(ctx context.Context, c Change) (*ChangeResult, error) {
	deletes, err := parseQuads(ctx, "delete", c.Delete)
	if err != nil {
		return nil, err
	}
	inserts, err := parseQuads(ctx, "insert", c.Insert)
	if err != nil {
		return nil, err
	}
	return db.edit(ctx, func(_ *engine.Snapshot, e *maintain.Edit) error {
		for _, q := range deletes {
			e.DeleteEdge(q)
		}
		batch.NameNewBlanks(e.Graph, inserts)
		e.Inserts = inserts
		return nil
	})
}

func parseQuads(ctx context.Context, part, text string) (quads []rdf.Quad, err error) {
	if text == "" {
		return nil, nil
	}
	_, err = reader.Read(ctx, strings.NewReader(text), part, reader.Options{Format: reader.NQuads}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	})
	if err != nil && ctx.Err() == nil {
		err = refuse(ErrInvalid, "%w", err)
	}
	return quads, err
}

// RenameNode gives a node another id in all its statements, which from then on come from the API. If
// the other id is a node already, the two become one.
func (db *DB) RenameNode(ctx context.Context, id, to string) (*ChangeResult, error) {
	node, err1 := termOf(id)
	name, err2 := termOf(to)
	if err := errors.Join(err1, err2); err != nil {
		return nil, err
	}
	return db.edit(ctx, func(_ *engine.Snapshot, e *maintain.Edit) error {
		if !name.IsResource() && e.Graph.OutDegree(e.Graph.Lookup(node)) > 0 {
			return refuse(ErrInvalid, "%s is the subject of statements, which a literal or a triple term cannot be", node)
		}
		return found(e.UpdateNode(node, name), "node", id)
	})
}

// DeleteNode deletes every statement that has the node as its subject or object.
func (db *DB) DeleteNode(ctx context.Context, id string) (*ChangeResult, error) {
	node, err := termOf(id)
	if err != nil {
		return nil, err
	}
	return db.edit(ctx, func(_ *engine.Snapshot, e *maintain.Edit) error {
		return found(e.DeleteNode(node), "node", id)
	})
}

// ChangePredicate gives an edge another predicate, in every graph that holds it.
func (db *DB) ChangePredicate(ctx context.Context, edge Edge, to string) (*ChangeResult, error) {
	s, err1 := termOf(edge.From)
	p, err2 := iriOf(edge.Predicate)
	o, err3 := termOf(edge.To)
	predicate, err4 := iriOf(to)
	if err := errors.Join(err1, err2, err3, err4); err != nil {
		return nil, err
	}
	return db.edit(ctx, func(_ *engine.Snapshot, e *maintain.Edit) error {
		return found(e.UpdateEdge(rdf.Quad{S: s, P: p, O: o}, predicate), "edge", s.NTriples()+" "+p.NTriples()+" "+o.NTriples())
	})
}

func found(ok bool, kind, name string) error {
	if ok {
		return nil
	}
	return refuse(ErrNotFound, "the graph has no %s %.600s", kind, name)
}

// edit commits what operate does to the latest generation.
func (db *DB) edit(ctx context.Context, operate func(*engine.Snapshot, *maintain.Edit) error) (_ *ChangeResult, err error) {
	result, b := new(ChangeResult), batch.New(db.engine.Memory)
	defer b.Close()
	result.Generation, err = db.write(ctx, func(s *engine.Snapshot) (*batch.Batch, error) {
		e := b.Edit(s.Graph)
		if err := operate(s, e); err != nil {
			return nil, err
		}
		result.Deleted, result.Inserted = e.Count()
		return b, nil
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}
