package api

import (
	"context"
	"strconv"
	"time"
)

// generationHeader names the oldest generation that a request may be answered from. With it, a client
// reads its own writes through any server of a shared database.
const generationHeader = "Keytrail-Generation"

// generationPatience is how long a request waits for that generation.
const generationPatience = 5 * time.Second

func (c *call) awaitGeneration() error {
	text := c.GetHeader(generationHeader)
	if text == "" {
		return nil
	}
	generation, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return invalid("%s takes the generation that a change has replied, not %.40q", generationHeader, text)
	}
	brief, cancel := context.WithTimeout(c.ctx, generationPatience)
	defer cancel()
	if err = c.db.Await(brief, generation); err != nil && c.ctx.Err() == nil {
		return unavailable("generation %d has not reached this server", generation)
	}
	return err
}
