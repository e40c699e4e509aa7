package sequence

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func random(t *testing.T, seed uint64, nodes, triples int) (*graph.Graph, *Sequence) {
	t.Helper()
	g := graph.FromQuads(graphtest.Random(rand.New(rand.NewPCG(seed, 4)), nodes, 2, triples), nil)
	s, err := Build(t.Context(), g, Budget{1 << 20, 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	return g, s
}

func reachable(g *graph.Graph, from graph.NodeID) []graph.NodeID {
	found := []graph.NodeID{from}
	for i := 0; i < len(found); i++ {
		for _, e := range g.Out(found[i]) {
			if !slices.Contains(found, e.Node()) {
				found = append(found, e.Node())
			}
		}
	}
	return found
}

func TestLabelsAndSolveAgreeWithPlainSearch(t *testing.T) {
	apart, refuted := 0, 0
	for seed := range uint64(100) {
		g, s := random(t, seed, 40, 25+int(seed)/2)
		for from := range g.Limit() {
			found := reachable(g, from)
			for to := range g.Limit() {
				reaches, may := slices.Contains(found, to), s.MayReach(from, to)
				if exact := s.components[s.component(from)].inTree(); reaches && !may || exact && reaches != may {
					t.Fatalf("seed %d: %d reaches %d is %v, the labels say %v", seed, from, to, reaches, may)
				}
				if paths, _, _ := s.Solve([]graph.NodeID{from}, []Target{{Node: to}}, 1<<20); from != to && reaches != (paths.Size() > 0) {
					t.Fatalf("seed %d: %d reaches %d is %v, the expression has size %d", seed, from, to, reaches, paths.Size())
				}
				if !reaches {
					apart++
				}
				if !may {
					refuted++
				}
			}
		}
	}
	if refuted*10 < apart*9 {
		t.Errorf("the labels refute only %d of %d unconnected pairs", refuted, apart)
	}
}

// The written expression, read as a regular expression with a letter for each edge, must match exactly
// the sequences of edges that are paths.
func TestExpressionsSpellExactlyThePaths(t *testing.T) {
	for seed := range uint64(60) {
		g, s := random(t, seed, 4, 6)
		var edges []graph.Triple
		for q := range g.Quads() {
			edges = append(edges, q.Triple())
		}
		letter := func(e graph.Triple) string { return string(rune('a' + slices.Index(edges, e))) }
		from, to := edges[0].S, edges[len(edges)-1].O
		paths, _, _ := s.Solve([]graph.NodeID{from}, []Target{{Node: to}}, 1<<20)
		text, _ := paths.Format(letter, 1<<20)
		pattern := asRegexp(text)
		var try func(word string, at graph.NodeID, connected bool)
		try = func(word string, at graph.NodeID, connected bool) {
			if want := connected && at == to; pattern.MatchString(word) != want {
				t.Fatalf("seed %d: %q is a path: %v; the expression is\n%s", seed, word, want, text)
			}
			for _, e := range edges {
				if len(word) < 3 || connected && len(word) < 6 {
					try(word+letter(e), e.O, connected && e.S == at)
				}
			}
		}
		try("", from, true)
	}
}

func asRegexp(text string) *regexp.Regexp {
	lines, definitions := strings.Split(text, "\n"), map[string]string{}
	for _, line := range lines[1:] {
		name, body, _ := strings.Cut(line, " = ")
		definitions[name] = "(" + body + ")"
	}
	whole, name := lines[0], regexp.MustCompile(`\$\d+`)
	for name.MatchString(whole) {
		whole = name.ReplaceAllStringFunc(whole, func(name string) string { return definitions[name] })
	}
	return regexp.MustCompile("^(" + strings.NewReplacer(" ∪ ", "|", " • ", "", "ε", "()").Replace(whole) + ")$")
}

func TestEncoding(t *testing.T) {
	g, s := random(t, 7, 12, 22)
	data := s.Encode()
	if again, err := Decode(data); err != nil || !reflect.DeepEqual(again, s) {
		t.Fatalf("got %+v, %v; want %+v", again, err, s)
	}
	for i := range len(data) - crc32.Size {
		if _, err := Decode(data[:i]); err == nil {
			t.Errorf("accepted the first %d bytes", i)
		}
		for _, flip := range []byte{1, 0x10, 0x80} {
			damaged := slices.Clone(data)
			damaged[i] ^= flip
			if _, err := Decode(damaged); err == nil {
				t.Errorf("accepted damage to byte %d", i)
			}
			// Damage that the checksum misses must still not crash or hang a scan.
			body := damaged[:len(damaged)-crc32.Size]
			read, err := Decode(binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body)))
			for n := graph.NodeID(0); err == nil && n < g.Limit(); n++ {
				_, _, _ = read.Solve([]graph.NodeID{n}, []Target{{Node: g.Limit() - n}}, 1000)
			}
		}
	}
}
