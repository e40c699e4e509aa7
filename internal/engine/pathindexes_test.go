package engine

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/lusolve"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Engine {
	t.Helper()
	logger := slog.New(slog.DiscardHandler)
	e, err := Open(t.Context(), dir, Options{Logger: logger})
	check(t, err)
	t.Cleanup(func() { check(t, e.Close()) })
	return e
}

func insert(t *testing.T, e *Engine, text string) {
	t.Helper()
	_, err := e.Write(t.Context(), func(*Snapshot) (*batch.Batch, error) { return batch.Of(nil, graphtest.Quads(text)), nil })
	check(t, err)
}

// ask asks for both indexes, and returns the generations that they were built from and whether both are current.
func ask(t *testing.T, e *Engine) (sequence, index uint64, current bool) {
	t.Helper()
	check(t, e.withLatest(t.Context(), func(at *Snapshot, ctx context.Context) error {
		g := at.Graph
		s, x := at.Sequence(ctx), at.Rho(ctx)
		sequence, index, current = s.Version().Generation, x.Version().Generation, s.Current(g) && x.Version() == g.Version()
		return nil
	}))
	return sequence, index, current
}

func stored(t *testing.T, e *Engine) (data []byte) {
	t.Helper()
	check(t, e.Store.View(t.Context(), func(tx *store.Tx) error {
		data = tx.Derived(sequenceName)
		return nil
	}))
	return data
}

func TestIndexesFollowChangesAndSurviveARestart(t *testing.T) {
	dir := t.TempDir()
	e := open(t, dir)
	insert(t, e, "x p y")
	if e.sequence.get(nil) != nil || e.rho.get(nil) != nil || stored(t, e) != nil {
		t.Error("something was built that no query asked for")
	}
	ask(t, e)
	insert(t, e, "y p z")
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		if _, _, current := ask(t, e); current {
			break
		} else if time.Now().After(deadline) {
			t.Fatal("the indexes do not catch up")
		}
	}
	insert(t, e, "z name 'Zed'")
	check(t, e.Close())

	// A sequence that was built anew would be of generation 3, as the index is.
	if sequence, index, current := ask(t, open(t, dir)); sequence != 2 || index != 3 || !current {
		t.Errorf("after a restart the sequence is of generation %d and the index of %d; current: %v", sequence, index, current)
	}
}

func TestADamagedSequenceIsBuiltAgain(t *testing.T) {
	e := open(t, t.TempDir())
	insert(t, e, "x p y")
	check(t, e.Store.Update(t.Context(), func(tx *store.Tx) error {
		tx.PutDerived(sequenceName, []byte("nonsense"))
		return nil
	}))
	if _, _, current := ask(t, e); !current {
		t.Error("the sequence is not current")
	}
	check(t, e.saveSequence(t.Context(), func(built graph.Version) bool { return built != e.saved }))
	if string(stored(t, e)) == "nonsense" {
		t.Error("the damaged sequence is still stored")
	}
}

func TestCheckComparesTheStoredSequence(t *testing.T) {
	dir := t.TempDir()
	e := open(t, dir)
	insert(t, e, "x p y, y p x, y p z")
	insert(t, e, "z p w")
	ask(t, e)
	check(t, e.Close())
	e = open(t, dir)
	check(t, e.Check(t.Context()))

	check(t, e.withLatest(t.Context(), func(at *Snapshot, ctx context.Context) error {
		g := at.Graph
		other := graph.FromQuads(graphtest.Quads("x p y"), nil).Contents()
		other.Version = g.Version()
		impostor, err := graph.New(ctx, other)
		check(t, err)
		s, err := lusolve.Build(ctx, impostor)
		check(t, err)
		e.sequence.set(s, nil)
		return e.saveSequence(ctx, func(graph.Version) bool { return true })
	}))
	if e.Check(t.Context()) == nil {
		t.Error("the sequence of another graph passes the check")
	}
}

func TestASteadyWriterGetsASmallShareOfTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		endless := func(yield func(uint64) bool) {
			for generation := uint64(0); yield(generation); generation++ {
				continue
			}
		}
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Second)
		defer cancel()
		worked := 0
		pace(ctx, endless, rebuildDelay, func() { worked++; time.Sleep(time.Second) })
		if worked != 5 {
			t.Errorf("worked for %d seconds of 100", worked)
		}
	})
}
