package api

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/keytrail/keytrail"
)

// A Problem is the body of every failed request, as RFC 9457 has it.
type Problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"` // the cause, and the way out
	// Line and Column, counted from 1, give the place of a syntax error in a query.
	Line   int `json:"line,omitempty"`
	Column int `json:"column,omitempty"`

	retry bool // the same request may well succeed in a moment
}

func (p *Problem) Error() string { return p.Detail }

// statusHungUp is only ever seen in logs and metrics, since its client has gone.
const statusHungUp = 499

func problemf(status int, format string, args ...any) *Problem {
	return &Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) *Problem {
	return problemf(http.StatusBadRequest, format, args...)
}

// unavailable is a refusal for the moment.
func unavailable(format string, args ...any) *Problem {
	p := problemf(http.StatusServiceUnavailable, format+"; try again in a moment", args...)
	p.retry = true
	return p
}

func statusOf(err error) int {
	for _, kind := range []struct {
		err    error
		status int
	}{
		{context.Canceled, statusHungUp},
		{context.DeadlineExceeded, http.StatusServiceUnavailable},
		{keytrail.ErrInvalid, http.StatusBadRequest},
		{keytrail.ErrLimit, http.StatusUnprocessableEntity},
		{keytrail.ErrReadOnly, http.StatusForbidden},
		{keytrail.ErrNotFound, http.StatusNotFound},
		{keytrail.ErrExists, http.StatusConflict},
		{keytrail.ErrClosed, http.StatusServiceUnavailable},
		{keytrail.ErrUnavailable, http.StatusServiceUnavailable},
	} {
		if errors.Is(err, kind.err) {
			return kind.status
		}
	}
	return http.StatusInternalServerError
}

func (p *Problem) write(w http.ResponseWriter) {
	h := w.Header()
	h.Set("Content-Type", "application/problem+json")
	h.Set("X-Content-Type-Options", "nosniff")
	if p.retry {
		h.Set("Retry-After", "1")
	}
	if p.Status == http.StatusUnauthorized {
		h.Set("WWW-Authenticate", `Bearer realm="keytrail"`)
	}
	w.WriteHeader(p.Status)
	_ = encode(w, p) // if the client has gone, there is nobody to tell
}
