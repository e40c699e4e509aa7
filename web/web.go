// Package web is keytrail's page: plain ES modules and style sheets, embedded as they are written.
//
// The page is one document whose views live in the query string, and every address in it is relative. So it works
// under any path prefix, and a server has only two things to route here: "/" and everything below "/assets/".
// It holds no data of the graph and loads nothing from another host.
package web

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"
)

//go:embed index.html assets
var embedded embed.FS

// policy lets the page run its own files and talk to its own server, and nothing else. With Trusted Types on and no
// policy allowed, the browser refuses to parse any string as markup, so the graph's text cannot become any.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
	"connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// Handler serves the page at "/" and its files below "/assets/". None of them needs a key: the page asks its visitor
// for one when the API does.
func Handler() http.Handler {
	files := site{}
	// Neither walking nor reading an embedded tree can fail.
	_ = fs.WalkDir(embedded, ".", func(name string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			files[address(name)] = sync.OnceValue(func() file { return prepare(name) })
		}
		return nil
	})
	return files
}

func address(name string) string {
	if name == "index.html" {
		return "/"
	}
	return "/" + name
}

// A site holds files by address. Each is hashed and compressed when it is first asked for.
type site map[string]func() file

type file struct {
	mediaType      string
	hash           string
	plain, gzipped []byte
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")

	load, ok := s[r.URL.Path]
	if !ok {
		http.NotFound(w, r)
		return
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "the page can only be read", http.StatusMethodNotAllowed)
		return
	}

	f := load()
	body, tag := f.plain, f.hash
	if acceptsGzip(r) {
		body, tag = f.gzipped, f.hash+"-gzip"
		header.Set("Content-Encoding", "gzip")
	}
	// Names carry no version, so a browser asks again each time and never mixes the modules of two releases.
	header.Set("Cache-Control", "no-cache")
	header.Set("ETag", `"`+tag+`"`)
	header.Add("Vary", "Accept-Encoding")
	header.Set("Content-Type", f.mediaType)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}

func prepare(name string) file {
	plain, _ := embedded.ReadFile(name)
	var gzipped bytes.Buffer // which takes every write
	z := gzip.NewWriter(&gzipped)
	_, _ = z.Write(plain)
	_ = z.Close()
	sum := sha256.Sum256(plain)
	return file{mediaType(name), fmt.Sprintf("%x", sum[:12]), plain, gzipped.Bytes()}
}

// mediaType does not ask package mime, whose answers come from the host's settings.
func mediaType(name string) string {
	switch path.Ext(name) {
	case ".html":
		return "text/html; charset=utf-8"
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".css":
		return "text/css; charset=utf-8"
	case ".woff2":
		return "font/woff2"
	case ".svg":
		return "image/svg+xml"
	default:
		return "text/plain; charset=utf-8"
	}
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(r.Header.Get("Accept-Encoding"), ",") {
		name, weight, weighted := strings.Cut(strings.TrimSpace(coding), ";")
		if name == "gzip" {
			return !weighted || strings.ContainsAny(weight, "123456789")
		}
	}
	return false
}
