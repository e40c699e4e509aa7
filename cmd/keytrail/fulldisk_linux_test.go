package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// A limit on the size of a file stands in for a full disk. The tables stay below it, and the text index does not.
func TestAServerOutlivesAFullDisk(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{"no limit": nil, "a memory limit": {"--memory-limit", "128MiB"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, p := t.Context(), program(t)
			server := serve(t, p, flags...)
			capFiles := func(bytes uint64) {
				must(t, unix.Prlimit(server.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: bytes, Max: unix.RLIM_INFINITY}, nil))
			}
			insertAndFind := func(text, word string) {
				t.Helper()
				_, err := server.Apply(ctx, blackbox.Change{Insert: fmt.Sprintf("<urn:s> <urn:p> %q .", text)})
				must(t, err)
				for _, word := range []string{word, "w14999"} {
					if found, err := blackbox.Decode[blackbox.Results](server.Search(ctx, word)); err != nil || len(found.Answers) != 1 {
						t.Fatalf("%q finds %+v, %v", word, found, err)
					}
				}
			}
			// says reports whether all three probes tell of that many problems, whose cause is the disk.
			says := func(problems int) bool {
				stats, err := blackbox.Decode[struct{ Problems []string }](server.Get(ctx, "/api/v1/stats", nil))
				must(t, err)
				metrics, err := server.Get(ctx, "/metrics", nil)
				must(t, err)
				_, unready := server.Get(ctx, "/readyz", nil)
				return strings.Contains(string(metrics), fmt.Sprintln("\nkeytrail_problems", problems)) &&
					len(stats.Problems) == problems && (unready != nil) == (problems > 0) &&
					strings.Count(fmt.Sprint(stats.Problems, unready), "file too large") == 2*problems
			}
			await := func(what string, done func() bool) {
				t.Helper()
				for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(50 * time.Millisecond) {
					if time.Now().After(deadline) {
						t.Fatalf("waited in vain until %s:\n%s", what, &server.Stderr)
					}
				}
			}

			capFiles(400 << 10)
			var words strings.Builder
			for i := range 15_000 {
				fmt.Fprintf(&words, "w%d ", i)
			}
			insertAndFind(words.String(), "w7")
			await("the failure shows", func() bool { return says(1) })
			insertAndFind("lamp", "lamp")
			capFiles(unix.RLIM_INFINITY)
			await("the failure ends", func() bool { return says(0) })

			derived := filepath.Join(p.DB, "derived")
			must(t, os.RemoveAll(derived))
			insertAndFind("moth", "moth")
			await("the derived files are back", func() bool {
				graphs, _ := filepath.Glob(filepath.Join(derived, "*", "graph-*"))
				return len(graphs) == 1
			})
			insertAndFind("wool", "wool")
			if _, err := p.Run(ctx, "check"); err != nil || !says(0) {
				t.Errorf("check gives %v:\n%s", err, &server.Stderr)
			}
		})
	}
}
