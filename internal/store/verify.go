package store

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// Verify compares NODES, NAMES, TEMPLATES, PATHS and PATHNODES with a graph that was built from the
// statements, and with its paths in order of final node. It returns the first difference.
func (tx *Tx) Verify(g *graph.Graph, paths iter.Seq[graph.Path]) error {
	for _, verify := range []func() error{
		func() error { return tx.verifyTerms(g) },
		func() error { return tx.verifyPaths(g, paths) },
		tx.verifySources,
	} {
		if err := verify(); err != nil || tx.err != nil {
			return cmp.Or(tx.err, err)
		}
	}
	return nil
}

func (tx *Tx) verifyTerms(g *graph.Graph) error {
	for table, belongs := range map[string]func(graph.NodeID) bool{"NODES": g.IsNode, "NAMES": g.IsName} {
		missing := 0
		for n := range g.Limit() {
			if belongs(n) {
				missing++
			}
		}
		for e := range tx.terms("SELECT nid, term FROM " + table) {
			if !belongs(e.ID) || g.Lookup(e.Term) != e.ID {
				return fmt.Errorf("%s holds %.200s as %d, which is a duplicate or not in use", table, e.Term, e.ID)
			}
			missing--
		}
		if missing != 0 {
			return fmt.Errorf("%s lacks %d terms that statements use", table, missing)
		}
	}
	return nil
}

func (tx *Tx) verifySources() error {
	var sid int64
	if tx.one("SELECT sid FROM STATEMENTS WHERE sid > 0 AND sid NOT IN (SELECT sid FROM SOURCES) LIMIT 1", nil, &sid) {
		return fmt.Errorf("STATEMENTS names source %d, which SOURCES lacks", sid)
	}
	return nil
}

func (tx *Tx) verifyPaths(g *graph.Graph, paths iter.Seq[graph.Path]) error {
	templates := map[graph.TemplateID]graph.Template{}
	spellings := map[string]bool{}
	for _, t := range tx.Templates() {
		var text string
		tx.one("SELECT template FROM TEMPLATES WHERE tid = $1", []any{t.ID}, &text)
		if text != spellTemplate(g, t) || spellings[text] || t.Count <= 0 || len(t.Predicates) > graph.MaxPathEdges {
			return fmt.Errorf("TEMPLATES row %d, %s, is misspelt, a duplicate or not in use", t.ID, text)
		}
		templates[t.ID], spellings[text] = t, true
	}

	// Both sides come in order of final node, but those of one node in any order. So they are compared by
	// sums of hashes, which take no memory however many paths end at a hub.
	next, stop := iter.Pull(paths)
	defer stop()
	ahead, more := next()
	seed, balance := maphash.MakeSeed(), uint64(0)
	counts, rows := map[graph.TemplateID]int{}, 0
	for p := range tx.paths(templates) {
		wanted := ahead
		ahead, more = next()
		balance += maphash.Comparable(seed, p.Path) - maphash.Comparable(seed, wanted)
		if p.End() != wanted.End() || ahead.End() != wanted.End() && balance != 0 {
			return fmt.Errorf("PATHS differs from a rebuild in the paths that end at node %d", min(p.End(), cmp.Or(wanted.End(), p.End())))
		}
		counts[p.Template]++
		rows += len(p.Nodes())
	}
	if more {
		return fmt.Errorf("PATHS lacks paths that a rebuild has")
	}
	for _, t := range templates {
		if t.Count != counts[t.ID] {
			return fmt.Errorf("TEMPLATES row %d counts %d paths, and PATHS has %d", t.ID, t.Count, counts[t.ID])
		}
	}
	var stored int
	if tx.one("SELECT count(*) FROM PATHNODES", nil, &stored) && stored != rows {
		return fmt.Errorf("PATHNODES has %d rows, and the paths have %d nodes", stored, rows)
	}
	return nil
}

// paths yields the rows of PATHS joined with PATHNODES, in order of final node.
func (tx *Tx) paths(templates map[graph.TemplateID]graph.Template) iter.Seq[graph.StoredPath] {
	return func(yield func(graph.StoredPath) bool) {
		var final, prev, n graph.NodeID
		var pid, length, position int64
		var p graph.StoredPath
		var nodes []graph.NodeID
		for range tx.each(`SELECT f_nid, prev_nid, tid, pid, length, coalesce(position, 0), coalesce(nid, 0)
			FROM PATHS LEFT JOIN PATHNODES USING (pid) ORDER BY f_nid, prev_nid, tid, pid, position`,
			nil, id(&final), id(&prev), id(&p.Template), &pid, &length, &position, id(&n)) {
			nodes = append(nodes, n)
			predicates := templates[p.Template].Predicates
			if position != int64(len(nodes)) || length != int64(len(predicates)+1) ||
				position == length && !slices.Equal(nodes[max(0, length-2):], []graph.NodeID{prev, final}) {
				tx.ok(fmt.Errorf("PATHS, PATHNODES and TEMPLATES disagree on path %d", pid))
				return
			}
			if position < length {
				continue
			}
			p.Path = graph.PathAt(nodes[0])
			for i, predicate := range predicates {
				p.Path = p.Append(predicate, nodes[i+1])
			}
			if nodes = nodes[:0]; !yield(p) {
				return
			}
		}
	}
}
