package tables

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Search calls a node by the literal whose predicate is called name, or first name and last name. So the
// columns that name a table's rows get those words as hidden labels, and no cell is stated twice.

// nameRole returns "first name", "last name" or "" for a column of a table with those words.
func nameRole(table []string, column string) string {
	words := splitName(column)
	if len(words) > 1 && len(table) > 0 && abbreviates(words[0], table[0]) && len(words[0]) > 1 {
		words = words[1:]
	}
	switch joined(words) {
	case "firstname", "fname", "givenname", "forename", "namefirst", "vorname", "prenom", "prénom":
		return "first name"
	case "lastname", "lname", "familyname", "surname", "namelast", "nachname":
		return "last name"
	}
	return ""
}

var nameWords = setOf("name nom nombre nome naam namn navn nazwa bezeichnung")

// nameColumn returns the one column that names the table's rows, or nil.
func (t *Table) nameColumn() *Column {
	table := t.words()
	var best *Column
	bestRank := 0
	for _, c := range t.Columns {
		if nameRole(table, c.Name) == "last name" {
			return nil
		}
		if c.Datatype != rdf.XSDString || c.Values == 0 || c.rows != nil {
			continue
		}
		if rank := rankName(table, c); rank > bestRank {
			best, bestRank = c, rank
		}
	}
	return best
}

// rankName is the higher the surer a column is to name the rows, and 0 if it is not likely to.
func rankName(table []string, c *Column) int {
	words := splitName(c.Name)
	if len(words) == 0 || len(table) == 0 {
		return 0
	}
	head, last := joined(words[:len(words)-1]), words[len(words)-1]
	if glued, ok := strings.CutSuffix(last, "name"); ok && head == "" { // bname, productname
		head, last = glued, "name"
	}
	ofTable := head == "" || head == joined(table) || slices.ContainsFunc(table, func(w string) bool { return abbreviates(head, w) })
	switch {
	case nameWords[last] && (ofTable || head == "full" || head == "display"), len(words) == 2 && nameWords[words[0]] && slices.Contains(table, last):
		return 5
	case joined(words) == joined(table):
		return 4
	case (last == "title" || last == "label" || last == "subject") && ofTable:
		return 3
	case nameWords[last] && c.Unique:
		return 2
	case (last == "description" || last == "desc") && head != "" && ofTable:
		return 1
	}
	return 0
}

// namesOthers reports whether the only names in a table are those of other things, which search would take
// for its rows' own: an order is not called by its shipName.
func (t *Table) namesOthers() (found bool) {
	for _, c := range t.Columns {
		words := splitName(c.Name)
		if c.Repeated || len(words) == 0 || !strings.HasSuffix(words[len(words)-1], "name") {
			continue
		}
		if nameRole(t.words(), c.Name) != "" || t.newIndex([]*Column{c}, c.Values/2) != nil {
			return false
		}
		found = true
	}
	return found
}

// hiddenLabels returns what the naming columns are to be called beside their own names.
func (t *Table) hiddenLabels() map[*Column]string {
	labels, table := map[*Column]string{}, t.words()
	if c := t.nameColumn(); c != nil && !t.isProse(c) {
		labels[c] = "name"
	} else if len(t.key) == 1 && t.namesOthers() {
		labels[t.key[0]] = "label"
	}
	for _, c := range t.Columns {
		if role := nameRole(table, c.Name); role != "" {
			labels[c] = role
		}
		if strings.Join(splitName(c.Name), " ") == labels[c] {
			delete(labels, c)
		}
	}
	return labels
}
