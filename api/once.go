package api

import (
	"crypto/sha256"
	"net/http"
	"sync"
)

// A client whose reply was lost cannot know whether its write was made, and a browser even sends such a
// request again by itself. If both carry the same Idempotency-Key, the second gets the reply to the first.

const (
	idempotencyHeader = "Idempotency-Key"
	keptReceipts      = 1024
)

type digest = [sha256.Size]byte

// A receipt is the outcome of one write. Its other fields are set before done is closed.
type receipt struct {
	done   chan struct{}
	made   bool
	body   *digest // of the request, unless that was streamed
	status int
	reply  any
}

// receipts holds those of the writes in hand, and of the latest that were made.
type receipts struct {
	mu     sync.Mutex
	byKey  map[digest]*receipt
	oldest []digest
}

// open returns the receipt for a key, and whether it is new. The caller must close a new one.
func (rs *receipts) open(key digest) (r *receipt, isNew bool) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	if r := rs.byKey[key]; r != nil {
		return r, false
	}
	if rs.byKey == nil {
		rs.byKey = map[digest]*receipt{}
	}
	rs.byKey[key] = &receipt{done: make(chan struct{})}
	return rs.byKey[key], true
}

// close keeps the receipt of a write that was made, and frees the key of any other.
func (rs *receipts) close(key digest, r *receipt) {
	rs.mu.Lock()
	defer rs.mu.Unlock()
	close(r.done)
	if !r.made {
		delete(rs.byKey, key)
	} else if rs.oldest = append(rs.oldest, key); len(rs.oldest) > keptReceipts {
		delete(rs.byKey, rs.oldest[0])
		rs.oldest = rs.oldest[1:]
	}
}

// once calls handle, unless the request repeats a write that has been made. If that is still in hand, it waits.
func (c *call) once(handle func() error) error {
	given := c.GetHeader(idempotencyHeader)
	if given == "" || c.Request.Method == http.MethodGet || c.Request.Method == http.MethodHead {
		return handle()
	}
	key := sha256.Sum256([]byte(c.Request.Method + " " + c.Request.URL.RequestURI() + " " + given))
	r, isNew := c.server.receipts.open(key)
	if !isNew {
		select {
		case <-r.done:
		case <-c.ctx.Done():
			return c.ctx.Err()
		}
		if r.made {
			return c.repeat(r)
		}
		return c.once(handle)
	}
	defer c.server.receipts.close(key, r)
	err := handle()
	// A reply that could not be sent is the very case for which the receipt is kept.
	r.made, r.status, r.reply = c.writes && (err == nil || c.reply != nil), c.Writer.Status(), c.reply
	if c.body != nil {
		r.body = new(sha256.Sum256(c.body))
	}
	return err
}

// repeat answers as the first request was answered.
func (c *call) repeat(r *receipt) error {
	if err := c.authorize(write); err != nil {
		return err
	}
	if r.body != nil && c.body == nil {
		if err := c.readBody(); err != nil {
			return err
		}
	}
	switch {
	case r.body != nil && *r.body != sha256.Sum256(c.body):
		return problemf(http.StatusUnprocessableEntity, "this %s was used for another change; give each its own", idempotencyHeader)
	case r.reply != nil:
		return c.json(r.status, r.reply)
	}
	c.Status(r.status)
	return nil
}
