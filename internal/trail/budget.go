package trail

import (
	"context"

	"github.com/keytrail/keytrail/internal/spill"
)

const (
	baseBudget      = 1 << 25
	budgetPerTriple = 16
	// pollEvery is how much work is done between two looks at the context.
	pollEvery = 1 << 12
)

// A budget counts the work and the memory of a listing, and says when it must stop.
type budget struct {
	ctx       context.Context
	account   *spill.Account
	held      int // bytes
	allowance int
	spent     int
	renewedAt int
	pollAt    int
	err       error
}

// spend counts work, and reports whether the listing may go on.
func (b *budget) spend(work int) bool {
	b.spent += work
	if b.spent >= b.pollAt && b.err == nil {
		b.poll()
	}
	return b.err == nil
}

// idle is spend for a step that is too cheap to count against the allowance.
func (b *budget) idle() bool {
	b.pollAt--
	return b.spend(0)
}

func (b *budget) poll() {
	b.pollAt = b.spent + min(pollEvery, b.allowance)
	if b.err = b.ctx.Err(); b.err == nil && b.spent-b.renewedAt > b.allowance {
		b.err = ErrBudget
	}
}

// maxBytes bounds the memory of one listing.
const maxBytes = 512 << 20

// hold notes that the listing needs so much more memory, which may end it.
func (b *budget) hold(bytes int) {
	if b.held += bytes; b.held > maxBytes || !b.account.Charge(b.held) {
		b.err = ErrBudget
	}
}

// renew grants the whole allowance again.
func (b *budget) renew() { b.renewedAt = b.spent }
