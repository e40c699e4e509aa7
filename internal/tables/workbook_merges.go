package tables

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A sheet lists its merged cells after its rows, and the library gives them only by holding the whole
// sheet in memory. So they are found by a quick pass of its own.

// A merge is a range of cells that show one value. Rows and columns count from 1.
type merge struct {
	left, top, right, bottom int
	value                    string
}

// sheetParts returns the member of the archive that holds each worksheet.
func (w *workbook) sheetParts() (map[string]*zip.File, error) {
	members, byID := map[string]*zip.File{}, map[string]*zip.File{}
	for _, member := range w.archive.File {
		members[strings.ToLower(strings.ReplaceAll(member.Name, `\`, "/"))] = member
	}
	for name, member := range members {
		if !strings.HasSuffix(name, ".xml.rels") || !strings.HasPrefix(path.Base(name), "workbook") {
			continue
		}
		var relations struct {
			Relationship []struct {
				ID     string `xml:"Id,attr"`
				Type   string `xml:"Type,attr"`
				Target string `xml:"Target,attr"`
			}
		}
		in, err := member.Open()
		if err != nil {
			return nil, err
		}
		if err := errors.Join(xml.NewDecoder(in).Decode(&relations), in.Close()); err != nil {
			return nil, err
		}
		for _, r := range relations.Relationship {
			target, absolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(r.Target, `\`, "/")), "/")
			if !absolute {
				target = path.Join(path.Dir(path.Dir(name)), target)
			}
			if byID[r.ID] = members[target]; !strings.HasSuffix(r.Type, "/worksheet") {
				byID[r.ID] = nil
			} else if members[target] == nil {
				return nil, errors.New("a sheet is missing")
			}
		}
	}
	parts := map[string]*zip.File{}
	for _, sheet := range w.book.WorkBook.Sheets.Sheet {
		parts[sheet.Name] = byID[sheet.ID]
	}
	return parts, nil
}

var mergeTag = regexp.MustCompile(`mergeCell\s[^>]*ref=["']([A-Z]+\d+):([A-Z]+\d+)`)

// survey returns a sheet's merged cells, and whether it has any values. It also sees whether the sheet is
// whole, of which the streaming reader says nothing.
func (w *workbook) survey(part *zip.File) (merges []merge, hasCells bool, err error) {
	file, err := part.Open()
	if err != nil {
		return nil, false, err
	}
	defer file.Close()
	whole := false
	for in, n := bufio.NewReader(file), 0; err == nil || errors.Is(err, bufio.ErrBufferFull); n++ {
		var tag []byte
		tag, err = in.ReadSlice('>')
		ends := func(name string) bool { return bytes.HasSuffix(tag, []byte(name)) }
		hasCells = hasCells || ends("</v>") || ends("</t>") || ends(":v>") || ends(":t>")
		whole = whole || ends("worksheet>") && bytes.Contains(tag, []byte("</"))
		if bytes.Contains(tag, []byte("mergeCell")) {
			merges = appendMerge(merges, mergeTag.FindSubmatch(tag))
		}
		if n%(1<<16) == 0 && w.ctx.Err() != nil {
			return nil, false, w.ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) || !whole && hasCells {
		return nil, false, errors.New("it is damaged or cut short")
	}
	return merges, hasCells, nil
}

func appendMerge(merges []merge, corners [][]byte) []merge {
	const widest = 256 // a merge across a whole row is a title
	if corners == nil {
		return merges
	}
	left, top, err := excelize.CellNameToCoordinates(string(corners[1]))
	right, bottom, other := excelize.CellNameToCoordinates(string(corners[2]))
	if err != nil || other != nil {
		return merges
	}
	return append(merges, merge{left: left, top: top, right: min(right, left+widest), bottom: bottom})
}

// A mergeFiller repeats a merged cell's value in each cell that it covers, row by row.
type mergeFiller struct{ coming, open []merge }

func newMergeFiller(merges []merge) *mergeFiller {
	slices.SortFunc(merges, func(a, b merge) int { return cmp.Or(a.top-b.top, a.left-b.left) })
	return &mergeFiller{coming: merges}
}

func (f *mergeFiller) fill(line int, cells []string) []string {
	f.open = slices.DeleteFunc(f.open, func(m merge) bool { return m.bottom < line })
	for ; len(f.coming) > 0 && f.coming[0].top <= line; f.coming = f.coming[1:] {
		m := f.coming[0]
		overlaps := slices.ContainsFunc(f.open, func(o merge) bool { return o.left <= m.right && m.left <= o.right })
		if m.left <= len(cells) && cells[m.left-1] != "" && !overlaps {
			m.value = cells[m.left-1]
			f.open = append(f.open, m)
		}
	}
	// A title is one cell, however many it covers, and makes no rows of those below it.
	if n := count(cells); n == 0 || n == 1 && len(f.open) == 1 && f.open[0].top == line && f.open[0].right > f.open[0].left {
		return cells
	}
	for _, m := range f.open {
		for len(cells) < m.right {
			cells = append(cells, "")
		}
		for place := m.left; place <= m.right; place++ {
			cells[place-1] = m.value
		}
	}
	return cells
}
