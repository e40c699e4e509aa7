package value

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
	value  Value
	text   []byte
	failed bool
}

// Count adds a value whose content does not matter.
func (a *Accumulator) Count() { a.count++ }

// Add takes in one value, and returns by how many bytes the accumulator grew. COUNT, MIN, MAX and
// SAMPLE pass over an error; it makes the result of the others an error.
func (f SetFunction) Add(c *Context, a *Accumulator, v Value) (grown int) {
	if !v.OK() {
		a.failed = true
		return 0
	}
	first := a.count == 0
	a.count++
	switch f.Name {
	case "SUM", "AVG":
		if first && v.isDuration() {
			a.value = duration(0, 0, 0, v.kind)
		} else if first {
			a.value = Int(0)
		}
		a.value, a.failed = arithmetic('+', a.value, v), a.failed || v.isMoment()
	case "GROUP_CONCAT":
		size, separator, text := cap(a.text), f.Separator, v.text()
		if first {
			separator = ""
		}
		if a.failed = a.failed || v.kind == kindBlank || !c.fits(len(a.text)+len(separator)+len(text)); a.failed {
			return 0
		}
		if need := len(a.text) + len(separator) + len(text); need > size { // append would leave far more garbage
			a.text = append(make([]byte, 0, min(max(need, 2*size), MaxText)), a.text...)
		}
		a.text = append(append(a.text, separator...), text...)
		return cap(a.text) - size
	case "MIN", "MAX", "SAMPLE":
		if first || f.Name == "MIN" && Order(&v, &a.value) < 0 || f.Name == "MAX" && Order(&v, &a.value) > 0 {
			a.value = v
		}
	}
	return 0
}

// Result returns the value of the function for all that was added.
func (f SetFunction) Result(a *Accumulator) Value {
	switch {
	case f.Name == "COUNT":
		return Int(a.count)
	case f.Name == "MIN", f.Name == "MAX", f.Name == "SAMPLE":
		return a.value
	case a.failed:
		return Value{}
	case f.Name == "GROUP_CONCAT":
		return String(string(a.text))
	case a.count == 0:
		return Int(0)
	case f.Name == "AVG":
		return arithmetic('/', a.value, Int(a.count))
	}
	return a.value
}
