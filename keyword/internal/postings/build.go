package postings

import (
	"context"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"

	"github.com/blevesearch/bleve/v2/index/scorch"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
)

const (
	// format changes whenever the same text would be indexed in another way.
	format   = 3
	stampKey = "stamp"
	// segmentBlocks is how many documents the bulk build holds in memory at a time.
	segmentBlocks = 4096
)

// A stamp says what the folder reflects. It is written in the same batch as the documents.
type stamp struct {
	Format      uint32
	Version     graph.Version
	Marks       [fields]uint32 // the ids below these have been taken in
	TemplateSum uint32
}

func stampOf(paths *fullpath.Index) stamp {
	s := stamp{Format: format, Version: paths.Graph.Version()}
	for f := range fields {
		s.Marks[f] = f.limit(paths)
	}
	var row []byte
	for t := range paths.Templates.All() {
		row = binary.BigEndian.AppendUint32(row[:0], uint32(t.ID))
		for _, p := range t.Predicates {
			row = binary.BigEndian.AppendUint32(row, uint32(p))
		}
		s.TemplateSum = crc32.Update(s.TemplateSum, crc32.IEEETable, row)
	}
	return s
}

func (s stamp) encode() []byte {
	b, _ := binary.Append(nil, binary.BigEndian, s) // fails only for types of no fixed size
	return b
}

// build writes a whole index by Bleve's offline builder, and only then puts it in dir. That builder merges
// all into one segment, in memory that grows with it. So under a memory limit it writes an empty index, for
// [folder.catchUp] to fill.
func build(ctx context.Context, dir string, paths *fullpath.Index) error {
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	scratch := filepath.Join(dir, "building")
	if err := os.MkdirAll(scratch, 0o700); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	whole := stampOf(paths)
	if paths.Graph.Memory() != nil {
		whole.Marks, whole.TemplateSum = [fields]uint32{}, ^whole.TemplateSum
	}
	builder, err := scorch.NewBuilder(map[string]any{
		"path": bleveDir(scratch), "buildPathPrefix": scratch, "batchSize": segmentBlocks, "mergeMax": 256,
		"internal": map[string][]byte{stampKey: whole.encode()},
	})
	if err != nil {
		return err
	}
	a := analyser{paths: paths}
	for f := range fields {
		for b := range span(f, 0, whole.Marks[f]) {
			if sizes := a.sizes(b); len(sizes) > 0 {
				err = builder.Index(b.document(sizes))
			}
			if err = errors.Join(err, ctx.Err()); err != nil {
				return err
			}
		}
	}
	// The builder cannot finish without a document, and the graph may be empty.
	if err := builder.Index(placeholder()); err != nil {
		return err
	}
	if err := builder.Close(); err != nil {
		return err
	}
	return os.Rename(bleveDir(scratch), bleveDir(dir))
}
