package spill

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"unsafe"
)

// An Account is the memory of one task, which is given back all at once. It is for one goroutine at a time.
type Account struct {
	limit   *Limit
	lasting bool
	charged int                    // of the share of queries
	onHeap  map[unsafe.Pointer]int // the arrays that count against their share, and their bytes
	spare   []byte                 // the rest of the latest file
	spilled int
	ends    []func()
}

// Open returns an empty account, which the caller must close.
func (l *Limit) Open() *Account {
	if l == nil {
		return nil
	}
	return &Account{limit: l}
}

// OpenLasting is Open for an index that outlives its task. Its arrays leave the heap's room to others.
func (l *Limit) OpenLasting() *Account {
	if l == nil {
		return nil
	}
	return &Account{limit: l, lasting: true}
}

// Defer has Close call end too. With no limit it does nothing, so it is only for closing what was made by [Make].
func (a *Account) Defer(end func()) {
	if a != nil {
		a.ends = append(a.ends, end)
	}
}

// Close ends all arrays that came from the account, and leaves it empty.
func (a *Account) Close() {
	if a == nil {
		return
	}
	a.limit.queries.Add(-int64(a.charged))
	for array := range a.onHeap {
		a.forget(array)
	}
	for _, end := range a.ends {
		end()
	}
	*a = Account{limit: a.limit, lasting: a.lasting}
}

// Charge says that the task now holds so many bytes which cannot leave the heap, and reports whether
// they fit in the share that all [Queries] have between them.
func (a *Account) Charge(bytes int) bool {
	const step = 64 << 10 // so that most calls touch nothing that is shared
	if a == nil || bytes <= a.charged+step && bytes >= a.charged-step {
		return true
	}
	if bytes < a.charged {
		a.limit.queries.Add(int64(bytes - a.charged))
	} else if !a.limit.take(&a.limit.queries, Queries, bytes-a.charged) {
		return false
	}
	a.charged = bytes
	return true
}

// Uncounted is the most bytes of an array that [Make] leaves to the collector.
const Uncounted = 16 << 10

// Make is make for an array that may be as large as the graph. It lies on the heap while there is room,
// and else in a file. So T must hold no pointers, and nothing may refer to the array once the account is
// closed.
func Make[T any](a *Account, n int) []T {
	var item T
	bytes := n * int(unsafe.Sizeof(item))
	if a == nil || bytes <= a.limit.Bytes(arrays)>>9 && bytes <= Uncounted {
		return make([]T, n)
	}
	if !a.lasting && a.limit.take(&a.limit.arrays, arrays, bytes) {
		items := make([]T, n)
		if a.onHeap == nil {
			a.onHeap = map[unsafe.Pointer]int{}
		}
		a.onHeap[unsafe.Pointer(&items[0])] = bytes
		return items
	}
	data, err := a.spill(bytes)
	if err != nil {
		a.limit.warn(fmt.Errorf("the memory limit may be passed, for want of a temporary file: %w", err))
		return make([]T, n)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), n)
}

// Grow is [slices.Grow] by way of [Make]. The old array stays readable until the account is closed.
func Grow[T any](a *Account, items []T, n int) []T {
	if a == nil || n <= cap(items)-len(items) {
		return slices.Grow(items, n)
	}
	a.forget(unsafe.Pointer(unsafe.SliceData(items)))
	return append(Make[T](a, max(len(items)+n, 2*cap(items), 8))[:0], items...)
}

// Append is append by way of [Make].
func Append[T any](a *Account, items []T, item T) []T {
	if len(items) == cap(items) {
		items = Grow(a, items, 1)
	}
	return append(items, item)
}

// Clone is [slices.Clone] by way of [Make].
func Clone[T any](a *Account, items []T) []T { return append(Grow[T](a, nil, len(items)), items...) }

// forget leaves an array to the collector, if it lies on the heap.
func (a *Account) forget(array unsafe.Pointer) {
	a.limit.arrays.Add(-int64(a.onHeap[array]))
	delete(a.onHeap, array)
}

// spill returns zeros in a file. Each file has a quarter of the size of all before it at least, so that
// many small arrays need few.
func (a *Account) spill(bytes int) ([]byte, error) {
	bytes = (bytes + 7) &^ 7
	if bytes > len(a.spare) {
		data, err := a.mapFile(max(bytes, min(a.spilled/4, 64<<20), 64<<10))
		if err != nil {
			return nil, err
		}
		a.spare, a.spilled = data, a.spilled+len(data)
	}
	data := a.spare[:bytes]
	a.spare = a.spare[bytes:]
	return data, nil
}

// mapFile maps a file that has no name, so that not even a crash leaves it behind.
func (a *Account) mapFile(size int) ([]byte, error) {
	folder := a.limit.folder()
	if err := os.MkdirAll(folder, 0o700); err != nil { // it may have been deleted
		return nil, err
	}
	file, err := os.CreateTemp(folder, "spill-")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	remove := func() error { return os.Remove(file.Name()) }
	if remove() == nil { // Windows keeps the name while the file is in use
		remove = func() error { return nil }
	}
	data, unmap, err := Map(file, size)
	if err != nil {
		return nil, errors.Join(err, remove())
	}
	a.Defer(func() {
		if err := errors.Join(unmap(), remove()); err != nil {
			a.limit.warn(err)
		}
	})
	return data, nil
}

// Map fills an empty file with zeros, and maps it for writing. The zeros are written out, so that a full
// disk is an error here and not a SIGBUS later. The file may be closed while it is mapped.
func Map(file *os.File, size int) (data []byte, unmap func() error, err error) {
	zeros := make([]byte, min(size, 64<<10))
	for left := size; left > 0; left -= len(zeros) {
		if _, err := file.Write(zeros[:min(left, len(zeros))]); err != nil {
			return nil, nil, err
		}
	}
	return mapWritable(file, size)
}
