package rdf

import "maps"

// wellKnown holds the prefixes that mean one namespace wherever they are used.
var wellKnown = map[string]string{
	"rdf":     NamespaceRDF,
	"rdfs":    NamespaceRDFS,
	"xsd":     NamespaceXSD,
	"owl":     NamespaceOWL,
	"skos":    NamespaceSKOS,
	"skosxl":  "http://www.w3.org/2008/05/skos-xl#",
	"dc":      "http://purl.org/dc/elements/1.1/",
	"dcterms": "http://purl.org/dc/terms/",
	"dct":     "http://purl.org/dc/terms/",
	"dcat":    "http://www.w3.org/ns/dcat#",
	"foaf":    "http://xmlns.com/foaf/0.1/",
	"org":     "http://www.w3.org/ns/org#",
	"prov":    "http://www.w3.org/ns/prov#",
	"schema":  "http://schema.org/",
	"sh":      "http://www.w3.org/ns/shacl#",
	"vcard":   "http://www.w3.org/2006/vcard/ns#",
	"void":    "http://rdfs.org/ns/void#",
}

// WellKnownPrefix returns the namespace that a prefix such as "rdf" or "foaf" stands for by custom.
func WellKnownPrefix(prefix string) (namespace string, ok bool) {
	namespace, ok = wellKnown[prefix]
	return namespace, ok
}

// WellKnownPrefixes returns a new map of all such prefixes to their namespaces.
func WellKnownPrefixes() map[string]string { return maps.Clone(wellKnown) }
