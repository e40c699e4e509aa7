package value

import "slices"

// Sort is a stable merge sort that spends a step on each comparison. Unlike those of package slices it can
// be stopped: once spend refuses, it returns false and leaves the items in disarray.
func Sort[T any](items []T, spend func(work int) bool, compare func(a, b T) int) bool {
	const short = 12
	spare := make([]T, len(items)/2)
	var sort func(items []T) bool
	sort = func(items []T) bool {
		if len(items) <= short {
			slices.SortStableFunc(items, compare)
			return spend(len(items))
		}
		half := len(items) / 2
		if !sort(items[:half]) || !sort(items[half:]) {
			return false
		}
		left, right := spare[:copy(spare, items[:half])], items[half:]
		for at := 0; len(left) > 0; at++ {
			if at%short == 0 && !spend(short) {
				return false
			}
			if len(right) == 0 || compare(left[0], right[0]) <= 0 {
				items[at], left = left[0], left[1:]
			} else {
				items[at], right = right[0], right[1:]
			}
		}
		return true
	}
	return sort(items)
}
