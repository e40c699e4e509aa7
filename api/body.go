package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"unicode/utf8"
)

// smallBody is what any number of clients may send at once. More needs a place among the uploads.
const smallBody = 64 << 10

// readBody reads the whole body. That comes before the call enters its lane, where a slow client would
// keep others out. It must be UTF-8, for package json would garble anything else in silence.
func (c *call) readBody() error {
	var body bytes.Buffer
	n, err := body.ReadFrom(io.LimitReader(c.Request.Body, smallBody))
	if n == smallBody && err == nil {
		if err = c.enter(uploads); err == nil {
			body.Grow(int(min(max(c.Request.ContentLength, 0), c.server.opts.Limits.Body)))
			_, err = body.ReadFrom(c.Request.Body)
		}
	}
	switch c.body = body.Bytes(); {
	case errors.As(err, new(*http.MaxBytesError)), errors.As(err, new(*Problem)):
		return err
	case err != nil:
		return invalid("could not read the body: %v", err)
	case !utf8.Valid(c.body):
		return invalid("the body is not UTF-8")
	}
	return nil
}

// decodeBody refuses unknown fields, since a misspelt one would be a change that silently does nothing.
func (c *call) decodeBody(into any) error {
	body := c.body
	var err error
	d := json.NewDecoder(bytes.NewReader(body))
	d.DisallowUnknownFields()
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		err = errors.New("it is no object")
	} else if err = d.Decode(into); err == nil && len(bytes.TrimSpace(body[d.InputOffset():])) > 0 {
		err = errors.New("more follows the object")
	}
	if err == nil {
		return nil
	}
	var names []string
	for _, f := range jsonFields(reflect.TypeOf(into).Elem()) {
		names = append(names, f.name)
	}
	return invalid("the body must be a JSON object with the fields %q: %.300v", names, err)
}
