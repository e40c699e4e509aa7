package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// manual returns the text of each page by its path.
func manual(t *testing.T) map[string]string {
	pages := map[string]string{}
	for _, pattern := range []string{"*.md", "docs/*.md"} {
		paths, err := filepath.Glob(fixture.Repo(t, pattern))
		must(t, err)
		for _, path := range paths {
			text, err := os.ReadFile(path)
			must(t, err)
			pages[path] = string(text)
		}
	}
	return pages
}

// shows reports whether a page's text is the output, where … stands for any part left out.
func shows(text, output string) bool {
	pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(text)), "…", ".*")
	return regexp.MustCompile("(?s)^" + pattern + "$").MatchString(strings.TrimSpace(output))
}

// TestTheManualsSessions runs the keytrail commands of each console block on the demo.
// What a page shows below one must be its standard output, with or without its standard error after it.
func TestTheManualsSessions(t *testing.T) {
	t.Parallel()
	ran := 0
	for path, page := range manual(t) {
		if !strings.Contains(page, "```console") {
			continue
		}
		p := program(t) // each page has its own database, to which it may add
		_, err := p.Run(t.Context(), "index", fixture.Repo(t, "testdata", "demo"))
		must(t, err)
		for _, block := range regexp.MustCompile("(?s)```console(\n.*?)\n```").FindAllStringSubmatch(page, -1) {
			for _, exchange := range strings.Split(block[1], "\n$ ")[1:] {
				command, want, _ := strings.Cut(exchange, "\n")
				for strings.Count(command, "'")%2 == 1 && want != "" { // the command goes on in the next line
					var more string
					more, want, _ = strings.Cut(want, "\n")
					command += "\n" + more
				}
				if !strings.HasPrefix(command, "keytrail ") || strings.HasPrefix(command, "keytrail serve") {
					continue // it would use the default port, which is not this test's
				}
				var notes strings.Builder
				shell := exec.CommandContext(t.Context(), "sh", "-c", command)
				shell.Dir, shell.Env, shell.Stderr = fixture.Repo(t), append(shell.Environ(), "KEYTRAIL_DB="+p.DB), &notes
				out, err := shell.Output()
				if err != nil || want != "" && !shows(want, string(out)) && !shows(want, string(out)+notes.String()) {
					t.Errorf("%s: %s: %v\n%s%s\nThe page shows:\n%s", path, command, err, out, &notes, want)
				}
				ran++
			}
		}
	}
	if ran == 0 {
		t.Error("found no session")
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	for path, page := range manual(t) {
		for _, link := range regexp.MustCompile(`\w\x60?\]\(([\w./-]+)[#)]`).FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestTheReadmesGoIsTheExample(t *testing.T) {
	example, err := os.ReadFile(fixture.Repo(t, "example_test.go"))
	must(t, err)
	code := regexp.MustCompile("(?s)```go\n(.*?)```").FindStringSubmatch(manual(t)[fixture.Repo(t, "README.md")])[1]
	if !strings.Contains(strings.ReplaceAll(string(example), "\n\t", "\n"), code) {
		t.Errorf("example_test.go does not have:\n%s", code)
	}
}
