// Package fault names the kinds of error that the stages share and that callers tell apart.
package fault

import (
	"errors"
	"fmt"
)

// The kinds of error. Any other error is not the fault of the request.
var (
	ErrRefused  = errors.New("the request cannot be carried out")
	ErrLimit    = errors.New("a limit was reached")
	ErrBusy     = errors.New("other requests hold the memory")
	ErrNoFolder = errors.New("no such folder or path node")
	ErrTaken    = errors.New("the name is taken")
)

// New returns an error that is of the kind, and whose text is the message alone.
func New(kind error, format string, args ...any) error {
	return &fault{kind, fmt.Sprintf(format, args...)}
}

type fault struct {
	kind    error
	message string
}

func (f *fault) Error() string { return f.message }
func (f *fault) Unwrap() error { return f.kind }
