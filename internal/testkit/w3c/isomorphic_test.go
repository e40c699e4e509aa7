package w3c

import (
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

// edges reads "ab bC" as two edges. A small letter is a blank node and a capital an IRI.
func edges(spelled string) (quads []rdf.Quad) {
	node := func(name string) rdf.Term {
		if name == strings.ToLower(name) {
			return rdf.Blank(name)
		}
		return rdf.IRI("e:" + name)
	}
	for edge := range strings.FieldsSeq(spelled) {
		quads = append(quads, rdf.Quad{S: node(edge[:1]), P: "e:p", O: node(edge[1:])})
	}
	return quads
}

func TestIsomorphic(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"", "", true},
		{"AB AB Ba", "Bz AB", true},
		{"AB", "AC", false},
		{"Aa", "AB", false},
		{"Aa Ab", "Aa", false},
		{"ab", "aa", false},
		{"ab bc ca de ef fg gd", "zy yx xw wz uv vt tu", true},
		{"ab bc ca de ef fd", "ab bc cd de ef fa", false}, // alike to colours alone
	} {
		if got := Isomorphic(edges(c.a), edges(c.b)); got != c.want {
			t.Errorf("Isomorphic(%q, %q) = %v", c.a, c.b, got)
		}
	}
}
