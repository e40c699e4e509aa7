package value

import "unsafe"

// IsAggregate reports whether an upper-case name is that of a set function.
func IsAggregate(name string) bool {
	switch name {
	case "COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT":
		return true
	}
	return false
}

// A SetFunction folds the values of a group, one at a time, into an Accumulator.
type SetFunction struct{ Name, Separator string }

// An Accumulator is the state of a set function for one group. Its zero value has seen nothing.
type Accumulator struct {
	count  int64
	scalar Scalar // the part of a sum that rest.value lacks, or that of the least or greatest value
	rest   *accumulated
}

// accumulated is the state that counts and the sums of scalars can do without.
type accumulated struct {
	value  Value
	text   []byte
	failed bool
}

// Count adds values whose content does not matter.
func (a *Accumulator) Count(n int) { a.count += int64(n) }

// ScalarAdder returns a quick way to add a value by its scalar. If that returns false it has done nothing,
// and the value must be given to Add.
func (f SetFunction) ScalarAdder() func(*Accumulator, Scalar) bool {
	switch f.Name {
	case "SUM", "AVG":
		return (*Accumulator).addToSum
	case "MIN":
		return func(a *Accumulator, s Scalar) bool { return isAtMost(a.scalar, s) }
	case "MAX":
		return func(a *Accumulator, s Scalar) bool { return isAtMost(s, a.scalar) }
	}
	return func(*Accumulator, Scalar) bool { return false }
}

func isAtMost(a, b Scalar) bool {
	order, ok := orderScalars(a, b)
	return ok && order <= 0
}

func (a *Accumulator) addToSum(s Scalar) bool {
	sum := a.scalar
	if !sum.OK() {
		sum = Scalar{kind: kindInteger}
	}
	// Only exact numbers can be summed in two parts: how the others round depends on their order.
	if sum = Compute('+', sum, s); !sum.OK() || a.rest != nil && (!sum.isExact() || !a.rest.value.isExact()) {
		return false
	}
	a.scalar = sum
	a.count++
	return true
}

// sum returns both parts of a sum together.
func (a *Accumulator) sum() Value {
	switch {
	case !a.scalar.OK():
		return a.rest.value
	case a.rest == nil:
		return a.scalar.Value()
	}
	return arithmetic('+', a.rest.value, a.scalar.Value())
}

// Add takes in one value, and returns by how many bytes the accumulator grew. COUNT, MIN, MAX and
// SAMPLE pass over an error; it makes the result of the others an error.
func (f SetFunction) Add(c *Context, a *Accumulator, v Value) (grown int) {
	isSum := f.Name == "SUM" || f.Name == "AVG"
	var sum Value
	if isSum && a.count > 0 {
		sum, a.scalar = a.sum(), Scalar{}
	}
	if a.rest == nil {
		a.rest, grown = new(accumulated), int(unsafe.Sizeof(*a.rest))
	}
	if !v.OK() {
		a.rest.failed = true
		return grown
	}
	r, first := a.rest, a.count == 0
	a.count++
	switch {
	case isSum:
		if first && v.isDuration() {
			sum = duration(0, 0, 0, v.kind)
		} else if first {
			sum = Int(0)
		}
		r.value, r.failed = arithmetic('+', sum, v), r.failed || v.isMoment()
	case f.Name == "GROUP_CONCAT" && first:
		grown += r.concatenate(c, "", v)
	case f.Name == "GROUP_CONCAT":
		grown += r.concatenate(c, f.Separator, v)
	case first || f.Name == "MIN" && Order(&v, &r.value) < 0 || f.Name == "MAX" && Order(&v, &r.value) > 0:
		r.value, a.scalar = v, v.Scalar()
	}
	return grown
}

func (r *accumulated) concatenate(c *Context, separator string, v Value) (grown int) {
	room, text := cap(r.text), v.text()
	need := len(r.text) + len(separator) + len(text)
	if r.failed = r.failed || v.kind == kindBlank || !c.fits(need); r.failed {
		return 0
	}
	if need > room { // append would leave far more garbage
		r.text = append(make([]byte, 0, min(max(need, 2*room), MaxText)), r.text...)
	}
	r.text = append(append(r.text, separator...), text...)
	return cap(r.text) - room
}

// Result returns the value of the function for all that was added.
func (f SetFunction) Result(a *Accumulator) Value {
	var rest accumulated
	if a.rest != nil {
		rest = *a.rest
	}
	switch {
	case f.Name == "COUNT":
		return Int(a.count)
	case f.Name == "MIN", f.Name == "MAX", f.Name == "SAMPLE":
		return rest.value
	case rest.failed:
		return Value{}
	case f.Name == "GROUP_CONCAT":
		return String(string(rest.text))
	case a.count == 0:
		return Int(0)
	case f.Name == "AVG":
		return arithmetic('/', a.sum(), Int(a.count))
	}
	return a.sum()
}
