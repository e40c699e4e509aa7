package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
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
type blanks struct{ labels graph.Dictionary }

const (
	// unnamed marks the provisional id of a blank node.
	unnamed  graph.NodeID = 1 << 31
	tieDepth              = 3
)

func (b *blanks) id(label rdf.Term) graph.NodeID { return b.labels.Intern(label) | unnamed }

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
	nodes := make([]blank, b.labels.Limit())
	var links []graph.Quad // the edges between blank nodes
	for _, s := range statements {
		if s.O >= unnamed && nodes[s.O-unnamed].above == graph.None {
			nodes[s.O-unnamed].above, nodes[s.O-unnamed].reached = s.S, hash(s.P)
		}
		if s.S >= unnamed && s.O >= unnamed {
			links = append(links, s.Quad)
		} else if s.S >= unnamed {
			nodes[s.S-unnamed].content += mix(hash(s.P), hash(s.O))
		}
	}

	keys := make([]uint64, len(nodes))
	for i := range nodes {
		keys[i] = mix(mix(hash(anchor(nodes, i)), nodes[i].reached), nodes[i].content)
	}
	for range tieDepth {
		below := make([]uint64, len(nodes))
		for _, l := range links {
			below[l.S-unnamed] += mix(hash(l.P), keys[l.O-unnamed])
		}
		breakTies(keys, below)
	}

	named, seen := make([]graph.NodeID, len(nodes)), map[uint64]uint64{}
	for i := 1; i < len(nodes); i++ {
		named[i] = terms.Intern(blankName(scope, keys[i], seen[keys[i]]))
		seen[keys[i]]++
	}
	for i := range statements {
		for _, id := range []*graph.NodeID{&statements[i].S, &statements[i].O, &statements[i].G} {
			if *id >= unnamed {
				*id = named[*id-unnamed]
			}
		}
	}
}

// anchor returns the nearest IRI above a blank node, or None, and notes it for all on the way up.
func anchor(nodes []blank, i int) graph.NodeID {
	var way []int
	for nodes[i].above >= unnamed {
		way = append(way, i)
		up := int(nodes[i].above - unnamed)
		nodes[i].above, i = graph.None, up // so that a cycle ends here
	}
	for _, j := range way {
		nodes[j].above = nodes[i].above
	}
	return nodes[i].above
}

// breakTies mixes more into the keys that several nodes share.
func breakTies(keys, more []uint64) {
	holders := make(map[uint64]int32, len(keys))
	for _, key := range keys[1:] {
		holders[key]++
	}
	for i, key := range keys {
		if holders[key] > 1 && more[i] != 0 {
			keys[i] = mix(key, more[i])
		}
	}
}

func mix(a, b uint64) uint64 {
	var pair [16]byte
	binary.LittleEndian.PutUint64(pair[:], a)
	binary.LittleEndian.PutUint64(pair[8:], b)
	return xxhash.Sum64(pair[:])
}

// blankName keeps 80 bits, so that a billion blank nodes collide with odds of one in a million.
func blankName(scope string, key, occurrence uint64) rdf.Term {
	sum := sha256.Sum256(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte(scope), key), occurrence))
	return rdf.Blank("b" + hex.EncodeToString(sum[:10]))
}
