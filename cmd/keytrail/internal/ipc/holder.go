package ipc

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
)

// A Holder answers commands for the process that has the database open.
type Holder struct {
	dir    string
	server *http.Server

	mu        sync.Mutex
	socket    net.Listener
	leaving   bool
	accepting sync.WaitGroup
	guests    sync.WaitGroup // open connections
	working   sync.RWMutex   // read-locked by each handler, which may outlive its connection
}

// NewHolder returns a holder for the database in dir, whose lock the caller must keep until it has left.
func NewHolder(dir string, handler http.Handler) *Holder {
	h := &Holder{dir: dir}
	h.server = &http.Server{
		Protocols: protocols(), ErrorLog: log.New(io.Discard, "", 0),
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			h.working.RLock()
			defer h.working.RUnlock()
			handler.ServeHTTP(w, r)
		}),
		ConnState: func(_ net.Conn, state http.ConnState) {
			switch state {
			case http.StateNew:
				h.guests.Add(1)
			case http.StateClosed:
				h.guests.Done()
			}
		},
	}
	return h
}

// Connect returns a connection through memory, which works where the file system has no sockets.
func (h *Holder) Connect(ctx context.Context) (*Conn, error) {
	near, far := net.Pipe()
	_ = h.server.Serve(&once{conn: far}) // returns as soon as it has taken the connection
	return greet(ctx, near)
}

// Listen lets other processes in.
func (h *Holder) Listen() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.leaving || h.dir == "" {
		return nil
	}
	socket, err := listen(h.dir)
	if err != nil {
		return err
	}
	h.socket = socket
	h.accepting.Go(func() { _ = h.server.Serve(socket) }) // until Leave closes the socket
	return nil
}

// Leave takes no more connections, and waits until the commands that have one are done. If ctx ends
// first, they fail.
func (h *Holder) Leave(ctx context.Context) (err error) {
	h.mu.Lock()
	h.leaving = true
	h.mu.Unlock()
	if h.socket != nil {
		err = errors.Join(h.socket.Close(), os.RemoveAll(filepath.Dir(socketPath(h.dir)))) // Windows removes nothing that is open
	}
	h.accepting.Wait()
	defer context.AfterFunc(ctx, func() { _ = h.server.Close() })()
	h.guests.Wait()
	h.working.Lock()
	defer h.working.Unlock()
	return err
}

// once is a listener with one connection.
type once struct{ conn net.Conn }

func (o *once) Accept() (net.Conn, error) {
	conn := o.conn
	if o.conn = nil; conn == nil {
		return nil, net.ErrClosed
	}
	return conn, nil
}

func (*once) Close() error   { return nil }
func (*once) Addr() net.Addr { return &net.UnixAddr{Net: "memory"} }
