package api

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/keytrail/keytrail"
	_ "github.com/keytrail/keytrail/api/internal/ginmode" // must run before Gin starts
)

const (
	headerTime  = 10 * time.Second // for a client to send its request line and headers
	headerBytes = 1 << 20
	idleTime    = 2 * time.Minute
	// Once the server is told to stop, reads and writes have so long to finish.
	readGrace  = 2 * time.Second
	writeGrace = 60 * time.Second
)

// A Server answers HTTP requests from a database. It can listen before that is open, so that probes
// are answered however long the opening takes: call [Server.Attach], and then [Server.SetReady].
type Server struct {
	opts     Options
	routes   []route
	public   *gin.Engine
	lanes    map[lane]*queue
	metrics  *metrics
	receipts receipts

	db        *keytrail.DB
	attached  chan struct{}   // closed once db is set
	loaded    context.Context // ends with the first load
	setLoaded func()

	stopping, graceOver context.Context
	stop                func()
}

// New returns a server that has no database yet.
func New(opts Options) (*Server, error) {
	opts, err := opts.settled()
	if err != nil {
		return nil, err
	}
	s := &Server{opts: opts, lanes: newLanes(opts.Limits), attached: make(chan struct{})}
	s.loaded, s.setLoaded = context.WithCancel(context.Background())
	var stop, endGrace context.CancelFunc
	s.stopping, stop = context.WithCancel(context.Background())
	s.graceOver, endGrace = context.WithCancel(context.Background())
	s.stop = func() {
		stop()
		time.AfterFunc(readGrace, endGrace)
	}
	s.metrics = newMetrics(s)
	s.routes = s.table()
	s.public = s.router(false)
	return s, nil
}

// Attach gives the server its database, once. The caller closes that after the last request.
func (s *Server) Attach(db *keytrail.DB) {
	s.db = db
	close(s.attached)
}

// SetReady tells /readyz that the first load is searchable.
func (s *Server) SetReady() { s.setLoaded() }

// ServeHTTP answers a request from the network, under the keys and limits of the options.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	paced, r := pace(w, r, s.opts.Limits)
	defer paced.arm() // for what net/http writes after the handler has returned
	switch prefix, path := s.opts.Prefix, r.URL.Path; {
	case prefix == "" || isProbe(path):
		s.public.ServeHTTP(paced, r)
	case path == prefix: // the page's addresses are relative, so it needs the slash
		http.Redirect(paced, r, prefix+"/"+strings.TrimPrefix(r.URL.RequestURI(), prefix), http.StatusPermanentRedirect)
	case strings.HasPrefix(path, prefix+"/"):
		http.StripPrefix(prefix, s.public).ServeHTTP(paced, r)
	default:
		problemf(http.StatusNotFound, "this server answers under %s/", prefix).write(paced)
	}
}

// Owner returns the handler for the database's owner. It asks for no key, and adds the routes that
// name files of this machine, so it must never be reachable from the network.
func (s *Server) Owner() http.Handler { return s.router(true) }

// Serve answers the connections of a listener until ctx ends. It then takes no more, and returns when
// the writes in hand have finished. Reads get a moment to do so.
func (s *Server) Serve(ctx context.Context, l net.Listener) error {
	server := &http.Server{
		Handler: s, ReadHeaderTimeout: min(headerTime, s.opts.Limits.Stall), MaxHeaderBytes: headerBytes, IdleTimeout: idleTime,
		ErrorLog: slog.NewLogLogger(s.opts.Logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(l) }()
	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	s.stop()
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		err = errors.Join(err, errors.New("some requests were still running after a minute, and were broken off"), server.Close())
	}
	return err
}

// router makes the public router, or the owner's, from the table.
func (s *Server) router(owner bool) *gin.Engine {
	gin.SetMode(gin.ReleaseMode) // or Gin writes to standard output
	engine := gin.New()
	engine.HandleMethodNotAllowed = true
	engine.RedirectTrailingSlash = false // a redirect would lose the prefix
	for _, r := range s.routes {
		if r.access == ownerOnly && !owner {
			continue
		}
		engine.Handle(r.method, r.pattern(), s.handler(r, owner))
		if r.method == http.MethodGet {
			engine.HEAD(r.pattern(), s.handler(r, owner))
		}
	}
	engine.NoRoute(s.handler(route{method: "other", path: "other", access: open, endpoint: endpoint{handle: noRoute}}, owner))
	engine.NoMethod(s.handler(route{method: "other", path: "other", access: open, endpoint: endpoint{handle: noMethod}}, owner))
	return engine
}

func noRoute(c *call) error {
	return problemf(http.StatusNotFound, "there is no route %.200s; %s/docs lists them", c.Request.URL.Path, c.server.opts.Prefix)
}

func noMethod(c *call) error {
	allowed := c.Writer.Header().Get("Allow")
	if c.Request.Method == http.MethodOptions {
		c.preflight(allowed)
		return nil
	}
	return problemf(http.StatusMethodNotAllowed, "%.200s takes %s", c.Request.URL.Path, allowed)
}
