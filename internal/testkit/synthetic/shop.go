package synthetic

import (
	"fmt"
	"iter"
	"strconv"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// ShopNamespace is that of the shop's things, classes and predicates.
const ShopNamespace = "http://example.org/shop/"

// A Shop is a graph of about Triples triples, most of them numbers and dates: orders of products by customers
// who follow one another. Products are instances of a tree of classes. Equal values give equal graphs.
type Shop struct {
	Triples int
	Seed    uint64
}

const (
	triplesPerOrder   = 8 // with its share of the customers and products
	ordersPerCustomer = 8
	ordersPerProduct  = 20
	// Each class but the last 64 has four subclasses, and class 0 is the root.
	shopClasses, leafClasses = 85, 64
)

// Quads yields the classes, and then the orders, each after the customer and the product that are new with it.
func (s Shop) Quads() iter.Seq[rdf.Quad] {
	return func(yield func(rdf.Quad) bool) {
		w := &shopWriter{names: Bibliography{Seed: s.Seed}, yield: yield}
		for n := 1; n < shopClasses; n++ {
			w.add(shopTerm("Class", n), rdf.SubClassOf, shopTerm("Class", (n-1)/4))
		}
		orders := s.Triples / triplesPerOrder
		for n := 0; n < orders && !w.stopped; n++ {
			r := w.names.random(forOrder, n)
			if n%ordersPerCustomer == 0 {
				w.customer(&r, n/ordersPerCustomer, orders/ordersPerCustomer)
			}
			if n%ordersPerProduct == 0 {
				w.product(&r, n/ordersPerProduct)
			}
			w.order(&r, n)
		}
	}
}

// WriteFile writes the graph to an N-Triples file.
func (s Shop) WriteFile(path string) error { return writeFile(path, s.Quads()) }

type shopWriter struct {
	names   Bibliography
	yield   func(rdf.Quad) bool
	stopped bool
}

func shopTerm(name string, n int) rdf.Term { return rdf.Term(ShopNamespace + name + strconv.Itoa(n)) }

func integer(n int) rdf.Term { return rdf.TypedLiteral(strconv.Itoa(n), rdf.XSDInteger) }

func money(cents int) rdf.Term {
	return rdf.TypedLiteral(fmt.Sprintf("%d.%02d", cents/100, cents%100), rdf.XSDDecimal)
}

func (w *shopWriter) add(s, p, o rdf.Term) {
	w.stopped = w.stopped || !w.yield(rdf.Quad{S: s, P: p, O: o})
}

func (w *shopWriter) customer(r *random, n, of int) {
	customer := shopTerm("customer", n)
	born := time.Date(1940, 1, 1+r.below(65*365), 0, 0, 0, 0, time.UTC)
	w.add(customer, rdf.Type, ShopNamespace+"Customer")
	w.add(customer, ShopNamespace+"name", rdf.Literal(w.names.PersonName(n)))
	w.add(customer, ShopNamespace+"born", rdf.TypedLiteral(born.Format(time.DateOnly), rdf.NamespaceXSD+"date"))
	w.add(customer, ShopNamespace+"city", shopTerm("city", r.skewed(200, 2)))
	if r.chance(0.6) {
		w.add(customer, ShopNamespace+"email", rdf.Literal(fmt.Sprintf("c%d@example.org", n)))
	}
	if n > 0 {
		w.add(customer, ShopNamespace+"invitedBy", shopTerm("customer", r.below(n)))
	}
	var followed []int
	for range 2 + r.below(7) { // mostly neighbours, which makes triangles
		if other := (n + of + r.below(21) - 10) % of; r.chance(0.8) {
			followed = appendNew(followed, other)
		} else {
			followed = appendNew(followed, r.skewed(of, 2))
		}
	}
	for _, other := range followed {
		w.add(customer, ShopNamespace+"follows", shopTerm("customer", other))
	}
}

func (w *shopWriter) product(r *random, n int) {
	product := shopTerm("product", n)
	w.add(product, rdf.Type, shopTerm("Class", shopClasses-1-r.below(leafClasses)))
	w.add(product, ShopNamespace+"title", rdf.Literal(w.names.Title(n)))
	w.add(product, ShopNamespace+"price", money(100+r.skewed(100_000, 2)))
	w.add(product, ShopNamespace+"weight", rdf.TypedLiteral(strconv.Itoa(1+r.below(9999))+"E-2", rdf.XSDDouble))
}

func (w *shopWriter) order(r *random, n int) {
	order := shopTerm("order", n)
	placed := time.Date(2015, 1, 1, 0, 0, r.below(10*365*24*60*60), 0, time.UTC)
	w.add(order, rdf.Type, ShopNamespace+"Order")
	w.add(order, ShopNamespace+"customer", shopTerm("customer", r.skewed(1+n/ordersPerCustomer, 0.7)))
	w.add(order, ShopNamespace+"product", shopTerm("product", r.skewed(1+n/ordersPerProduct, 1.3)))
	w.add(order, ShopNamespace+"quantity", integer(1+r.skewed(20, 3)))
	w.add(order, ShopNamespace+"total", money(100+r.skewed(500_000, 2)))
	w.add(order, ShopNamespace+"placed", rdf.TypedLiteral(placed.Format(time.RFC3339), rdf.NamespaceXSD+"dateTime"))
	if r.chance(0.45) {
		w.add(order, ShopNamespace+"rating", integer(1+r.below(5)))
	}
}
