package ipc

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func hold(t *testing.T, dir string) *Holder {
	h := NewHolder(dir, http.NotFoundHandler())
	must(t, h.Listen())
	return h
}

func ping(conn *Conn) error {
	r, _ := http.NewRequest(http.MethodGet, Address+"/", nil)
	reply, err := conn.RoundTrip(r)
	if err != nil {
		return err
	}
	return reply.Body.Close()
}

func TestSocketIsPrivateAndWorksAtAnyDepth(t *testing.T) {
	for _, name := range []string{"db", strings.Repeat("a long näme/", 30)} {
		dir := filepath.Join(t.TempDir(), name)
		must(t, os.MkdirAll(dir, 0o777))
		h := hold(t, dir)
		for _, path := range []string{socketPath(dir), filepath.Dir(socketPath(dir))} {
			if info, err := os.Stat(path); err != nil || info.Mode().Perm()&0o077 != 0 {
				t.Errorf("%s: %v, %v", path, info, err)
			}
		}
		conn, err := Dial(t.Context(), dir)
		must(t, err)
		must(t, errors.Join(ping(conn), conn.Close(), h.Leave(t.Context())))
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%v is left", left)
		}
	}
}

func TestDeadSocketIsIgnoredAndReplaced(t *testing.T) {
	dir := t.TempDir()
	dead, err := listen(dir)
	must(t, err)
	must(t, dead.Close())
	if _, err := Dial(t.Context(), dir); !errors.Is(err, ErrNobody) {
		t.Fatal(err)
	}
	h := hold(t, dir)
	conn, err := Dial(t.Context(), dir)
	must(t, err)
	must(t, errors.Join(conn.Close(), h.Leave(t.Context())))
}

func TestHolderStaysForItsGuestsUntilItMustGo(t *testing.T) {
	dir := t.TempDir()
	h := hold(t, dir)
	guest, err := Dial(t.Context(), dir)
	must(t, err)
	defer guest.Close()

	grace, end := context.WithCancel(t.Context())
	left := make(chan error)
	go func() { left <- h.Leave(grace) }()
	for ; ; time.Sleep(time.Millisecond) {
		late, err := Dial(t.Context(), dir)
		if err != nil {
			break
		}
		must(t, errors.Join(ping(late), late.Close()))
	}
	must(t, ping(guest))
	end()
	if must(t, <-left); ping(guest) == nil {
		t.Error("the holder answers after it has left")
	}
}
