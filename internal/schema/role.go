package schema

import (
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A Role is what a predicate's literals are to their subject. The lower, the better a label they make.
type Role uint8

// The roles.
const (
	Label Role = iota
	FullName
	GivenName
	FamilyName
	Title
	OtherLabel // such as textLabel
	OtherName  // such as productName, but also fontName
	Alias
	Code
	LooseAlias // a name of something much the same, or its code elsewhere
	Value
)

// roleByName guesses a predicate's role from the English words of its name.
func roleByName(keys []string) Role {
	name := strings.Join(keys, "")
	if len(keys) > 1 && keys[0] == "has" {
		name = name[len("has"):]
	}
	switch name {
	case "label", "preflabel", "preferredlabel":
		return Label
	case "name", "fullname", "displayname", "preferredname", "fn":
		return FullName
	case "firstname", "givenname", "forename":
		return GivenName
	case "lastname", "familyname", "surname":
		return FamilyName
	case "title", "headline":
		return Title
	case "altlabel", "hiddenlabel", "alternatename", "alternativename", "alternative", "alias", "nick", "nickname",
		"acronym", "abbreviation":
		return Alias
	case "id", "identifier", "code", "notation", "symbol":
		return Code
	}
	if scope, ok := strings.CutSuffix(strings.TrimSuffix(name, "s"), "synonym"); ok {
		if scope == "" || scope == "exact" {
			return Alias
		}
		return LooseAlias
	}
	if strings.HasSuffix(name, "label") {
		return OtherLabel
	}
	if strings.HasSuffix(name, "name") || keys[len(keys)-1] == "title" {
		return OtherName
	}
	return Value
}

// Role returns the role of a predicate.
func (s *Schema) Role(predicate graph.NodeID) Role {
	if e := s.elements.Get(uint32(predicate)); e != nil {
		return e.role
	}
	return Value
}

// IsNamed reports whether a literal gives n a name.
func (s *Schema) IsNamed(n graph.NodeID) bool {
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		if s.Role(p) <= Alias && s.hasLiteral(run) {
			return true
		}
	}
	return false
}

func (s *Schema) hasLiteral(edges []graph.Edge) bool {
	for _, e := range edges {
		if s.Graph.Kind(s.Form(e.Node())) == rdf.KindLiteral {
			return true
		}
	}
	return false
}

// IsLink reports whether n only ties other entities together, as a row of a join table does.
func (s *Schema) IsLink(n graph.NodeID) bool {
	out := s.Graph.Out(n)
	return s.Graph.InDegree(n) == 0 && len(out)-len(s.ClassesOf(n)) >= 2 && !s.hasLiteral(out) && s.isSerial(n)
}

// IsName reports whether a text is the name of some entity: a literal in such a role, or the IRI of
// a subject that has none.
func (s *Schema) IsName(text graph.NodeID) bool {
	if s.Graph.Kind(text) != rdf.KindLiteral {
		return s.Graph.OutDegree(text) > 0 && s.place(text, graph.None) < cost.Address
	}
	for p := range graph.Runs(s.Graph.In(text)) {
		if s.Role(p) < Value || s.part(p) == partForm {
			return true
		}
	}
	return false
}

// IsFiller reports whether n is only there to hold others: a blank node, a list or a container.
func (s *Schema) IsFiller(n graph.NodeID) bool {
	if s.Graph.Kind(n) == rdf.KindBlank {
		return true
	} else if !s.HasLists() {
		return false
	}
	for p := range graph.Runs(s.Graph.Out(n)) {
		if s.part(p)&(partFirst|partMember) != 0 {
			return true
		}
	}
	return false
}

// Place returns the cost of finding n by a text: a literal that it has by the predicate, or, if that
// is None, the name in its IRI.
func (s *Schema) Place(n, predicate graph.NodeID) cost.Cost {
	if s.IsDeprecated(n) {
		return s.place(n, predicate) + cost.Deprecated
	}
	return s.place(n, predicate)
}

func (s *Schema) place(n, predicate graph.NodeID) cost.Cost {
	if predicate == graph.None {
		switch {
		case s.isSerial(n):
			return cost.Serial
		case s.IsNamed(n):
			return cost.Address
		}
		return cost.Address / 2
	}
	switch role := s.Role(predicate); {
	case role <= OtherName:
		return cost.Cost(role) // next to nothing: it only picks which of an entity's names is shown
	case role == LooseAlias:
		return cost.LooseAlias
	case role < Value:
		return cost.Alias
	}
	return cost.Described
}

func (s *Schema) isSerial(n graph.NodeID) bool {
	return !hasLetter(words.Text(s.Graph.Term(n)))
}

func hasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }
