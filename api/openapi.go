package api

import (
	"cmp"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"unicode"
)

// An operation is a route as OpenAPI 3.1 describes it.
type operation struct {
	Method      string                `json:"-"`
	Path        string                `json:"-"`
	ID          string                `json:"operationId"`
	Summary     string                `json:"summary"`
	Access      access                `json:"x-access"`
	Security    []map[string][]string `json:"security"`
	Parameters  []parameterObject     `json:"parameters,omitempty"`
	RequestBody *payload              `json:"requestBody,omitempty"`
	Responses   map[string]payload    `json:"responses"`
}

type parameterObject struct {
	Name        string  `json:"name"`
	In          string  `json:"in"`
	Description string  `json:"description"`
	Required    bool    `json:"required"`
	Schema      *schema `json:"schema"`
}

// A payload is the body of a request or of a response, by media type.
type payload struct {
	Description string             `json:"description,omitempty"`
	Content     map[string]content `json:"content,omitempty"`
}

type content struct {
	Schema *schema `json:"schema,omitempty"`
}

// describe returns the public routes in the table's order, and the schemas that they refer to.
func (s *Server) describe() ([]operation, schemas) {
	var operations []operation
	all := schemas{}
	for _, r := range s.routes {
		if r.access != ownerOnly && !strings.HasSuffix(r.path, "...}") { // OpenAPI has no wildcard for the page's files
			operations = append(operations, all.operation(r))
		}
	}
	return operations, all
}

func (all schemas) operation(r route) operation {
	op := operation{
		Method: r.method, Path: r.path, ID: operationID(r), Summary: r.summary, Access: r.access,
		Security: []map[string][]string{},
		Responses: map[string]payload{"default": {"A failure", map[string]content{
			"application/problem+json": {all.of(reflect.TypeFor[Problem]())},
		}}},
	}
	if r.access != open {
		op.Security = append(op.Security, map[string][]string{"key": {string(r.access)}})
	}
	for _, p := range r.params {
		in := "query"
		if strings.Contains(r.path, "{"+p.name+"}") {
			in = "path"
		}
		op.Parameters = append(op.Parameters, parameterObject{p.name, in, p.doc, p.required, all.ofParameter(p)})
	}
	if body := all.contents(r.body, r.consumes); len(body) > 0 {
		op.RequestBody = &payload{Content: body}
	}
	statuses := r.statuses
	if statuses == nil {
		statuses = []int{http.StatusOK}
	}
	for _, status := range statuses {
		response := payload{Description: http.StatusText(status)}
		if status != http.StatusNoContent {
			response.Content = all.contents(r.reply, r.produces)
		}
		op.Responses[strconv.Itoa(status)] = response
	}
	return op
}

func (all schemas) contents(asJSON reflect.Type, others []string) map[string]content {
	contents := map[string]content{}
	for _, mediaType := range others {
		contents[mediaType] = content{}
	}
	if asJSON != nil {
		contents["application/json"] = content{all.of(asJSON)}
	}
	return contents
}

// operationID returns a name such as get_search.
func operationID(r route) string {
	words := strings.FieldsFunc(strings.TrimPrefix(r.path, "/api/v1"), func(r rune) bool { return !unicode.IsLetter(r) })
	return strings.ToLower(r.method) + "_" + cmp.Or(strings.Join(words, "_"), "page")
}

func openAPI(c *call, _ struct{}) error {
	type object = map[string]any
	operations, all := c.server.describe()
	paths := map[string]object{}
	for _, op := range operations {
		if paths[op.Path] == nil {
			paths[op.Path] = object{}
		}
		paths[op.Path][strings.ToLower(op.Method)] = op
	}
	return c.json(http.StatusOK, object{
		"openapi": "3.1.0",
		"info":    object{"title": "keytrail", "summary": "Keyword search and questions for RDF graphs and tables", "version": c.server.opts.Version},
		"servers": []object{{"url": "."}}, // beside this document, under whatever prefix
		"paths":   paths,
		"components": object{"schemas": all, "securitySchemes": object{"key": object{
			"type": "http", "scheme": "bearer", "description": "The read key or the write key, where the server has them.",
		}}},
	})
}
