package api

import (
	"fmt"
	"mime"
	"net/http"
	"strconv"
	"strings"
)

// FailureTrailer carries, as a quoted Go string, the reason why a reply of [Server.Owner] stopped halfway.
const FailureTrailer = "Keytrail-Failure"

// heldBack is how much of a stream waits before the status is sent. A failure within it is still an
// ordinary problem document.
const heldBack = 64 << 10

// A stream is a reply of any length.
type stream struct {
	c         *call
	mediaType string
	held      []byte
}

func (s *stream) Write(p []byte) (int, error) {
	if !s.c.Writer.Written() && len(s.held)+len(p) <= heldBack {
		s.held = append(s.held, p...)
		return len(p), nil
	}
	if err := s.release(); err != nil {
		return 0, err
	}
	return s.c.Writer.Write(p)
}

// release sends the status and what was held back. Call it when all is written.
func (s *stream) release() error {
	if s.c.Writer.Written() {
		return nil
	}
	if strings.HasPrefix(s.mediaType, "text/") {
		s.mediaType += "; charset=utf-8"
	}
	s.c.Header("Content-Type", s.mediaType)
	_, err := s.c.Writer.Write(s.held)
	s.held = nil
	return err
}

// breakOff ends a reply whose status has gone out already. Most clients ignore trailers, so theirs ends
// with a line that no format allows, and then without the end that HTTP demands.
func (c *call) breakOff(failure *Problem) {
	if c.owner {
		c.Header(http.TrailerPrefix+FailureTrailer, strconv.QuoteToASCII(failure.Detail))
		return
	}
	fmt.Fprintf(c.Writer, "\n\nERROR: this result is cut short: %s\n", failure.Detail)
	c.Writer.Flush()
	panic(http.ErrAbortHandler)
}

// negotiate returns the offer that the Accept header rates highest, and the earliest among equals.
func (c *call) negotiate(offers []string) (string, error) {
	c.Writer.Header().Add("Vary", "Accept")
	accept := strings.Join(c.Request.Header.Values("Accept"), ",")
	if strings.TrimSpace(accept) == "" {
		return offers[0], nil
	}
	best, top := "", 0.0
	for _, offer := range offers {
		if q := quality(accept, offer); q > top {
			best, top = offer, q
		}
	}
	if best == "" {
		return "", problemf(http.StatusNotAcceptable, "this reply comes as %s; accept one of them", strings.Join(offers, ", "))
	}
	return best, nil
}

// quality returns the rating of the most specific range that covers a media type. One that names the
// type is a hair above a wildcard of the same rating.
func quality(accept, mediaType string) float64 {
	family, _, _ := strings.Cut(mediaType, "/")
	rank := map[string]int{"*": 1, "*/*": 1, family + "/*": 2, mediaType: 3}
	rating, specific := 0.0, 0
	for part := range strings.SplitSeq(accept, ",") {
		name, params, err := mime.ParseMediaType(part)
		if err != nil || rank[name] <= specific {
			continue
		}
		if rating, err = strconv.ParseFloat(params["q"], 64); err != nil {
			rating = 1
		}
		specific = rank[name]
	}
	return rating * (1 + float64(specific)/1e6)
}
