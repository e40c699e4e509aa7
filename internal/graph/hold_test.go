package graph

import (
	"fmt"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

func TestALongMergedListLastsAsLongAsAGenerationThatHasIt(t *testing.T) {
	spoke := func(i int, hub string) []rdf.Quad {
		return []rdf.Quad{{S: rdf.IRI(fmt.Sprint("urn:n", i)), P: rdf.IRI("urn:p"), O: rdf.IRI("urn:" + hub)}}
	}
	var quads []rdf.Quad
	for i := range 3000 {
		quads = append(quads, spoke(i, "hub")...)
	}
	folder, contents := t.TempDir(), FromQuads(quads, nil).Contents()
	contents.Memory = spill.New(64, func() string { return folder }, func(err error) { t.Error(err) })
	base, err := New(t.Context(), contents)
	if err != nil {
		t.Fatal(err)
	}
	hub := base.Lookup("urn:hub")
	next := func(g *Graph, quads []rdf.Quad) (*Graph, func()) { return g.Apply(g.Diff(nil, quads)).Hold() }

	first, releaseFirst := next(base, spoke(3000, "hub"))
	list, ended := first.In(hub), false
	want := slices.Clone(list)
	for _, held := range first.holder.lists {
		unmap := held.End
		held.End = func() { unmap(); ended = true }
	}
	second, releaseSecond := next(first, spoke(0, "elsewhere"))
	releaseFirst()
	if got := second.In(hub); ended || &got[0] != &list[0] || !slices.Equal(got, want) {
		t.Fatal("a generation in which the hub is unchanged does not share its list")
	}
	third, releaseThird := next(second, spoke(3001, "hub"))
	defer releaseThird()
	if releaseSecond(); !ended || len(third.In(hub)) != 3002 {
		t.Errorf("the old list has ended: %t; the new one has %d edges", ended, len(third.In(hub)))
	}
}
