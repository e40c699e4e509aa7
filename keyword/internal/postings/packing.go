package postings

// Most texts are a few words, and what Bleve spends on each document would dwarf them. So one document
// holds a block of 15 consecutive ids, and Bleve is used below its search API, as a store of posting lists.
// Where it keeps a word's frequency in a document, we keep 15 sizes of 4 bits: for each id, 0 if it lacks
// the word, or else the size of its Posting. There are no stored fields, positions or doc values.
//
// This assumes that Bleve takes a field's tokens as they are given, and keeps a frequency of 60 bits exactly,
// through merges too. It promises neither: packing_test.go checks both.

import (
	"encoding/binary"
	"math/bits"

	"github.com/blevesearch/bleve/v2/document"
	index "github.com/blevesearch/bleve_index_api"
)

const (
	// MaxSize stands for that many words or more.
	MaxSize  = 1<<sizeBits - 1
	sizeBits = 4
	// blockSize is the number of ids in a document: as many sizes as fit in Bleve's 63-bit frequency.
	blockSize = 15
)

// A block is the ids of one document: blockSize of them, from number*blockSize.
type block struct {
	field  Field
	number uint32
}

func (b block) documentID() string {
	return string(binary.BigEndian.AppendUint32([]byte{byte(b.field)}, b.number))
}

func blockNumber(documentID []byte) uint32 { return binary.BigEndian.Uint32(documentID[1:]) }

// sizes returns, for each key of the block, the sizes of its ids side by side.
func (a *analyser) sizes(b block) index.TokenFrequencies {
	sizes := make(index.TokenFrequencies, 4*blockSize)
	var spare []index.TokenFreq
	for slot := range uint32(blockSize) {
		shift := slot * sizeBits
		for _, e := range a.analyse(b.field, b.number*blockSize+slot) {
			f := sizes[e.key]
			if f == nil {
				if len(spare) == 0 {
					spare = make([]index.TokenFreq, blockSize)
				}
				f, spare = &spare[0], spare[1:]
				sizes[e.key] = f
			}
			if old := f.Frequency() >> shift & MaxSize; old == 0 || e.size < old {
				f.SetFrequency(f.Frequency()&^(MaxSize<<shift) | e.size<<shift)
			}
		}
	}
	return sizes
}

// document returns the document of a block that has those sizes.
func (b block) document(sizes index.TokenFrequencies) *document.Document {
	field := document.NewTextFieldWithIndexingOptions(b.field.String(), nil, nil, index.IndexField)
	return document.NewDocument(b.documentID()).AddField(analysed{field, sizes})
}

// analysed is a field that comes with its tokens, so that Bleve has no text to analyse.
type analysed struct {
	*document.TextField
	sizes index.TokenFrequencies
}

func (analysed) Analyze()                                           {}
func (analysed) AnalyzedLength() int                                { return 1 }
func (f analysed) AnalyzedTokenFrequencies() index.TokenFrequencies { return f.sizes }

// placeholder returns a document that no key finds.
func placeholder() *document.Document { return document.NewDocument(block{field: fields}.documentID()) }

// A row is the postings of one key in one block, as Bleve gives them back.
type row struct {
	block uint32
	sizes uint64
}

func (r row) appendTo(list []Posting) []Posting {
	for r.sizes != 0 {
		slot := bits.TrailingZeros64(r.sizes) / sizeBits
		list = append(list, Posting{r.block*blockSize + uint32(slot), uint8(r.sizes >> (slot * sizeBits) & MaxSize)})
		r.sizes &^= MaxSize << (slot * sizeBits)
	}
	return list
}

func (r row) len() int {
	return bits.OnesCount64((r.sizes | r.sizes>>1 | r.sizes>>2 | r.sizes>>3) & 0x1111_1111_1111_1111)
}
