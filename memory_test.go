package keytrail_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// Under these limits a small graph meets what a vast one does under a real limit: arrays lie in files, the
// text index is written in steps, and the overlay fills after some dozens of statements.
const cramped, tiny = 4 << 20, 64 << 10

func TestALimitIsAtLeastWhatCanBeKept(t *testing.T) {
	if _, err := keytrail.Open(t.Context(), t.TempDir(), keytrail.Options{MemoryLimit: 127 << 20}); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("Open gives %v", err)
	}
}

func TestADatabaseMaintainedUnderALimitEqualsARebuiltOne(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	editAtRandom(t, func() *keytrail.DB { return openWithin(t, dir, tiny) }, 200, 120)
}

// said spells a reply, but for what depends on the clock.
func said(reply any, err error) string {
	return regexp.MustCompile(`"(took_ms|indexed)":[^,}]*`).ReplaceAllString(string(must(json.Marshal(must(reply, err)))), "")
}

func rowsOf(t *testing.T, db *keytrail.DB, query string) (string, error) {
	result, err := db.Query(t.Context(), query, keytrail.QueryOptions{})
	if err != nil {
		return "", err
	}
	defer result.Close()
	var text strings.Builder
	err = result.Write(t.Context(), &text, "text/csv")
	return text.String(), err
}

func TestALimitChangesNoAnswer(t *testing.T) {
	t.Parallel()
	ctx, root, b := t.Context(), t.TempDir(), synthetic.Bibliography{Triples: 15_000, Seed: 1}
	mustDo(b.WriteFile(filepath.Join(root, "papers.nt")))
	r := rand.New(rand.NewPCG(1, 0))
	tangle := spellQuads(graphtest.Random(r, 40, 2, 60)...)
	blanks := regexp.MustCompile(`<[^>]*/(n\d+)>`).ReplaceAllString(spellQuads(graphtest.Random(r, 900, 3, 1500)...), "_:$1")
	writeFile(t, filepath.Join(root, "more.nt"), tangle+blanks)

	everything := func(db *keytrail.DB) (all []string) {
		for _, kind := range synthetic.QueryKinds() {
			for _, words := range b.Queries(kind, 5) {
				all = append(all, said(db.Search(ctx, keytrail.SearchRequest{Query: words})), said(db.Suggest(ctx, keytrail.SuggestRequest{Query: words[:3]})))
			}
		}
		for i := range 10 {
			from, to := fmt.Sprintf("<%sn%d>", ex, i), fmt.Sprintf("<%sn%d>", ex, 2*i+1)
			paper, cited := synthetic.PaperIRI(b.Papers()-1-i).NTriples(), synthetic.PaperIRI(i).NTriples()
			all = append(all,
				said(db.Paths(ctx, keytrail.PathsRequest{From: from, To: to, Direction: "forward", Expression: true})),
				said(db.Paths(ctx, keytrail.PathsRequest{From: paper, To: cited, Direction: "forward", Expression: i == 0})),
				said(db.Relate(ctx, keytrail.RelateRequest{A: from, B: to})))
		}
		for _, query := range []string{
			"SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p ORDER BY ?p",
			"SELECT ?path { ?a ??path ?a } LIMIT 20",
		} {
			all = append(all, must(rowsOf(t, db, query)))
		}
		folder := update(t, db, "pconstruct Near (?from, ?to, p0 ?n p1) where { ?from p0 n1 . ?n @isA entityNode }").Folder
		all = append(all, said(db.Folder(ctx, folder.Name)))
		mustDo(db.DropFolder(ctx, folder.Name))
		return append(all, contents(t, db))
	}
	dir := t.TempDir()
	free, limited := openAt(t, t.TempDir()), openWithin(t, dir, cramped)
	compare := func(when string) {
		got, want := everything(limited), everything(free)
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("%s, reply %d is\n%.1500s\nand with no limit\n%.1500s", when, i, got[i], want[i])
			}
		}
	}
	for _, db := range []*keytrail.DB{free, limited} {
		if report := must(db.Index(ctx, keytrail.ReadOptions{}, root)); len(report.Errors) > 0 {
			t.Fatal(report.Errors)
		}
	}
	compare("after the build")
	for _, db := range []*keytrail.DB{free, limited} {
		for i := range 12 {
			must(db.Apply(ctx, keytrail.Change{Insert: chain(fmt.Sprint("c", i, "-"), 20) + nquads(fmt.Sprintf("n%d p0 n1", i))}))
		}
	}
	compare("after changes")
	mustDo(limited.Close())
	limited = openAt(t, dir)
	compare("once the limit is lifted")
	if left := must(filepath.Glob(filepath.Join(dir, "derived", "spill*"))); len(left) > 0 {
		t.Errorf("files are left: %q", left)
	}
}

func TestQueriesShareTheLimitAndGiveItBack(t *testing.T) {
	t.Parallel()
	db := openWithin(t, t.TempDir(), cramped)
	must(db.Apply(t.Context(), keytrail.Change{Insert: chain("n", 20_000)}))
	ends := func(n int) keytrail.PathsRequest {
		return keytrail.PathsRequest{From: "<" + ex + "n0>", To: fmt.Sprintf("<%sn%d>", ex, n)}
	}
	for range 8 {
		if _, err := rowsOf(t, db, "SELECT * { ?s ?p ?o } ORDER BY ?o"); !errors.Is(err, keytrail.ErrLimit) || !strings.Contains(err.Error(), "process's memory limit") {
			t.Fatalf("sorting all rows gives %v", err)
		}
		if far := must(db.Paths(t.Context(), ends(19_000))); !far.Truncated || len(far.Notices) != 1 {
			t.Fatalf("the search for a long path gives %+v", far)
		}
		if rows, err := rowsOf(t, db, "SELECT * { { SELECT * { ?s ?p ?o } LIMIT 500 } } ORDER BY ?o"); err != nil || strings.Count(rows, "\n") != 501 {
			t.Fatalf("sorting some rows gives %.100q, %v", rows, err)
		}
		near := ends(1000)
		if paths := must(db.Paths(t.Context(), near)); paths.Truncated || len(paths.Paths) != 1 {
			t.Fatalf("the search for a shorter path gives %v", paths.Notices)
		}
		if related := must(db.Relate(t.Context(), keytrail.RelateRequest{A: near.From, B: near.To, Kind: "path"})); len(related.Associations) != 1 {
			t.Fatalf("its ends have the associations %+v", related)
		}
	}
}

func TestAQueryThatOthersCrowdOutMayTryAgain(t *testing.T) {
	t.Parallel()
	db := openWithin(t, t.TempDir(), cramped)
	must(db.Apply(t.Context(), keytrail.Change{Insert: chain("n", 2500)}))
	const sorted = "SELECT * { ?s ?p ?o } ORDER BY ?o ?s" // which takes over half of what queries have
	first := must(db.Query(t.Context(), sorted, keytrail.QueryOptions{}))
	defer first.Close()
	for _, err := range first.Rows(t.Context()) {
		mustDo(err)
		if _, err := rowsOf(t, db, sorted); !errors.Is(err, keytrail.ErrUnavailable) {
			t.Errorf("beside the first query, the second gives %v", err)
		}
		break
	}
	must(rowsOf(t, db, sorted))
}

func TestAHubOfAnySizeCanBeEdited(t *testing.T) {
	db, spokes := openWithin(t, t.TempDir(), tiny), ""
	for i := range 500 {
		spokes += fmt.Sprintf("n%d p hub,", i)
	}
	must(db.Apply(t.Context(), keytrail.Change{Insert: nquads(spokes + "x p y")}))
	if renamed := must(db.RenameNode(t.Context(), ex+"hub", ex+"nave")); renamed.Deleted != 500 || renamed.Inserted != 500 {
		t.Errorf("renaming gives %+v", renamed)
	}
	wantContents(t, db, contents(t, openGraph(t, strings.ReplaceAll(spokes, "hub", "nave")+"x p y")))
	must(db.DeleteNode(t.Context(), ex+"nave"))
	wantContents(t, db, "x p y")
	mustDo(db.Check(t.Context()))
}

// Each statement has a subject and an object of its own, and so adds three entries to the overlay.
func TestTenThousandStatementsAreMaintainedUnderTheLeastLimit(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	db := openWithin(t, dir, 128<<20-1) // which has the shares, and leaves this process's heap alone
	must(db.Apply(t.Context(), keytrail.Change{Insert: chain("n", 81_000)}))
	var notes strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&notes, "<urn:note:%d> <urn:says> \"word%[1]d\" .\n", i)
	}
	epochs := func() []string { return must(filepath.Glob(filepath.Join(dir, "derived", "*", "text"))) }
	before := epochs()
	if must(db.Apply(t.Context(), keytrail.Change{Insert: notes.String()})); !slices.Equal(epochs(), before) || answerCount(t, db, "word9999") != 1 {
		t.Errorf("the text index went from %q to %q", before, epochs())
	}
}

func overlayOf(db *keytrail.DB) int {
	size, _ := db.OverlaySize()
	return size
}

// anEdgeOnManyPathsIsMadeByABulkBuild also has statements retracted first, when that is not yet known.
func anEdgeOnManyPathsIsMadeByABulkBuild(t *testing.T, location string) {
	db, tree := openWithin(t, location, tiny), ""
	for i := range 30 {
		tree += fmt.Sprintf("root p b%d, b%[1]d p leaf%d,", i%5, i)
	}
	must(db.Apply(t.Context(), keytrail.Change{Insert: nquads(tree + "x p y")}))
	for _, change := range []keytrail.Change{{Insert: nquads("top p root"), Delete: nquads("x p y")}, {Delete: nquads("top p root")}} {
		if must(db.Apply(t.Context(), change)); overlayOf(db) > 0 {
			t.Errorf("%+v was maintained", change)
		}
		mustDo(db.Check(t.Context()))
	}
	if must(db.Apply(t.Context(), keytrail.Change{Insert: nquads("u p v")})); overlayOf(db) == 0 || len(exported(t, db)) != 36 {
		t.Errorf("after a small change the database holds %s", contents(t, db))
	}
}

func TestAnEdgeOnManyPathsIsMadeByABulkBuild(t *testing.T) {
	anEdgeOnManyPathsIsMadeByABulkBuild(t, t.TempDir())
}

// flood makes changes through one database from several goroutines, and after each looks at the overlay of another.
func flood(t *testing.T, writer, limited *keytrail.DB) {
	var writers sync.WaitGroup
	for w := range 3 {
		writers.Go(func() {
			for i := range 15 {
				must(writer.Apply(t.Context(), keytrail.Change{Insert: chain(fmt.Sprint("w", w, "-", i, "-"), 1+i%4+i/14*30)}))
				if size, most := limited.OverlaySize(); size > most {
					t.Errorf("the overlay has %d entries, and may have %d", size, most)
				}
			}
		})
	}
	writers.Wait()
	insertThrough(t, writer, limited, nquads("lamp draws moth"))
	if s := must(limited.Stats(t.Context())); s.Generation != 46 || s.Triples != 199 || answerCount(t, limited, "lamp moth") != 1 {
		t.Errorf("the database has %+v", s)
	}
}

func TestWritersWaitForRoomInTheOverlay(t *testing.T) {
	t.Parallel()
	db := openWithin(t, t.TempDir(), tiny)
	flood(t, db, db)
}

func aFollowerKeepsToItsLimit(t *testing.T, url string) {
	writer, follower := openAt(t, url), openWithin(t, url, tiny)
	flood(t, writer, follower)
	insertThrough(t, follower, writer, nquads("moth eats wool"))
	if !slices.Equal(exported(t, follower), exported(t, writer)) {
		t.Error("the servers hold other statements")
	}
}
