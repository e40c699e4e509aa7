package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func TestTheTypeScriptClientOverBothTransports(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat("testdata/assistant/node_modules"); err != nil {
		fixture.Missing(t, `needs "npm ci" in cmd/keytrail/testdata/assistant`)
	}
	demo, alone, served := fixture.Repo(t, "testdata", "demo"), program(t), program(t, "KEYTRAIL_READ_KEY=r")
	server := serve(t, served, demo)
	for name, args := range map[string][]string{
		"alone": {alone.Path, "mcp", "--db", alone.DB, demo}, "through a server": {served.Path, "mcp", "--db", served.DB}, "HTTP": {server.URL + "/mcp"},
	} {
		out, err := exec.CommandContext(t.Context(), fixture.Program(t, "node"), append([]string{"testdata/assistant/client.js"}, args...)...).CombinedOutput()
		for _, want := range []string{
			"ask entity overview paths query search\n", "ask says: Read as", "overview says: The graph has", `entity says: "Ada Quill"`, "paths says: Path 1",
			"query says: year\n\"1902\"", "query fails: ",
		} {
			if err != nil || !strings.Contains(string(out), want) {
				t.Fatalf("%s: %v: no %q in %s", name, err, want, out)
			}
		}
	}
}

func assist(t *testing.T, p blackbox.Program, paths ...string) *sdk.ClientSession {
	command := exec.Command(p.Path, append([]string{"mcp", "--db", p.DB}, paths...)...)
	session, err := sdk.NewClient(&sdk.Implementation{Name: "test"}, nil).Connect(t.Context(), &sdk.CommandTransport{Command: command, TerminateDuration: time.Minute}, nil)
	must(t, err)
	t.Cleanup(func() { must(t, session.Close()) })
	return session
}

// awaitAnswer searches until the reply has a text. The test's own time limit ends a vain wait.
func awaitAnswer(t *testing.T, session *sdk.ClientSession, words, want string) {
	for ; ; time.Sleep(20 * time.Millisecond) {
		result, err := session.CallTool(t.Context(), &sdk.CallToolParams{Name: "search", Arguments: map[string]string{"q": words}})
		must(t, err)
		if text := result.Content[0].(*sdk.TextContent).Text; strings.Contains(text, want) {
			return
		} else if result.IsError && !strings.Contains(text, "still loading") {
			t.Fatal(text)
		}
	}
}

func TestAnAssistantTakesOverFromOneThatEnds(t *testing.T) {
	t.Parallel()
	p, apple, pear := program(t), save(t, "a.nt", []byte(`<a:a> <a:p> "apple" .`)), save(t, "b.nt", []byte(`<a:b> <a:p> "pear" .`))
	first := assist(t, p, apple)
	awaitAnswer(t, first, "apple", "<a:a>")
	second := assist(t, p, pear)
	awaitAnswer(t, second, "pear", "<a:b>")
	must(t, first.Close())
	awaitAnswer(t, second, "apple", "<a:a>")
	must(t, os.WriteFile(pear, []byte(`<a:c> <a:p> "quince" .`), 0o600))
	awaitAnswer(t, second, "quince", "<a:c>")
}
