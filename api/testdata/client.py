"""Queries and updates a server that holds the demo, through two clients that know nothing of keytrail."""

import sys

from rdflib import Graph, Literal, URIRef
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import CSV, GET, JSON, JSONLD, POST, POSTDIRECTLY, TURTLE, URLENCODED, XML, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed, Unauthorized

endpoint, write_key = sys.argv[1:]


def run(text, returns=JSON, method=GET, encoding=URLENCODED, key=None):
    client = SPARQLWrapper(endpoint, returnFormat=returns)
    client.setMethod(method)
    client.setRequestMethod(encoding)
    if key:
        client.addCustomHttpHeader("Authorization", "Bearer " + key)
    client.setQuery(text)
    return client.queryAndConvert()


def refused(error, text, **options):
    try:
        run(text, **options)
    except error:
        return True
    return False


year = "SELECT ?y { :BlueFerry :year ?y }"
for method, encoding in (GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY):
    assert run(year, JSON, method, encoding)["results"]["bindings"][0]["y"]["value"] == "1955"
assert run(year, XML).getElementsByTagName("literal")[0].firstChild.data == "1955"
assert run(year, CSV) == b"y\r\n1955\r\n"
assert b"1955" in run("CONSTRUCT WHERE { :BlueFerry :year ?y }", TURTLE)

# Both clients ask for RDF/XML unless they are told otherwise.
isles = "http://example.org/isles/"
construct = "CONSTRUCT WHERE { :BlueFerry :year ?y }"
triple = URIRef(isles + "BlueFerry"), URIRef(isles + "year"), Literal(1955)
assert list(run(construct, XML)) == [triple]
assert list(run(construct, JSONLD)) == [triple]
remote = Graph(SPARQLStore(endpoint, context_aware=False))
assert list(remote.query(construct).graph) == [triple]
assert triple in remote.query("DESCRIBE :BlueFerry").graph
assert remote.value(triple[0], triple[1]) == triple[2]

whole = [Graph().parse(endpoint.replace("/sparql", "/store?default"), format=name) for name in ("turtle", "xml", "json-ld")]
assert triple in whole[0] and whole[0].isomorphic(whole[1]) and whole[0].isomorphic(whole[2])

path = run("SELECT ??p { :MidnightTango ??p :TideMuseum } LIMIT 1")["results"]["bindings"][0]["p"]
assert path["datatype"] == "urn:keytrail:path" and path["value"].endswith("TideMuseum>")

insert = 'INSERT DATA { :Shanty a :Song ; rdfs:label "Sjösång"@sv }'
assert refused(QueryBadFormed, "SELECT * { ?s }")
assert refused(Unauthorized, insert, method=POST)
run(insert, method=POST, key=write_key)
assert run('ASK { ?x kt:matches "sjösång" ; a :Song }')["boolean"] is True
run("DELETE WHERE { :Shanty a ?class }", method=POST, encoding=POSTDIRECTLY, key=write_key)
assert run("ASK { :Shanty a :Song }")["boolean"] is False
