package store

import (
	"encoding/binary"
	"hash/crc32"
	"math"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// Log returns the steps that lead on from a generation of this epoch, as far as the log has them and
// their sizes add up to no more than most.
func (tx *Tx) Log(since uint64, most int) (steps []Step) {
	var generation uint64
	var data []byte
	bytes := int64(min(most, math.MaxInt32)) * 2 * graph.EntryBytes // more cannot fit, and is not even fetched
	for range tx.each(`SELECT generation, change FROM CHANGES WHERE generation > $1 AND generation <= (
			SELECT max(generation) FROM (
				SELECT generation, sum(length(change)) OVER (ORDER BY generation) AS bytes
				FROM CHANGES WHERE generation > $1 ORDER BY generation LIMIT $2
			) AS steps WHERE bytes <= $3
		) ORDER BY generation`, []any{since, most, bytes}, &generation, &data) {
		step, ok := decodeStep(data)
		if !ok || generation != since+uint64(len(steps))+1 {
			break
		}
		if most -= step.Size(); most < 0 {
			break
		}
		steps = append(steps, step)
	}
	return steps
}

// Changes returns the changes that lead from a version to a later generation, if [Tx.Log] has them all.
func (tx *Tx) Changes(from graph.Version, to uint64, most int) ([]*graph.Change, bool) {
	steps := tx.Log(from.Generation, most)
	if from.Epoch != tx.state.Epoch || to < from.Generation || to-from.Generation > uint64(len(steps)) {
		return nil, false
	}
	changes := make([]*graph.Change, to-from.Generation)
	for i := range changes {
		changes[i] = steps[i].Change
	}
	return changes, true
}

// TrimLog drops the steps up to and including a generation, but for those that other servers may
// still need.
func (tx *Tx) TrimLog(through uint64) { tx.do(func() error { return tx.session.trimLog(through) }) }

// encode writes a step as five lists of unsigned varints, each after its length, and then a CRC-32:
//
//	added terms     id, length, bytes
//	deleted quads   s, p, o, g
//	inserted quads  s, p, o, g
//	flipped nodes   id
//	templates       id, count, list of predicates
func (s Step) encode() []byte {
	var e encoder
	putList(&e, s.Added, func(t graph.Entry) {
		e.put(uint64(t.ID), uint64(len(t.Term)))
		e = append(e, t.Term...)
	})
	putList(&e, s.Deleted, e.quad)
	putList(&e, s.Inserted, e.quad)
	putList(&e, s.Flipped, e.node)
	putList(&e, s.Templates, func(t graph.Template) {
		e.put(uint64(t.ID), uint64(t.Count))
		putList(&e, t.Predicates, e.node)
	})
	return binary.BigEndian.AppendUint32(e, crc32.ChecksumIEEE(e))
}

func decodeStep(data []byte) (Step, bool) {
	end := len(data) - crc32.Size
	if end < 0 || binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return Step{}, false
	}
	d := &decoder{data: data[:end]}
	s := Step{Change: new(graph.Change)}
	s.Added = getList(d, func() graph.Entry { return graph.Entry{ID: d.node(), Term: d.term()} })
	s.Deleted = getList(d, d.quad)
	s.Inserted = getList(d, d.quad)
	s.Flipped = getList(d, d.node)
	s.Templates = getList(d, func() graph.Template {
		return graph.Template{ID: graph.TemplateID(d.get()), Count: int(d.get()), Predicates: getList(d, d.node)}
	})
	return s, !d.short && len(d.data) == 0
}

type encoder []byte

func (e *encoder) put(values ...uint64) {
	for _, v := range values {
		*e = binary.AppendUvarint(*e, v)
	}
}

func (e *encoder) node(n graph.NodeID) { e.put(uint64(n)) }
func (e *encoder) quad(q graph.Quad)   { e.put(uint64(q.S), uint64(q.P), uint64(q.O), uint64(q.G)) }

func putList[T any](e *encoder, items []T, put func(T)) {
	e.put(uint64(len(items)))
	for _, item := range items {
		put(item)
	}
}

type decoder struct {
	data  []byte
	short bool
}

func (d *decoder) get() uint64 {
	v, n := binary.Uvarint(d.data)
	if n <= 0 {
		d.short = true
		return 0
	}
	d.data = d.data[n:]
	return v
}

// length reads a count of things that take a byte or more each.
func (d *decoder) length() int {
	n := d.get()
	if n > uint64(len(d.data)) {
		d.short = true
		return 0
	}
	return int(n)
}

func (d *decoder) node() graph.NodeID { return graph.NodeID(d.get()) }

func (d *decoder) quad() graph.Quad {
	return graph.Quad{S: d.node(), P: d.node(), O: d.node(), G: d.node()}
}

func (d *decoder) term() rdf.Term {
	n := d.length()
	term := rdf.Term(d.data[:n])
	d.data = d.data[n:]
	return term
}

func getList[T any](d *decoder, get func() T) (items []T) {
	for range d.length() {
		items = append(items, get())
	}
	return items
}
