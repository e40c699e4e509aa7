package join

import (
	"context"

	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Job is what the searches for all readings of a query share.
type Job struct {
	Context context.Context
	View    *schema.View
	Account *spill.Account

	// Work is how many more edges may be looked at, and Trees how many more trees. They are counted
	// rather than timed, so that a query gets the same answers on a busy machine.
	Work, Trees int
	// Starts is the most nodes that a reading with no name starts at.
	Starts int
	// Wanted is how many answers are enough, or 0 if a filter may reject any number of them.
	Wanted int
	// Ceiling is the cost above which no tree will be asked for. It may only fall.
	Ceiling cost.Cost
	// Cutoff is a cost up to which enough answers are known, so that no dearer tree is of use.
	Cutoff cost.Cost
	// Connected says that some tree is sure to be found, though perhaps only at a higher level.
	Connected bool
	// Truncated says that the search left out something for lack of budget.
	Truncated bool

	// Done counts all that has been done, in the units of Work, whether or not a budget paid for it.
	Done *int
	// Err is the error of the context, once the job has seen that it ended. All loops then stop.
	Err      error
	nextLook int
}

// limit returns the most that a tree may cost and still be of use.
func (j *Job) limit() cost.Cost { return min(j.Ceiling, j.Cutoff) }

// LookEvery is how much is done between two looks at the context.
const LookEvery = 1024

// Count notes work that no budget pays for, and reports whether the context has not ended.
func (j *Job) Count(work int) bool {
	if *j.Done += work; *j.Done >= j.nextLook {
		j.look()
	}
	return j.Err == nil
}

func (j *Job) look() {
	if j.nextLook = *j.Done + LookEvery; j.Err == nil {
		j.Err = j.Context.Err()
	}
}

// spend notes work, and reports whether the job may go on.
func (j *Job) spend(work int) bool {
	j.Work -= work
	if !j.Count(work) || j.Work <= 0 {
		j.Truncated = true
		return false
	}
	return true
}
