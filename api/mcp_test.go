package api

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"
)

// tool calls a tool, and checks whether it failed and that its reply has each part.
func (s *site) tool(name string, arguments map[string]any, fails bool, parts ...string) string {
	s.t.Helper()
	body, err := json.Marshal(map[string]any{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": map[string]any{"name": name, "arguments": arguments}})
	must(s.t, err)
	got := decode[struct {
		Result struct {
			Content []struct{ Text string }
			IsError bool
		}
	}](s.do("POST /mcp", string(body), "Content-Type: application/json", "Accept: application/json, text/event-stream", "Authorization: Bearer w").is(200)).Result
	if len(got.Content) != 1 || got.IsError != fails {
		s.t.Fatalf("%s %v gives %+v", name, arguments, got)
	}
	for _, part := range parts {
		if !strings.Contains(got.Content[0].Text, part) {
			s.t.Errorf("%s %v: no %q in %.2000s", name, arguments, part, got.Content[0].Text)
		}
	}
	return got.Content[0].Text
}

type arguments = map[string]any

func TestTools(t *testing.T) {
	s, ada := newSite(t, Options{WriteKey: "w"}), "<"+isles+"Ada>"
	s.tool("overview", nil, false, "<"+isles+"Painter> 3", "<"+isles+"born>", "^^xsd:integer")
	s.tool("overview", arguments{"kind": "<" + isles + "Town>"}, false, "5 things", "population")
	s.tool("search", arguments{"q": "ada quil"}, false, `"Ada Quill" `+ada)
	s.tool("search", arguments{"q": "painter", "k": 1}, false, "Truncated", "offset 1")
	s.tool("search", arguments{"q": "qqqq"}, false, "No answer")
	s.tool("ask", arguments{"q": "painters born before 1930"}, false, "Read as: ", "SELECT", "Rows: 2\n", ada)
	s.tool("ask", arguments{"q": "painters born before 1930", "limit": 1}, false, "Truncated: 1 more", "offset 1")
	s.tool("ask", arguments{"q": "how many qqqq"}, false, "not understood", "qqqq")
	s.tool("entity", arguments{"id": ada}, false, `"1902"^^xsd:integer`, "pointed at by taught")
	s.tool("paths", arguments{"from": ada, "to": "kenji"}, false, "--taught-->")
	s.tool("query", arguments{"query": "SELECT ?s { ?s :born 1902 }"}, false, ada)
	s.tool("query", arguments{"query": "ASK { ?s :born 1 }"}, false, "false")

	s.tool("ask", arguments{"q": "painters", "reading": 9}, true, "reading")
	s.tool("ask", arguments{"q": "painters", "reading": -1}, true, "reading")
	s.tool("search", nil, true, "q")
	s.tool("entity", arguments{"id": "Ada Quill"}, true, "Use search")
	s.tool("paths", arguments{"from": ada, "to": "qqqq"}, true, "qqqq", "Use search")
	s.tool("query", arguments{"query": "SELECT {"}, true, "overview")
	for _, write := range []string{"CLEAR ALL", "fconstruct F as ?f select ?s where { ?s a :Song }"} {
		s.tool("query", arguments{"query": write}, true, "only reads")
	}
	if !s.ask(ada + " ?p ?o") {
		t.Error("a tool has written")
	}
}

func TestRepliesOfToolsAreBounded(t *testing.T) {
	s := newSite(t, Options{})
	var text strings.Builder
	for i := range 300 {
		fmt.Fprintf(&text, "<a:big> <a:p%d> \"lengthy\\nTruncated: no %s\" . <a:n%[1]d> a <a:C%[1]d> .\n", i, strings.Repeat("é", 2000))
	}
	s.do("POST /store?default", text.String(), "Content-Type: text/turtle").is(200)
	for name, args := range map[string]arguments{
		"overview": nil, "entity": {"id": "a:big"}, "query": {"query": flood}, "search": {"q": "port marlow ada", "k": 1},
	} {
		if got := s.tool(name, args, false, "\nTruncated: "); len(got) > 21_000 || strings.Contains(got, "\nTruncated: no") {
			t.Errorf("%s gives %d bytes: %.300s", name, len(got), got)
		}
	}
}

func TestToolsKeepToTheLimits(t *testing.T) {
	s := newSite(t, Options{Limits: Limits{Heavy: 1, QueryTime: 50 * time.Millisecond}})
	s.tool("query", arguments{"query": endless}, true, "limit")
	s.lanes[heavy].places <- struct{}{}
	s.tool("query", arguments{"query": "ASK {}"}, true, "at its limit")
}

func TestAToolSaysThatTheFilesAreStillLoading(t *testing.T) {
	t.Parallel()
	loading, err := New(Options{})
	must(t, err)
	loading.Attach(newSite(t, Options{}).db)
	s := &site{loading, t, loading}
	s.tool("search", arguments{"q": "ada"}, false, "still loading", "Ada Quill")
	s.SetReady()
	if got := s.tool("search", arguments{"q": "ada"}, false); strings.Contains(got, "loading") {
		t.Error(got)
	}
}
