package web_test

import (
	"os"
	"path/filepath"

	"github.com/keytrail/keytrail"
)

func ontology(v *visitor) {
	v.load("plants.ttl", prefixes+`@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
		:Organ a owl:Class ; rdfs:label "organ" . :Stamen a owl:Class ; rdfs:label "stamen" ; rdfs:subClassOf :Organ .
		:Anther a owl:Class ; rdfs:label "anther" ; skos:definition "Where pollen is made." ; owl:sameAs <http://example.org/other/A1> ;
			rdfs:subClassOf :Organ, [ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :Stamen ] .
		:Theca a owl:Class ; rdfs:label "theca" ; owl:deprecated true ; <http://purl.org/dc/terms/isReplacedBy> :Anther .`)
	v.open("?q=anther+stamen")
	v.see(".answer .arrow", "part of some")
	v.see(".answer p", "anther is part of some stamen")
	v.open("?q=anther+marigold")
	v.see(".notice", "No answer has all the words")
	v.see(".partial .missing", "marigold")
	v.open("?q=theca")
	v.see(".box .deprecated", "Deprecated")
	v.click(".answer p a", "anther")
	v.see(".definition", "Where pollen is made.")
	v.see(".definition a", "other/A1")
	v.see(".facts", "part of some stamen")
	v.click(".hierarchy a", "organ")
	v.see(".hierarchy [aria-current]", "organ 2 children")
	v.open("?q=anther")
	v.see(".answer p", "Where pollen is made.")
	v.see(".answer p", "is the same as")
	v.miss(".answer:first-child p", "is of type")
}

func tables(v *visitor) {
	v.load("left-out.csv", "id,name\n1,one\n")
	dir := v.TempDir()
	v.check(os.WriteFile(filepath.Join(dir, "boats.csv"), []byte("boat_id,name\n11,Gull\n12,Tern\n"), 0o600))
	v.check(os.WriteFile(filepath.Join(dir, "trips.csv"), []byte("trip_id,boat_id,miles\n1,11,4.5\n2,12,3\n3,11,8\n"), 0o600))
	_, err := v.db.Index(v.Context(), keytrail.ReadOptions{}, dir)
	v.check(err)
	v.open("?view=data")
	v.see(".remark", "left-out.csv")
	v.see(".tables > li", "boat_id → boats guessed")
	v.see(".tables > li", "3 rows in trips.csv")
	v.see("figcaption", "A dashed link is guessed")
	v.want("the number of tables drawn", 2, `document.querySelector(".canvas").dataset.vertices`)
	v.click("summary", "3 columns")
	v.see(".columns li", "miles number")
}
