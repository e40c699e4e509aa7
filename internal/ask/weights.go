package ask

import "github.com/keytrail/keytrail/internal/schema/cost"

// A reading's cost is a sum of the weights below, in the units of search's costs. The cheapest comes first.
// They were set by hand, on databases other than those that give the figure in docs/ask.md.

// A part is one of the sums that make up a cost.
type part uint8

const (
	wording part = iota // how well the words match what they are taken for
	joining             // how far apart those things are in the summary
	shaping             // what the grammar had to guess
	parts
)

var partNames = [parts]string{"wording", "joining", "shaping"}

// Wording.
const (
	perTag        cost.Cost = 20  // so that a phrase beats its words
	derived       cost.Cost = 20  // another word of the same stem: rated, rating
	shortened     cost.Cost = 30  // the graph has only the beginning of the word, or the doer for the deed
	misspelt      cost.Cost = 60  // each edit
	unsaid        cost.Cost = 45  // each word of a column's name that the question leaves out; more for a kind
	unsaidWeak    cost.Cost = 12  // the same for a weak noun or a unit, or a word said elsewhere
	secondBest    cost.Cost = 30  // a link for the kind that it leads to, or the copy of a key for the link
	asValue       cost.Cost = 50  // a word in lower case is taken for a value
	partValue     cost.Cost = 130 // it is only a part of the value
	grammarAsName cost.Cost = 150 // a word of the grammar is taken for a name
	absentValue   cost.Cost = 200 // a name is taken as it is, though the graph does not have it
	namelessKind  cost.Cost = 100 // a plural is taken for things that have no class
	passedWeak    cost.Cost = 55  // a generic or weak noun has no place
	passedLight   cost.Cost = 25  // a light verb has none
	passedVerb    cost.Cost = 95  // another verb has none
)

// Joining.
const (
	toOne       cost.Cost = 55  // a step to the one thing that a node refers to
	toMany      cost.Cost = 80  // any other step
	pastLinkRow cost.Cost = 20  // the second half of a step through a row that only links others
	sideways    cost.Cost = 70  // a step back out of a shared thing, to the others that refer to it
	seldom      cost.Cost = 30  // times the share of a kind's instances that lack the step
	aside       cost.Cost = 15  // attaching to something other than what was named last
	notOwner    cost.Cost = 130 // attaching to something other than what the words tie it to
	farValue    cost.Cost = 150 // a value of another thing, which is not its name
)

// Shaping.
const (
	lessUsual cost.Cost = 25  // each place down a list of guesses
	guessed   cost.Cost = 60  // a column that the question does not name
	awkward   cost.Cost = 110 // a word is in a place where it does little
)

const (
	// failed is the cost of a word that matters and has no place. A reading that has one is never given.
	failed cost.Cost = 5000
	// maxDoubt is the most that a reading's wording and shaping may cost beyond perTag.
	maxDoubt cost.Cost = 420
	// maxRegret is how much more its tags may cost than the cheapest way to tag the question.
	maxRegret cost.Cost = 150
	// window is how much more than the best reading another may cost and still be offered.
	window cost.Cost = 160
)
