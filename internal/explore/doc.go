// Package explore answers the questions of someone who is looking around a graph: what it holds
// ([Survey]), what is said of one thing ([Page]), and which things some words stand for ([Locator]).
// It works on ids, which the root package spells out.
package explore
