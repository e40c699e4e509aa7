package eval

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// An updater runs the operations of an update on graphs of its own, and sums up their effect. It does so in
// terms and not in ids, since a term that one operation deletes and a later one inserts has two ids.
type updater struct {
	*run
	blanks map[rdf.Term]rdf.Term // the new blank node for each label in INSERT DATA

	touched []rdf.Quad        // in the order of their first mention
	present map[rdf.Quad]bool // whether each is there in the end
	pending []rdf.Quad        // touched since g was made
	batch   account
}

// Update returns the one batch that has the effect of all the request's operations. No quad is in both
// lists. A quad is among the inserts even if the graph has it already, since it gains a source.
func Update(ctx context.Context, env *Env, request *ast.Request) (deletes, inserts []rdf.Quad, err error) {
	ctx, cancel := env.limited(ctx)
	defer cancel()
	r := newRun(ctx, env, request)
	defer r.close()
	return r.update(request.Updates)
}

func (r *run) update(operations []ast.Update) (deletes, inserts []rdf.Quad, err error) {
	u := &updater{run: r, batch: account{run: r}, blanks: map[rdf.Term]rdf.Term{}, present: map[rdf.Quad]bool{}}
	for _, operation := range operations {
		switch operation := operation.(type) {
		case *ast.Data:
			u.data(operation)
		case *ast.Modify:
			u.modify(operation)
		case *ast.Manage:
			u.manage(operation)
		}
		if !u.alive() || u.partial != nil {
			return nil, nil, u.outcome()
		}
	}
	for _, q := range u.touched {
		if !u.tick() {
			return nil, nil, u.err
		}
		if u.present[q] {
			inserts = append(inserts, q)
		} else if ids, known := u.env.Graph.Find(q); known && u.env.Graph.HasQuad(ids) {
			deletes = append(deletes, q)
		}
	}
	return deletes, inserts, nil
}

func bytesOf(q rdf.Quad) int { return len(q.S) + len(q.P) + len(q.O) + len(q.G) + 3*entryBytes }

func (u *updater) set(q rdf.Quad, present bool) bool {
	was, known := u.present[q]
	if !known || was != present {
		q = rdf.Quad{S: detached(q.S), P: detached(q.P), O: detached(q.O), G: detached(q.G)}
		u.present[q], u.pending = present, append(u.pending, q)
	}
	if !known {
		u.touched = append(u.touched, q)
		u.batch.charge(bytesOf(q))
	}
	return u.tick()
}

// catchUp makes the graph that the operations so far have led to. Only those that read need it.
func (u *updater) catchUp() {
	if len(u.pending) == 0 {
		return
	}
	var deletes, inserts []rdf.Quad
	for _, q := range u.pending {
		if u.present[q] {
			inserts = append(inserts, q)
		} else {
			deletes = append(deletes, q)
		}
	}
	u.use(u.g.Apply(u.g.Diff(deletes, inserts)))
	u.pending = nil
}

// delete takes a quad away. Without a graph it goes from all, if the default graph is their union.
func (u *updater) delete(q rdf.Quad) bool {
	ids, known := u.g.Find(q)
	switch {
	case !known:
		return u.tick()
	case q.G != "" || u.env.PlainDefault:
		return !u.g.HasQuad(ids) || u.set(q, false)
	}
	return !slices.ContainsFunc(u.g.AppendGraphs(nil, ids.Triple()), func(name id) bool {
		q.G = u.g.Term(name)
		return !u.set(q, false)
	})
}

func (u *updater) data(d *ast.Data) {
	if d.Delete {
		u.catchUp()
	}
	for _, written := range d.Quads {
		q := rdf.Quad{S: written.S.Term.MapBlanks(u.blankFor), P: written.P.Term, O: written.O.Term.MapBlanks(u.blankFor), G: written.G.Term}
		if d.Delete && !u.delete(q) || !d.Delete && !u.insert(q) {
			return
		}
	}
}

func (u *updater) blankFor(label rdf.Term) rdf.Term {
	if u.blanks[label] == "" {
		u.blanks[label] = value.NewBlank()
	}
	return u.blanks[label]
}

// insert refuses a relative IRI, which no file or export could state.
func (u *updater) insert(q rdf.Quad) bool {
	for _, term := range slices.AppendSeq([]rdf.Term{q.S, q.P, q.G}, q.O.Leaves()) {
		if term.Kind() == rdf.KindLiteral {
			term = term.Datatype()
		}
		if term.Kind() == rdf.KindIRI && (!rdf.IsAbsolute(string(term)) || strings.ContainsRune(string(term), 0)) {
			return u.fail(fault.New(fault.ErrRefused, "%.200s cannot be stored: it is no absolute IRI; write it in full or declare a BASE", term.NTriples()))
		}
	}
	return u.set(q, true)
}

func (u *updater) modify(m *ast.Modify) {
	u.catchUp()
	// What the evaluation takes is given back after it, but not what the batch takes.
	defer func() { u.use(u.g); u.held = u.batch.bytes }()
	protocol := len(u.env.DefaultGraphs)+len(u.env.NamedGraphs) > 0
	if protocol && (m.Using != nil || m.With != "") {
		u.fail(fault.New(fault.ErrRefused, "USING and WITH cannot be combined with using-graph-uri or using-named-graph-uri"))
		return
	}
	if u.useDataset(m.Using); m.With != "" && m.Using == nil {
		u.dataset.union, u.dataset.merged = false, u.graphsNamed([]rdf.Term{m.With})
	}
	p := u.plan(&ast.Query{Form: ast.Construct, Template: slices.Concat(m.Delete, m.Insert), Where: m.Where, Limit: ast.NoLimit}, nil)
	if p == nil {
		return
	}
	// All deletes come before all inserts. Neither shows in u.g until the next operation.
	deleted, inserted := u.newTemplate(m.Delete, p.Root.Vars), u.newTemplate(m.Insert, p.Root.Vars)
	rows := table{width: len(p.Root.Vars), account: &account{run: u.run}}
	into := func(change func(rdf.Quad) bool) func(rdf.Quad, bool) bool {
		return func(q rdf.Quad, _ bool) bool {
			q.G = cmp.Or(q.G, m.With)
			return change(q)
		}
	}
	u.solve(p, func(row []id) bool { return deleted.fill(row, into(u.delete)) && (m.Insert == nil || rows.add(row)) })
	rows.probe(nil, func(row []id) bool { return inserted.fill(row, into(u.insert)) })
}

// manage runs an operation on whole graphs. A graph exists while it holds a triple, so an empty one
// can be created, cleared and dropped at will.
func (u *updater) manage(m *ast.Manage) {
	u.catchUp()
	refuse := func(format string, name rdf.Term) {
		if !m.Silent {
			u.fail(fault.New(fault.ErrRefused, format, name.NTriples()))
		}
	}
	exists := func(name rdf.Term) bool { return name == "" || u.graphsNamed([]rdf.Term{name}) != nil }
	switch m.Verb {
	case "LOAD":
		refuse("LOAD is not supported: an update never makes keytrail fetch anything; save %s as a file and index that", m.From)
	case "CREATE":
		if exists(m.To) {
			refuse("the graph %s exists already", m.To)
		}
	case "CLEAR", "DROP":
		if m.Named {
			for _, name := range u.g.Graphs() {
				u.clear(u.g.Term(name))
			}
		}
		if m.Default || m.To != "" {
			u.clear(m.To)
		}
	default:
		if !exists(m.From) {
			refuse("there is no graph %s", m.From)
		} else if m.From != m.To {
			u.transfer(m)
		}
	}
}

// transfer is ADD, COPY or MOVE.
func (u *updater) transfer(m *ast.Manage) {
	if m.Verb != "ADD" {
		u.clear(m.To)
	}
	u.eachIn(m.From, func(q rdf.Quad) bool {
		q.G = m.To
		return u.insert(q)
	})
	if m.Verb == "MOVE" {
		u.clear(m.From)
	}
}

func (u *updater) clear(name rdf.Term) {
	u.eachIn(name, func(q rdf.Quad) bool { return u.set(q, false) })
}

// eachIn visits the quads of a named graph or of the stored default graph, never those of the union.
func (u *updater) eachIn(name rdf.Term, visit func(rdf.Quad) bool) {
	quads := u.g.Quads() // unlike QuadsOf, this can be stopped among the quads of other graphs
	if name != "" {
		quads = u.g.QuadsOf(name)
	}
	for q := range quads {
		if !u.tick() || (name != "" || q.G == graph.None) && !visit(u.g.Spell(q)) {
			return
		}
	}
}
