package eval

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// entryBytes is about what an entry of a map costs beyond its content.
const entryBytes = 64

// An account is a part of a run's memory that is given back all at once. All parts together count against
// the request's limit, and against the share that all queries have of the process's.
//
// Only a listing of paths keeps count by itself, since it also serves callers that have no run.
type account struct {
	run   *run
	bytes int
}

// charge counts memory, and reports whether to go on.
func (a *account) charge(bytes int) bool {
	r := a.run
	a.bytes += bytes
	r.held += bytes
	limit, share := r.env.memoryLimits()
	switch {
	case r.held > limit:
		return r.fail(tooMuch("the memory limit of %.4g MiB", limit))
	case r.shared.Charge(r.held):
		return r.err == nil
	case r.held > share:
		return r.fail(tooMuch("the %.4g MiB that the process's memory limit leaves for queries", share))
	}
	return r.fail(fault.New(fault.ErrBusy, "other requests hold what the process's memory limit leaves for queries; try again"))
}

func tooMuch(limit string, bytes int) error {
	return fault.New(fault.ErrLimit, "the request needs more than "+limit+"; narrow its patterns or add a LIMIT", float64(bytes)/(1<<20))
}

// hold is charge for a text that is about to be worked on. Only a long one is worth counting.
func (a *account) hold(bytes int) bool {
	const long = 1 << 10
	return bytes < long || a.charge(bytes) && a.run.spend(bytes/bytesPerStep)
}

func (a *account) release() {
	a.run.held -= a.bytes
	a.bytes = 0
}

func (env *Env) memoryLimits() (request, allQueries int) {
	return cmp.Or(env.MaxMemory, DefaultMaxMemory), env.Graph.Memory().Bytes(spill.Queries)
}

// isTight reports whether the run holds so much memory that it should give up what it can do without.
func (r *run) isTight() bool {
	limit, share := r.env.memoryLimits()
	return r.held > min(limit, share)/4
}
