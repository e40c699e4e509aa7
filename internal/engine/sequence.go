package engine

import (
	"bytes"
	"context"
	"errors"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/lusolve"
)

// sequenceName is that of the path sequence among the store's derived data. Under a memory limit it is
// neither read nor written there, because it would pass through the heap whole.
const sequenceName = "path sequence"

// Sequence returns the latest path sequence, which may be nil or of another generation.
func (s *Snapshot) Sequence(ctx context.Context) *lusolve.Sequence {
	e := s.engine
	e.sequence.wanted.Do(func() {
		if s.Graph.TripleCount() <= smallGraph {
			_, err := s.renewSequence(ctx)
			e.warn(err)
		}
		e.Go(func(ctx context.Context) { e.afterChanges(ctx, catchUpDelay, (*Snapshot).noteChanges) })
		e.Go(e.keepSequence)
	})
	return e.sequence.get(s)
}

// CurrentSequence returns a sequence that serves every query on the snapshot, and builds it if it must.
func (s *Snapshot) CurrentSequence(ctx context.Context) (*lusolve.Sequence, error) {
	if sequence := s.Sequence(ctx); sequence.Current(s.Graph) {
		return sequence, nil
	}
	return s.renewSequence(ctx)
}

// keepSequence writes only the first sequence of an epoch and the last before closing to the store,
// since that holds up the writer.
func (e *Engine) keepSequence(ctx context.Context) {
	e.afterChanges(ctx, rebuildDelay, func(s *Snapshot, ctx context.Context) error {
		if _, err := s.renewSequence(ctx); err != nil {
			return err
		}
		if err := e.saveSequence(ctx, func(built graph.Version) bool { return built.Epoch != e.saved.Epoch }); err != nil {
			return err
		}
		return e.withLatest(ctx, (*Snapshot).noteChanges)
	})
	e.warn(e.saveSequence(context.WithoutCancel(ctx), func(built graph.Version) bool { return built != e.saved }))
}

// renewSequence returns a sequence that is current: the one in hand, the stored one, or a new one.
func (s *Snapshot) renewSequence(ctx context.Context) (sequence *lusolve.Sequence, err error) {
	e := s.engine
	err = exclusively(ctx, e.building, func() error {
		if e.Memory == nil && e.sequence.get(nil) == nil {
			e.warn(e.loadSequence(ctx))
		}
		e.warn(s.noteChanges(ctx))
		old := e.sequence.get(s)
		if sequence = old; old.Current(s.Graph) {
			return nil
		}
		if sequence, err = lusolve.Build(ctx, s.Graph); err != nil {
			return err
		}
		lease := &spill.Lease{End: sequence.Close}
		if s.keep(lease); old == nil || old.Version().Generation <= sequence.Version().Generation {
			e.sequence.set(sequence, lease)
		} else {
			lease.Release()
		}
		return nil
	})
	return sequence, err
}

// noteChanges tells the sequence of the changes that lead to the snapshot, which costs no more than reading them.
func (s *Snapshot) noteChanges(ctx context.Context) error {
	e, now := s.engine, s.Graph.Version()
	old := e.sequence.get(s)
	if old == nil || old.Known().Epoch != now.Epoch || old.Known().Generation >= now.Generation {
		return nil
	}
	return e.Store.Glance(ctx, func(tx *store.Tx) error {
		if changes, ok := tx.Changes(old.Known(), now.Generation, e.maxBacklog()); ok {
			e.sequence.revise(old, old.After(s.Graph, changes...))
		}
		return nil
	})
}

func (e *Engine) loadSequence(ctx context.Context) error {
	return e.Store.Glance(ctx, func(tx *store.Tx) error {
		data := tx.Derived(sequenceName)
		if data == nil {
			return nil
		}
		sequence, err := lusolve.Unmarshal(data)
		if err == nil {
			e.saved = sequence.Version()
			e.sequence.set(sequence, nil)
		}
		return err
	})
}

// saveSequence stores the sequence in hand, if one of its version is due.
func (e *Engine) saveSequence(ctx context.Context, due func(built graph.Version) bool) error {
	return exclusively(ctx, e.building, func() error {
		sequence := e.sequence.get(nil)
		if e.Memory != nil || sequence == nil || !due(sequence.Version()) {
			return nil
		}
		data, err := sequence.MarshalBinary()
		if err != nil {
			return err
		}
		err = e.Store.Update(ctx, func(tx *store.Tx) error {
			if tx.State().Epoch == sequence.Version().Epoch {
				tx.PutDerived(sequenceName, data)
			}
			return nil
		})
		if err == nil {
			e.saved = sequence.Version()
		}
		return err
	})
}

// checkSequence returns an error if the stored sequence is of the snapshot's version, and yet not what a build
// gives. One that is older or unreadable is no fault, as no query takes it at its word.
func (s *Snapshot) checkSequence(ctx context.Context, tx *store.Tx) error {
	if s.engine.Memory != nil {
		return nil
	}
	stored := tx.Derived(sequenceName)
	if sequence, _ := lusolve.Unmarshal(stored); sequence == nil || sequence.Version() != s.Graph.Version() {
		return tx.Err()
	}
	built, err := lusolve.Build(ctx, s.Graph)
	if err != nil {
		return err
	}
	data, err := built.MarshalBinary()
	if err == nil && !bytes.Equal(data, stored) {
		err = errors.New("the stored path sequence differs from a rebuilt one")
	}
	return err
}
