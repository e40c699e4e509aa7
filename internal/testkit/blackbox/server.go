package blackbox

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"time"
)

// announced finds the address that a server says it listens on.
var announced = regexp.MustCompile(`127\.0\.0\.1:[1-9][0-9]*\b`)

// A Server is a running "keytrail serve" and a client for it.
type Server struct {
	*Process
	URL    string
	client *http.Client
}

// Serve starts a server on a loopback port that the system picks, and waits until it is ready.
func (p Program) Serve(ctx context.Context, args ...string) (*Server, error) {
	proc, err := p.Start(ctx, append([]string{"serve", "--addr", "127.0.0.1:0"}, args...)...)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: 64, DisableCompression: true}
	s := &Server{Process: proc, client: &http.Client{Transport: transport}}
	for !s.ready(ctx) {
		select {
		case <-proc.Done():
			return nil, errors.Join(errors.New("the server ended before it was ready"), proc.Wait())
		case <-time.After(2 * time.Millisecond):
		}
	}
	return s, nil
}

func (s *Server) ready(ctx context.Context) bool {
	if s.URL == "" {
		addr := announced.FindString(s.Stderr.String() + s.Stdout.String())
		if addr == "" {
			return false
		}
		s.URL = "http://" + addr
	}
	_, err := s.Get(ctx, "/readyz", nil)
	return err == nil
}

// Stop hangs up, and then stops the server.
func (s *Server) Stop() error {
	s.client.CloseIdleConnections()
	return s.Process.Stop()
}

// A StatusError is a reply that is no success.
type StatusError struct {
	Request string
	Status  int
	Body    string
}

func (e *StatusError) Error() string {
	return fmt.Sprintf("%s: HTTP %d: %s", e.Request, e.Status, e.Body)
}

// Get returns the whole body of a successful reply.
func (s *Server) Get(ctx context.Context, path string, query url.Values) ([]byte, error) {
	if len(query) > 0 {
		path += "?" + query.Encode()
	}
	return s.do(ctx, http.MethodGet, path, "", nil)
}

// Post is like Get, with a body to send.
func (s *Server) Post(ctx context.Context, path, contentType string, body []byte) ([]byte, error) {
	return s.do(ctx, http.MethodPost, path, contentType, body)
}

// Delete removes what a path names.
func (s *Server) Delete(ctx context.Context, path string) error {
	_, err := s.do(ctx, http.MethodDelete, path, "", nil)
	return err
}

func (s *Server) do(ctx context.Context, method, path, contentType string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, s.URL+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	reply, err := s.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	if err == nil && reply.StatusCode/100 != 2 {
		err = &StatusError{method + " " + path, reply.StatusCode, string(text)}
	}
	return text, err
}

// Decode reads the JSON of a reply, as in Decode[Stats](server.Get(ctx, "/api/v1/stats", nil)).
func Decode[T any](body []byte, err error) (T, error) {
	var reply T
	if err == nil {
		err = json.Unmarshal(body, &reply)
	}
	return reply, err
}
