package api

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// access is the protection of a route. It has no zero value, so that none is open by oversight.
type access string

const (
	open      access = "open" // holds nothing of the graph
	read      access = "read"
	write     access = "write"
	ownerOnly access = "owner" // not on the public router at all
)

// authorize returns nil if the caller may do what needs that access.
func (c *call) authorize(need access) error {
	o := &c.server.opts
	key := bearer(c.Request)
	c.writes = need == write
	switch {
	case need == write && o.ReadOnly:
		return problemf(http.StatusForbidden, "the server is read-only; start it without --read-only to write")
	case c.owner, sameKey(key, o.WriteKey):
		return nil
	case need == read && (o.ReadKey == "" || sameKey(key, o.ReadKey)):
		return nil
	case need == read:
		return keyNeeded(key, "read")
	case o.WriteKey != "" && sameKey(key, o.ReadKey):
		return problemf(http.StatusForbidden, "this is the read key; writing needs the write key")
	case o.WriteKey != "":
		return keyNeeded(key, "write")
	case o.ReadKey != "" && !sameKey(key, o.ReadKey):
		return keyNeeded(key, "write")
	case need == write && o.private():
		return nil
	}
	return problemf(http.StatusForbidden, "writes are off, since others can reach this server; set $KEYTRAIL_WRITE_KEY to allow them")
}

func keyNeeded(given, kind string) error {
	if given == "" {
		return problemf(http.StatusUnauthorized, "this needs the %s key; send it as Authorization: Bearer KEY", kind)
	}
	return problemf(http.StatusUnauthorized, "the key is wrong; send the %s key as Authorization: Bearer KEY", kind)
}

func bearer(r *http.Request) string {
	scheme, key, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(key)
}

// sameKey compares digests, so that the time it takes tells not even the key's length.
func sameKey(given, key string) bool {
	if key == "" {
		return false
	}
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(key))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

// refuseForeigners keeps a foreign web page from using a visitor's browser to reach the server, and
// lets the listed origins in.
func (c *call) refuseForeigners(to route) error {
	r, o := c.Request, &c.server.opts
	if host := hostName(r.Host); !o.knowsHost(host) {
		return problemf(http.StatusForbidden, "this server does not go by the name %.200q; add it with --allow-host", host)
	}
	if len(o.Origins) > 0 {
		c.Writer.Header().Add("Vary", "Origin")
	}
	origin, site := strings.ToLower(r.Header.Get("Origin")), r.Header.Get("Sec-Fetch-Site")
	foreignSite := site == "cross-site" || site == "same-site"
	switch {
	case origin != "" && (slices.Contains(o.Origins, origin) || slices.Contains(o.Origins, "*")):
		c.Header("Access-Control-Allow-Origin", r.Header.Get("Origin"))
		c.Header("Access-Control-Expose-Headers", "ETag, "+warningHeader+", Retry-After, WWW-Authenticate")
		return nil
	case origin == "" && (!foreignSite || to.access == open || isLink(r) || to.path == previewPath && o.mayFrame(r)):
		return nil
	case origin != "" && !foreignSite && (site == "same-origin" || isOriginOf(origin, r.Host)):
		return nil // behind a proxy that rewrites Host, only the browser knows that the origin is ours
	}
	return problemf(http.StatusForbidden, "pages of other sites may not call this server; list theirs with --allow-origin")
}

// isLink reports whether the user has followed a link, whose target the linking page cannot read.
func isLink(r *http.Request) bool {
	return r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Mode") == "navigate" && r.Header.Get("Sec-Fetch-Dest") == "document"
}

// mayFrame reports whether a page of a listed origin wants the reply in a frame. Such a request has no
// Origin header, only a referrer.
func (o *Options) mayFrame(r *http.Request) bool {
	page, err := url.Parse(strings.ToLower(r.Referer()))
	return err == nil && r.Header.Get("Sec-Fetch-Dest") == "iframe" &&
		(slices.Contains(o.Origins, page.Scheme+"://"+page.Host) || slices.Contains(o.Origins, "*"))
}

func isOriginOf(origin, host string) bool {
	_, theirs, ok := strings.Cut(origin, "://")
	return ok && strings.EqualFold(theirs, host)
}

// knowsHost defeats DNS rebinding, in which a foreign site points its own name at this server. An IP
// address cannot be rebound. A team's server may go by any name if a key guards it anyway.
func (o *Options) knowsHost(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil || host == "" || host == "localhost" || strings.HasSuffix(host, ".localhost") ||
		slices.Contains(o.Hosts, host) || o.Exposed && o.ReadKey != "" && len(o.Hosts) == 0
}

// hostName returns the name or address in a Host header.
func hostName(host string) string {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return strings.ToLower(strings.Trim(host, "[]."))
}

// preflight answers OPTIONS. A browser heeds the answer only if refuseForeigners has named its origin.
func (c *call) preflight(methods string) {
	if c.Writer.Header().Get("Access-Control-Allow-Origin") != "" {
		c.Header("Access-Control-Allow-Methods", methods)
		c.Header("Access-Control-Allow-Headers", "Authorization, Content-Type, Accept, If-Match, If-None-Match, Last-Event-ID, "+
			"Mcp-Protocol-Version, Mcp-Method, Mcp-Name, "+idempotencyHeader+", "+generationHeader)
		c.Header("Access-Control-Max-Age", "600")
	}
	c.Status(http.StatusNoContent)
}
