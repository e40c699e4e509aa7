package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/ipc"
)

// A client sends the requests of one command.
type client struct {
	ctx  context.Context
	conn *ipc.Conn
}

type request struct {
	method, path        string
	query               url.Values
	accept, contentType string
	body                io.Reader
	warn                func(string) // hears the reply's warning, if both are there
	asTyped             bool         // it is only the command line, so if it is invalid that is wrong usage
}

func get(path string, query url.Values) request {
	return request{method: http.MethodGet, path: path, query: query}
}

func post(path string, body any) request {
	text, _ := json.Marshal(body) // our own plain structs
	return request{method: http.MethodPost, path: path, contentType: "application/json", body: bytes.NewReader(text)}
}

// do hands a successful reply to use. Reading its body fails if it was cut short.
func (c *client) do(r request, use func(mediaType string, body io.Reader) error) error {
	req, err := http.NewRequestWithContext(c.ctx, r.method, ipc.Address+r.path+"?"+r.query.Encode(), r.body)
	if err != nil {
		return err
	}
	req.Header.Set("Accept", cmp.Or(r.accept, "*/*"))
	req.Header.Set("Content-Type", r.contentType)
	reply, err := c.conn.RoundTrip(req)
	if err != nil {
		return c.lost(err)
	}
	defer reply.Body.Close()
	body := &checkedBody{c, reply}
	if reply.StatusCode >= http.StatusBadRequest {
		problem := new(api.Problem)
		if err := json.NewDecoder(body).Decode(problem); err != nil {
			return err
		}
		if problem.Status == http.StatusBadRequest && r.asTyped || problem.Status == http.StatusNotAcceptable { // Accept is --format
			return usageError{problem}
		}
		return problem
	}
	if warning := reply.Header.Get("Keytrail-Warning"); warning != "" && r.warn != nil {
		r.warn(warning)
	}
	return use(reply.Header.Get("Content-Type"), body)
}

func (c *client) lost(err error) error {
	return cmp.Or(c.ctx.Err(), fmt.Errorf("the process that holds the database has stopped answering: %w", err))
}

type checkedBody struct {
	client *client
	reply  *http.Response
}

func (b *checkedBody) Read(p []byte) (int, error) {
	n, err := b.reply.Body.Read(p)
	if !errors.Is(err, io.EOF) {
		if err != nil {
			err = b.client.lost(err)
		}
		return n, err
	}
	if quoted := b.reply.Trailer.Get(api.FailureTrailer); quoted != "" {
		reason, _ := strconv.Unquote(quoted)
		return n, fmt.Errorf("the result is cut short: %s", reason)
	}
	return n, io.EOF
}

// fetch returns a JSON reply.
func fetch[Reply any](c *client, r request) (*Reply, error) {
	reply := new(Reply)
	return reply, c.do(r, func(_ string, body io.Reader) error { return json.NewDecoder(body).Decode(reply) })
}

// print writes a reply to standard output as it comes.
func (a *app) print(c *client, r request) error {
	return c.do(r, func(_ string, body io.Reader) error { return a.out.Copy(body) })
}

// show is the whole of most commands: one request, whose reply is printed as it is or drawn.
func show[Reply any](ctx context.Context, a *app, r request, asJSON bool, draw func(*Reply)) error {
	return a.withDatabase(ctx, func(c *client) error {
		if asJSON {
			return a.print(c, r)
		}
		reply, err := fetch[Reply](c, r)
		if err == nil {
			draw(reply)
		}
		return err
	})
}
