package ask

import "testing"

func ferries(t *testing.T) *world { return worldOf(t, testdata("ferries.ttl")) }

func TestNamesAsDatabasesSpellThem(t *testing.T) {
	ferries(t).expect(`
		ports => Ardle; Dunmara; Kilbrae
		population of Dunmara => Dunmara|4000
		tallest person => Ann Reid|181
		total ticket count of sailings => 450
		distinct surnames of clients => Abel; Holt
		distinct full names of clients => Eve|Holt; Gus|Abel
		distinct first and last names of clients => Eve|Holt; Gus|Abel
		distinct last name of client 9002 => Abel
		fare of sailings with destination Kilbrae => s2|20
		ports with no departures => Ardle
	`)
}

func TestAWordThatTheGraphHasIsMeantSo(t *testing.T) {
	ferries(t).expect(`
		ports in the full zone => Ardle; Kilbrae
		uninsured vessels => Dawn
		vessels without a radio => Dawn
		total cost of vessels => 21
		total area of ports => ? area
	`)
}

func TestAThingWithoutANameIsShownWithWhatTellsItApart(t *testing.T) {
	ferries(t).expect(`
		captains => c1|Ann Reid|A-17; c2|Bo Lind|B-40
		tallest captain => c1|Ann Reid|A-17|181
	`)
}

func TestTurnsOfSpeech(t *testing.T) {
	w := ferries(t)
	w.expect(`
		vessels with the same builder as Moon => Moon|Clyde; Star|Clyde
		vessels with the same builder => ? same
		vessels built in 2004 or later => Dawn|2015; Moon|2004
		average fare of each vessel's sailings => Dawn|90.0; Star|30.0
		For vessels made by Clyde, give the highest total cost => 7
		sailings with more than the average fare => s3|90
		vessels with an average of over 100 tickets => Star|200.0
		Who is taller than Bo Lind? => Ann Reid|181
		the highest fare and its vessel => 90|Dawn
	`)
	for _, question := range []string{"vessels from newest to oldest", "vessels, newest first"} {
		if got := w.table(w.read(question).Readings[0]); len(got) != 3 || got[0] != "Dawn|2015" || got[2] != "Star|1998" {
			t.Errorf("%s: %v", question, got)
		}
	}
}

func TestClassesThatAllThingsShareJoinNothing(t *testing.T) {
	worldOf(t, `
		:City rdfs:subClassOf :Place . :Country rdfs:subClassOf :Place . :River rdfs:subClassOf :Place .
		:de a :Country, :Place ; rdfs:label "Germany"@en, "Deutschland"@de . :pl a :Country, :Place ; rdfs:label "Poland"@en .
		:oder a :River, :Place ; rdfs:label "Oder" ; :country :de, :pl . :main a :River, :Place ; rdfs:label "Main" ; :country :de .
		:opole a :City, :Place ; rdfs:label "Opole" ; :country :pl ; :river :oder . :ulm a :City, :Place ; rdfs:label "Ulm" ; :country :de .
	`).expect(`
		cities not on a river => Ulm
		rivers in both Germany and Poland => Oder
	`)
}

func TestAThingThatLacksAValueDoesNotSpoilATotal(t *testing.T) {
	worldOf(t, `:a a :City ; :area 10 . :b a :City . :c a :City ; :area 20 .`).expect(`
		total area of cities => 30
		average area of cities => 15.0
		highest and lowest area of cities => 20|10
		number of cities and their total area => 3|30
	`)
}

func TestANounMayNameTheWholeGraph(t *testing.T) {
	w := worldOf(t, `:a a <http://example.org/chess_club#Player> ; :name "Ann" . :b a <http://example.org/chess_club#Player> ; :name "Bo" .`)
	w.expect(`
		how many players are in the club => 2
		how many players are in the league => ? league
	`)
	if got := w.read("how many players are in the club").Readings[0].Ignored; len(got) != 1 || got[0] != "club" {
		t.Errorf("it says that it ignores %v", got)
	}
}
