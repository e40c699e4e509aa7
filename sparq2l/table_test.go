package sparq2l_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

var mediaTypes = map[string]string{
	".srx": "application/sparql-results+xml", ".srj": "application/sparql-results+json",
	".csv": "text/csv", ".tsv": "text/tab-separated-values",
}

// A table is the result of SELECT or ASK, read back from a document.
type table struct {
	vars    []string
	rows    []map[string]rdf.Term
	boolean string
}

// asGraph spells the table so that two are isomorphic if they are the same but for blank node labels.
func (tb table) asGraph(ordered, distinct bool) []rdf.Quad {
	quads := []rdf.Quad{{S: "t:", P: "t:boolean", O: rdf.Literal(tb.boolean)}}
	for _, name := range tb.vars {
		quads = append(quads, rdf.Quad{S: "t:", P: "t:var", O: rdf.Literal(name)})
	}
	for i, row := range tb.rows {
		node := rdf.Blank(fmt.Sprint("row ", i))
		if distinct {
			node = rdf.Blank(fmt.Sprint("row ", row))
		} else if ordered {
			node = rdf.IRI(fmt.Sprint("row:", i))
		}
		quads = append(quads, rdf.Quad{S: "t:", P: "t:row", O: node})
		for name, term := range row {
			quads = append(quads, rdf.Quad{S: node, P: rdf.IRI("var:" + name), O: byValue(term)})
		}
	}
	return quads
}

// byValue gives decimals and floating-point numbers one spelling each. The standard leaves that of a
// computed number open, and the suites are of several minds.
func byValue(term rdf.Term) rdf.Term {
	datatype := term.Datatype()
	if datatype == rdf.XSDDecimal || datatype == rdf.XSDFloat || datatype == rdf.XSDDouble {
		if r, ok := new(big.Rat).SetString(term.Value()); ok {
			return rdf.TypedLiteral(r.String(), datatype)
		}
	}
	return term
}

// A cell is a term as XML and JSON give it.
type cell struct {
	XMLName   xml.Name
	Value     string  `xml:",chardata"`
	Lang      string  `xml:"lang,attr"`
	Direction string  `xml:"dir,attr"`
	Datatype  string  `xml:"datatype,attr"`
	Subject   *holder `xml:"subject"`
	Predicate *holder `xml:"predicate"`
	Object    *holder `xml:"object"`
}

type holder struct {
	Name string `xml:"name,attr"`
	Cell cell   `xml:",any"`
}

func (h *holder) UnmarshalJSON(text []byte) error {
	var b struct {
		Type, Datatype string
		Value          json.RawMessage
		Lang           string `json:"xml:lang"`
		Direction      string `json:"its:dir"`
	}
	if err := json.Unmarshal(text, &b); err != nil {
		return err
	}
	h.Cell = cell{XMLName: xml.Name{Local: b.Type}, Lang: b.Lang, Direction: b.Direction, Datatype: b.Datatype}
	if b.Type == "triple" {
		return json.Unmarshal(b.Value, &h.Cell)
	}
	return json.Unmarshal(b.Value, &h.Cell.Value)
}

func (h *holder) term() rdf.Term {
	switch c := h.Cell; {
	case c.XMLName.Local == "uri":
		return rdf.IRI(c.Value)
	case c.XMLName.Local == "bnode":
		return rdf.Blank(c.Value)
	case c.XMLName.Local == "triple":
		return rdf.Triple(c.Subject.term(), c.Predicate.term(), c.Object.term())
	case c.Direction != "":
		return rdf.LangLiteral(c.Value, c.Lang+"--"+c.Direction)
	case c.Lang != "":
		return rdf.LangLiteral(c.Value, c.Lang)
	default:
		return rdf.TypedLiteral(c.Value, rdf.Term(c.Datatype))
	}
}

func readResults(t *testing.T, mediaType string, document []byte) table {
	t.Helper()
	tb, err := parseResults(t, mediaType, document)
	if err != nil {
		t.Fatalf("%v in\n%s", err, document)
	}
	return tb
}

func parseResults(t *testing.T, mediaType string, document []byte) (table, error) {
	switch mediaType {
	case mediaTypes[".srx"]:
		return parseXML(document)
	case mediaTypes[".srj"]:
		return parseJSON(document)
	case mediaTypes[".csv"]:
		return parseCSV(document)
	}
	return parseTSV(t, document)
}

func parseXML(document []byte) (tb table, err error) {
	var doc struct {
		Vars []struct {
			Name string `xml:"name,attr"`
		} `xml:"head>variable"`
		Boolean string `xml:"boolean"`
		Results []struct {
			Bindings []holder `xml:"binding"`
		} `xml:"results>result"`
	}
	err = xml.Unmarshal(document, &doc)
	tb.boolean = strings.TrimSpace(doc.Boolean)
	for _, v := range doc.Vars {
		tb.vars = append(tb.vars, v.Name)
	}
	for _, result := range doc.Results {
		row := map[string]rdf.Term{}
		for _, b := range result.Bindings {
			row[b.Name] = b.term()
		}
		tb.rows = append(tb.rows, row)
	}
	return tb, err
}

func parseJSON(document []byte) (tb table, err error) {
	var doc struct {
		Head    struct{ Vars []string }
		Boolean *bool
		Results struct {
			Bindings []map[string]*holder
		}
	}
	err = json.Unmarshal(document, &doc)
	if tb.vars = doc.Head.Vars; doc.Boolean != nil {
		tb.boolean = strconv.FormatBool(*doc.Boolean)
	}
	for _, bindings := range doc.Results.Bindings {
		row := map[string]rdf.Term{}
		for name, b := range bindings {
			row[name] = b.term()
		}
		tb.rows = append(tb.rows, row)
	}
	return tb, err
}

func parseCSV(document []byte) (tb table, err error) {
	records, err := csv.NewReader(bytes.NewReader(document)).ReadAll()
	if err != nil {
		return tb, err
	}
	tb.vars = records[0]
	for _, record := range records[1:] {
		row := map[string]rdf.Term{}
		for i, cell := range record {
			if row[tb.vars[i]] = rdf.Literal(cell); strings.HasPrefix(cell, "_:") {
				row[tb.vars[i]] = rdf.Term(cell)
			}
		}
		tb.rows = append(tb.rows, row)
	}
	return tb, nil
}

func parseTSV(t *testing.T, document []byte) (tb table, err error) {
	lines := strings.Split(strings.TrimSuffix(string(document), "\n"), "\n")
	tb.vars = strings.Split(strings.ReplaceAll(lines[0], "?", ""), "\t")
	for _, line := range lines[1:] {
		row := map[string]rdf.Term{}
		for i, cell := range strings.Split(line, "\t") {
			keep := func(q rdf.Quad) error { row[tb.vars[i]] = q.O; return nil }
			if cell != "" && err == nil {
				_, err = reader.Read(t.Context(), strings.NewReader("<s:> <p:> "+cell+" ."), "cell", reader.Options{Format: reader.Turtle}, keep)
			}
		}
		tb.rows = append(tb.rows, row)
	}
	return tb, err
}

// readResultGraph reads the vocabulary in which the older tests give their results.
func readResultGraph(d *w3c.Document) (tb table) {
	set := d.Subjects(rdf.Type, w3c.RS+"ResultSet")[0]
	tb.boolean = d.Object(set, w3c.RS+"boolean").Value()
	for _, name := range d.Objects(set, w3c.RS+"resultVariable") {
		tb.vars = append(tb.vars, name.Value())
	}
	index := func(solution rdf.Term) int {
		n, _ := strconv.Atoi(d.Object(solution, w3c.RS+"index").Value())
		return n
	}
	solutions := slices.Clone(d.Objects(set, w3c.RS+"solution"))
	slices.SortStableFunc(solutions, func(a, b rdf.Term) int { return index(a) - index(b) })
	for _, solution := range solutions {
		row := map[string]rdf.Term{}
		for _, b := range d.Objects(solution, w3c.RS+"binding") {
			row[d.Object(b, w3c.RS+"variable").Value()] = d.Object(b, w3c.RS+"value")
		}
		tb.rows = append(tb.rows, row)
	}
	return tb
}
