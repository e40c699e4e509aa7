package rdf

// Namespaces that keytrail itself gives meaning to.
const (
	NamespaceRDF      = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	NamespaceRDFS     = "http://www.w3.org/2000/01/rdf-schema#"
	NamespaceXSD      = "http://www.w3.org/2001/XMLSchema#"
	NamespaceOWL      = "http://www.w3.org/2002/07/owl#"
	NamespaceSKOS     = "http://www.w3.org/2004/02/skos/core#"
	NamespaceKeytrail = "urn:keytrail:"
)

// Terms of those namespaces that more than one package names.
const (
	Type          Term = NamespaceRDF + "type"
	Reifies       Term = NamespaceRDF + "reifies"
	First         Term = NamespaceRDF + "first"
	Rest          Term = NamespaceRDF + "rest"
	Nil           Term = NamespaceRDF + "nil"
	LangString    Term = NamespaceRDF + "langString"
	DirLangString Term = NamespaceRDF + "dirLangString"

	Label         Term = NamespaceRDFS + "label"
	SubClassOf    Term = NamespaceRDFS + "subClassOf"
	SubPropertyOf Term = NamespaceRDFS + "subPropertyOf"

	XSDString   Term = NamespaceXSD + "string"
	XSDBoolean  Term = NamespaceXSD + "boolean"
	XSDInteger  Term = NamespaceXSD + "integer"
	XSDDecimal  Term = NamespaceXSD + "decimal"
	XSDFloat    Term = NamespaceXSD + "float"
	XSDDouble   Term = NamespaceXSD + "double"
	XSDDate     Term = NamespaceXSD + "date"
	XSDDateTime Term = NamespaceXSD + "dateTime"
)
