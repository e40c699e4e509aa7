package api

import (
	"fmt"
	"sync"
	"testing"
)

func TestAWriteThatIsSentAgainIsMadeOnce(t *testing.T) {
	s := newSite(t, Options{WriteKey: "secret"})
	const insert, writer = "INSERT DATA { [] <x:p> <x:o> }", "Authorization: Bearer secret"
	send := func(update, key, authorization string) reply {
		return s.do("POST /sparql", update, "Content-Type: "+updateType, "Idempotency-Key: "+key, authorization)
	}
	made := func(want int) {
		t.Helper()
		if !s.ask(fmt.Sprintf("{ SELECT (COUNT(*) AS ?n) { ?s <x:p> <x:o> } } FILTER(?n = %d)", want)) {
			t.Errorf("the change was not made %d times", want)
		}
	}
	send(insert, "a", "").is(401) // a refusal does not use the key up
	send("INSERT nonsense", "a", writer).is(400)
	var together sync.WaitGroup
	for range 4 {
		together.Go(func() { send(insert, "a", writer).is(200, `"inserted":1`) })
	}
	together.Wait()
	made(1)
	send(insert, "a", "").is(401)
	send("CLEAR ALL", "a", writer).is(422, "another change")
	made(1)
	send(insert, "b", writer).is(200)
	send(insert, "", writer).is(200)
	send(insert, "", writer).is(200)
	made(4)

	send("fconstruct F select ?s { ?s <x:p> ?o }", "c", writer).is(200)
	s.do("DELETE /api/v1/folders/F", "", "Idempotency-Key: c", writer).is(204)
	s.do("DELETE /api/v1/folders/F", "", "Idempotency-Key: c", writer).is(204)
	s.do("DELETE /api/v1/folders/F", "", "Idempotency-Key: d", writer).is(404)
}

func TestOnlyTheLatestReceiptsAreKept(t *testing.T) {
	var all receipts
	for i := range keptReceipts + 1 {
		key := digest{byte(i), byte(i >> 8)}
		r, _ := all.open(key)
		r.made = true
		all.close(key, r)
	}
	if _, isNew := all.open(digest{1}); isNew || len(all.byKey) != keptReceipts {
		t.Errorf("%d are kept, and the second is new: %t", len(all.byKey), isNew)
	}
}
