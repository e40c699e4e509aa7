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

// warningHeader tells what was accepted in a query or an update though the grammar forbids it.
const warningHeader = "Keytrail-Warning"

type sparqlRequest struct {
	Query, Update    *string
	DefaultGraphURIs []string `json:"default-graph-uri"`
	NamedGraphURIs   []string `json:"named-graph-uri"`
	UsingURIs        []string `json:"using-graph-uri"`
	UsingNamedURIs   []string `json:"using-named-graph-uri"`

	DefaultGraph, Base string
	Explain, Raw       bool
	QueryMemory        int64
	timing
}

// protocol is the endpoint for both GET and POST. It is open to readers, and asks for more as soon as it
// knows that a request writes.
func protocol() endpoint {
	params := parametersOf(reflect.TypeFor[sparqlRequest]())
	return endpoint{
		params: params,
		produces: []string{
			resultsJSON, resultsXML, "text/csv", "text/tab-separated-values",
			"text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json", "text/plain",
		},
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

// queryOptions returns the server's options for a query, as far as a request does not change them.
func (c *call) queryOptions(r sparqlRequest) keytrail.QueryOptions {
	o := &c.server.opts
	return keytrail.QueryOptions{
		PlainDefaultGraph: r.DefaultGraph == "plain" || r.DefaultGraph == "" && o.PlainDefaultGraph,
		DefaultGraphs:     r.DefaultGraphURIs, NamedGraphs: r.NamedGraphURIs,
		Base: r.Base, Raw: r.Raw, Timeout: granted(c, r.Timeout, o.Limits.QueryTime), MaxMemory: int(granted(c, r.QueryMemory, o.Limits.QueryMemory)),
	}
}

func (c *call) sparql(r sparqlRequest) error {
	switch opts := c.queryOptions(r); {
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
	c.Header(warningHeader, result.Warning)
	if explain {
		plan, err := result.Explain(c.ctx)
		if err == nil {
			c.String(http.StatusOK, "%s\n", strings.TrimSuffix(plan, "\n"))
		}
		return err
	}
	mediaType, err := c.resultType(result.MediaTypes)
	if err != nil {
		return err
	}
	return c.stream(mediaType, func(w io.Writer) error { return result.Write(c.ctx, w, mediaType) })
}

// resultType negotiates the format of a result. Clients send one Accept header whatever the query, and
// expect triples of CONSTRUCT, so any acceptable syntax for graphs comes before SPARQL's formats for tables.
func (c *call) resultType(offers []string) (string, error) {
	chosen, err := c.negotiate(slices.Concat(offers, []string{"application/json", "application/xml"}))
	accept := strings.Join(c.Request.Header.Values("Accept"), ",")
	graphs := slices.DeleteFunc(slices.Clone(offers), func(offer string) bool { return !slices.Contains(graphTypes(), offer) })
	// One who names CSV or plain JSON does mean it, so there a wildcard is not enough.
	if graph := preferred(accept, graphs); graph != "" &&
		(chosen == resultsJSON || chosen == resultsXML || strings.Contains(strings.ToLower(accept), graph)) {
		return graph, nil
	}
	return cmp.Or(map[string]string{"application/json": resultsJSON, "application/xml": resultsXML}[chosen], chosen), err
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
	result, err := c.db.Update(c.ctx, text, opts)
	if err == nil {
		c.Header(warningHeader, result.Warning)
	}
	return c.answer(result, err)
}

// describeService answers a GET that has no query. N-Triples are Turtle too.
func (c *call) describeService() error {
	mediaType, err := c.negotiate([]string{"text/turtle", "application/n-triples"})
	if err != nil || c.Request.Method == http.MethodPost {
		return invalid("the parameter query is missing; without one, only GET gives the service description, as text/turtle")
	}
	const sd, formats = "http://www.w3.org/ns/sparql-service-description#", "http://www.w3.org/ns/formats/"
	var text strings.Builder
	state := func(predicate string, objects ...string) {
		for _, object := range objects {
			fmt.Fprintf(&text, "_:service <%s> <%s> .\n", predicate, object)
		}
	}
	state("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", sd+"Service")
	state(sd+"endpoint", c.site()+"/sparql")
	state(sd+"supportedLanguage", sd+"SPARQL11Query")
	if !c.server.opts.ReadOnly {
		state(sd+"supportedLanguage", sd+"SPARQL11Update")
	}
	if !c.server.opts.PlainDefaultGraph {
		state(sd+"feature", sd+"UnionDefaultGraph")
	}
	state(sd+"propertyFeature", "urn:keytrail:matches")
	for _, name := range []string{
		"SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV",
		"Turtle", "N-Triples", "RDF_XML", "JSON-LD",
	} {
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
