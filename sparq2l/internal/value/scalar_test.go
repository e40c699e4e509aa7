package value

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

var relations = []string{"=", "!=", "<", "<=", ">", ">="}

func call(name string, args ...Value) Value {
	if f, _ := Lookup(name); !slices.ContainsFunc(args, func(v Value) bool { return !v.OK() }) {
		return f.Call(nil, args)
	}
	return Value{}
}

// randomComputation returns the value of an expression, and the scalar that is computed for it.
func randomComputation(r *rand.Rand, depth int) (Value, Scalar) {
	if depth == 0 || r.IntN(3) == 0 {
		v := randomValue(r)
		return v, ScalarOf(v.term)
	}
	v, s := randomComputation(r, depth-1)
	if name := []string{"YEAR", "MONTH", "DAY", "HOURS", "MINUTES"}[r.IntN(5)]; v.isMoment() {
		return call(name, v), ScalarFunction(name)(s)
	}
	if name := []string{"-", "ABS", string(rdf.XSDDouble)}[r.IntN(3)]; r.IntN(4) == 0 {
		return call(name, v), ScalarFunction(name)(s)
	}
	w, t := randomComputation(r, depth-1)
	operator := "+-*/"[r.IntN(4)]
	return call(string(operator), v, w), Compute(operator, s, t)
}

func TestScalarsAgreeWithValues(t *testing.T) {
	r, decided := rand.New(rand.NewPCG(1, 0)), 0
	for range 30_000 {
		v, s := randomComputation(r, 2)
		w, u := randomComputation(r, 1)
		if s.OK() && v.term == "" && s.Value().Term() != v.Term() {
			t.Fatalf("%+v is %s, want %s", s, s.Value().Term(), v.Term())
		}
		for _, symbol := range relations {
			if holds, ok := RelationOf(symbol).Holds(s, u); ok {
				if decided++; Bool(holds).Term() != call(symbol, v, w).Term() {
					t.Fatalf("%s %s %s is %v as scalars", v.Term(), symbol, w.Term(), holds)
				}
			}
		}
		k, l, want := Key{s, v.Term()}, Key{u, w.Term()}, Order(&v, &w)
		if got, early := k.Order(&l), cmp.Compare(k.Prefix(), l.Prefix()); got != want || early != 0 && early != want || s.Precedes(u) && want >= 0 {
			t.Fatalf("%s and %s are in the order %d, and %d by their prefixes; want %d", k.Term, l.Term, got, early, want)
		}
	}
	if decided < 20_000 {
		t.Errorf("scalars decided only %d comparisons", decided)
	}
}

func TestRangesHoldAllThatPasses(t *testing.T) {
	passed, left := 0, 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		values, long := make([]Value, 30), false
		for i := range values {
			values[i] = randomValue(r)
			long = long || values[i].Scalar().IsLongPeriod()
		}
		slices.SortFunc(values, func(a, b Value) int { return Order(&a, &b) })
		symbol, bound := relations[r.IntN(6)], randomValue(r)
		within, ok := RangeOf(RelationOf(symbol), bound)
		ofYear := bound.isNumber() && seed%3 == 0
		if ofYear {
			within = within.OfYears()
		}
		parts := within.Cut(len(values), func(i int) Value { return values[i] }, long)
		for i, v := range values {
			if ofYear {
				v = call("YEAR", v)
			}
			switch in := slices.ContainsFunc(parts, func(p [2]int) bool { return p[0] <= i && i < p[1] }); {
			case !ok:
			case in:
				passed++
			case call(symbol, v, bound).Holds():
				t.Fatalf("seed %d: %s is not in the range %s %s", seed, values[i].Term(), symbol, bound.Term())
			default:
				left++
			}
		}
	}
	if passed < 1000 || left < 2*passed {
		t.Errorf("the ranges hold %d values, and leave out %d", passed, left)
	}
}

func TestAggregatesOfScalarsAgreeWithThoseOfValues(t *testing.T) {
	for seed := range uint64(4000) {
		r := rand.New(rand.NewPCG(seed, 0))
		f := SetFunction{Name: []string{"SUM", "AVG", "MIN", "MAX"}[seed%4]}
		var fast, slow Accumulator
		for range r.IntN(12) {
			v := randomValue(r)
			for seed%5 != 0 && !v.isExact() && (seed%5 > 2 || !v.isNumber()) {
				v = randomValue(r)
			}
			if f.Add(nil, &slow, v); !f.ScalarAdder()(&fast, v.Scalar()) {
				f.Add(nil, &fast, v)
			}
		}
		if got, want := f.Result(&fast).Term(), f.Result(&slow).Term(); got != want {
			t.Fatalf("seed %d: %s is %s, want %s", seed, f.Name, got, want)
		}
	}
}
