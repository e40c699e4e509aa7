package api

import (
	"encoding/json"
	"net/url"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

const (
	someQueries = `{"a": {"query": "Ada Quil", "limit": 2}, "b": {"query": "Port Marlow", "type": "` + isles + `Town", "type_strict": "should"},
		"c": {"query": "zzzz"}, "d": {"query": "Ada Quil", "type": ["` + isles + `Painter"],
			"properties": [{"pid": "` + isles + `born", "v": 1902}, {"pid": "` + isles + `livesIn", "v": [{"id": "` + isles + `PortMarlow"}]}]}}`
	someExtension = `{"ids": ["` + isles + `Ada", "` + isles + `NorthLight", "a:none", "no id"], "properties": [{"id": "` + isles + `born"},
		{"id": "` + isles + `height"}, {"id": "` + isles + `taught", "settings": {"limit": "1"}}, {"id": "a:none"}]}`
)

func (s *site) reconcile(field, text string) reply {
	return s.do("POST /reconcile", field+"="+url.QueryEscape(text), "Content-Type: "+formType)
}

func TestReconciliation(t *testing.T) {
	s := newSite(t, Options{ReadOnly: true})
	type result struct {
		Result []struct {
			ID    string
			Match bool
		}
	}
	batch := decode[map[string]result](s.reconcile("queries", someQueries).is(200, `"c":{"result":[]}`))
	for key, want := range map[string]struct {
		id    string
		match bool
	}{"a": {"Ada", false}, "b": {"PortMarlow", true}, "d": {"Ada", true}} {
		if got := batch[key].Result; len(got) == 0 || got[0].ID != isles+want.id || got[0].Match != want.match {
			t.Errorf("%s: got %+v, want %+v", key, got, want)
		}
	}
	s.do("GET /reconcile?callback=f&queries="+url.QueryEscape(someQueries), "").is(200, "PortMarlow").has("Content-Type", "application/json")
	s.reconcile("extend", someExtension).is(200, `born":[{"int":1902}]`, `height":[{"float":41.5}]`, `"name":"Zoé Marchepied"}]`, `"no id":{`)
	s.do("GET /reconcile/suggest/entity?prefix=ada+qu", "").is(200, `[{"id":"`+isles+`Ada","name":"Ada Quill"`)
	s.do("GET /reconcile/suggest/entity?prefix=ada+qu&cursor=500", "").is(200, `"result":[]`)
	s.do("GET /reconcile/suggest/type?prefix=Painte", "").is(200, isles+"Painter")
	s.do("GET /reconcile/suggest/property?prefix=lives", "").is(200, isles+"livesIn")
	s.do("GET /reconcile/properties?type="+isles+"Town", "").is(200, isles+"population")
	for _, bad := range []string{"", "[]", "null", `{"q": 1}`, `{"q": {"query": "x", "limit": -1}}`, `{"q": {"query": "` + strings.Repeat("x", 5000) + `"}}`} {
		s.reconcile("queries", bad).is(400)
	}
	s.reconcile("extend", "{}").is(400, "ids")
	s.do("POST /reconcile", someQueries, "Content-Type: application/json").is(400, "form")
	s.do("GET /reconcile/suggest/other", "").is(400, "entity")
}

func TestTheManifestNamesTheAddressThatWasUsed(t *testing.T) {
	s := newSite(t, Options{Prefix: "/kt", Hosts: []string{"example.org"}})
	s.do("GET /kt/reconcile", "", "Host: example.org", "X-Forwarded-Proto: https").is(200, `"https://example.org/kt/reconcile/preview?id={{id}}"`)
}

func TestOnlyListedOriginsMayFrameAPreview(t *testing.T) {
	frame := []string{"Referer: http://127.0.0.1:3333/", "Sec-Fetch-Site: same-site", "Sec-Fetch-Mode: navigate", "Sec-Fetch-Dest: iframe"}
	newSite(t, Options{}).do("GET /reconcile/preview?id="+isles+"Ada", "", frame...).is(403, "--allow-origin")
	s := newSite(t, Options{Origins: []string{"http://127.0.0.1:3333"}})
	s.do("POST /api/v1/changes", `{"insert": "<a:x> <http://www.w3.org/2000/01/rdf-schema#label> \"<script>\" ."}`).is(200)
	got := s.do("GET /reconcile/preview?id=a:x", "", frame...).is(200, "&lt;script&gt;")
	if policy := got.Header().Get("Content-Security-Policy"); !strings.HasSuffix(policy, "frame-ancestors 'self' http://127.0.0.1:3333") {
		t.Errorf("the policy is %q", policy)
	}
	s.do("GET /api/v1/stats", "", frame...).is(403)
}

func TestReconciliationFitsTheW3CSchemas(t *testing.T) {
	load := func(address *url.URL) (*jsonschema.Schema, error) {
		schema := new(jsonschema.Schema)
		if address.Host == "swagger.io" { // only for authentication, which the manifest does not have
			return schema, json.Unmarshal([]byte(`{"definitions": {"securityDefinitions": {"additionalProperties": false}}}`), schema)
		}
		text, err := os.ReadFile(fixture.Shared(t, "w3c", "reconciliation", path.Base(address.Path)))
		if err == nil {
			err = json.Unmarshal(text, schema)
		}
		schema.Schema = "http://json-schema.org/draft-07/schema#" // they name no draft
		return schema, err
	}
	s := newSite(t, Options{})
	for name, got := range map[string]reply{
		"manifest":                         s.do("GET /reconcile", ""),
		"reconciliation-result-batch":      s.reconcile("queries", someQueries),
		"data-extension-response":          s.reconcile("extend", someExtension),
		"data-extension-property-proposal": s.do("GET /reconcile/properties?limit=3&type="+isles+"Town", ""),
		"suggest-entities-response":        s.do("GET /reconcile/suggest/entity?prefix=a", ""),
		"suggest-types-response":           s.do("GET /reconcile/suggest/type?prefix=", ""),
		"suggest-properties-response":      s.do("GET /reconcile/suggest/property?prefix=qqq", ""),
	} {
		schema, err := load(&url.URL{Path: name + ".json"})
		must(t, err)
		resolved, err := schema.Resolve(&jsonschema.ResolveOptions{Loader: load})
		must(t, err)
		if err := resolved.Validate(decode[any](got.is(200))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
