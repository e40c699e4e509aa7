"""Queries and updates a server that holds the demo, through a client that knows nothing of keytrail."""

import sys

from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, URLENCODED, XML, SPARQLWrapper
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

path = run("SELECT ??p { :MidnightTango ??p :TideMuseum } LIMIT 1")["results"]["bindings"][0]["p"]
assert path["datatype"] == "urn:keytrail:path" and path["value"].endswith("TideMuseum>")

insert = 'INSERT DATA { :Shanty a :Song ; rdfs:label "Sjösång"@sv }'
assert refused(QueryBadFormed, "SELECT * { ?s }")
assert refused(Unauthorized, insert, method=POST)
run(insert, method=POST, key=write_key)
assert run('ASK { ?x kt:matches "sjösång" ; a :Song }')["boolean"] is True
run("DELETE WHERE { :Shanty a ?class }", method=POST, encoding=POSTDIRECTLY, key=write_key)
assert run("ASK { :Shanty a :Song }")["boolean"] is False
