package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// TestTheManualsProxy runs nginx with the manual's own lines.
func TestTheManualsProxy(t *testing.T) {
	t.Parallel()
	server := serve(t, program(t), "--prefix", "/keytrail", fixture.Repo(t, "testdata", "demo"))
	example := regexp.MustCompile("(?s)```nginx\n(.*?)```").FindStringSubmatch(manual(t)[fixture.Repo(t, "docs", "operating.md")])[1]
	dir, port := t.TempDir(), fixture.FreePort(t)
	must(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), fmt.Appendf(nil, `daemon off; master_process off; pid pid; events {}
		http {
			access_log off; client_body_temp_path body; proxy_temp_path proxy;
			fastcgi_temp_path fastcgi; scgi_temp_path scgi; uwsgi_temp_path uwsgi;
			server { listen 127.0.0.1:%d; %s }
		}`, port, strings.Replace(example, "http://127.0.0.1:7700", server.URL, 1)), 0o600))
	fixture.Daemon(t, exec.Command(fixture.Program(t, "nginx", "/usr/sbin/nginx"), "-p", dir, "-c", "nginx.conf", "-e", "stderr"), port)

	firstLine := func(method, path, body string) string {
		t.Helper()
		r, err := http.NewRequestWithContext(t.Context(), method, fmt.Sprint("http://127.0.0.1:", port, "/keytrail", path), strings.NewReader(body))
		must(t, err)
		r.Header.Set("Content-Type", "application/n-triples")
		reply, err := http.DefaultClient.Do(r)
		must(t, err)
		defer reply.Body.Close()
		line, err := bufio.NewReader(reply.Body).ReadString('\n')
		if reply.StatusCode >= http.StatusMultipleChoices || err != nil && !errors.Is(err, io.EOF) {
			t.Errorf("%s %.40s: %s, %v", method, path, reply.Status, err)
		}
		return line
	}
	firstLine(http.MethodGet, "/", "")
	firstLine(http.MethodGet, "/api/v1/events", "") // which never ends, so it must not be buffered
	firstLine(http.MethodPost, "/store?default", strings.Repeat("# more than nginx takes by default\n", 50_000)+"<a:a> <a:p> <a:b> .")
	long := url.QueryEscape("ASK { <a:a> <a:p> <a:b> } #" + strings.Repeat("x", 500_000))
	if answer := firstLine(http.MethodGet, "/sparql?query="+long, ""); !strings.Contains(answer, "true") {
		t.Errorf("a long query gives %q", answer)
	}
}
