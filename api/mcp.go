package api

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"slices"
	"time"

	"github.com/keytrail/keytrail/internal/mcp"
)

// loadPatience is how long a tool waits for the first load, so that a small one goes unnoticed.
const loadPatience = 3 * time.Second

// ownerTool runs a tool for "keytrail mcp", which may be another process.
func ownerTool(c *call, _ struct{}) error {
	var r mcp.Call
	if err := c.readBody(); err != nil {
		return err
	}
	if err := c.decodeBody(&r); err != nil {
		return err
	}
	return c.answer(c.callTool(r))
}

// callKey is the key under which a tool's context holds the request that it came by.
type callKey struct{}

// assistants makes the endpoint of /mcp.
func (s *Server) assistants() endpoint {
	transport := mcp.Handler(mcp.NewServer(s.opts.Version, func(ctx context.Context, r mcp.Call) (string, error) {
		return ctx.Value(callKey{}).(*call).callTool(r) // whose context, unlike the SDK's, ends when the client hangs up
	}))
	return custom(func(c *call, _ struct{}) error {
		if err := c.readBody(); err != nil {
			return err
		}
		if bytes.HasPrefix(bytes.TrimSpace(c.body), []byte("[")) {
			return invalid("send one message at a time; the protocol no longer has batches")
		}
		r := c.Request.WithContext(context.WithValue(c.ctx, callKey{}, c))
		r.Body = io.NopCloser(bytes.NewReader(c.body))
		transport.ServeHTTP(c.Writer, r)
		return nil
	}, "application/json").consuming("application/json")
}

// callTool runs a tool under the lanes and limits of the routes. The SDK calls it on a goroutine of its
// own, so it works on a copy of the call and catches its own panics.
func (c *call) callTool(r mcp.Call) (text string, _ error) {
	tools := mcp.Tools()
	at := slices.IndexFunc(tools, func(t mcp.Tool) bool { return t.Name == r.Tool })
	if at < 0 {
		return "", invalid("there is no tool %.100q", r.Tool)
	}
	tool, notice := tools[at], ""
	c = &call{Context: c.Context, server: c.server, owner: c.owner, db: c.db, ctx: c.ctx}
	failure := c.guarded("/mcp", func() (err error) {
		if notice, err = c.loadingNotice(); err != nil {
			return err
		}
		if err := c.enter(map[bool]lane{false: searches, true: heavy}[tool.Heavy]); err != nil {
			return err
		}
		c.limitTime(timing{})
		text, err = tool.Run(c.ctx, mcp.Graph{DB: c.db.DB, Options: c.queryOptions(sparqlRequest{})}, r.Arguments)
		return err
	})
	if failure == nil {
		return notice + text, nil
	}
	if failure.Status == http.StatusBadRequest || failure.Status == http.StatusNotFound {
		return "", problemf(failure.Status, "%s%.2000s\n%s", notice, failure.Detail, tool.Advice)
	}
	return "", failure
}

// loadingNotice gives the first load a moment, and returns what to say if a load is still in hand.
func (c *call) loadingNotice() (string, error) {
	select {
	case <-c.server.loaded.Done():
	case <-time.After(loadPatience):
	case <-c.ctx.Done():
	}
	stats, err := c.db.Stats(c.ctx)
	if err = errors.Join(c.ctx.Err(), err); err != nil || stats.Loading == nil && c.server.loaded.Err() != nil {
		return "", err
	}
	return mcp.Loading(stats.Loading), nil
}
