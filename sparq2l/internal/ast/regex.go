package ast

import (
	"fmt"
	"strings"
)

// A RegexOp is an operator of a regular expression.
type RegexOp uint8

// The operators. The last three have one part.
const (
	Leaf RegexOp = iota
	Sequence
	Alternative
	ZeroOrOne
	ZeroOrMore
	OneOrMore
)

// A Regex is a regular expression. The three languages have one each: over links in a property path,
// over triple patterns in containsPattern, and over nodes and edges in pconstruct.
type Regex[T fmt.Stringer] struct {
	Op    RegexOp
	Leaf  T
	Parts []*Regex[T]
}

// Combine applies an operator. A sequence or an alternative of one part is that part.
func Combine[T fmt.Stringer](op RegexOp, parts ...*Regex[T]) *Regex[T] {
	if len(parts) == 1 && (op == Sequence || op == Alternative) {
		return parts[0]
	}
	return &Regex[T]{Op: op, Parts: parts}
}

// Leaves calls visit for each leaf from left to right.
func (r *Regex[T]) Leaves(visit func(T)) {
	if r.Op == Leaf {
		visit(r.Leaf)
	}
	for _, part := range r.Parts {
		part.Leaves(visit)
	}
}

func (r *Regex[T]) String() string {
	switch r.Op {
	case Leaf:
		return r.Leaf.String()
	case Sequence:
		return "(" + List(r.Parts, " / ") + ")"
	case Alternative:
		return "(" + List(r.Parts, " | ") + ")"
	}
	return "(" + r.Parts[0].String() + ")" + string("?*+"[r.Op-ZeroOrOne])
}

// List spells out items with a separator between them.
func List[T fmt.Stringer](items []T, separator string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.String()
	}
	return strings.Join(texts, separator)
}
