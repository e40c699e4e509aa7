package api

import (
	"errors"
	"io"
	"net/http"
	"os"
	"time"
)

// A client that is slower than this, in bytes a second, uses up the time that it may stall.
const (
	minRate    = 16 << 10
	writeChunk = 256 << 10
)

// pace bounds a request's body, and the time that its client can keep the server waiting. One deadline
// for the whole exchange would not do: it would end honest downloads, and event streams.
//
// Errors from setting deadlines are dropped throughout. They come from writers that have no connection.
func pace(w http.ResponseWriter, r *http.Request, l Limits) (*pacedWriter, *http.Request) {
	conn := http.NewResponseController(w)
	if r.Body != nil && r.ContentLength != 0 {
		body := &pacedBody{ReadCloser: http.MaxBytesReader(w, r.Body, l.Body), conn: conn, stall: l.Stall, credit: l.Stall}
		r = r.WithContext(r.Context())
		r.Body = body
	}
	return &pacedWriter{ResponseWriter: w, conn: conn, stall: l.Stall, body: r.Body}, r
}

type pacedBody struct {
	io.ReadCloser
	conn   *http.ResponseController
	stall  time.Duration
	credit time.Duration // waiting spends it, and bytes earn it
	err    error
}

func (b *pacedBody) Read(p []byte) (n int, err error) {
	if b.err != nil {
		return 0, b.err
	}
	started := time.Now()
	_ = b.conn.SetReadDeadline(started.Add(b.credit))
	n, b.err = b.ReadCloser.Read(p)
	b.credit = min(b.stall, b.credit-time.Since(started)+time.Duration(n)*time.Second/minRate)
	if errors.Is(b.err, os.ErrDeadlineExceeded) {
		b.err = problemf(http.StatusRequestTimeout, "the body came too slowly; send at least %d bytes a second", minRate)
	} else {
		_ = b.conn.SetReadDeadline(time.Time{})
	}
	return n, b.err
}

type pacedWriter struct {
	http.ResponseWriter
	conn  *http.ResponseController
	stall time.Duration
	body  io.Reader
}

func (w *pacedWriter) Write(p []byte) (written int, err error) {
	defer w.disarm()
	for more := true; more && err == nil; more = written < len(p) {
		w.arm()
		var n int
		n, err = w.ResponseWriter.Write(p[written:min(written+writeChunk, len(p))])
		written += n
	}
	return written, err
}

func (w *pacedWriter) Flush() {
	defer w.disarm()
	w.arm()
	_ = w.conn.Flush()
}

// arm sets the deadline for a write. Before its first, net/http reads what is left of the body.
func (w *pacedWriter) arm() {
	deadline := time.Now().Add(w.stall)
	_ = w.conn.SetWriteDeadline(deadline)
	if body, ok := w.body.(*pacedBody); ok && body.err == nil {
		_ = w.conn.SetReadDeadline(deadline)
	}
}

// disarm is for HTTP/2, where a deadline strikes even while nothing is being written.
func (w *pacedWriter) disarm() { _ = w.conn.SetWriteDeadline(time.Time{}) }

func (w *pacedWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
