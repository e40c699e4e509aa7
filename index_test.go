package keytrail_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// reindex brings all roots up to date, and compares the files read, unchanged, removed, not RDF and failed.
func reindex(t *testing.T, db *keytrail.DB, want [5]int) *keytrail.LoadReport {
	t.Helper()
	r := must(db.Index(t.Context(), keytrail.ReadOptions{}))
	if got := [5]int{r.Read, r.Unchanged, r.Removed, r.NotRDF, len(r.Errors)}; got != want {
		t.Fatalf("read, unchanged, removed, not RDF, failed = %v, want %v: %q", got, want, r.Errors)
	}
	return r
}

// chain spells a graph that is large enough for a bulk build.
func chain(name string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "%s%d next %[1]s%[3]d,", name, i, i+1)
	}
	return nquads(text.String())
}

func TestATripleStaysWhileASourceStatesIt(t *testing.T) {
	// The same story, by small changes and by bulk builds.
	for _, ballast := range []int{0, 6000} {
		dir, step := t.TempDir(), 0
		one, two := writeFile(t, filepath.Join(dir, "one.nt"), nquads("x p y, one p y, api p y, cut p y")), filepath.Join(dir, "sub", "two.nt")
		writeFile(t, two, nquads("x p y, two p y, cut p y"))
		db := openFiles(t, dir)
		want := func(graph string) {
			t.Helper()
			if step++; ballast > 0 {
				writeFile(t, filepath.Join(dir, "ballast.nt"), chain(fmt.Sprint("z", step, "-"), ballast))
			}
			must(db.Index(t.Context(), keytrail.ReadOptions{}, dir))
			if got, _, _ := strings.Cut(contents(t, db), ", z"); got != graph {
				t.Fatalf("ballast %d, step %d: holds %q, want %q", ballast, step, got, graph)
			}
		}
		must(db.Apply(t.Context(), keytrail.Change{Delete: nquads("cut p y"), Insert: nquads("api p y")}))
		want("api p y, one p y, two p y, x p y")
		writeFile(t, two, nquads("x p y, two p y, cut p y")) // touched, and not changed
		want("api p y, one p y, two p y, x p y")
		mustDo(os.Remove(one))
		want("api p y, two p y, x p y")
		writeFile(t, two, nquads("two p y, cut p y"))
		want("api p y, cut p y, two p y")
		must(db.Forget(t.Context(), dir))
		wantContents(t, db, "api p y")
	}
}

func TestABrokenFileKeepsItsLastGoodVersion(t *testing.T) {
	dir := t.TempDir()
	file := writeFile(t, filepath.Join(dir, "a.nt"), nquads("x p y"))
	writeFile(t, filepath.Join(dir, "README.md"), "# Notes\n\nNot a graph.\n")
	db := openFiles(t, dir)
	reindex(t, db, [5]int{0, 1, 0, 1, 0})

	writeFile(t, file, nquads("half p y")+"<x:a> <x:b> .\n")
	writeFile(t, filepath.Join(dir, "b.nt"), nquads("b p y"))
	reindex(t, db, [5]int{1, 0, 0, 1, 1})
	message := reindex(t, db, [5]int{0, 1, 0, 1, 1}).Errors[0]
	if !strings.Contains(message, file+":2:13") || !strings.Contains(message, "<x:a> <x:b> .") {
		t.Errorf("the error names no place, or shows no line: %s", message)
	}
	wantContents(t, db, "b p y, x p y")
	if source := must(db.Sources(t.Context())).Files[0]; source.Error != message || source.Statements != 1 {
		t.Errorf("the source is %+v", source)
	}

	if r := must(db.Index(t.Context(), keytrail.ReadOptions{SkipBad: true}, dir)); r.SkippedTotal != 1 || len(r.Errors) > 0 {
		t.Errorf("with SkipBad the report is %+v", r)
	}
	wantContents(t, db, "b p y, half p y")
	if source := must(db.Sources(t.Context())).Files[0]; source.Error != "" || len(source.Warnings) != 1 {
		t.Errorf("with SkipBad the source is %+v", source)
	}
	if r := must(db.Index(t.Context(), keytrail.ReadOptions{}, filepath.Join(dir, "README.md"))); len(r.Errors) != 1 {
		t.Errorf("a file that is named, and is not RDF, gives %+v", r)
	}
}

func TestAVanishedRootKeepsItsData(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "disk")
	file := writeFile(t, filepath.Join(dir, "a.nt"), nquads("x p y"))
	db := openFiles(t, dir)

	mustDo(os.Rename(dir, dir+".away"))
	reindex(t, db, [5]int{0, 0, 0, 0, 1})
	mustDo(os.Mkdir(dir, 0o755)) // a bare mount point
	reindex(t, db, [5]int{0, 0, 0, 0, 1})
	wantContents(t, db, "x p y")
	if must(db.Sources(t.Context())).Roots[0].Error == "" {
		t.Error("the root shows no error")
	}

	mustDo(os.Remove(dir))
	mustDo(os.Rename(dir+".away", dir))
	reindex(t, db, [5]int{0, 1, 0, 0, 0})
	mustDo(os.Remove(file))
	reindex(t, db, [5]int{0, 0, 1, 0, 0})
	wantContents(t, db, "")
}

func TestRootsAddUp(t *testing.T) {
	dir := t.TempDir()
	outer, inner, hidden := filepath.Join(dir, "a"), filepath.Join(dir, "a", "inner"), filepath.Join(dir, "a", ".hidden")
	for _, folder := range []string{outer, inner, hidden, outer + "b"} {
		writeFile(t, filepath.Join(folder, "f.nt"), nquads(filepath.Base(folder)+"1 p y"))
	}
	db := openAt(t, filepath.Join(outer, "db"))
	for _, root := range []string{hidden, inner, outer + "b", outer} {
		must(db.Index(t.Context(), keytrail.ReadOptions{}, root))
	}
	reindex(t, db, [5]int{0, 4, 0, 0, 0})
	must(db.Forget(t.Context(), outer))
	wantContents(t, db, ".hidden1 p y, ab1 p y, inner1 p y")
	must(db.Index(t.Context(), keytrail.ReadOptions{}, outer))
	must(db.Forget(t.Context(), inner, hidden))
	wantContents(t, db, "a1 p y, ab1 p y, inner1 p y")

	_, notRoot := db.Forget(t.Context(), inner)
	_, missing := db.Index(t.Context(), keytrail.ReadOptions{}, filepath.Join(dir, "missing"))
	if !errors.Is(notRoot, keytrail.ErrNotFound) || !errors.Is(missing, keytrail.ErrNotFound) {
		t.Errorf("forgetting what is no root gives %v, and indexing what is missing %v", notRoot, missing)
	}
}

func TestAnInterruptedBuildLeavesTheEarlierIndex(t *testing.T) {
	db, large := openGraph(t, "x p y"), writeFile(t, filepath.Join(t.TempDir(), "large.nt"), chain("n", 20000))
	for wait := time.Millisecond; ; wait *= 2 {
		ctx, cancel := context.WithTimeout(t.Context(), wait)
		_, err := db.Index(ctx, keytrail.ReadOptions{}, large)
		cancel()
		if err == nil {
			break
		}
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Fatal(err)
		}
		wantContents(t, db, "x p y")
		if err := db.Check(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	if got := must(db.Stats(t.Context())).Triples; got != 20001 {
		t.Errorf("%d triples, want 20001", got)
	}
}

func TestWatchFollowsARootThatIsAddedLater(t *testing.T) {
	db, dir := openAt(t, t.TempDir()), t.TempDir()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	done := make(chan error)
	go func() { done <- db.Watch(ctx) }()
	must(db.Index(ctx, keytrail.ReadOptions{}, dir))
	writeFile(t, filepath.Join(dir, "new", "a.nt"), nquads("x p y"))
	for range db.Generations(ctx) {
		if contents(t, db) != "" {
			break
		}
	}
	cancel()
	if err := <-done; err != nil {
		t.Fatal(err)
	}
	wantContents(t, db, "x p y")
}

func TestRealGraphs(t *testing.T) {
	for name, triples := range map[string]int{
		"company": 26903, "conferences": 98702, "movies": 176816, "pathways": 179731,
		"schemaorg": 17949, "store": 80708, "thesauri": 27571,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			stats := must(openFiles(t, fixture.Shared(t, "graphs", name)).Stats(t.Context()))
			if stats.Triples != triples || stats.Paths < triples || stats.Paths > 2*triples {
				t.Errorf("%d triples on %d paths, want %d on at most twice as many", stats.Triples, stats.Paths, triples)
			}
		})
	}
}
