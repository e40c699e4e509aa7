package store

import (
	"cmp"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// An Image is the whole of a generation, as a bulk build makes it.
type Image struct {
	Graph      *graph.Graph
	Statements []Statement                // distinct, in the order of Statement.Compare
	Templates  iter.Seq[graph.Template]   // in order of id
	Paths      iter.Seq[graph.StoredPath] // in order of final node
	Progress   func(done, total int64)    // in rows; may be nil
}

// Replace puts an image in the place of all statements and of the path index. Sources, roots and
// folders stay. Rows go in by key order and the one secondary index is made last, which is more than
// ten times as fast as inserting them as they come.
func (tx *Tx) Replace(image Image) {
	tx.clear()
	g := image.Graph
	var paths, done int64
	var lastTemplate graph.TemplateID
	for t := range image.Templates {
		tx.putTemplate(g, t)
		paths, lastTemplate = paths+int64(t.Count), t.ID
	}
	total := int64(len(image.Statements)) + paths
	tick := func() {
		if done++; done%(1<<14) == 0 && image.Progress != nil {
			image.Progress(done, total)
		}
	}
	tx.loadTerms(g)
	tx.loadStatements(image.Statements, int64(g.Limit()), tick)
	tx.do(tx.session.index) // while the statements are still in the cache
	tx.loadPaths(image.Paths, int64(g.Limit()), int64(lastTemplate), paths, tick)
	tx.writeState(g, lastTemplate)
}

// clear empties all that is spelled in the ids of one epoch.
func (tx *Tx) clear() {
	tx.do(tx.session.clear)
	for _, name := range []string{"NAMES", "TEMPLATES", "CHANGES", "DERIVED"} {
		tx.exec("DELETE FROM " + name)
	}
}

func (tx *Tx) loadTerms(g *graph.Graph) {
	nodes, names := tx.inserter(nodesTable), tx.inserter(namesTable)
	defer nodes.close()
	defer names.close()
	for e := range g.Terms() {
		if g.IsNode(e.ID) && !nodes.add(int64(e.ID), string(e.Term)) ||
			g.IsName(e.ID) && !names.add(int64(e.ID), string(e.Term)) {
			return
		}
	}
}

func (tx *Tx) loadStatements(all []Statement, limit int64, tick func()) {
	var lastGraph, lastSource int64
	for _, s := range all {
		lastGraph, lastSource = max(lastGraph, int64(s.G)), max(lastSource, int64(s.Source))
	}
	rows := tx.packer(statementsTable, limit, limit, limit, lastGraph, lastSource)
	defer rows.close()
	for _, s := range all {
		if tick(); !rows.row(int64(s.S), int64(s.P), int64(s.O), int64(s.G), int64(s.Source)) {
			return
		}
	}
}

func (tx *Tx) loadPaths(all iter.Seq[graph.StoredPath], limit, lastTemplate, count int64, tick func()) {
	const longest = graph.MaxPathEdges + 1
	paths := tx.packer(pathsTable, limit, limit, lastTemplate, count, longest)
	pathNodes := tx.packer(pathNodesTable, count, longest, limit)
	defer paths.close()
	defer pathNodes.close()

	// The paths of one final node wait here, to go into PATHS in the order of its key. That only saves
	// time, so those of a great hub go in several runs.
	const longestRun = 1 << 17
	type row struct {
		prev     graph.NodeID
		template graph.TemplateID
		pid      int64
		length   int
	}
	var run []row
	var final graph.NodeID
	flush := func() {
		slices.SortFunc(run, func(a, b row) int {
			return cmp.Or(cmp.Compare(a.prev, b.prev), cmp.Compare(a.template, b.template), cmp.Compare(a.pid, b.pid))
		})
		for _, r := range run {
			paths.row(int64(final), int64(r.prev), int64(r.template), r.pid, int64(r.length))
		}
		run = run[:0]
	}
	tx.state.lastPath = 0
	for p := range all {
		if p.End() != final || len(run) == longestRun {
			flush()
			final = p.End()
		}
		tx.state.lastPath++
		nodes := p.Nodes()
		run = append(run, row{nodes[len(nodes)-2], p.Template, tx.state.lastPath, len(nodes)})
		for i, n := range nodes {
			if !pathNodes.row(tx.state.lastPath, int64(i+1), int64(n)) {
				return
			}
		}
		tick()
	}
	flush()
}
