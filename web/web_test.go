package web_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/web"
)

func fetch(method, path string, header ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	web.Handler().ServeHTTP(w, r)
	return w
}

func TestHandlerServesThePageAndNothingElse(t *testing.T) {
	for _, c := range []struct {
		method, path string
		status       int
		mediaType    string
	}{
		{"GET", "/?q=words", 200, "text/html"},
		{"HEAD", "/", 200, "text/html"},
		{"GET", "/assets/main.js", 200, "text/javascript"},
		{"GET", "/assets/styles/base.css", 200, "text/css"},
		{"GET", "/assets/icon.svg", 200, "image/svg+xml"},
		{"GET", "/assets/third_party/inter-latin.woff2", 200, "font/woff2"},
		{"GET", "/assets/third_party/LICENSES.txt", 200, "text/plain"},
		{"GET", "/assets/", 404, "text/plain"},
		{"GET", "/assets/../web.go", 404, "text/plain"},
		{"GET", "/package.json", 404, "text/plain"},
		{"POST", "/", 405, "text/plain"},
	} {
		w := fetch(c.method, c.path)
		if got := w.Header().Get("Content-Type"); w.Code != c.status || !strings.HasPrefix(got, c.mediaType) {
			t.Errorf("%s %s: got %d %s, want %d %s", c.method, c.path, w.Code, got, c.status, c.mediaType)
		}
		policy := w.Header().Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") ||
			w.Header().Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s %s: the headers are lax: %v", c.method, c.path, w.Header())
		}
	}
}

func TestHandlerCompressesAndRevalidates(t *testing.T) {
	const path = "/assets/main.js"
	plain, packed := fetch("GET", path, "Accept-Encoding", "gzip;q=0"), fetch("GET", path, "Accept-Encoding", "br, gzip;q=0.5")
	z, err := gzip.NewReader(packed.Body)
	if err != nil {
		t.Fatal(err)
	}
	if text, err := io.ReadAll(z); err != nil || string(text) != plain.Body.String() {
		t.Errorf("the compressed file differs from the plain one (%v)", err)
	}
	if w := fetch("GET", path, "If-None-Match", plain.Header().Get("ETag")); w.Code != http.StatusNotModified {
		t.Errorf("with its own tag: %d", w.Code)
	}
	if w := fetch("GET", path, "If-None-Match", packed.Header().Get("ETag")); w.Code != http.StatusOK {
		t.Errorf("with the tag of the other encoding: %d", w.Code)
	}
}
