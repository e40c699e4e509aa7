package keytrail_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func TestOnPostgres(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("HOME", t.TempDir())
	cluster := fixture.Postgres(t)
	for name, test := range map[string]func(t *testing.T, url string){
		"a maintained database equals a rebuilt one": func(t *testing.T, url string) {
			editAtRandom(t, func() *keytrail.DB { return openAt(t, url) }, 100, 60)
		},
		"and so it does on shards": func(t *testing.T, url string) {
			if err := keytrail.Shard(t.Context(), url, cluster.Database(t), cluster.Database(t)); err != nil {
				t.Fatal(err)
			}
			editAtRandom(t, func() *keytrail.DB { return openAt(t, url) }, 101, 40)
		},
		"a follower keeps to its memory limit":          aFollowerKeepsToItsLimit,
		"an edge on many paths is made by a bulk build": anEdgeOnManyPathsIsMadeByABulkBuild,
		"servers write side by side":                    serversWriteSideBySide,
		"a server behind the log reloads":               aServerBehindTheLogReloads,
		"the cache may go at any time":                  theCacheMayGo,
		"hosts keep to their own roots":                 hostsKeepToTheirRoots,
		"a copy goes there and back":                    aCopyGoesThereAndBack,
	} {
		t.Run(name, func(t *testing.T) { test(t, cluster.Database(t)) })
	}
	t.Run("reads outlast the database", func(t *testing.T) { readsOutlastTheDatabase(t, cluster) })
}

func openShared(t *testing.T, url string, opts keytrail.Options) *keytrail.DB {
	db := must(keytrail.Open(t.Context(), url, opts))
	t.Cleanup(func() { db.Close() })
	return db
}

// soon waits until a condition holds.
func soon(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain until ", what)
		}
	}
}

// insertThrough inserts through one server, and waits until another has the change.
func insertThrough(t *testing.T, writer, reader *keytrail.DB, statements string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := reader.Await(ctx, must(writer.Apply(ctx, keytrail.Change{Insert: statements})).Generation); err != nil {
		t.Fatal(err)
	}
}

func answerCount(t *testing.T, db *keytrail.DB, words string) int {
	return len(must(db.Search(t.Context(), keytrail.SearchRequest{Query: words})).Answers)
}

func serversWriteSideBySide(t *testing.T, url string) {
	a, b := openAt(t, url), openAt(t, url)
	var writers sync.WaitGroup
	for w, db := range []*keytrail.DB{a, b, a, b} {
		writers.Go(func() {
			for i := range 10 {
				text := nquads(fmt.Sprintf("w%d-%d next w%d-%d", w, i, (w+1)%4, i+1))
				if w == 0 && i == 5 {
					text = chain("bulk", 5000)
				}
				must(db.Apply(t.Context(), keytrail.Change{Insert: text}))
			}
		})
	}
	writers.Wait()
	insertThrough(t, a, b, nquads("lamp draws moth"))
	if s := must(b.Stats(t.Context())); s.Generation != 41 || s.Triples != 5040 || answerCount(t, b, "lamp moth") != 1 {
		t.Errorf("the second server has %+v", s)
	}
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if err := b.Await(brief, 42); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("waiting for a generation to come gives %v", err)
	}
}

func aServerBehindTheLogReloads(t *testing.T, url string) {
	a, b := openAt(t, url), openAt(t, url)
	insertThrough(t, a, b, nquads("x p y"))
	if err := fixture.Execute(url, "CREATE RULE forgetful AS ON INSERT TO keytrail.changes DO INSTEAD NOTHING"); err != nil {
		t.Fatal(err)
	}
	insertThrough(t, a, b, nquads("y p z"))
	wantContents(t, b, "x p y, y p z")
}

func theCacheMayGo(t *testing.T, url string) {
	cache := t.TempDir()
	a, b := openShared(t, url, keytrail.Options{Cache: cache}), openShared(t, url, keytrail.Options{Cache: cache})
	insertThrough(t, a, b, chain("n", 5000)+nquads("lamp draws moth"))
	insertThrough(t, b, a, nquads("moth eats wool"))
	soon(t, "the cache is deleted", func() bool { return os.RemoveAll(cache) == nil })
	insertThrough(t, a, b, nquads("wool warms shepherd"))
	soon(t, "both servers have their files again", func() bool {
		for _, db := range []*keytrail.DB{a, b} {
			if answerCount(t, db, "lamp shepherd") != 1 {
				t.Fatal("a search fails meanwhile")
			}
		}
		return len(must(filepath.Glob(filepath.Join(cache, "*", "[01]", "derived", "*", "text")))) == 2
	})
	if err := errors.Join(a.Check(t.Context()), b.Check(t.Context())); err != nil {
		t.Error(err)
	}
}

func hostsKeepToTheirRoots(t *testing.T, url string) {
	ctx, root := t.Context(), t.TempDir()
	north, south := openShared(t, url, keytrail.Options{Host: "north"}), openShared(t, url, keytrail.Options{Host: "south"})
	file := writeFile(t, filepath.Join(root, "sub", "a.ttl"), "@prefix far: <x:far/> .\n"+nquads("x p y"))
	must(north.Index(ctx, keytrail.ReadOptions{}, root))
	soon(t, "the other host knows the prefix", func() bool { return must(south.Prefixes(ctx))["far"] == "x:far/" })

	// The folder now stands for the south's own, which has the same path and other files.
	os.Remove(file)
	writeFile(t, filepath.Join(root, "sub", "b.nt"), nquads("u p v"))
	for _, paths := range [][]string{nil, {root}, {filepath.Dir(file)}} {
		report := must(south.Index(ctx, keytrail.ReadOptions{}, paths...))
		if report.Removed+report.Read > 0 || strings.Contains(fmt.Sprint(report.Errors), `"north"`) != (paths != nil) {
			t.Errorf("indexing %q on the other host gives %+v", paths, report)
		}
	}
	wantContents(t, north, "x p y")
	must(north.Index(ctx, keytrail.ReadOptions{}))
	wantContents(t, north, "u p v")

	contested, refusals := t.TempDir(), make(chan int)
	writeFile(t, filepath.Join(contested, "c.nt"), chain("n", 500))
	for _, db := range []*keytrail.DB{north, south} {
		go func() { refusals <- len(must(db.Index(ctx, keytrail.ReadOptions{}, contested)).Errors) }()
	}
	if n := <-refusals + <-refusals; n != 1 {
		t.Errorf("of two hosts that add a root at once, %d are refused", n)
	}
}

func aCopyGoesThereAndBack(t *testing.T, url string) {
	ctx, first, last := t.Context(), t.TempDir(), t.TempDir()
	db, follower := openAt(t, first), openAt(t, url)
	must(db.Index(ctx, keytrail.ReadOptions{}, writeFile(t, filepath.Join(t.TempDir(), "a.nq"), nquads("x p y g"))))
	must(db.Apply(ctx, keytrail.Change{Insert: nquads("y p z")}))
	must(db.Update(ctx, "fconstruct subjects select ?s where { ?s ?p ?o }", keytrail.QueryOptions{}))
	if err := errors.Join(keytrail.Copy(ctx, first, url, keytrail.Options{}), keytrail.Copy(ctx, url, last, keytrail.Options{}), follower.Await(ctx, 2)); err != nil {
		t.Fatal(err)
	}
	for _, copied := range []*keytrail.DB{follower, openAt(t, last)} {
		wantContents(t, copied, "x p y g, y p z")
		report := must(copied.Index(ctx, keytrail.ReadOptions{}))
		if folder := must(copied.Folder(ctx, "subjects")); len(folder.Members) != 2 || report.Unchanged != 1 {
			t.Errorf("a copy has the folder %+v, and indexing it again gives %+v", folder, report)
		}
	}
	for _, to := range []string{url, last} {
		if err := keytrail.Copy(ctx, first, to, keytrail.Options{}); !errors.Is(err, keytrail.ErrExists) {
			t.Errorf("a copy over a copy gives %v", err)
		}
	}
	if err := keytrail.Copy(ctx, t.TempDir(), t.TempDir(), keytrail.Options{}); !errors.Is(err, keytrail.ErrNotFound) {
		t.Errorf("a copy of nothing gives %v", err)
	}
}

func readsOutlastTheDatabase(t *testing.T, cluster *fixture.Cluster) {
	ctx, db := t.Context(), openAt(t, cluster.Database(t))
	insertThrough(t, db, db, nquads("lamp draws moth"))
	root := t.TempDir()
	must(db.Index(ctx, keytrail.ReadOptions{}, root))
	watching, stop := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer stop()
	watcher.Go(func() { _ = db.Watch(watching) })
	writeFile(t, filepath.Join(root, "before.nt"), nquads("moth eats wool"))
	soon(t, "the watcher runs", func() bool { return answerCount(t, db, "wool") > 0 })

	cluster.Crash()
	writeFile(t, filepath.Join(root, "during.nt"), nquads("wool warms shepherd"))
	if _, err := db.Apply(ctx, keytrail.Change{Insert: nquads("x p y")}); !errors.Is(err, keytrail.ErrUnavailable) {
		t.Errorf("a write gives %v", err)
	}
	soon(t, "the server notices", func() bool { return errors.Is(db.Ready(), keytrail.ErrUnavailable) })
	must(db.Query(ctx, "SELECT * { ?s ??p ?o }", keytrail.QueryOptions{})).Close()
	must(db.Entity(ctx, keytrail.EntityRequest{ID: ex + "lamp"}))
	paths := must(db.Paths(ctx, keytrail.PathsRequest{From: "lamp", To: "moth"}))
	if len(paths.Paths) != 1 || answerCount(t, db, "lamp moth") != 1 || must(db.Stats(ctx)).Triples != 2 {
		t.Error("reads have lost the graph")
	}
	if err := cluster.Start(); err != nil {
		t.Fatal(err)
	}
	soon(t, "the server recovers", func() bool { return db.Ready() == nil })
	insertThrough(t, db, db, nquads("x p y"))
	soon(t, "the file saved meanwhile is in", func() bool { return answerCount(t, db, "shepherd") > 0 })
	wantContents(t, db, "lamp draws moth, moth eats wool, wool warms shepherd, x p y")
}
