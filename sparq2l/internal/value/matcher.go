package value

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"
)

// A matcher finds the matches of a regular expression in a long text, as package regexp would. That
// package cannot be stopped, and takes quadratic time for all the matches of a pattern like a*b|a, since
// each search looks to the end of the text for a b.
//
// This is Pike's virtual machine, with one addition. The threads that outran a match and failed are carried
// into the next search, where they keep any other thread from trying the same again.
type matcher struct {
	prog   *syntax.Prog
	prefix string // of every match
	text   string
	groups int // how many of them to capture
	spend  func(work int) bool

	now, next []thread // in order of priority, so those that are known to fail come first
	failing   []thread // as they stood at the end of the last match
	entered   []int    // by instruction: the latest turn in which a thread came to it
	turn      int
	work      int
}

type thread struct {
	pc       uint32
	start    int   // of the match, or fails
	captures []int // shared between threads, so never changed
}

// fails is the start of a thread that is known to come to no match.
const fails = -1

// each visits the matches from left to right. A match has the start and end of the whole, and then those
// of each group or -1. It ends early if visit or spend returns false.
func (m *matcher) each(visit func(match []int) bool) {
	m.entered = make([]int, len(m.prog.Inst))
	m.prefix, _ = m.prog.Prefix()
	none := slices.Repeat([]int{-1}, 2*m.groups)
	var match []int
	for from, first, lastEnd := 0, 0, -1; first <= len(m.text); lastEnd = from {
		won, end := m.search(from, first, none)
		if end < 0 {
			return
		}
		if from, first = end, end; won.start == end {
			first++
		}
		// As in package regexp, an empty match right after another does not count.
		if match = append(append(match[:0], won.start, end), won.captures...); end != lastEnd && !visit(match) {
			return
		}
	}
}

// search reads on from an offset, and returns the first match that starts at first or later. Its end is
// -1 if there is none.
func (m *matcher) search(from, first int, captures []int) (won thread, end int) {
	m.turn++
	m.next, end = m.next[:0], -1
	for _, t := range m.failing {
		m.add(thread{pc: t.pc, start: fails}, from)
	}
	for at := from; m.spend(m.work); {
		if end < 0 && at >= first {
			if len(m.next) == 0 && m.prefix != "" {
				skipped := strings.Index(m.text[at:], m.prefix)
				if skipped < 0 {
					break
				}
				at += skipped
				m.turn++
			}
			m.add(thread{uint32(m.prog.Start), at, captures}, at)
		}
		r, width := utf8.DecodeRuneInString(m.text[at:])
		m.now, m.next, m.work = m.next, m.now[:0], 1
		m.turn++
		for i, t := range m.now {
			inst := &m.prog.Inst[t.pc]
			if inst.Op == syntax.InstMatch {
				won, end, m.failing = t, at, append(m.failing[:0], m.now[:i]...)
				break
			}
			if t.pc = inst.Out; width > 0 && inst.MatchRune(r) {
				m.add(t, at+width)
			}
		}
		if at += width; width == 0 || end >= 0 && (len(m.next) == 0 || m.next[len(m.next)-1].start == fails) {
			return won, end
		}
	}
	return thread{}, -1
}

// add follows a thread through the instructions that read nothing, and queues it at those that do.
func (m *matcher) add(t thread, at int) {
	for ; m.entered[t.pc] != m.turn; t.pc = m.prog.Inst[t.pc].Out {
		m.entered[t.pc] = m.turn
		m.work++
		switch inst := &m.prog.Inst[t.pc]; inst.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			m.add(thread{inst.Out, t.start, t.captures}, at)
			m.add(thread{inst.Arg, t.start, t.captures}, at)
			return
		case syntax.InstCapture:
			if i := int(inst.Arg) - 2; i < len(t.captures) {
				t.captures = slices.Clone(t.captures)
				t.captures[i] = at
				m.work += len(t.captures)
			}
		case syntax.InstEmptyWidth:
			if !inst.MatchEmptyWidth(m.around(at)) {
				return
			}
		case syntax.InstNop:
		case syntax.InstFail:
			return
		default:
			m.next = append(m.next, t)
			return
		}
	}
}

// around returns the characters before and after an offset, or -1 at the ends of the text.
func (m *matcher) around(at int) (before, after rune) {
	before, after = -1, -1
	if at > 0 {
		before, _ = utf8.DecodeLastRuneInString(m.text[:at])
	}
	if at < len(m.text) {
		after, _ = utf8.DecodeRuneInString(m.text[at:])
	}
	return before, after
}
