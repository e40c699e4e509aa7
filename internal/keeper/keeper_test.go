package keeper

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/keytrail/keytrail/internal/engine"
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

func open(t *testing.T, dir string) *Keeper {
	t.Helper()
	logger := slog.New(slog.DiscardHandler)
	e, err := engine.Open(t.Context(), dir, engine.Options{Logger: logger})
	check(t, err)
	t.Cleanup(func() { check(t, e.Close()) })
	return New(e, logger)
}

func insert(t *testing.T, k *Keeper, text string) {
	t.Helper()
	_, err := k.engine.Write(t.Context(), func(*engine.Snapshot) (*batch.Batch, error) { return batch.Of(nil, graphtest.Quads(text)), nil })
	check(t, err)
}

// ask asks for both indexes, and returns the generations that they were built from and whether both are current.
func ask(t *testing.T, k *Keeper) (sequence, index uint64, current bool) {
	t.Helper()
	check(t, k.withLatest(t.Context(), func(ctx context.Context, g *graph.Graph) error {
		s, x := k.Sequence(ctx, g), k.Index(ctx, g)
		sequence, index, current = s.Version().Generation, x.Version().Generation, s.Current(g) && x.Version() == g.Version()
		return nil
	}))
	return sequence, index, current
}

func stored(t *testing.T, k *Keeper) (data []byte) {
	t.Helper()
	check(t, k.engine.Store.View(t.Context(), func(tx *store.Tx) error {
		data = tx.Derived(sequenceName)
		return nil
	}))
	return data
}

func TestIndexesFollowChangesAndSurviveARestart(t *testing.T) {
	dir := t.TempDir()
	k := open(t, dir)
	insert(t, k, "x p y")
	if k.sequence.Load() != nil || k.index.Load() != nil || stored(t, k) != nil {
		t.Error("something was built that no query asked for")
	}
	ask(t, k)
	insert(t, k, "y p z")
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		if _, _, current := ask(t, k); current {
			break
		} else if time.Now().After(deadline) {
			t.Fatal("the indexes do not catch up")
		}
	}
	insert(t, k, "z name 'Zed'")
	check(t, k.engine.Close())

	// A sequence that was built anew would be of generation 3, as the index is.
	if sequence, index, current := ask(t, open(t, dir)); sequence != 2 || index != 3 || !current {
		t.Errorf("after a restart the sequence is of generation %d and the index of %d; current: %v", sequence, index, current)
	}
}

func TestADamagedSequenceIsBuiltAgain(t *testing.T) {
	k := open(t, t.TempDir())
	insert(t, k, "x p y")
	check(t, k.engine.Store.Update(t.Context(), func(tx *store.Tx) error {
		tx.PutDerived(sequenceName, []byte("nonsense"))
		return nil
	}))
	if _, _, current := ask(t, k); !current {
		t.Error("the sequence is not current")
	}
	check(t, k.save(t.Context(), func(built graph.Version) bool { return built != k.stored }))
	if string(stored(t, k)) == "nonsense" {
		t.Error("the damaged sequence is still stored")
	}
}

func TestCheckComparesTheStoredSequence(t *testing.T) {
	dir := t.TempDir()
	k := open(t, dir)
	insert(t, k, "x p y, y p x, y p z")
	insert(t, k, "z p w")
	ask(t, k)
	check(t, k.engine.Close())
	k = open(t, dir)
	check(t, k.Check(t.Context()))

	check(t, k.withLatest(t.Context(), func(ctx context.Context, g *graph.Graph) error {
		other := graph.FromQuads(graphtest.Quads("x p y"), nil).Contents()
		other.Version = g.Version()
		impostor, err := graph.New(ctx, other)
		check(t, err)
		s, err := lusolve.Build(ctx, impostor)
		check(t, err)
		k.sequence.Store(s)
		return k.save(ctx, func(graph.Version) bool { return true })
	}))
	if k.Check(t.Context()) == nil {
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
