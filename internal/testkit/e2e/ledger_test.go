package e2e

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// A ledger is one client's series of changes. Change n inserts batch n, and mostly deletes an
// earlier one. So its number alone says what the database must hold.
type ledger struct {
	name  string // of letters only
	large bool   // all batches are large, and not just a few
	done  int    // changes that are known to be in
}

const (
	lifetime  = 4 // of a batch, in changes
	keptEvery = 7 // these batches stay for good
)

// word is in no other batch.
func (l *ledger) word(n int) string { return fmt.Sprint(l.name, "x", n) }

// batch holds a cycle, and edges to a few shared nodes that turn into hubs and back. Some are large.
func (l *ledger) batch(n int) string {
	length := 1 + n%5
	if l.large || n%23 == 22 {
		length = 300
	}
	var text strings.Builder
	text.WriteString(fact(l.word(n)))
	first := subject(l.word(n))
	for i, from := 1, first; i <= length; i++ {
		to := fmt.Sprint(first, "/", i)
		if i == length {
			to = first
		}
		fmt.Fprintf(&text, "<%s> <http://example.org/next> <%s> .\n", from, to)
		fmt.Fprintf(&text, "<%s> <http://example.org/near> <http://example.org/shared/%d> .\n", from, (n+i)%11)
		from = to
	}
	return text.String()
}

// holds reports whether batch n is in after the changes that are done.
func (l *ledger) holds(n int) bool { return n < l.done && (n%keptEvery == 0 || n+lifetime >= l.done) }

// step sends the next change. If that fails, the change may or may not be in.
func (l *ledger) step(ctx context.Context, s *blackbox.Server) error {
	change := blackbox.Change{Insert: l.batch(l.done)}
	if old := l.done - lifetime; old >= 0 && old%keptEvery != 0 {
		change.Delete = l.batch(old)
	}
	_, err := s.Apply(ctx, change)
	if err == nil {
		l.done++
	}
	return err
}

// settle learns from sorted statements whether the change that got no reply is in.
func (l *ledger) settle(statements []string) {
	if _, found := slices.BinarySearch(statements, fact(l.word(l.done))); found {
		l.done++
	}
}

// statements returns all that the ledger has in the database.
func (l *ledger) statements() string {
	var text strings.Builder
	for n := range l.done {
		if l.holds(n) {
			text.WriteString(l.batch(n))
		}
	}
	return text.String()
}

// expectSearchable checks that search finds just those of the latest batches that are in.
func (s server) expectSearchable(l *ledger, latest int) {
	s.site.t.Helper()
	for n := max(0, l.done-latest); n <= l.done; n++ {
		if found := s.finds(l.word(n)); found != l.holds(n) {
			s.site.t.Fatalf("after %d changes, search finds %s: %v", l.done, l.word(n), found)
		}
	}
}
