package api

import (
	"context"
	"fmt"
	"net/http"
	"time"
)

// heartbeat keeps proxies from closing a quiet stream, and finds the clients that have gone.
const heartbeat = 15 * time.Second

// events announces the present generation and then each new one. A slow client skips to the latest.
func events(c *call, _ struct{}) error {
	c.Header("Content-Type", "text/event-stream")
	c.Header("X-Accel-Buffering", "no") // for nginx
	if c.Request.Method == http.MethodHead {
		return nil
	}
	ctx, cancel := context.WithCancel(c.ctx)
	defer cancel()
	generations, db := make(chan uint64), c.db
	go func() {
		defer close(generations)
		for generation := range db.Generations(ctx) {
			select {
			case generations <- generation:
			case <-ctx.Done():
			}
		}
	}()
	for {
		event := ": still here\n\n"
		select {
		case generation, ok := <-generations:
			if !ok {
				return nil
			}
			event = fmt.Sprintf("id: %d\ndata: {\"generation\":%[1]d}\n\n", generation)
		case <-time.After(heartbeat):
		}
		if n, _ := c.Writer.WriteString(event); n < len(event) {
			return nil // the client has gone, which is how a stream ends
		}
		c.Writer.Flush()
	}
}
