package batch

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
)

// sortStatements sorts in place. Many statements are first dealt out by subject, in linear time,
// which leaves only short runs to compare.
func sortStatements(account *spill.Account, all []store.Statement, limit graph.NodeID) {
	if len(all) < int(limit)/4 {
		slices.SortFunc(all, store.Statement.Compare)
		return
	}
	next, end := spill.Make[uint32](account, int(limit)), spill.Make[uint32](account, int(limit))
	for _, s := range all {
		end[s.S]++
	}
	var sum uint32
	for subject, n := range end {
		next[subject], end[subject] = sum, sum+n
		sum += n
	}
	var start uint32
	for subject := range limit {
		for next[subject] < end[subject] {
			here := next[subject]
			home := &next[all[here].S]
			all[here], all[*home] = all[*home], all[here]
			*home++
		}
		slices.SortFunc(all[start:end[subject]], store.Statement.Compare)
		start = end[subject]
	}
}
