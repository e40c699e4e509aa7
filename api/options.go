package api

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

// Options configure a Server. The zero value suits one person on a loopback address: no keys, and
// everything allowed.
type Options struct {
	// ReadKey, if set, is needed to read. WriteKey, if set, is needed to write, and also reads.
	ReadKey, WriteKey string
	// ReadOnly refuses every write, the owner's too. Open the database with the same option.
	ReadOnly bool
	// Exposed says that other machines can connect.
	Exposed bool
	// Hosts are the names by which the server is reached, beside localhost and IP addresses.
	Hosts []string
	// Origins are the foreign web sites whose pages may call, as in "https://example.org", or "*" for all.
	Origins []string
	// Prefix is the path under which a proxy passes requests on, as in "/keytrail".
	Prefix string
	// PlainDefaultGraph keeps the named graphs out of the default graph, unless a query asks otherwise.
	PlainDefaultGraph bool
	// Pprof serves profiles under /debug/pprof/.
	Pprof bool
	// Version is that of the program, for the OpenAPI document.
	Version string
	// Logger hears of every request. By default nothing is logged.
	Logger *slog.Logger
	Limits Limits
}

// Limits bound what a client can cost. A zero field means that of [DefaultLimits].
type Limits struct {
	Body        int64         // bytes of a request's body
	QueryTime   time.Duration // of one search or query
	QueryMemory int64         // bytes that one SPARQL request may hold
	Heavy       int           // SPARQL requests, path queries and exports that run at once
	Stall       time.Duration // for which a client may send or read nothing
}

// DefaultLimits returns limits that ordinary use does not meet.
func DefaultLimits() Limits {
	return Limits{
		Body: 64 << 20, QueryTime: 30 * time.Second, QueryMemory: 256 << 20,
		Heavy: max(8, 2*runtime.GOMAXPROCS(0)), Stall: 30 * time.Second,
	}
}

var plainPath = regexp.MustCompile(`^[\w.~/-]*$`)

// settled checks the options, fills in the defaults, and spells names as requests do.
func (o Options) settled() (Options, error) {
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	o.Version = cmp.Or(o.Version, "unknown")

	l, d := o.Limits, DefaultLimits()
	if l.Body < 0 || l.QueryTime < 0 || l.QueryMemory < 0 || l.Heavy < 0 || l.Stall < 0 {
		return o, errors.New("a limit cannot be negative")
	}
	o.Limits = Limits{
		cmp.Or(l.Body, d.Body), cmp.Or(l.QueryTime, d.QueryTime), cmp.Or(l.QueryMemory, d.QueryMemory),
		cmp.Or(l.Heavy, d.Heavy), cmp.Or(l.Stall, d.Stall),
	}

	if !plainPath.MatchString(o.Prefix) {
		return o, fmt.Errorf("the prefix %q is no plain path, such as /keytrail", o.Prefix)
	}
	o.Prefix = strings.TrimSuffix(path.Clean("/"+o.Prefix), "/")

	o.Hosts, o.Origins = slices.Clone(o.Hosts), slices.Clone(o.Origins)
	for i, host := range o.Hosts {
		if o.Hosts[i] = hostName(host); o.Hosts[i] == "" || strings.ContainsAny(host, "/*") {
			return o, fmt.Errorf("the host %q is no plain name, such as search.example.org", host)
		}
	}
	for i, origin := range o.Origins {
		o.Origins[i] = strings.ToLower(strings.TrimSuffix(origin, "/"))
		if origin != "*" && !isOrigin(o.Origins[i]) {
			return o, fmt.Errorf("the origin %q is no scheme and host, such as https://example.org", origin)
		}
	}
	return o, nil
}

func isOrigin(text string) bool {
	u, err := url.Parse(text)
	return err == nil && u.Host != "" && text == u.Scheme+"://"+u.Host && !strings.Contains(text, "*")
}

// private reports whether only this machine's user is meant to reach the server.
func (o Options) private() bool {
	return !o.Exposed && o.ReadKey == "" && len(o.Hosts) == 0 && !slices.Contains(o.Origins, "*")
}
