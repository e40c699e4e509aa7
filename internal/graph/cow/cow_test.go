package cow

import (
	"maps"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestForksLeaveEarlierVersionsAlone(t *testing.T) {
	type version struct {
		array Array[int]
		table Map[int]
		model map[uint32]int
	}
	r := rand.New(rand.NewPCG(1, 1))
	versions := []*version{{model: map[uint32]int{}}}
	keys := make([]uint32, 300)
	for i := range keys {
		keys[i] = r.Uint32N(1 << r.IntN(16))
	}
	for range 200 {
		from := versions[r.IntN(len(versions))]
		v := &version{from.array.Fork(), from.table.Fork(), maps.Clone(from.model)}
		for range 20 {
			key, value := keys[r.IntN(len(keys))], r.IntN(4)
			v.array.Set(key, value)
			if v.model[key] = value; value == 0 {
				delete(v.model, key)
				v.table.Delete(strconv.Itoa(int(key)))
			} else {
				v.table.Set(strconv.Itoa(int(key)), value)
			}
		}
		versions = append(versions, v)
	}
	for i, v := range versions {
		for _, key := range keys {
			if a, m := v.array.Get(key), v.table.Get(strconv.Itoa(int(key))); a != v.model[key] || m != v.model[key] {
				t.Fatalf("version %d, key %d: array has %d and map %d, want %d", i, key, a, m, v.model[key])
			}
		}
		listed := maps.Collect(v.array.All())
		maps.DeleteFunc(listed, func(_ uint32, value int) bool { return value == 0 })
		if !maps.Equal(listed, v.model) {
			t.Fatalf("version %d lists %v, want %v", i, listed, v.model)
		}
	}
}
