// Package synthetic invents a bibliography in the shape of DBLP, of any size, and queries for it.
//
// Every paper and person is a function of the seed and its number. So the graph streams in constant
// memory, and a query is made without the graph.
package synthetic

import (
	"bufio"
	"errors"
	"io"
	"iter"
	"os"
	"strconv"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Namespaces of the entities, and of the classes and predicates.
const (
	Namespace = "http://example.org/bib/"
	Schema    = Namespace + "schema#"
)

// The classes and predicates. Edges lead from a paper to its authors, its venue and the earlier
// papers that it cites.
const (
	ClassArticle       rdf.Term = Schema + "Article"
	ClassInproceedings rdf.Term = Schema + "Inproceedings"
	ClassPerson        rdf.Term = Schema + "Person"
	ClassJournal       rdf.Term = Schema + "Journal"
	ClassConference    rdf.Term = Schema + "Conference"

	Title       rdf.Term = Schema + "title"
	Year        rdf.Term = Schema + "year"
	DOI         rdf.Term = Schema + "doi"
	Author      rdf.Term = Schema + "author"
	PublishedIn rdf.Term = Schema + "publishedIn"
	Cites       rdf.Term = Schema + "cites"
	Name        rdf.Term = Schema + "name"
)

// PaperIRI returns the IRI of a paper. Low numbers are old and much cited.
func PaperIRI(n int) rdf.Term { return entityIRI("paper/", n) }

// PersonIRI returns the IRI of a person. Low numbers are prolific.
func PersonIRI(n int) rdf.Term { return entityIRI("person/", n) }

// VenueIRI returns the IRI of a journal or conference. Low numbers are large.
func VenueIRI(n int) rdf.Term { return entityIRI("venue/", n) }

func entityIRI(kind string, n int) rdf.Term { return rdf.Term(Namespace + kind + strconv.Itoa(n)) }

// A Bibliography is a graph of exactly Triples distinct triples. Equal values give equal graphs.
type Bibliography struct {
	Triples int
	Seed    uint64
}

// Quads yields the graph: paper after paper, each followed by the person and venue that are new with it.
func (b Bibliography) Quads() iter.Seq[rdf.Quad] {
	return func(yield func(rdf.Quad) bool) {
		var quads []rdf.Quad
		for n, left := 0, b.Triples; left > 0; n++ {
			quads = b.appendQuads(quads[:0], b.Paper(n))
			for _, q := range quads[:min(len(quads), left)] {
				if !yield(q) {
					return
				}
			}
			left -= len(quads)
		}
	}
}

// Papers returns how many papers the graph holds whole. It takes time in proportion.
func (b Bibliography) Papers() int {
	for n, left := 0, b.Triples; ; n++ {
		if left -= b.Paper(n).triples(); left < 0 {
			return n
		}
	}
}

// triples returns how many quads appendQuads makes of p.
func (p Paper) triples() int {
	n := 4 + len(p.Authors) + len(p.Cites)
	if p.hasDOI {
		n++
	}
	if p.newPerson {
		n += 2
	}
	if p.newVenue {
		n += 2
	}
	return n
}

func (b Bibliography) appendQuads(quads []rdf.Quad, p Paper) []rdf.Quad {
	add := func(s, p, o rdf.Term) { quads = append(quads, rdf.Quad{S: s, P: p, O: o}) }
	paper, venue := PaperIRI(p.Number), VenueIRI(p.Venue)
	paperClass, venueClass := classes(p.Venue)
	add(paper, rdf.Type, paperClass)
	add(paper, Title, rdf.Literal(b.Title(p.Number)))
	add(paper, Year, rdf.TypedLiteral(strconv.Itoa(p.Year), rdf.XSDInteger))
	add(paper, PublishedIn, venue)
	if p.hasDOI {
		add(paper, DOI, rdf.Literal("10."+strconv.Itoa(5000+p.Venue)+"/"+strconv.Itoa(1_000_000+p.Number)))
	}
	for _, person := range p.Authors {
		add(paper, Author, PersonIRI(person))
	}
	for _, cited := range p.Cites {
		add(paper, Cites, PaperIRI(cited))
	}
	if p.newPerson {
		add(PersonIRI(p.Authors[0]), rdf.Type, ClassPerson)
		add(PersonIRI(p.Authors[0]), Name, rdf.Literal(b.PersonName(p.Authors[0])))
	}
	if p.newVenue {
		add(venue, rdf.Type, venueClass)
		add(venue, Name, rdf.Literal(b.VenueName(p.Venue)))
	}
	return quads
}

// classes returns the class of a venue's papers, and its own.
func classes(venue int) (ofPaper, ofVenue rdf.Term) {
	if venue%3 == 1 {
		return ClassArticle, ClassJournal
	}
	return ClassInproceedings, ClassConference
}

// WriteNTriples writes the graph to w.
func (b Bibliography) WriteNTriples(w io.Writer) error { return writeNTriples(w, b.Quads()) }

func writeNTriples(w io.Writer, quads iter.Seq[rdf.Quad]) error {
	out := bufio.NewWriterSize(w, 1<<20)
	var line []byte
	for q := range quads {
		line = AppendNTriples(line[:0], q)
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

// WriteFile writes the graph to an N-Triples file.
func (b Bibliography) WriteFile(path string) error { return writeFile(path, b.Quads()) }

func writeFile(path string, quads iter.Seq[rdf.Quad]) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(writeNTriples(f, quads), f.Close())
}

// AppendNTriples appends the line for a quad of a Bibliography, whose IRIs need no escapes.
func AppendNTriples(line []byte, q rdf.Quad) []byte {
	for _, term := range [...]rdf.Term{q.S, q.P, q.O} {
		if term.Kind() == rdf.KindIRI {
			line = append(append(append(line, '<'), term...), "> "...)
		} else {
			line = append(append(line, term...), ' ')
		}
	}
	return append(line, ".\n"...)
}
