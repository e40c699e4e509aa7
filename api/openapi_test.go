package api

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

type document struct {
	Paths      map[string]map[string]operation
	Components struct{ Schemas schemas }
}

func TestDocumentDescribesEveryPublicRoute(t *testing.T) {
	s := newSite(t, Options{Pprof: true})
	doc, ids := decode[document](s.do("GET /openapi.json", "").is(200)), map[string]bool{}
	for _, r := range s.public.Routes() {
		if r.Method == http.MethodHead || r.Path == "/assets/*file" {
			continue
		}
		op := doc.Paths[regexp.MustCompile(`:(\w+)`).ReplaceAllString(r.Path, "{$1}")][strings.ToLower(r.Method)]
		if op.Summary == "" || op.Access != expectedAccess(r) || ids[op.ID] {
			t.Errorf("%s %s is described as %+v", r.Method, r.Path, op)
		}
		ids[op.ID] = true
		for _, p := range op.Parameters {
			if p.Description == "" {
				t.Errorf("%s %s: the parameter %s is not in the vocabulary", r.Method, r.Path, p.Name)
			}
		}
	}
	for path, operations := range doc.Paths {
		for method, op := range operations {
			if !ids[op.ID] {
				t.Errorf("%s %s is described and not served", method, path)
			}
		}
	}
}

func TestRepliesFitTheirSchemas(t *testing.T) {
	s := newSite(t, Options{})
	s.do("POST /sparql", "fconstruct F as ?f select ?s where { ?s a :Song }", "Content-Type: "+updateType).is(200)
	examples := map[string][2]string{ // a query string and a body
		"get_search":                    {"q=strom+museum+qqq&explain&counts"},
		"get_ask":                       {"q=population+of+places&explain&why=0"},
		"get_suggest":                   {"q=sto"},
		"get_paths":                     {"from=midnight+tango&to=blue+ferry&explain&expression"},
		"get_relate":                    {"a=blue+ferry&b=bronze+visitor"},
		"get_entity":                    {"id=" + isles + "BlueFerry"},
		"post_things":                   {"", `{"ids": ["` + isles + `BlueFerry", "a:none"]}`},
		"post_folders":                  {"", `{"name": "P", "paths": [{"nodes": [{"id": "` + isles + `BlueFerry"}], "edges": []}]}`},
		"post_sparql":                   {"", "update=CLEAR SILENT GRAPH <a:none>"},
		"post_changes":                  {"", `{"insert": "<a:a> <a:p> <a:b> .\n<a:c> <a:p> <a:d> ."}`},
		"post_changes_rename_node":      {"", `{"id": "a:a", "new_id": "a:z"}`},
		"post_changes_delete_node":      {"", `{"id": "a:z"}`},
		"post_changes_change_predicate": {"", `{"from": "a:c", "predicate": "a:p", "to": "a:d", "new_predicate": "a:q"}`},
		"post_store":                    {"", "<a:e> <a:p> <a:f> ."},
		"put_store":                     {"default", `<a:a> <a:p> "x"^^xsd:integer .`},
	}
	operations, all := s.describe()
	for _, op := range operations {
		if op.Responses["200"].Content["application/json"].Schema == nil {
			continue
		}
		example := examples[op.ID]
		got := s.do(op.Method+" "+strings.Replace(op.Path, "{name}", "F", 1)+"?"+example[0], example[1], "Content-Type: "+formType).is(200)
		if err := all.fit(op.Responses["200"].Content["application/json"].Schema, decode[any](got)); err != nil {
			t.Errorf("%s: %v", op.ID, err)
		}
	}
}

// fit validates decoded JSON. A schema allows null only where it says so.
func (all schemas) fit(s *schema, value any) error {
	switch {
	case s.Ref != "":
		return all.fit(all[s.Target()], value)
	case s.AnyOf != nil && value != nil:
		return all.fit(s.AnyOf[0], value)
	case s.AnyOf != nil || s.Type == "" && value != nil:
		return nil
	}
	kind, members := "null", map[string]any{}
	switch v := value.(type) {
	case bool:
		kind = "boolean"
	case string:
		kind = "string"
	case float64:
		if kind = "number"; s.Type == "integer" && v == float64(int64(v)) {
			kind = "integer"
		}
	case []any:
		kind = "array"
		for i, item := range v {
			members[fmt.Sprint(i)] = item
		}
	case map[string]any:
		kind, members = "object", v
	}
	if kind != s.Type {
		return fmt.Errorf("got %s, want %s", kind, s.Type)
	}
	for _, name := range s.Required {
		if _, ok := members[name]; !ok {
			return fmt.Errorf("%s is missing", name)
		}
	}
	for name, member := range members {
		inner := cmp.Or(s.Properties[name], s.Values, s.Items)
		if inner == nil {
			return fmt.Errorf("%s is not described", name)
		}
		if err := all.fit(inner, member); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func TestReferencePageNeedsNothingElse(t *testing.T) {
	got := newSite(t, Options{}).do("GET /docs", "").is(200, "GET /api/v1/search", "max_length", `id="SearchResult"`)
	page := got.Body.String()
	if strings.Contains(page, "<script") || strings.Contains(page, "://") {
		t.Error("the page has a script, or names another host")
	}
	style := sha256.Sum256([]byte(regexp.MustCompile(`(?s)<style>(.*)</style>`).FindStringSubmatch(page)[1]))
	if policy := got.Header().Get("Content-Security-Policy"); !strings.Contains(policy, base64.StdEncoding.EncodeToString(style[:])) {
		t.Errorf("the policy %q forbids the page's style", policy)
	}
	for _, link := range regexp.MustCompile(`href="#(\w+)"`).FindAllStringSubmatch(page, -1) {
		if !strings.Contains(page, `id="`+link[1]+`"`) {
			t.Errorf("the link to %s leads nowhere", link[1])
		}
	}
}
