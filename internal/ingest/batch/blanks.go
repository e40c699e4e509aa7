package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
)

// blanks gives the blank nodes of one file names that outlast edits to the rest of it, whatever
// labels the file uses. A name is a hash of four things:
//
//   - the file;
//   - the parent: the nearest IRI above the node, and the predicate that leads to the node;
//   - the content: the node's edges to IRIs and literals;
//   - the occurrence, which counts the nodes that agree in the other three.
//
// The content of the blank nodes below counts only to break ties, and only a few levels down. So an
// edit renames the node that it touches, and not the whole list or tree around it.
//
// A triple term with blank nodes within it waits among them, and is spelled once they have names.
type blanks struct{ labels graph.Dictionary }

const (
	// unnamed marks the provisional id of a blank node.
	unnamed  graph.NodeID = 1 << 31
	tieDepth              = 3
)

func (b *blanks) id(term rdf.Term) graph.NodeID {
	if term.Kind() == rdf.KindTriple {
		for leaf := range term.Leaves() {
			if leaf.Kind() == rdf.KindBlank {
				b.labels.Intern(leaf)
			}
		}
	}
	return b.labels.Intern(term) | unnamed
}

type blank struct {
	above   graph.NodeID // the subject of the first edge to it, until anchor finds the IRI above that
	reached uint64       // the hash of that edge's predicate
	content uint64
}

// name replaces the provisional ids in a file's statements.
func (b *blanks) name(scope string, statements []store.Statement, terms *graph.Dictionary) {
	if b.labels.Limit() == 1 {
		return
	}
	hash := func(id graph.NodeID) uint64 { return xxhash.Sum64String(string(terms.Term(id))) }
	account := b.labels.Account
	nodes := spill.Make[blank](account, int(b.labels.Limit()))
	var links []graph.Quad // the edges between blank nodes
	for _, s := range statements {
		if s.O >= unnamed && nodes[s.O-unnamed].above == graph.None {
			nodes[s.O-unnamed].above, nodes[s.O-unnamed].reached = s.S, hash(s.P)
		}
		if s.S >= unnamed && s.O >= unnamed {
			links = spill.Append(account, links, s.Quad)
		} else if s.S >= unnamed {
			nodes[s.S-unnamed].content += rdf.Mix(hash(s.P), hash(s.O))
		}
	}

	for id, term := range b.tripleTerms {
		nodes[id].content = xxhash.Sum64String(string(term.MapBlanks(func(rdf.Term) rdf.Term { return "_:" })))
	}

	keys, below := spill.Make[uint64](account, len(nodes)), spill.Make[uint64](account, len(nodes))
	way := spill.Make[graph.NodeID](account, len(nodes))
	for i := range nodes {
		keys[i] = rdf.Mix(rdf.Mix(hash(anchor(nodes, graph.NodeID(i), way[:0])), nodes[i].reached), nodes[i].content)
	}
	counts := counter(spill.Make[count](account, len(nodes)+len(nodes)/2))
	for range tieDepth {
		clear(below)
		for _, l := range links {
			below[l.S-unnamed] += rdf.Mix(hash(l.P), keys[l.O-unnamed])
		}
		breakTies(keys, below, counts)
	}

	clear(counts)
	named := spill.Make[graph.NodeID](account, len(nodes))
	for i := 1; i < len(nodes); i++ {
		if b.labels.Term(graph.NodeID(i)).Kind() == rdf.KindBlank {
			named[i] = terms.Intern(blankName(scope, keys[i], counts.add(keys[i])))
		}
	}
	for id, term := range b.tripleTerms {
		named[id] = terms.Intern(term.MapBlanks(func(label rdf.Term) rdf.Term { return terms.Term(named[b.labels.Intern(label)]) }))
	}
	for i := range statements {
		for _, id := range []*graph.NodeID{&statements[i].S, &statements[i].O, &statements[i].G} {
			if *id >= unnamed {
				*id = named[*id-unnamed]
			}
		}
	}
}

func (b *blanks) tripleTerms(yield func(graph.NodeID, rdf.Term) bool) {
	for e := range b.labels.Terms() {
		if e.Term.Kind() == rdf.KindTriple && !yield(e.ID, e.Term) {
			return
		}
	}
}

// anchor returns the nearest IRI above a blank node, or None, and notes it for all on the way up. It
// keeps those in way.
func anchor(nodes []blank, i graph.NodeID, way []graph.NodeID) graph.NodeID {
	for nodes[i].above >= unnamed {
		way = append(way, i)
		up := nodes[i].above - unnamed
		nodes[i].above, i = graph.None, up // so that a cycle ends here
	}
	for _, j := range way {
		nodes[j].above = nodes[i].above
	}
	return nodes[i].above
}

// breakTies mixes more into the keys that several nodes share.
func breakTies(keys, more []uint64, holders counter) {
	clear(holders)
	for _, key := range keys[1:] {
		holders.add(key)
	}
	for i, key := range keys {
		if more[i] != 0 && holders.of(key).n > 1 {
			keys[i] = rdf.Mix(key, more[i])
		}
	}
}

// A counter is an open-addressed table of hashes, with room to spare. Unlike a map, it can lie in a file.
type counter []count

type count struct{ key, n uint64 }

func (c counter) of(key uint64) *count {
	for at := key % uint64(len(c)); ; at = (at + 1) % uint64(len(c)) {
		if c[at].n == 0 || c[at].key == key {
			return &c[at]
		}
	}
}

// add counts a key, and returns how often it has come before.
func (c counter) add(key uint64) uint64 {
	slot := c.of(key)
	*slot = count{key, slot.n + 1}
	return slot.n - 1
}

// blankName keeps 80 bits, so that a billion blank nodes collide with odds of one in a million.
func blankName(scope string, key, occurrence uint64) rdf.Term {
	sum := sha256.Sum256(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte(scope), key), occurrence))
	return rdf.Blank("b" + hex.EncodeToString(sum[:10]))
}
