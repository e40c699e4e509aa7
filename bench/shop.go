package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

const shopPrologue = "PREFIX : <" + synthetic.ShopNamespace + `>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
`

// shopQueries have names and texts. Each LIMIT follows an order without ties, so that there is one right result.
func shopQueries() [][2]string {
	return [][2]string{
		{"look-up", `SELECT ?p ?o { :order77 ?p ?o }`},
		{"star", `SELECT ?o ?t ?title { ?o :customer :customer7 ; :total ?t ; :product ?p . ?p :title ?title }`},
		{"chain", `SELECT DISTINCT ?p { :customer7 :follows ?a . ?a :follows ?b . ?o :customer ?b ; :product ?p }`},
		{"large join", `SELECT (COUNT(*) AS ?n) { ?o :customer ?c ; :product ?p . ?c :city ?city . ?p :price ?price }`},
		{"triangles", `SELECT (COUNT(*) AS ?n) { ?a :follows ?b . ?b :follows ?c . ?c :follows ?a }`},
		{"cycle through values", `SELECT (COUNT(*) AS ?n) { ?a :follows ?b . ?a :city ?city . ?b :city ?city }`},
		{"OPTIONAL", `SELECT (COUNT(?r) AS ?rated) (COUNT(*) AS ?n) { ?o a :Order OPTIONAL { ?o :rating ?r } }`},
		{"MINUS", `SELECT (COUNT(*) AS ?n) { ?c a :Customer MINUS { ?c :email ?e } }`},
		{"NOT EXISTS", `SELECT (COUNT(*) AS ?n) { ?c a :Customer FILTER NOT EXISTS { ?o :customer ?c ; :rating 5 } }`},
		{"few groups", `SELECT ?city (SUM(?t) AS ?sum) (AVG(?q) AS ?mean) { ?o :customer ?c ; :total ?t ; :quantity ?q . ?c :city ?city } GROUP BY ?city`},
		{"many groups", `SELECT ?c (SUM(?t) AS ?sum) { ?o :customer ?c ; :total ?t } GROUP BY ?c ORDER BY DESC(?sum) ?c LIMIT 10`},
		{"HAVING", `SELECT ?p (COUNT(DISTINCT ?c) AS ?n) { ?o :product ?p ; :customer ?c } GROUP BY ?p HAVING (COUNT(DISTINCT ?c) > 90)`},
		{"groups by year", `SELECT ?y (COUNT(*) AS ?n) { ?o :placed ?d BIND(YEAR(?d) AS ?y) } GROUP BY ?y`},
		{"narrow range", `SELECT ?o ?t { ?o :total ?t FILTER(?t >= 1000 && ?t < 1020) }`},
		{"wide range", `SELECT (COUNT(*) AS ?n) { ?o :total ?t FILTER(?t > 500) }`},
		{"range of dates", `SELECT ?o ?c { ?o :placed ?d ; :customer ?c FILTER(?d >= "2020-03-01T00:00:00Z"^^xsd:dateTime && ?d < "2020-03-15T00:00:00Z"^^xsd:dateTime) }`},
		{"top 10", `SELECT ?o ?t { ?o a :Order ; :total ?t } ORDER BY DESC(?t) ?o LIMIT 10`},
		{"top 10 by a formula", `SELECT ?o { ?o :total ?t ; :quantity ?q } ORDER BY DESC(?t * ?q) ?o LIMIT 10`},
		{"arithmetic", `SELECT (SUM(?price * ?q) AS ?sum) { ?o :product ?p ; :quantity ?q . ?p :price ?price ; :weight ?w FILTER(?w * ?q < 100.005) }`},
		{"above the mean", `SELECT (COUNT(*) AS ?n) { { SELECT (AVG(?u) AS ?mean) { ?x :total ?u } } ?o :total ?t FILTER(?t > ?mean) }`},
		{"CONTAINS", `SELECT ?c { ?c :name ?name FILTER CONTAINS(LCASE(?name), "ann") }`},
		{"REGEX", `SELECT ?p { ?p :title ?title FILTER REGEX(?title, "data.*systems", "i") }`},
		{"census of predicates", `SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p`},
		{"census of classes", `SELECT ?class (COUNT(*) AS ?n) { ?s a ?class } GROUP BY ?class`},
		{"subclasses", `SELECT (COUNT(DISTINCT ?p) AS ?n) { ?p a ?class . ?class rdfs:subClassOf* :Class1 }`},
		{"transitive path", `SELECT (COUNT(*) AS ?n) { ?c :invitedBy+ :customer1 }`},
		{"sorted export", `SELECT ?c ?born { ?c :born ?born } ORDER BY ?born`},
		// Of the rated orders only, since Virtuoso silently ends a result at 1,048,576 rows.
		{"export", `SELECT ?o ?c ?t { ?o :customer ?c ; :total ?t ; :rating ?r }`},
	}
}

// benchShop times analytical queries at /sparql beside Virtuoso's, and checks that both give the same rows.
func benchShop(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		db, err := l.shop(ctx, size)
		if err != nil {
			return err
		}
		err = l.serveVirtuoso(ctx, db.source, func(peer string) error {
			return db.serve(ctx, func(s *blackbox.Server) error { return l.timeShop(ctx, size, s.URL+"/sparql", peer) })
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// shop returns the index of a shop.
func (l *lab) shop(ctx context.Context, size int) (db *database, err error) {
	if l.shops[size] == nil {
		file := filepath.Join(l.dir, fmt.Sprint("shop-", size, ".nt"))
		if err = (synthetic.Shop{Triples: size, Seed: l.seed}).WriteFile(file); err == nil {
			l.shops[size], err = l.index(ctx, file)
		}
	}
	return l.shops[size], err
}

// timeShop asks the two endpoints by turns. The peer's may be empty. A query that fails is left out of the table.
func (l *lab) timeShop(ctx context.Context, size int, own, peer string) (failures error) {
	t := newTable(fmt.Sprintf("SPARQL on the shop over HTTP, %s triples", formatSize(size)), "Query", "Rows", "First time", "Median", "Virtuoso", "Ratio")
	logRatios := 0.0
	for _, q := range shopQueries() {
		l.logf("asking %q", q[0])
		took, rows, err := l.askByTurns(ctx, shopPrologue+q[1], own, peer)
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", q[0], err))
			continue
		}
		row := []string{q[0], fmt.Sprint(rows), formatDuration(took[0][0]), took[0].median(), "", ""}
		if peer != "" {
			ratio := float64(percentile(took[0], 50)) / float64(percentile(took[1], 50))
			row[4], row[5], logRatios = took[1].median(), formatRatio(ratio), logRatios+math.Log(ratio)
		}
		t.add(row...)
	}
	if peer != "" && failures == nil {
		t.add("geometric mean", "", "", "", "", formatRatio(math.Exp(logRatios/float64(len(shopQueries())))))
	}
	l.print(t)
	return failures
}

// askByTurns returns the times of a query at each endpoint, and the number of rows on which they agree.
func (l *lab) askByTurns(ctx context.Context, query, own, peer string) (took [2]timings, count int, err error) {
	// A query that has taken long enough in all is asked only the least number of times.
	const leastSamples, mostSamples, enough = 3, 9, 10 * time.Second
	var replies [2][]byte
	for n, start := 0, time.Now(); n < min(l.samples, mostSamples) && (n < leastSamples || time.Since(start) < enough); n++ {
		for i, endpoint := range []string{own, peer} {
			if endpoint == "" {
				continue
			}
			if replies[i], err = took[i].timeReply(func() ([]byte, error) { return askEndpoint(ctx, endpoint, query) }); err != nil {
				return took, 0, err
			}
		}
	}
	rows, err := rowsOf(replies[0])
	if err != nil || peer == "" {
		return took, len(rows), err
	}
	peerRows, err := rowsOf(replies[1])
	return took, len(rows), cmp.Or(err, sameRows(rows, peerRows))
}

// askEndpoint sends a query by the protocol, and returns the result in CSV. Virtuoso writes JSON 15 times
// more slowly, which would be all that a large result measures.
func askEndpoint(ctx context.Context, endpoint, query string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint, strings.NewReader(url.Values{"query": {query}}.Encode()))
	if err != nil {
		return nil, err
	}
	request.Header = http.Header{
		"Content-Type": {"application/x-www-form-urlencoded"}, "Accept": {"text/csv"}, "Accept-Encoding": {"identity"},
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	if err == nil && reply.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %.300s", endpoint, reply.Status, bytes.TrimSpace(body))
	}
	return body, err
}

// rowsOf returns a result's rows in an order of their own. Numbers and times, which engines spell in several
// ways, get one spelling.
func rowsOf(reply []byte) ([][]string, error) {
	rows, err := csv.NewReader(bytes.NewReader(reply)).ReadAll()
	if len(rows) == 0 {
		return nil, cmp.Or(err, errors.New("the reply is empty"))
	}
	rows = rows[1:] // without the heading
	for _, row := range rows {
		for i, cell := range row {
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				row[i] = strconv.FormatFloat(number, 'g', 10, 64)
			} else if instant, err := time.Parse(time.RFC3339, cell); err == nil {
				row[i] = fmt.Sprint(instant.UTC())
			}
		}
	}
	slices.SortFunc(rows, slices.Compare)
	return rows, nil
}

func sameRows(own, peer [][]string) error {
	if len(own) != len(peer) {
		return fmt.Errorf("keytrail gives %d rows, and Virtuoso %d", len(own), len(peer))
	}
	for i := range own {
		if !slices.Equal(own[i], peer[i]) {
			return fmt.Errorf("keytrail gives the row %v, and Virtuoso %v", own[i], peer[i])
		}
	}
	return nil
}
