package api

import (
	"cmp"
	"net/http"
	"runtime/pprof"
	"time"
)

// isProbe reports whether a path is one that supervisors call: by any name, and with no prefix.
func isProbe(path string) bool { return path == "/healthz" || path == "/readyz" }

func health(c *call, _ struct{}) error {
	c.String(http.StatusOK, "ok\n")
	return nil
}

func readiness(c *call, _ struct{}) error {
	switch s := c.server; {
	case s.stopping.Err() != nil:
		return unavailable("the server is stopping")
	case s.loaded.Err() == nil:
		return unavailable("the first load is not searchable yet")
	}
	if err := c.awaitDatabase(); err != nil {
		return err
	}
	if err := c.db.Ready(); err != nil {
		// The cause may name a file or a database server, and anyone may probe.
		if !c.owner && cmp.Or(c.refuseForeigners(route{access: read}), c.authorize(read)) != nil {
			return unavailable("the database has a problem, which is told to those who may read it")
		}
		return unavailable("%v", err)
	}
	c.String(http.StatusOK, "ready\n")
	return nil
}

type profileRequest struct {
	Profile        string
	Seconds, Debug int
}

// profile stands in for net/http/pprof, which would register itself with the default mux of every
// program that imports this package, and would show the command line with any password in it.
func profile(c *call, r profileRequest) error {
	if named := pprof.Lookup(r.Profile); named != nil {
		return named.WriteTo(c.Writer, r.Debug)
	}
	if r.Profile != "profile" {
		return problemf(http.StatusNotFound, "there is no profile %.100q; try profile, heap or goroutine", r.Profile)
	}
	if err := pprof.StartCPUProfile(c.Writer); err != nil {
		return problemf(http.StatusConflict, "%v", err)
	}
	defer pprof.StopCPUProfile()
	select {
	case <-time.After(time.Duration(cmp.Or(r.Seconds, 30)) * time.Second):
	case <-c.ctx.Done():
	}
	return nil
}
