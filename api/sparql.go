package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/keytrail/keytrail"
)

// This file is the SPARQL 1.1 Protocol.

const (
	formType   = "application/x-www-form-urlencoded"
	queryType  = "application/sparql-query"
	updateType = "application/sparql-update"

	resultsJSON = "application/sparql-results+json"
	resultsXML  = "application/sparql-results+xml"
)

type sparqlRequest struct {
	Query, Update    *string
	DefaultGraphURIs []string `json:"default-graph-uri"`
	NamedGraphURIs   []string `json:"named-graph-uri"`
	UsingURIs        []string `json:"using-graph-uri"`
	UsingNamedURIs   []string `json:"using-named-graph-uri"`

	DefaultGraph, Base string
	Explain            bool
	QueryMemory        int64
	timing
}

// protocol is the endpoint for both GET and POST. It is open to readers, and asks for more as soon as it
// knows that a request writes.
func protocol() endpoint {
	params := parametersOf(reflect.TypeFor[sparqlRequest]())
	return endpoint{
		params:   params,
		produces: []string{resultsJSON, resultsXML, "text/csv", "text/tab-separated-values", "text/turtle", "application/n-triples", "text/plain"},
		handle: func(c *call) error {
			values, err := c.protocolValues()
			if err != nil {
				return err
			}
			var r sparqlRequest
			if err := bindValues(values, params, &r); err != nil {
				return err
			}
			return c.sparql(r)
		},
	}
}

func protocolByPost() endpoint {
	e := protocol().consuming(formType, queryType, updateType)
	e.reply = reflect.TypeFor[keytrail.UpdateResult]()
	return e
}

// protocolValues gathers the parameters from the URL and the body.
func (c *call) protocolValues() (url.Values, error) {
	values, err := parseValues(c.Request.URL.RawQuery)
	if err != nil || c.Request.Method != http.MethodPost {
		return values, err
	}
	mediaType, attributes, _ := mime.ParseMediaType(c.GetHeader("Content-Type"))
	if charset := attributes["charset"]; !slices.Contains([]string{formType, queryType, updateType}, mediaType) ||
		charset != "" && !strings.EqualFold(charset, "utf-8") {
		return nil, problemf(http.StatusUnsupportedMediaType, "send the body in UTF-8, as %s, %s or %s", queryType, updateType, formType)
	}
	if err := c.readBody(); err != nil {
		return nil, err
	}
	if mediaType != formType {
		values.Add(strings.TrimPrefix(mediaType, "application/sparql-"), string(c.body))
		return values, nil
	}
	form, err := parseValues(string(c.body))
	for name, texts := range form {
		values[name] = append(values[name], texts...)
	}
	return values, err
}

func (c *call) sparql(r sparqlRequest) error {
	o := &c.server.opts
	opts := keytrail.QueryOptions{
		PlainDefaultGraph: r.DefaultGraph == "plain" || r.DefaultGraph == "" && o.PlainDefaultGraph,
		DefaultGraphs:     r.DefaultGraphURIs, NamedGraphs: r.NamedGraphURIs,
		Base: r.Base, Timeout: granted(c, r.Timeout, o.Limits.QueryTime), MaxMemory: int(granted(c, r.QueryMemory, o.Limits.QueryMemory)),
	}
	switch {
	case r.Query != nil && r.Update != nil:
		return invalid("send a query or an update, not both")
	case r.Query != nil:
		return c.query(*r.Query, opts, r.Explain)
	case r.Update != nil:
		opts.DefaultGraphs, opts.NamedGraphs = r.UsingURIs, r.UsingNamedURIs
		return c.update(*r.Update, opts, r.Explain)
	}
	return c.describeService()
}

func (c *call) query(text string, opts keytrail.QueryOptions, explain bool) error {
	if strings.TrimSpace(text) == "" {
		return invalid("the query is empty")
	}
	if err := c.enter(heavy); err != nil {
		return err
	}
	result, err := c.db.Query(c.ctx, text, opts)
	if errors.Is(err, keytrail.ErrInvalid) && !errors.As(err, new(*keytrail.SyntaxError)) {
		// FPSPARQL's users send fconstruct as a query, and the command line sends everything as one.
		if form, _ := c.db.Form(c.ctx, text, opts); form == "FOLDER" || form == "UPDATE" && c.owner {
			return c.update(text, opts, explain)
		}
	}
	if err != nil {
		return err
	}
	defer result.Close()
	if explain {
		plan, err := result.Explain(c.ctx)
		if err == nil {
			c.String(http.StatusOK, "%s\n", strings.TrimSuffix(plan, "\n"))
		}
		return err
	}
	offered, err := c.negotiate(slices.Concat(result.MediaTypes, []string{"application/json", "application/xml"}))
	if err != nil {
		return err
	}
	mediaType := cmp.Or(map[string]string{"application/json": resultsJSON, "application/xml": resultsXML}[offered], offered)
	return c.stream(mediaType, func(w io.Writer) error { return result.Write(c.ctx, w, mediaType) })
}

func (c *call) update(text string, opts keytrail.QueryOptions, explain bool) error {
	if err := c.authorize(write); err != nil {
		return err
	}
	switch {
	case c.Request.Method != http.MethodPost:
		return invalid("this text writes, so it must be sent by POST, as an update")
	case explain:
		return invalid("only a query can be explained, and this text writes; nothing was done")
	}
	if err := c.enter(writes); err != nil {
		return err
	}
	return c.answer(c.db.Update(c.ctx, text, opts))
}

// describeService answers a GET that has no query. N-Triples are Turtle too.
func (c *call) describeService() error {
	mediaType, err := c.negotiate([]string{"text/turtle", "application/n-triples"})
	if err != nil || c.Request.Method == http.MethodPost {
		return invalid("the parameter query is missing; without one, only GET gives the service description, as text/turtle")
	}
	const sd, formats = "http://www.w3.org/ns/sparql-service-description#", "http://www.w3.org/ns/formats/"
	self := url.URL{Scheme: "http", Host: c.Request.Host, Path: c.server.opts.Prefix + "/sparql"}
	if c.Request.TLS != nil || c.GetHeader("X-Forwarded-Proto") == "https" {
		self.Scheme = "https"
	}
	var text strings.Builder
	state := func(predicate string, objects ...string) {
		for _, object := range objects {
			fmt.Fprintf(&text, "_:service <%s> <%s> .\n", predicate, object)
		}
	}
	state("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", sd+"Service")
	state(sd+"endpoint", self.String())
	state(sd+"supportedLanguage", sd+"SPARQL11Query")
	if !c.server.opts.ReadOnly {
		state(sd+"supportedLanguage", sd+"SPARQL11Update")
	}
	if !c.server.opts.PlainDefaultGraph {
		state(sd+"feature", sd+"UnionDefaultGraph")
	}
	state(sd+"propertyFeature", "urn:keytrail:matches")
	for _, name := range []string{"SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV", "Turtle", "N-Triples"} {
		state(sd+"resultFormat", formats+name)
	}
	c.Data(http.StatusOK, mediaType, []byte(text.String()))
	return nil
}

type prefixList struct {
	Prefixes map[string]string `json:"prefixes"`
}

func (db database) prefixes(ctx context.Context) (prefixList, error) {
	all, err := db.Prefixes(ctx)
	return prefixList{all}, err
}
