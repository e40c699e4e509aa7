package tables

import (
	"fmt"
	"strings"
)

// maxSurplus is the most surplus cells of a row that mend tries to place.
const maxSurplus = 16

// mend returns what is sure of a row that has more cells than the header, as when a text with a comma
// was written without quotation marks.
func (s *sheet) mend(r record) []string {
	l, surplus := s.layout, len(r.cells)-s.layout.width
	report := func(what string) {
		s.warn(fmt.Sprintf("a row of %q has more cells than the header; %s", s.Name, what), r.line, "")
	}
	// In running text a comma is followed by a space, and between cells it is not.
	var rejoined []string
	for i, cell := range r.raw {
		if i > 0 && !l.spaced && strings.HasPrefix(cell, " ") && r.cells[i] != "" && surplus <= maxSurplus {
			rejoined[len(rejoined)-1] = cleanText(rejoined[len(rejoined)-1] + s.separator + cell)
		} else {
			rejoined = append(rejoined, r.cells[i])
		}
	}
	switch {
	case len(rejoined) == l.width && l.fitsAll(rejoined):
		report("a separator before a space is read as part of its text")
		return rejoined
	case len(rejoined) == len(r.cells) && count(r.cells[l.width:]) == 0 && l.fitsAll(r.cells[:l.width]):
		report("those at its end are empty, and are left out")
		return r.cells[:l.width]
	}
	report("only the cells whose column is sure are loaded; put quotation marks around texts that hold the separator")
	if surplus > maxSurplus {
		return nil
	}
	return s.sureCells(r, surplus)
}

// sureCells weighs every way to share the cells among the columns so that numbers and dates fall where
// they belong, with any that are left over at the end. It returns the cells on which all ways agree.
func (s *sheet) sureCells(r record, surplus int) []string {
	l := s.layout
	// A column that begins after from surplus cells and ends after to has these cells.
	text := func(place, from, to int) string {
		return cleanText(strings.Join(r.raw[place+from:place+to+1], s.separator))
	}
	fits := func(place, from, to int) bool {
		isID := to > from && place < len(l.header.cells) && columnName(l.header.cells[place]).isID
		return !isID && l.fits(place, text(place, from, to))
	}
	// ends[place][n] says that the columns from place on can follow n surplus cells.
	ends := make([][maxSurplus + 1]bool, l.width+1)
	for place := l.width; place >= 0; place-- {
		for from := 0; from <= surplus; from++ {
			for to := from; to <= surplus && !ends[place][from]; to++ {
				ends[place][from] = place == l.width || ends[place+1][to] && fits(place, from, to)
			}
		}
	}
	sure, begins := make([]string, l.width), [maxSurplus + 1]bool{true}
	for place := range sure {
		var next [maxSurplus + 1]bool
		readings := map[string]bool{}
		for from := 0; from <= surplus; from++ {
			for to := from; to <= surplus && begins[from]; to++ {
				if ends[place+1][to] && fits(place, from, to) {
					sure[place] = text(place, from, to)
					next[to], readings[sure[place]] = true, true
				}
			}
		}
		if begins = next; len(readings) > 1 || len(sure[place]) > maxCell {
			sure[place] = ""
		}
	}
	return sure
}

func (l *layout) fits(place int, cell string) bool {
	if place >= len(l.strict) || !l.strict[place] {
		return true
	}
	kind := kindOf(cell)
	return kind == emptyCell || kind == l.kinds[place]
}

func (l *layout) fitsAll(cells []string) bool {
	for place, cell := range cells {
		if len(cell) > maxCell || !l.fits(place, cell) {
			return false
		}
	}
	return true
}
