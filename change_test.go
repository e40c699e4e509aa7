package keytrail_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

const ex = graphtest.Namespace

func TestApply(t *testing.T) {
	db := openGraph(t, "x p y, x p y g, y p z g")
	for _, c := range []struct {
		delete, insert string
		result         keytrail.ChangeResult
		want           string
	}{
		{"none p y", "x p y", keytrail.ChangeResult{Generation: 1}, "x p y, x p y g, y p z g"},
		{"x p y", "w p y, w p y", keytrail.ChangeResult{Deleted: 1, Inserted: 1, Generation: 2}, "w p y, y p z g"},
		{"w p y", "w p y", keytrail.ChangeResult{Deleted: 1, Inserted: 1, Generation: 2}, "w p y, y p z g"},
		{"y p z h", "", keytrail.ChangeResult{Generation: 2}, "w p y, y p z g"},
		{"y p z, w p y", "", keytrail.ChangeResult{Deleted: 2, Generation: 3}, ""},
	} {
		if got := must(db.Apply(t.Context(), keytrail.Change{Delete: nquads(c.delete), Insert: nquads(c.insert)})); *got != c.result {
			t.Errorf("deleting %q and inserting %q gives %+v, want %+v", c.delete, c.insert, *got, c.result)
		}
		wantContents(t, db, c.want)
	}
	if s := must(db.Stats(t.Context())); s.Nodes+s.Paths+s.PathNodes+s.Templates+s.Sources != 0 {
		t.Errorf("an emptied database has %+v", s)
	}
}

func TestBlankNodesInAChange(t *testing.T) {
	db := openGraph(t, "_:n p x, _:n p y")
	first := exported(t, db)[0].S
	must(db.Apply(t.Context(), keytrail.Change{Delete: nquads(string(first) + " p x"), Insert: nquads(string(first) + " p z, _:n p w")}))
	for _, q := range exported(t, db) {
		if object := graphtest.Name(q.O); (q.S == first) != (object != "w") || object == "x" {
			t.Errorf("holds %v, where %s was the first blank node", q, first)
		}
	}
}

func TestOperationsOnNodesAndEdges(t *testing.T) {
	db, ctx := openGraph(t, "x p y, y p z g, y name 'Why'"), t.Context()
	must(db.RenameNode(ctx, ex+"y", "<"+ex+"w>"))
	must(db.RenameNode(ctx, `"Why"`, `"Double\u0020you"`))
	must(db.ChangePredicate(ctx, keytrail.Edge{From: ex + "w", Predicate: ex + "p", To: ex + "z"}, ex+"q"))
	must(db.DeleteNode(ctx, ex+"x"))
	wantContents(t, db, "w name 'Double_you', w q z g")
}

func TestARefusedChangeChangesNothing(t *testing.T) {
	dir, ctx := t.TempDir(), t.Context()
	db := openAt(t, dir)
	must(db.Apply(ctx, keytrail.Change{Insert: nquads("x p y")}))
	refused := func(kind error, mention string) func(any, error) {
		return func(_ any, err error) {
			t.Helper()
			if !errors.Is(err, kind) || !strings.Contains(err.Error(), mention) {
				t.Errorf("got %v, want %v that mentions %q", err, kind, mention)
			}
			wantContents(t, db, "x p y")
		}
	}
	refused(keytrail.ErrInvalid, "insert:2:")(db.Apply(ctx, keytrail.Change{Delete: nquads("x p y"), Insert: nquads("y p z") + "oops"}))
	refused(keytrail.ErrInvalid, "literal")(db.RenameNode(ctx, ex+"x", `"text"`))
	refused(keytrail.ErrInvalid, "relative")(db.RenameNode(ctx, ex+"x", "relative"))
	refused(keytrail.ErrInvalid, "no id")(db.RenameNode(ctx, ex+"y", `"a" . <x:s> <x:p> "b"`))
	refused(keytrail.ErrInvalid, "_:b")(db.ChangePredicate(ctx, keytrail.Edge{From: ex + "x", Predicate: ex + "p", To: ex + "y"}, "_:b"))
	refused(keytrail.ErrNotFound, ex+"none")(db.DeleteNode(ctx, ex+"none"))
	refused(keytrail.ErrInvalid, "input:2:")(db.Load(ctx, strings.NewReader(nquads("y p z")+"<x:a> ."), keytrail.LoadOptions{Replace: true}))

	db.Close()
	db = must(keytrail.Open(ctx, dir, keytrail.Options{ReadOnly: true}))
	defer db.Close()
	refused(keytrail.ErrReadOnly, "read-only")(db.DeleteNode(ctx, ex+"x"))
	refused(keytrail.ErrReadOnly, "read-only")(db.Load(ctx, strings.NewReader(""), keytrail.LoadOptions{Replace: true}))
}

func TestLoadReplacesOneGraph(t *testing.T) {
	db := openGraph(t, "x p y, x p y g, old p y g")
	must(db.Load(t.Context(), strings.NewReader(nquads("x p y, new p y")), keytrail.LoadOptions{Graph: ex + "g", Replace: true}))
	wantContents(t, db, "new p y g, x p y, x p y g")
	must(db.Load(t.Context(), strings.NewReader(""), keytrail.LoadOptions{MediaType: "text/turtle", Replace: true}))
	wantContents(t, db, "new p y g, x p y g")
}

func TestStatementsThatAreThereAlreadyRebuildNothing(t *testing.T) {
	t.Parallel()
	ctx, text := t.Context(), chain("n", 6000)
	file := writeFile(t, filepath.Join(t.TempDir(), "chain.nt"), text)
	db := openFiles(t, file)
	if again := must(db.Apply(ctx, keytrail.Change{Insert: text})); *again != (keytrail.ChangeResult{Generation: 1}) {
		t.Errorf("inserting them gives %+v", again)
	}
	if must(db.Forget(ctx, file)); len(exported(t, db)) != 6000 {
		t.Error("they do not outlive the file")
	}
	before := must(db.Stats(ctx)).Generation
	if put := must(db.Load(ctx, strings.NewReader(text), keytrail.LoadOptions{Replace: true})); put.Generation != before {
		t.Errorf("replacing the graph by itself leads from generation %d to %d", before, put.Generation)
	}
	mustDo(db.Check(ctx))
}
