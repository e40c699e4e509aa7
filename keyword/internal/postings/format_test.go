package postings

import (
	"testing"

	index "github.com/blevesearch/bleve_index_api"
)

func TestAnIndexOfAnEarlierFormatIsRebuilt(t *testing.T) {
	p := newPatient(t)
	// The first block is left as no format has it, under the stamp of the format before.
	old, batch := stampOf(p.paths), index.NewBatch()
	old.Format--
	batch.SetInternal([]byte(stampKey), old.encode())
	batch.Delete(block{Nodes, 0}.documentID())
	check(t, p.folder.bleve.Batch(batch))
	check(t, p.Close())

	p.open()
	view := p.Advance(p.paths, nil)
	defer view.Close()
	check(t, view.Check(t.Context()))
	if list, err := view.Postings(nil, Nodes, "stone"); len(list) != 1 || err != nil {
		t.Errorf("got %v, %v", list, err)
	}
}
