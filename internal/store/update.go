package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Step is one generation as the change log holds it: all that derived data needs to follow.
type Step struct {
	*graph.Change
	Templates []graph.Template // those whose count changed
}

// An Update is a step with the rows that it changes in the path index.
type Update struct {
	Step
	Before, After            *graph.Graph
	RemovedPaths, AddedPaths []graph.StoredPath
}

// Advance writes the next generation of NODES, NAMES, TEMPLATES, PATHS and PATHNODES, and logs it.
// The statements are the caller's to write.
func (tx *Tx) Advance(u Update) {
	tx.deletePaths(u.RemovedPaths)
	for _, n := range u.Touched() {
		tx.updateTerm(nodesTable, u.After, n, u.Before.IsNode(n), u.After.IsNode(n))
		tx.updateTerm(namesTable, u.After, n, u.Before.IsName(n), u.After.IsName(n))
	}
	lastTemplate := tx.state.LastTemplate
	for _, t := range u.Templates {
		switch {
		case t.Count == 0:
			tx.exec("DELETE FROM TEMPLATES WHERE tid = $1", t.ID)
		case t.ID > tx.state.LastTemplate:
			tx.putTemplate(u.After, t)
		default:
			tx.exec("UPDATE TEMPLATES SET count = $1 WHERE tid = $2", t.Count, t.ID)
		}
		lastTemplate = max(lastTemplate, t.ID)
	}
	for _, p := range u.AddedPaths {
		tx.insertPath(p)
	}
	tx.writeState(u.After, lastTemplate)
	tx.exec("INSERT INTO CHANGES VALUES ($1, $2)", tx.state.Generation, u.encode())
}

func (tx *Tx) updateTerm(t table, g *graph.Graph, n graph.NodeID, was, is bool) {
	if is && !was {
		tx.put(t, int64(n), string(g.Term(n)))
	} else if was && !is {
		tx.remove(t, int64(n))
	}
}

func (tx *Tx) putTemplate(g *graph.Graph, t graph.Template) {
	tx.exec("INSERT INTO TEMPLATES VALUES ($1, $2, $3, $4)", t.ID, spellTemplate(g, t), tx.encode(t.Predicates), t.Count)
}

func spellTemplate(g *graph.Graph, t graph.Template) string {
	var text strings.Builder
	for _, p := range t.Predicates {
		text.WriteString("#-" + g.Term(p).NTriples() + "-")
	}
	return text.String() + "#"
}

// pathKey returns the columns of PATHS that come before the pid.
func pathKey(p graph.StoredPath) []any {
	return []any{int64(p.End()), int64(p.Nodes()[p.Len()-1]), int64(p.Template)}
}

func (tx *Tx) insertPath(p graph.StoredPath) {
	tx.state.lastPath++
	pid, nodes := tx.state.lastPath, p.Nodes()
	tx.put(pathsTable, append(pathKey(p), pid, int64(len(nodes)))...)
	for i, n := range nodes {
		tx.put(pathNodesTable, pid, int64(i+1), int64(n))
	}
}

func (tx *Tx) deletePaths(paths []graph.StoredPath) {
	for i, pid := range tx.findPaths(paths) {
		if pid == 0 {
			tx.ok(fmt.Errorf("PATHS lacks the path over the nodes %v: the tables were changed from outside", paths[i].Nodes()))
		}
		tx.remove(pathsTable, append(pathKey(paths[i]), pid)...)
		tx.remove(pathNodesTable, pid)
	}
}

// findPaths returns the pid of each path, or 0. It reads PATHNODES only where several paths share a key.
func (tx *Tx) findPaths(paths []graph.StoredPath) []int64 {
	keys, candidates := make([][]any, len(paths)), make([][]int64, len(paths))
	for i, p := range paths {
		keys[i] = pathKey(p)
	}
	var pid int64
	for i := range tx.eachOf("SELECT pid FROM PATHS WHERE f_nid = $1 AND prev_nid = $2 AND tid = $3", keys, &pid) {
		candidates[i] = append(candidates[i], pid)
	}
	var doubtful []int64
	for _, pids := range candidates {
		if len(pids) > 1 {
			doubtful = append(doubtful, pids...)
		}
	}
	nodes := tx.pathNodes(doubtful)
	found := make([]int64, len(paths))
	for i, pids := range candidates {
		for _, pid := range pids {
			if len(pids) == 1 || slices.Equal(nodes[pid], paths[i].Nodes()) {
				found[i] = pid
			}
		}
	}
	return found
}

func (tx *Tx) pathNodes(pids []int64) map[int64][]graph.NodeID {
	pids = slices.Compact(slices.Sorted(slices.Values(pids)))
	keys := make([][]any, len(pids))
	for i, pid := range pids {
		keys[i] = []any{pid}
	}
	nodes := map[int64][]graph.NodeID{}
	var n graph.NodeID
	for i := range tx.eachOf("SELECT nid FROM PATHNODES WHERE pid = $1 ORDER BY position", keys, id(&n)) {
		nodes[pids[i]] = append(nodes[pids[i]], n)
	}
	return nodes
}
