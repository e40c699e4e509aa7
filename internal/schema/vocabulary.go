package schema

import (
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// The namespaces of the common vocabularies, besides those of package rdf.
const (
	obo       = "http://purl.obolibrary.org/obo/"
	oboInOwl  = "http://www.geneontology.org/formats/oboInOwl#"
	dcTerms   = "http://purl.org/dc/terms/"
	foaf      = "http://xmlns.com/foaf/0.1/"
	schemaOrg = "http://schema.org/" // and the same with https
)

// canonical returns the one IRI under which this file knows a term that has two.
func canonical(term rdf.Term) rdf.Term {
	if name, ok := strings.CutPrefix(string(term), "https://schema.org/"); ok {
		return rdf.Term(schemaOrg + name)
	}
	return term
}

// standardRole returns the role that a common vocabulary gives a predicate, and whether one does. Those
// whose English names say as much, such as foaf:name and dcterms:title, are left to [roleByName].
func standardRole(predicate rdf.Term) (Role, bool) {
	switch canonical(predicate) {
	case rdf.Label, rdf.NamespaceSKOS + "prefLabel":
		return Label, true
	case obo + "IAO_0000111": // editor preferred term
		return OtherLabel, true
	case rdf.NamespaceSKOS + "altLabel", rdf.NamespaceSKOS + "hiddenLabel", oboInOwl + "hasExactSynonym",
		obo + "IAO_0000118", obo + "IAO_0000589", obo + "OBI_9991118", // alternative label, unique label, alternative term
		schemaOrg + "alternativeHeadline", schemaOrg + "additionalName", foaf + "accountName":
		return Alias, true
	case oboInOwl + "hasAlternativeId", schemaOrg + "termCode", schemaOrg + "isbn", schemaOrg + "issn", schemaOrg + "sku":
		return Code, true
	case oboInOwl + "hasRelatedSynonym", oboInOwl + "hasBroadSynonym", oboInOwl + "hasNarrowSynonym", oboInOwl + "hasDbXref":
		return LooseAlias, true
	}
	return Value, false
}

// A definiteness says how well a predicate's literals define their subject. The higher, the better.
type definiteness uint8

const (
	undefining definiteness = iota
	noting
	commenting
	describing
	defining
)

// definitenessOf goes by the vocabulary of a predicate, and else by the words of its name.
func definitenessOf(predicate rdf.Term, keys []string) definiteness {
	switch canonical(predicate) {
	case obo + "IAO_0000115": // definition
		return defining
	case obo + "IAO_0000600": // elucidation
		return describing
	case rdf.NamespaceSKOS + "scopeNote", schemaOrg + "disambiguatingDescription":
		return noting
	case rdf.NamespaceRDFS + "comment":
		return commenting
	}
	switch strings.TrimPrefix(strings.Join(keys, ""), "has") {
	case "definition", "textualdefinition", "gloss":
		return defining
	case "description", "shortdescription", "abstract", "summary":
		return describing
	}
	return undefining
}
