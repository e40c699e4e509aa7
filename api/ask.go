package api

import (
	"context"
	"io"
	"reflect"

	"github.com/keytrail/keytrail"
)

type askRequest struct {
	keytrail.AskRequest
	Raw bool
}

// asking makes the endpoint of questions, which gives a page of rows as JSON or all of them as a table.
func asking() endpoint {
	tables := []string{"text/csv", "text/tab-separated-values"}
	e := custom(func(c *call, r askRequest) error {
		r.Options = c.queryOptions(sparqlRequest{Raw: r.Raw})
		mediaType, err := c.negotiate(append([]string{"application/json"}, tables...))
		if err != nil {
			return err
		} else if mediaType == "application/json" {
			return c.answer(c.db.Ask(c.ctx, r.AskRequest))
		}
		return c.stream(mediaType, func(w io.Writer) error { return c.db.WriteAnswer(c.ctx, w, mediaType, r.AskRequest) })
	}, tables...)
	e.reply = reflect.TypeFor[keytrail.AskResult]()
	return e.timed()
}

type questionList struct {
	Questions []string `json:"questions"`
}

func (db database) questions(ctx context.Context) (questionList, error) {
	questions, err := db.Questions(ctx)
	return questionList{questions}, err
}
