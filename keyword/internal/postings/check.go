package postings

import (
	"context"
	"fmt"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/fullpath"
)

// Check returns an error unless the view has exactly the postings that a new build would have. It
// compares sums of hashes, so that it needs no memory for a second index.
func (v *View) Check(ctx context.Context) error {
	for f := range fields {
		got, err := v.sum(ctx, f)
		if err != nil {
			return fmt.Errorf("read the text index: %w", err)
		}
		want, err := sumAnew(ctx, f, v.paths)
		if err != nil {
			return err
		}
		if got != want {
			return fmt.Errorf("the text index of %s differs from a rebuild: it has %d postings, and a rebuild %d", f, got.count, want.count)
		}
	}
	return nil
}

// A checksum sums up a set of postings in any order.
type checksum struct{ count, hash uint64 }

func (c *checksum) add(key string, p Posting) {
	mixed := (xxhash.Sum64String(key) ^ uint64(p.ID)<<sizeBits ^ uint64(p.Size)) * 0x9E3779B97F4A7C15
	c.count++
	c.hash += mixed ^ mixed>>29
}

func (v *View) sum(ctx context.Context, f Field) (sum checksum, err error) {
	add := func(key string, list []Posting) {
		for _, p := range list {
			if f.inUse(v.paths, p.ID) {
				sum.add(key, p)
			}
		}
	}
	for _, key := range v.overlay[f].keys {
		add(key, v.overlay[f].postings.Get(key))
	}
	dictionary, err := v.stored.reader.FieldDict(f.String())
	if err != nil {
		return sum, err
	}
	defer dictionary.Close()
	account := v.paths.Graph.Memory().Open()
	defer account.Close()
	for ctx.Err() == nil {
		entry, err := dictionary.Next()
		if entry == nil || err != nil {
			return sum, err
		}
		list, err := v.stored.postings(account, f, entry.Term, 0)
		if err != nil {
			return sum, err
		}
		add(entry.Term, list)
		account.Close()
	}
	return sum, ctx.Err()
}

func sumAnew(ctx context.Context, f Field, paths *fullpath.Index) (sum checksum, err error) {
	a := analyser{paths: paths}
	for b := range span(f, 0, f.limit(paths)) {
		if err := ctx.Err(); err != nil {
			return sum, err
		}
		for key, sizes := range a.sizes(b) {
			for _, p := range (row{b.number, uint64(sizes.Frequency())}).appendTo(nil) {
				sum.add(key, p)
			}
		}
	}
	return sum, nil
}
