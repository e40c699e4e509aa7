package main

import (
	"context"
	"fmt"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// benchBuild measures what an index costs to make, to keep and to open.
func benchBuild(ctx context.Context, l *lab) error {
	t := newSizeTable("Build", l.sizes)
	script, noPeer := l.findVirtuoso()
	for _, size := range l.sizes {
		db, err := l.database(ctx, size)
		if err != nil {
			return err
		}
		restarts, stats, err := timeRestarts(ctx, db, l.bibliography(size))
		if err != nil {
			return err
		}
		if stats.Triples != int64(size) {
			return fmt.Errorf("the index holds %d triples, not %d", stats.Triples, size)
		}
		perTriple := func(n int64) string { return formatNumber(float64(n) / float64(size)) }
		t.extend("Build, text index included", formatDuration(db.buildTime))
		t.extend("Peak memory, building", formatMemory(db.buildMemory))
		t.extend("Bytes on disk a triple", perTriple(db.bytes))
		t.extend("Stored paths a triple", perTriple(stats.Paths))
		t.extend("Restart until the first answer", restarts.median())
		if noPeer != nil {
			continue
		}
		peer, err := l.loadVirtuoso(ctx, script, size)
		if err != nil {
			return err
		}
		t.extend("Virtuoso: build, text index included", formatDuration(time.Duration(peer.Seconds*float64(time.Second))))
		t.extend("Virtuoso: bytes on disk a triple", perTriple(peer.Bytes))
		t.extend("Build time over Virtuoso's", formatNumber(db.buildTime.Seconds()/peer.Seconds))
	}
	l.print(t)
	if noPeer != nil {
		l.skip("Virtuoso", noPeer)
	}
	return nil
}

// timeRestarts times a server from the start of its process to its first answer, several times.
func timeRestarts(ctx context.Context, db *database, b synthetic.Bibliography) (took timings, stats blackbox.Stats, err error) {
	for _, words := range b.Queries(synthetic.OneName, 3) {
		err = db.serve(ctx, func(s *blackbox.Server) error {
			results, err := blackbox.Decode[blackbox.Results](s.Search(ctx, words))
			took = append(took, time.Since(s.Started))
			if err != nil {
				return err
			}
			if len(results.Answers) == 0 {
				return fmt.Errorf("after a restart, %q has no answer", words)
			}
			stats, err = s.Stats(ctx)
			return err
		})
		if err != nil {
			break
		}
	}
	return took, stats, err
}
