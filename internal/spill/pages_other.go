//go:build !linux || !cgo

package spill

import (
	"context"
	"os"
)

// Here only the heap is bounded, and the system alone decides which pages of mapped files stay.
type pages struct{}

func newPages() *pages { return nil }

func (*pages) track([]byte) func() { return func() {} }

func (*pages) watch(ctx context.Context, _, _ int64) { <-ctx.Done() }

func (*pages) prepare(*os.File, []byte) {}
