package api

import (
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
)

// FailureTrailer carries, as a quoted Go string, the reason why a reply of [Server.Owner] stopped halfway.
const FailureTrailer = "Keytrail-Failure"

// stream sends a reply of any length. A failure before its first byte is still an ordinary problem.
func (c *call) stream(mediaType string, write func(io.Writer) error) error {
	if strings.HasPrefix(mediaType, "text/") {
		mediaType += "; charset=utf-8"
	}
	c.Header("Content-Type", mediaType)
	return write(hangUps{c.Writer})
}

// hangUps marks a failure to send as the client's, not the server's.
type hangUps struct{ io.Writer }

func (w hangUps) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if err != nil {
		err = problemf(statusHungUp, "the client has gone, or stalls: %v", err)
	}
	return n, err
}

// breakOff ends a reply whose status has gone out already. Most clients ignore trailers, so theirs goes
// without the end that HTTP demands.
func (c *call) breakOff(failure *Problem) {
	if c.owner {
		c.Header(http.TrailerPrefix+FailureTrailer, strconv.QuoteToASCII(failure.Detail))
	}
	c.Writer.Flush()
	if !c.owner {
		panic(http.ErrAbortHandler)
	}
}

// negotiate returns the offer that the Accept header rates highest, and the earliest among equals.
func (c *call) negotiate(offers []string) (string, error) {
	c.Writer.Header().Add("Vary", "Accept")
	accept := strings.Join(c.Request.Header.Values("Accept"), ",")
	if strings.TrimSpace(accept) == "" {
		return offers[0], nil
	}
	best := preferred(accept, offers)
	if best == "" {
		return "", problemf(http.StatusNotAcceptable, "this reply comes as %s; accept one of them", strings.Join(offers, ", "))
	}
	return best, nil
}

// preferred returns the offer that an Accept header rates highest, or "" if it accepts none.
func preferred(accept string, offers []string) (best string) {
	top := 0.0
	for _, offer := range offers {
		if q := quality(accept, offer); q > top {
			best, top = offer, q
		}
	}
	return best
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
