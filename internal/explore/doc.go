// Package explore answers the questions of someone who is looking around a graph: what it holds
// ([Survey]), what is said of one thing ([Page], [Tree]), which things some words stand for ([Locator]) or a
// record describes ([Match]), and the best paths between two of them ([Route], [Reader]). It works on ids, which the root package spells out.
package explore
