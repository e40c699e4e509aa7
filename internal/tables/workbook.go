package tables

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/keytrail/keytrail/internal/tables/spelling"
)

const (
	zipMagic = "PK\x03\x04"
	oleMagic = "\xD0\xCF\x11\xE0" // of old workbooks, and of the wrapper around encrypted ones
)

var defaultSheetName = regexp.MustCompile(`^(?i:sheet|tabelle|feuil|hoja|foglio|blad|planilha|лист) ?\d*$`)

// A workbook is an open .xlsx file.
type workbook struct {
	*reader
	book    *excelize.File
	archive *zip.Reader
	limit   int64 // of the bytes that it unpacks to, and of the text of its cells
	epoch   epoch
}

func (r *reader) readWorkbook(head []byte) (err error) {
	if !bytes.HasPrefix(head, []byte(zipMagic)) {
		return r.refuseWorkbook(head)
	}
	archive, err := zip.OpenReader(r.Path)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out under its name
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	defer archive.Close()
	info, err := os.Stat(r.Path)
	if err != nil {
		return err
	}
	w := &workbook{reader: r, archive: &archive.Reader, limit: max(freeUnpacked, unpackRatio*info.Size())}
	left := uint64(w.limit)
	for _, member := range archive.File {
		switch {
		case member.Name == "xl/workbook.bin", member.Name == "mimetype":
			return errors.New("only .xlsx workbooks are read; save it as .xlsx or CSV")
		case member.UncompressedSize64 > left: // and package zip holds a member to the size that it states
			return errBomb
		}
		left -= member.UncompressedSize64
	}

	defer func() {
		if fault := recover(); fault != nil { // the library trusts some of a file's numbers
			err = fmt.Errorf("the workbook is damaged: %v", fault)
		}
	}()
	if w.book, err = excelize.OpenFile(r.Path, excelize.Options{UnzipSizeLimit: w.limit}); err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer w.book.Close()
	return w.read()
}

func (r *reader) refuseWorkbook(head []byte) error {
	if len(head) == 0 {
		return fmt.Errorf("%w: it is empty", ErrNotTable)
	}
	if !bytes.HasPrefix(head, []byte(oleMagic)) {
		return errors.New("this is no .xlsx workbook, whatever its name; open it and save it as .xlsx or CSV")
	}
	start, _ := readHead(r.Path, 1<<20) // whatever it holds, the answer is a refusal
	if bytes.Contains(start, []byte("E\x00n\x00c\x00r\x00y\x00p\x00t\x00")) || strings.HasSuffix(strings.ToLower(r.Path), ".xlsx") {
		return errors.New("the workbook is encrypted, or is an old .xls under another name; save a copy as .xlsx without a password")
	}
	return errors.New("old .xls workbooks are not read; save it as .xlsx or CSV")
}

func (w *workbook) read() error {
	names := w.book.GetSheetList()
	if len(names) == 0 {
		return errors.New("the archive holds no workbook")
	}
	parts, err := w.sheetParts()
	if err == nil {
		err = w.restyle()
	}
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return parts[name] == nil }) // charts
	merges, filled := map[string][]merge{}, []string(nil)
	for _, name := range names {
		var hasCells bool
		if merges[name], hasCells, err = w.survey(parts[name]); err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		} else if hasCells {
			filled = append(filled, name)
		}
	}
	// The empty sheets that a new workbook comes with do not make it one of several.
	w.Several = len(w.book.GetSheetList()) > 1 && (len(filled) != 1 || !defaultSheetName.MatchString(filled[0]))
	for _, name := range filled {
		if err := w.readSheet(name, merges[name]); err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	if len(w.Tables) == 0 {
		return fmt.Errorf("%w: its sheets are empty", ErrNotTable)
	}
	return nil
}

func (w *workbook) readSheet(name string, merges []merge) error {
	t := w.newTable(w.stem(), dialect{native: true, withPoint: spelling.Point})
	if w.Several {
		t.Name = name
	}
	s := newSheet(t, w.resource(t.Name), "")
	rows, err := w.book.Rows(name)
	if err != nil {
		return err
	}
	defer rows.Close()
	filler := newMergeFiller(merges)
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns()
		if err != nil {
			return err
		}
		for i, cell := range cells {
			if cell != "" {
				cells[i] = w.epoch.spell(cell)
			}
		}
		if err := s.add(line, filler.fill(line, cells)); err != nil {
			return err
		}
		if int64(t.bytes) > w.limit { // one long shared string may stand in every cell
			return errBomb
		}
		if w.ctx.Err() != nil {
			return w.ctx.Err()
		}
	}
	if err := errors.Join(rows.Error(), s.finish()); err != nil || len(t.Columns) == 0 {
		return err
	}
	return w.add(t)
}
