package api

import (
	"io"
	"net/url"
	"reflect"

	"github.com/keytrail/keytrail/api/internal/reconcile"
)

// previewPath is the one page that other sites may frame.
const previewPath = "/reconcile/preview"

// A reconciler has the routes of the Reconciliation Service API.
type reconciler struct{ reconcile.Service }

type reconcileRequest struct {
	Queries, Extend *string
	Lang            string
}

func (s *reconciler) byURL() endpoint { return custom(s.answer, "application/json") }

func (s *reconciler) byForm() endpoint {
	params := parametersOf(reflect.TypeFor[reconcileRequest]())
	return custom(func(c *call, r reconcileRequest) error {
		if err := c.readBody(); err != nil {
			return err
		}
		form, err := parseValues(string(c.body))
		if err != nil || bindValues(form, params, &r) != nil || r.Queries == nil && r.Extend == nil {
			return invalid("send a form (%s) whose field queries or extend holds the JSON", formType)
		}
		return s.answer(c, r)
	}, "application/json").consuming(formType)
}

func (s *reconciler) answer(c *call, r reconcileRequest) error {
	if err := c.enter(heavy); err != nil {
		return err
	}
	c.limitTime(timing{})
	switch {
	case r.Queries != nil && r.Extend != nil:
		return invalid("send queries or extend, not both")
	case r.Queries != nil:
		return c.answer(reconcile.Batch(c.ctx, c.db.DB, *r.Queries, r.Lang))
	case r.Extend != nil:
		return c.answer(reconcile.Extend(c.ctx, c.db.DB, *r.Extend, r.Lang))
	}
	return c.answer(s.Manifest(c.ctx, c.db.DB, c.site(), c.server.opts.Version))
}

// site returns the server's URL as the client sees it, with no slash at its end.
func (c *call) site() string {
	self := url.URL{Scheme: "http", Host: c.Request.Host, Path: c.server.opts.Prefix}
	if c.Request.TLS != nil || c.GetHeader("X-Forwarded-Proto") == "https" {
		self.Scheme = "https"
	}
	return self.String()
}

type suggestRequest struct {
	What, Prefix string
	Cursor       int
	Lang         string
}

func (s *reconciler) suggest(c *call, r suggestRequest) error {
	return c.answer(s.Suggest(c.ctx, c.db.DB, r.What, r.Prefix, r.Cursor, r.Lang))
}

type proposeRequest struct {
	Type  string
	Limit int
	Lang  string
}

func proposeProperties(c *call, r proposeRequest) error {
	return c.answer(reconcile.Propose(c.ctx, c.db.DB, r.Type, r.Limit, r.Lang))
}

func preview(c *call, r struct{ ID, Lang string }) error {
	c.Header("Content-Security-Policy", reconcile.PreviewPolicy(c.server.opts.Origins))
	return c.stream("text/html", func(w io.Writer) error { return reconcile.Preview(c.ctx, c.db.DB, w, r.ID, r.Lang) })
}
