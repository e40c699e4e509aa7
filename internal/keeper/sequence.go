package keeper

import (
	"bytes"
	"context"
	"errors"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/lusolve"
)

// sequenceName is that of the sequence among the store's derived data.
const sequenceName = "path sequence"

// Sequence returns the latest path sequence, which may be nil or not that of g.
func (k *Keeper) Sequence(ctx context.Context, g *graph.Graph) *lusolve.Sequence {
	k.sequenceWanted.Do(func() {
		if g.TripleCount() <= smallGraph {
			_, err := k.renew(ctx, g)
			k.warn(err)
		}
		k.engine.Go(func(ctx context.Context) { k.follow(ctx, catchUpDelay, k.catchUp) })
		k.engine.Go(k.keepSequence)
	})
	return k.sequence.Load()
}

// CurrentSequence returns a sequence that serves every query on g, and builds it if it must.
func (k *Keeper) CurrentSequence(ctx context.Context, g *graph.Graph) (*lusolve.Sequence, error) {
	if s := k.Sequence(ctx, g); s.Current(g) {
		return s, nil
	}
	return k.renew(ctx, g)
}

// keepSequence writes only the first sequence of an epoch and the last before closing to the store,
// since that holds up the writer.
func (k *Keeper) keepSequence(ctx context.Context) {
	k.follow(ctx, rebuildDelay, func(ctx context.Context, g *graph.Graph) error {
		if _, err := k.renew(ctx, g); err != nil {
			return err
		}
		if err := k.save(ctx, func(built graph.Version) bool { return built.Epoch != k.stored.Epoch }); err != nil {
			return err
		}
		return k.withLatest(ctx, k.catchUp)
	})
	k.warn(k.save(context.WithoutCancel(ctx), func(built graph.Version) bool { return built != k.stored }))
}

func (k *Keeper) lock(ctx context.Context) error {
	select {
	case k.building <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (k *Keeper) unlock() { <-k.building }

// renew returns a sequence that is current for g: the one in hand, the stored one, or a new one.
func (k *Keeper) renew(ctx context.Context, g *graph.Graph) (*lusolve.Sequence, error) {
	if err := k.lock(ctx); err != nil {
		return nil, err
	}
	defer k.unlock()
	if k.sequence.Load() == nil && k.usesStore() {
		k.warn(k.load(ctx))
	}
	k.warn(k.catchUp(ctx, g))
	old := k.sequence.Load()
	if old.Current(g) {
		return old, nil
	}
	s, err := lusolve.Build(ctx, g)
	if err == nil && (old == nil || old.Version().Generation <= s.Version().Generation) {
		k.sequence.Store(s)
	}
	return s, err
}

// catchUp tells the sequence of the changes that lead to g, which costs no more than reading them.
func (k *Keeper) catchUp(ctx context.Context, g *graph.Graph) error {
	s := k.sequence.Load()
	if s == nil || s.Known().Epoch != g.Version().Epoch || s.Known().Generation >= g.Version().Generation {
		return nil
	}
	return k.engine.Store.Glance(ctx, func(tx *store.Tx) error {
		if changes, ok := tx.Changes(s.Known(), g.Version().Generation, k.engine.Stride()); ok {
			k.sequence.CompareAndSwap(s, s.After(g, changes...))
		}
		return nil
	})
}

// usesStore is false under a memory limit, because a stored sequence passes through the heap whole.
func (k *Keeper) usesStore() bool { return k.engine.Memory == nil }

func (k *Keeper) load(ctx context.Context) error {
	return k.engine.Store.Glance(ctx, func(tx *store.Tx) error {
		data := tx.Derived(sequenceName)
		if data == nil {
			return nil
		}
		s, err := lusolve.Unmarshal(data)
		if err == nil {
			k.stored = s.Version()
			k.sequence.Store(s)
		}
		return err
	})
}

// save stores the sequence in hand, if one of its version is due.
func (k *Keeper) save(ctx context.Context, due func(built graph.Version) bool) error {
	if err := k.lock(ctx); err != nil {
		return err
	}
	defer k.unlock()
	s := k.sequence.Load()
	if s == nil || !k.usesStore() || !due(s.Version()) {
		return nil
	}
	data, err := s.MarshalBinary()
	if err != nil {
		return err
	}
	err = k.engine.Store.Update(ctx, func(tx *store.Tx) error {
		if tx.State().Epoch == s.Version().Epoch {
			tx.PutDerived(sequenceName, data)
		}
		return nil
	})
	if err == nil {
		k.stored = s.Version()
	}
	return err
}

// Check returns an error if the stored sequence is of the latest version, and yet not what a build gives.
// One that is older or unreadable is no fault, as no query takes it at its word.
func (k *Keeper) Check(ctx context.Context) error {
	if !k.usesStore() {
		return nil
	}
	return k.withLatest(ctx, func(ctx context.Context, g *graph.Graph) error {
		var stored []byte
		if err := k.engine.Store.View(ctx, func(tx *store.Tx) error {
			stored = tx.Derived(sequenceName)
			return nil
		}); err != nil {
			return err
		}
		if s, _ := lusolve.Unmarshal(stored); s == nil || s.Version() != g.Version() {
			return nil
		}
		built, err := lusolve.Build(ctx, g)
		if err != nil {
			return err
		}
		data, err := built.MarshalBinary()
		if err == nil && !bytes.Equal(data, stored) {
			err = errors.New("the stored path sequence differs from a rebuilt one")
		}
		return err
	})
}
