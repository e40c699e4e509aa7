package pexpr

import (
	"strconv"

	"github.com/keytrail/keytrail/internal/graph"
)

// Format writes the expression with ∪, • and *, which bind ever tighter. A part that occurs more than
// once is written $1, $2, … and defined on a line of its own below, so the text grows with Size and not
// with the number of paths. It returns false if the text would take more than limit bytes.
func (e Expression) Format(spell func(graph.Triple) string, limit int) (string, bool) {
	if e.Size() > limit {
		return "", false
	}
	f := formatter{arena: &e.arena, spell: spell, limit: limit, uses: make([]int, e.arena.Next()), names: map[ID]int{}}
	for _, t := range e.arena.own {
		if !t.isEdge() {
			f.uses[t.Left]++
			f.uses[t.Right]++
		}
	}
	f.part(e.root, opUnion)
	for i := 0; i < len(f.named); i++ {
		f.text = append(f.text, "\n$"+strconv.Itoa(i+1)+" = "...)
		f.operation(e.arena.term(f.named[i]))
	}
	if len(f.text) > limit {
		return "", false
	}
	return string(f.text), true
}

type formatter struct {
	arena *Arena
	spell func(graph.Triple) string
	limit int
	uses  []int
	names map[ID]int
	named []ID
	text  []byte
}

// part writes an operand of the given operator.
func (f *formatter) part(id ID, parent uint32) {
	if id < firstID {
		f.text = append(f.text, [...]string{Nothing: "∅", Epsilon: "ε"}[id]...)
		return
	}
	switch t := f.arena.term(id); {
	case len(f.text) > f.limit:
	case t.isEdge():
		f.text = append(f.text, f.spell(t.edge())...)
	case f.uses[id] > 1:
		if f.names[id] == 0 {
			f.named = append(f.named, id)
			f.names[id] = len(f.named)
		}
		f.text = append(f.text, "$"+strconv.Itoa(f.names[id])...)
	case t.Op > parent: // it binds more loosely
		f.text = append(f.text, '(')
		f.operation(t)
		f.text = append(f.text, ')')
	default:
		f.operation(t)
	}
}

func (f *formatter) operation(t Term) {
	left, right := t.operands()
	f.part(left, t.Op)
	switch t.Op {
	case opStar:
		f.text = append(f.text, '*')
		return
	case opUnion:
		f.text = append(f.text, " ∪ "...)
	default:
		f.text = append(f.text, " • "...)
	}
	f.part(right, t.Op)
}
