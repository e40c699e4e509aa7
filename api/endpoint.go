package api

import (
	"context"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/keytrail/keytrail"
)

// A route is one row of the table.
type route struct {
	method  string
	path    string // with {name} for a segment, and {name...} for all the rest
	access  access
	lane    lane
	summary string
	endpoint
}

// pattern returns the path as Gin spells it.
func (r route) pattern() string {
	before, name, ok := strings.Cut(r.path, "{")
	switch {
	case !ok:
		return r.path
	case strings.HasSuffix(name, "...}"):
		return before + "*" + strings.TrimSuffix(name, "...}")
	}
	return before + ":" + strings.Replace(name, "}", "", 1)
}

// An endpoint is a handler with what it takes and gives. The constructors below take these from the
// handler's own type, which is why the description cannot drift.
type endpoint struct {
	handle             func(*call) error
	params             []parameter
	body, reply        reflect.Type // where they are JSON
	consumes, produces []string     // where they are not
	statuses           []int        // of success, if that is not just 200
}

// A database has the library's methods, and more that take their arguments as one request.
type database struct{ *keytrail.DB }

// A method is one of those, as in database.Search.
type method[In, Out any] = func(database, context.Context, In) (Out, error)

// plain makes the endpoint of a method that takes nothing.
func plain[Out any](do func(database, context.Context) (Out, error)) endpoint {
	return endpoint{reply: reflect.TypeFor[Out](), handle: func(c *call) error { return c.answer(do(c.db, c.ctx)) }}
}

// fromURL makes the endpoint of a method whose request is spelled in the URL.
func fromURL[In, Out any](do method[In, Out]) endpoint {
	e := custom(func(c *call, in In) error { return c.answer(do(c.db, c.ctx, in)) })
	e.reply = reflect.TypeFor[Out]()
	return e
}

// fromBody makes the endpoint of a method whose request is the JSON body.
func fromBody[In, Out any](do method[In, Out]) endpoint {
	return endpoint{body: reflect.TypeFor[In](), reply: reflect.TypeFor[Out](), handle: func(c *call) error {
		var in In
		if err := c.decodeBody(&in); err != nil {
			return err
		}
		return c.answer(do(c.db, c.ctx, in))
	}}
}

func (c *call) answer(reply any, err error) error {
	if err != nil {
		return err
	}
	return c.json(http.StatusOK, reply)
}

// custom makes the endpoint of a handler that writes its own reply, in one of the media types given.
func custom[In any](handle func(*call, In) error, produces ...string) endpoint {
	params := parametersOf(reflect.TypeFor[In]())
	return endpoint{params: params, produces: produces, handle: func(c *call) error {
		var in In
		if err := c.bind(params, &in); err != nil {
			return err
		}
		return handle(c, in)
	}}
}

// foreign makes the endpoint of another package's handler.
func foreign(h http.Handler, produces ...string) endpoint {
	return endpoint{produces: produces, handle: func(c *call) error {
		h.ServeHTTP(c.Writer, c.Request)
		return nil
	}}
}

// timed gives the endpoint the time limit of a query.
func (e endpoint) timed() endpoint {
	inner := e.handle
	outer := custom(func(c *call, asked timing) error {
		c.limitTime(asked)
		return inner(c)
	})
	e.handle, e.params = outer.handle, slices.Concat(e.params, outer.params)
	return e
}

func (e endpoint) consuming(mediaTypes ...string) endpoint {
	e.consumes = mediaTypes
	return e
}

func (e endpoint) succeeding(statuses ...int) endpoint {
	e.statuses = statuses
	return e
}
