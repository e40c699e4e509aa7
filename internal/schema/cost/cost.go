// Package cost holds every weight of the ranking. An answer's cost is a sum of them, and the
// cheapest answer comes first. None is negative, which is what lets the search stop early.
package cost

import "math"

// A Cost is counted in hundredths of an edge. It is an integer, so that a sum does not depend on the
// order of its parts and ties are exact.
type Cost int32

// Never is more than any answer costs. A few of them can be added without overflow.
const Never Cost = 1 << 28

// The connection.
const (
	Edge    Cost = 100 // an edge between two entities, or to a value that a word asks for
	Bridge  Cost = 150 // meeting at a literal or a class, which a word must ask for
	Detour  Cost = 60  // an edge that no word asks for, where the words say which edges to follow
	Filling Cost = 50  // passing through a blank node, a list or a container
	Same    Cost = 5   // on a path, an edge between two IRIs of one thing
	Repeat  Cost = 100 // on a path, an edge between two nodes that another edge joins too
	// Window is how much more than the best answer another connection may cost.
	Window Cost = 250
)

// A word that is not spelt as in the graph.
const (
	Case       Cost = 2 // lower case for a text with capitals, where another text has none
	Accent     Cost = 5
	Misspelt   Cost = obscure + 5 // other capitals or accents, where another text has the very ones typed
	Inflection Cost = 50
	Completion Cost = 70
	Compound   Cost = 75 // a part of a word, in a language that runs words together
	Typo       Cost = 80 // each edit
	Synonym    Cost = 70
	Related    Cost = 110 // a broader or narrower word
	RareSense  Cost = 10  // each sense of the word that is more common than the one meant
	Doubt      Cost = 100 // forgiving a word that the graph has just as it was typed
	// Displaced is what a synonym costs more where the word itself is a name or a value. It is more than
	// taking the word for a value does.
	Displaced = Name + Described + Unsaid
)

// How words make up a name.
const (
	Name      Cost = 100 // each separate name that the query is read as
	Split     Cost = 300 // each whole name that the reading cuts in two
	partial   Cost = 40  // the words are only a part of the text
	uncovered Cost = 60  // times the share of the text that they leave out
	Outshone  Cost = 70  // and they are whole names elsewhere
	Swallowed Cost = 40  // and one of them is also the name of a class or a predicate
	Scattered Cost = 30  // the words are apart, or in another order
	Buried    Cost = 15  // they are not the first of a long text
	StopWord  Cost = 10  // a stop word that only the query has; half that if only the text has it
)

// Where the text stands.
const (
	Alias      Cost = 25  // another name of the entity, or a code for it
	LooseAlias Cost = 60  // a synonym that is broader, narrower or only related
	Described  Cost = 120 // any other value
	Mention    Cost = 125 // and the words are the name of some entity, which is more likely meant
	Serial     Cost = 150 // an IRI that ends in a bare number
	Address    Cost = 90  // the IRI of an entity; half that if it has no other name
	// Deprecated is the cost of naming a term that is no longer to be used. It is more than that of finding
	// its replacement by a synonym or a part of its name.
	Deprecated Cost = 200
)

// How words name a class or a predicate.
const (
	Unsaid   Cost = 30  // each word of its name that the query leaves out
	Inferred Cost = 15  // reached as a subclass, a subproperty or an inverse
	Nameless Cost = 150 // the query is read as having no name in it
)

// Leaving a word out, which only questions and forgiven words allow.
const (
	Idle     Cost = 20  // a word such as "all", which says what any search does
	Ordinary Cost = 250 // an ordinary word
	Sort     Cost = 350 // a plural that may say what sort of thing is wanted, in a graph that has no classes
	Emphasis Cost = 500 // a word that looks like a name
)

// Doing without a word that was meant, where the answers with it are weak or there are none.
const (
	Stray   Cost = 550 // a word that stands only in some description: about what it costs there, two edges away
	Lacking Cost = 100 // a word, of middling rarity, of a description in other words
	Missing Cost = 500 // a term that is not connected to the others
	// Weak is the cost from which an answer to a sentence is compared with the descriptions that have most of its words.
	Weak Cost = 400
)

// How well the answer's shape fits the way the query was put.
const (
	Backwards Cost = 30          // a predicate is followed against the way the words suggest
	Contrary  Cost = Window + 10 // or against the way that they say
	Disorder  Cost = 60          // predicates are followed in another order than the words have
	Plural    Cost = 130         // a plural class word is taken for the named entity itself
	Stub      Cost = 150         // the answer ends at a node that only links others
	obscure   Cost = 20          // the most that a named entity with few edges costs over one with many
)

// Hub is the cost of passing through a node with that many edges: the more things a node connects,
// the less it says about any two of them.
func Hub(degree int) Cost {
	d := doublings(degree)
	return Cost(10*d + 4.5*d*d)
}

// Crowd is the further cost of connecting two things by no more than their both being among size
// things that a predicate leads to one node, out of all its edges. That says little if the crowd is
// large, and less if it is most of them: nearly all people in a national register have one country.
func Crowd(size, edges int) Cost {
	d := doublings(size)
	return Cost(1.5*d*d + 150*min(d, 2)*math.Sqrt(float64(size)/float64(edges)))
}

// doublings returns how many times an ordinary number of edges must be doubled to reach n.
func doublings(n int) float64 {
	const ordinary = 8
	if n <= ordinary {
		return 0
	}
	return math.Log2(float64(n) / ordinary)
}

// Partial is the cost of matching only a share of a text, between 0 and 1.
func Partial(share float32) Cost {
	if IsWhole(share) {
		return 0
	}
	return partial + Cost(float32(uncovered)*(1-share))
}

// IsWhole reports whether shares of a text add up to all of it, rounding aside.
func IsWhole(share float32) bool { return share > 0.98 }

// Obscurity breaks ties between namesakes in favour of the one with more edges.
func Obscurity(degree int) Cost { return obscurities[min(degree, len(obscurities)-1)] }

// obscurities has the values of Obscurity up to one that is 0. It is asked for every hit of a common word.
var obscurities = func() (table [128]Cost) {
	for degree := range table {
		table[degree] = max(0, obscure-Cost(3*math.Log2(float64(degree+1))))
	}
	return table
}()
