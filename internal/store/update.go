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
	for _, n := range u.Touched() {
		tx.updateTerm("NODES", u.After, n, u.Before.IsNode(n), u.After.IsNode(n))
		tx.updateTerm("NAMES", u.After, n, u.Before.IsName(n), u.After.IsName(n))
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
	for _, p := range u.RemovedPaths {
		tx.deletePath(p)
	}
	for _, p := range u.AddedPaths {
		tx.insertPath(p)
	}
	tx.writeState(u.After, lastTemplate)
	tx.exec("INSERT INTO CHANGES VALUES ($1, $2)", tx.state.Generation, u.encode())
}

func (tx *Tx) updateTerm(table string, g *graph.Graph, n graph.NodeID, was, is bool) {
	if is && !was {
		tx.exec("INSERT INTO "+table+" VALUES ($1, $2)", n, string(g.Term(n)))
	} else if was && !is {
		tx.exec("DELETE FROM "+table+" WHERE nid = $1", n)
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

func (tx *Tx) insertPath(p graph.StoredPath) {
	tx.state.lastPath++
	pid, nodes := tx.state.lastPath, p.Nodes()
	tx.exec("INSERT INTO PATHS VALUES ($1, $2, $3, $4, $5)", p.End(), nodes[len(nodes)-2], p.Template, pid, len(nodes))
	for i, n := range nodes {
		tx.exec("INSERT INTO PATHNODES VALUES ($1, $2, $3)", pid, i+1, n)
	}
}

func (tx *Tx) deletePath(p graph.StoredPath) {
	nodes := p.Nodes()
	key := []any{p.End(), nodes[len(nodes)-2], p.Template}
	candidates := slices.Collect(column[int64](tx, "SELECT pid FROM PATHS WHERE f_nid = $1 AND prev_nid = $2 AND tid = $3", key...))
	for _, pid := range candidates {
		if len(candidates) > 1 && !slices.Equal(nodes,
			slices.Collect(column[graph.NodeID](tx, "SELECT nid FROM PATHNODES WHERE pid = $1 ORDER BY position", pid))) {
			continue
		}
		tx.exec("DELETE FROM PATHS WHERE f_nid = $1 AND prev_nid = $2 AND tid = $3 AND pid = $4", append(key, pid)...)
		tx.exec("DELETE FROM PATHNODES WHERE pid = $1", pid)
		return
	}
	tx.ok(fmt.Errorf("PATHS lacks the path over the nodes %v: the tables were changed from outside", nodes))
}
