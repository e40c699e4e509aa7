package api

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/keytrail/keytrail"
)

// attachPatience is how long a request waits for a database that is still opening.
const attachPatience = 5 * time.Second

// A call is one request on its way through a route.
type call struct {
	*gin.Context
	server *Server
	owner  bool
	writes bool            // it has asked for write access
	db     database        // unset on open routes
	ctx    context.Context // ends when the client hangs up, or its time is over
	body   []byte          // once it is read
	reply  any             // once it is given, if it is JSON
	after  []func()        // undo what the call has taken
}

// handler wraps a route in what all share: protection, limits, errors, logs and metrics.
func (s *Server) handler(r route, owner bool) gin.HandlerFunc {
	return func(g *gin.Context) {
		started := time.Now()
		c := &call{Context: g, server: s, owner: owner, ctx: g.Request.Context()}
		c.Header("X-Content-Type-Options", "nosniff")
		c.Header("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		c.Header("Cache-Control", "no-store")

		failure := c.guarded(r.path, func() error { return c.serve(r) })
		halfway := failure != nil && c.Writer.Written()
		if failure != nil && !halfway {
			failure.write(c.Writer)
		}
		c.record(r, failure, time.Since(started))
		if halfway {
			c.breakOff(failure)
		}
	}
}

// guarded does a call's work, gives its error or panic a status, and undoes what it has taken.
func (c *call) guarded(path string, work func() error) (failure *Problem) {
	defer func() {
		if cause := recover(); cause != nil {
			c.server.opts.Logger.Error("panic", "route", path, "cause", cause, "stack", string(debug.Stack()))
			failure = problemf(http.StatusInternalServerError, "keytrail has a bug; the server's log shows where")
			if c.owner { // who may have no server, and so no log
				failure.Detail = fmt.Sprintf("keytrail has a bug: %v\n%s", cause, debug.Stack())
			}
		}
		for _, undo := range c.after {
			undo()
		}
	}()
	if err := work(); err != nil {
		return c.problemOf(err)
	}
	return nil
}

func (c *call) serve(r route) error {
	if !c.owner && !isProbe(r.path) {
		if err := c.refuseForeigners(r); err != nil {
			return err
		}
	}
	if r.access == open {
		return r.handle(c)
	}
	if err := c.authorize(r.access); err != nil {
		return err
	}
	if limit := c.server.opts.Limits.Body; !c.owner && c.Request.ContentLength > limit {
		return &http.MaxBytesError{Limit: limit}
	}
	if err := c.awaitDatabase(); err != nil {
		return err
	}
	if err := c.awaitGeneration(); err != nil {
		return err
	}
	if r.body != nil {
		if err := c.readBody(); err != nil {
			return err
		}
	}
	return c.once(func() error {
		if err := c.enter(r.lane); err != nil {
			return err
		}
		return r.handle(c)
	})
}

func (c *call) awaitDatabase() error {
	select {
	case <-c.server.attached:
	case <-time.After(attachPatience):
		return unavailable("the database is still opening")
	case <-c.ctx.Done():
		return c.ctx.Err()
	}
	c.db = database{c.server.db}
	return nil
}

// json sends the whole reply.
func (c *call) json(status int, reply any) error {
	c.reply = reply
	return c.stream("application/json", func(w io.Writer) error {
		c.Status(status)
		return encode(w, reply)
	})
}

// encode writes all of a value or nothing. It leaves <IRIs> legible: no reply is ever taken for HTML.
func encode(w io.Writer, value any) error {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e.Encode(value)
}

// record logs and counts a finished call. What users search for, and their keys, stay out of it.
func (c *call) record(r route, failure *Problem, took time.Duration) {
	status, level := c.Writer.Status(), slog.LevelDebug
	if failure != nil {
		status = failure.Status
	}
	switch {
	case status == http.StatusInternalServerError:
		level = slog.LevelError
	case status == http.StatusUnauthorized, status == http.StatusForbidden, status == http.StatusServiceUnavailable && !isProbe(r.path):
		level = slog.LevelWarn
	case c.writes:
		level = slog.LevelInfo
	}
	c.server.metrics.observe(r, status, took)
	if log := c.server.opts.Logger; log.Enabled(c.ctx, level) {
		attrs := []any{"method", r.method, "route", r.path, "status", status, "took", took, "client", c.Request.RemoteAddr}
		if failure != nil && level >= slog.LevelWarn {
			attrs = append(attrs, "error", failure.Detail)
		}
		log.Log(c.ctx, level, "request", attrs...)
	}
}

// problemOf gives an error its status.
func (c *call) problemOf(err error) *Problem {
	if body, ok := c.Request.Body.(*pacedBody); ok && errors.Is(err, context.Canceled) && errors.As(body.err, new(*Problem)) {
		err = body.err // a read that timed out has also ended the context
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return problemf(http.StatusRequestEntityTooLarge,
			"the body is over the limit of %d bytes; send it in parts, or raise --max-body", tooLarge.Limit)
	}
	if p, ok := errors.AsType[*Problem](err); ok {
		return p
	}
	if errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		if p, ok := errors.AsType[*Problem](context.Cause(c.ctx)); ok {
			return p
		}
	}
	p := problemf(statusOf(err), "%v", err)
	p.retry = errors.Is(err, keytrail.ErrUnavailable)
	if syntax, ok := errors.AsType[*keytrail.SyntaxError](err); ok {
		p.Line, p.Column = syntax.Line, syntax.Column
	}
	return p
}
