package postings

import (
	"slices"
	"testing"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestBleveKeepsEveryBitOfAFrequency(t *testing.T) {
	paths, err := fullpath.Build(t.Context(), graph.FromQuads(nil, nil))
	check(t, err)
	x, err := Open(t.Context(), t.TempDir(), paths)
	check(t, err)
	defer x.Close()

	// Bleve has a short cut for a frequency of 1 in a key's only document, so that is among them.
	frequencies := map[string][]int{"all": {1<<60 - 1, 1<<60 - 1}, "ends": {1, 1 << 59}, "Mixed Case": {0x123456789abcdef, 0}, "once": {0, 1}}
	for number := range 2 {
		sizes := index.TokenFrequencies{}
		for key, each := range frequencies {
			if each[number] != 0 {
				sizes[key] = new(index.TokenFreq)
				sizes[key].SetFrequency(each[number])
			}
		}
		batch := index.NewBatch()
		batch.Update(block{Nodes, uint32(number)}.document(sizes))
		batch.SetInternal([]byte(stampKey), stamp{Marks: [fields]uint32{Nodes: 2 * blockSize}}.encode())
		check(t, x.folder.send(t.Context(), batch))
	}
	compare := func(when string) {
		for key, each := range frequencies {
			var want []Posting
			for id := range 2 * blockSize {
				if size := each[id/blockSize] >> (id % blockSize * sizeBits) & MaxSize; size != 0 {
					want = append(want, Posting{uint32(id), uint8(size)})
				}
			}
			if got, err := x.folder.stored.postings(nil, Nodes, key, 0); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s, this Bleve does not give back the frequencies of %q as they were written, which packing.go relies on:\ngot  %v, %v\nwant %v",
					when, key, got, err, want)
			}
		}
	}
	compare("in new segments")
	check(t, x.folder.merge(t.Context(), mergeplan.SingleSegmentMergePlanOptions))
	if n := len(x.folder.stored.tables); n != 1 {
		t.Errorf("the merge leaves %d segments", n)
	}
	compare("after a merge")
}
