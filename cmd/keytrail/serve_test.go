package main

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func save(t *testing.T, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func TestParallelCommandsAllSucceed(t *testing.T) {
	t.Parallel()
	const n = 12
	p := program(t)
	p.DB = filepath.Join(p.DB, strings.Repeat("deep/", 30))
	var commands sync.WaitGroup
	for i := range n {
		file := save(t, "a.nt", fmt.Appendf(nil, "<a:%d> <a:p> \"word%[1]d\" .\n", i))
		commands.Go(func() {
			if _, err := p.Run(t.Context(), "index", file); err != nil {
				t.Error(err)
			}
			if out, err := p.Run(t.Context(), "search", fmt.Sprint("word", i)); err != nil || !strings.Contains(out, fmt.Sprintf("<a:%d>", i)) {
				t.Error(out, err)
			}
		})
	}
	commands.Wait()
	if out, err := p.Run(t.Context(), "export"); err != nil || strings.Count(out, "\n") != n {
		t.Error(out, err)
	}
}

func TestCommandThatIsHeldUpAnswersOthers(t *testing.T) {
	t.Parallel()
	p := program(t)
	_, err := p.Run(t.Context(), "index", fixture.Repo(t, "testdata", "demo"))
	must(t, err)
	const script = `keytrail query --format tsv 'SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 9999' | { read -r head; keytrail check; cat >/dev/null; }`
	shell := exec.CommandContext(t.Context(), "sh", "-c", script)
	shell.Env = append(shell.Environ(), "KEYTRAIL_DB="+p.DB)
	if out, err := shell.CombinedOutput(); err != nil || string(out) != "The index equals a rebuild.\n" {
		t.Errorf("%v: %s", err, out)
	}
}

func TestHolderThatNeverAnswersFailsTheCommand(t *testing.T) {
	t.Parallel()
	p := program(t)
	db, err := keytrail.Open(t.Context(), p.DB, keytrail.Options{WordNet: "off"})
	must(t, err)
	defer db.Close()
	if _, err := p.Run(t.Context(), "stats"); err == nil || !strings.Contains(err.Error(), "another process has held the database") {
		t.Error(err)
	}
}

func TestServerOutlivesABrokenFileAndLogsAsJSON(t *testing.T) {
	t.Parallel()
	p := program(t, "KEYTRAIL_LOG_FORMAT=json", "KEYTRAIL_READ_ONLY=true")
	server := serve(t, p, save(t, "good.nt", []byte(`<a:a> <a:p> "apple" .`)), save(t, "bad.nt", []byte("<a:a> <a:p> .\n")))
	if found, err := server.Finds(t.Context(), "apple", "a:a"); !found {
		t.Error("the good file is not searchable:", err)
	}
	if _, err := p.Run(t.Context(), "query", "CLEAR ALL"); err == nil || !strings.Contains(err.Error(), "read-only") {
		t.Errorf("an update through a read-only server: %v", err)
	}
	if _, err := p.Run(t.Context(), "serve", "--addr", "127.0.0.1:0"); err == nil || !strings.Contains(err.Error(), "another server holds") {
		t.Errorf("a second server: %v", err)
	}
	must(t, server.Stop())
	log := server.Stderr.String()
	for line := range strings.Lines(log) {
		if !json.Valid([]byte(line)) {
			t.Errorf("no JSON: %s", line)
		}
	}
	if !strings.Contains(log, "bad.nt:1:") || server.Stdout.String() != "" {
		t.Errorf("the log is %s and the output %s", log, &server.Stdout)
	}
}

func TestKeysFromFilesOverTLS(t *testing.T) {
	t.Parallel()
	donor := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	must(t, err)
	p := program(t, "KEYTRAIL_WRITE_KEY=w")
	server, err := p.Start(context.WithoutCancel(t.Context()), "serve", "--addr", "127.0.0.1:0",
		"--read-key-file", save(t, "read.key", []byte("r\n")),
		"--tls-cert", save(t, "cert.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw})),
		"--tls-key", save(t, "key.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	must(t, err)
	defer server.Kill()
	ready := regexp.MustCompile(`msg=ready url=(https:\S+)`)
	for !ready.MatchString(server.Stderr.String()) {
		select {
		case <-server.Done():
			t.Fatal(server.Wait())
		case <-time.After(5 * time.Millisecond):
		}
	}
	for key, want := range map[string]int{"": 401, "r": 200, "w": 200} {
		r, _ := http.NewRequest(http.MethodGet, ready.FindStringSubmatch(server.Stderr.String())[1]+"api/v1/stats", nil)
		r.Header.Set("Authorization", "Bearer "+key)
		reply, err := donor.Client().Do(r)
		must(t, err)
		if reply.Body.Close(); reply.StatusCode != want {
			t.Errorf("with the key %q: status %d", key, reply.StatusCode)
		}
	}
	_, err = p.Run(t.Context(), "query", "INSERT DATA { <a:a> <a:p> 1 }") // the owner needs no key
	must(t, err)
}

func TestOnlyLoopbackIsPrivate(t *testing.T) {
	for _, c := range []struct {
		ip, key          string
		public           bool
		exposed, refused bool
	}{
		{ip: "127.0.0.1"}, {ip: "::1"},
		{ip: "", exposed: true, refused: true}, {ip: "0.0.0.0", exposed: true, refused: true}, {ip: "192.0.2.1", exposed: true, refused: true},
		{ip: "::", public: true, exposed: true}, {ip: "::", key: "r", exposed: true},
	} {
		t.Setenv("KEYTRAIL_READ_KEY", c.key)
		flags := addServeFlags(new(cobra.Command))
		flags.public = c.public
		if o, err := flags.protection(&net.TCPAddr{IP: net.ParseIP(c.ip)}); o.Exposed != c.exposed || (err != nil) != c.refused {
			t.Errorf("%+v: exposed %v, %v", c, o.Exposed, err)
		}
	}
}

func TestASecondServerIsRefusedEvenWithoutTheLockFile(t *testing.T) {
	t.Parallel()
	p := program(t)
	serve(t, p)
	must(t, os.Remove(filepath.Join(p.DB, "lock")))
	second, err := p.Start(t.Context(), "serve", "--addr", "127.0.0.1:0")
	must(t, err)
	if err, log := second.Wait(), second.Stderr.String(); err == nil || !strings.Contains(log, "another server holds") || strings.Contains(log, "listening") {
		t.Errorf("a second server: %v: %s", err, log)
	}
	if _, err := keytrail.Open(t.Context(), p.DB, keytrail.Options{}); !errors.Is(err, keytrail.ErrLocked) {
		t.Errorf("the library: %v", err)
	}
}

func TestAnotherProgramsGinModeIsIgnored(t *testing.T) {
	t.Parallel()
	if out, err := program(t, "GIN_MODE=production").Run(t.Context(), "--help"); err != nil || !strings.Contains(out, "Usage") {
		t.Error(out, err)
	}
}
