package eval

import (
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// A Folder is a folder node or a path node of FPSPARQL. At most one of its lists is in use.
type Folder struct {
	Name       string
	Attributes map[string]string
	Members    []rdf.Term
	Children   []string // the names of the folders in a folder of folders

	IsPath    bool
	Paths     []rdf.Term // literals of [PathType], shortest first
	Truncated bool       // the path node's definition has more paths than it holds
}

// Entities returns the members, or the nodes of the paths, each once. It does not open Children.
func (f *Folder) Entities() []rdf.Term {
	entities, seen := slices.Clone(f.Members), map[rdf.Term]bool{}
	for _, path := range f.Paths {
		for i, term := range PathTerms(path) {
			if i%2 == 0 && !seen[term] {
				entities, seen[term] = append(entities, term), true
			}
		}
	}
	return entities
}

// PathTerms returns the nodes and predicates, in turn, of a literal that a path variable was bound to, or
// that a path node holds. Only the latter can walk an edge backwards, which a ^ before the predicate marks.
func PathTerms(path rdf.Term) (terms []rdf.Term) {
	for text := path.Value(); text != ""; {
		quoted := quotedLength(text) // only there can a term hold spaces
		word, rest, _ := strings.Cut(text[quoted:], " ")
		word, text = strings.TrimPrefix(text[:quoted+len(word)], "^"), rest
		if strings.HasPrefix(word, "<") {
			word = rdf.Term(`"` + strings.Trim(word, "<>") + `"`).Value() // IRIs and literals escape alike
		}
		terms = append(terms, rdf.Term(word))
	}
	return terms
}

// quotedLength returns the length of the quoted string that a text begins with, or 0.
func quotedLength(text string) int {
	for i := 1; text[0] == '"' && i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return 0
}

// Members returns, in order, the ids of what a folder or a path node holds, at any depth, and whether
// any path node among them is truncated.
func Members(ctx context.Context, env *Env, name string) (ids []id, truncated bool, err error) {
	r := newRun(ctx, env, new(ast.Request))
	defer r.close()
	ids = r.entitiesIn(name)
	return ids, r.partial != nil, r.err
}

func (r *run) folder(name string) *Folder {
	if r.env.Folder == nil || !r.alive() {
		return nil
	}
	f, err := r.env.Folder(name)
	if err != nil {
		r.fail(err)
	}
	return f
}

// descend visits the named folders and all those within them, each once.
func (r *run) descend(names []string, visit func(*Folder)) {
	seen := map[string]bool{}
	for queue := slices.Clone(names); len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]] = true
		f := r.folder(queue[0])
		if f == nil {
			r.fail(fault.New(fault.ErrNoFolder, "there is no folder or path node named %q", queue[0]))
			return
		}
		visit(f)
		queue = append(queue, f.Children...)
	}
}

func (r *run) entitiesIn(name string) (ids []id) {
	r.descend([]string{name}, func(f *Folder) {
		for _, term := range f.Entities() {
			if ids = appendBound(ids, r.g.Lookup(term)); !r.tick() {
				return
			}
		}
		if f.Truncated {
			r.partial = fault.New(fault.ErrLimit, "the result may lack rows: the path node %q holds only the %d shortest of its paths; "+
				"define it with a narrower expression, or with a LIMIT", f.Name, len(f.Paths))
		}
	})
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (r *run) membersOf(f *ast.Folders) *algebra.Members {
	if f.Operator == "" {
		return &algebra.Members{IDs: r.entitiesIn(f.Name), Label: f.Name}
	}
	m := r.membersOf(f.Operands[0])
	for _, operand := range f.Operands[1:] {
		other := r.membersOf(operand)
		if f.Operator == "UNION" {
			m.IDs = slices.Compact(slices.Sorted(slices.Values(append(m.IDs, other.IDs...))))
		} else {
			m.IDs = slices.DeleteFunc(m.IDs, func(n id) bool { return has(other.IDs, n) == (f.Operator == "MINUS") })
		}
		m.Label += " " + strings.ToLower(f.Operator) + " " + other.Label
	}
	m.Label = "(" + m.Label + ")"
	return m
}

// Define evaluates fconstruct or pconstruct, and returns the folder to be stored. The name must be
// free unless the folder is to replace the one of that name.
func Define(ctx context.Context, env *Env, request *ast.Request, replace bool) (*Folder, error) {
	ctx, cancel := env.limited(ctx)
	defer cancel()
	r, d := newRun(ctx, env, request), request.Folder
	defer r.close()
	f := &Folder{Name: d.Name, Attributes: map[string]string{}, Children: d.Children, IsPath: d.Route != nil}
	for _, a := range d.Attributes {
		f.Attributes[a.Name] = a.Value
	}
	switch {
	case slices.Contains(d.Children, d.Name):
		r.refuseCycle(d.Name)
	case !replace && r.folder(d.Name) != nil:
		r.fail(fault.New(fault.ErrTaken, "the name %q is taken; drop that folder or path node, or choose another name", d.Name))
	case len(env.DefaultGraphs)+len(env.NamedGraphs) > 0:
		r.fail(fault.New(fault.ErrRefused, "a folder is refreshed from its text alone, so name its graphs there, with FROM or GRAPH"))
	case d.Children != nil:
		r.descend(d.Children, func(inner *Folder) {
			if slices.Contains(inner.Children, d.Name) {
				r.refuseCycle(d.Name)
			}
		})
	case d.Route != nil:
		r.useDataset(nil)
		f.Paths, f.Truncated = r.pathNode(d.Route, d.Query)
	default:
		r.useDataset(d.Query.Dataset)
		f.Members = r.selectedTerms(d.Query)
	}
	if err := r.outcome(); err != nil {
		return nil, err
	}
	return f, nil
}

func (r *run) refuseCycle(name string) {
	r.fail(fault.New(fault.ErrRefused, "the folder %q would contain itself", name))
}

// selectedTerms returns the values of all of a query's variables, each once, as they come.
func (r *run) selectedTerms(q *ast.Query) (terms []rdf.Term) {
	seen := r.newRowSet()
	r.solve(r.plan(q, nil), func(row []id) bool {
		for _, n := range row {
			if _, isNew := seen.add(n); isNew && n != unbound {
				terms = append(terms, detached(r.term(n)))
				r.charge(len(terms[len(terms)-1]))
			}
		}
		return r.err == nil
	})
	return terms
}
