package api

import (
	"context"
	"encoding/json"

	"github.com/keytrail/keytrail"
)

// The routes in this file name files of the server's machine, by absolute paths. They are the command
// line's, and no promise to other programs.

// writing closes an owner's route on a read-only server.
func writing(e endpoint) endpoint {
	inner := e.handle
	e.handle = func(c *call) error {
		if err := c.authorize(write); err != nil {
			return err
		}
		return inner(c)
	}
	return e
}

type rootsRequest struct {
	Paths []string `json:"paths"`
	keytrail.IndexOptions
}

func (db database) index(ctx context.Context, r rootsRequest) (*keytrail.LoadReport, error) {
	return db.IndexWith(ctx, r.IndexOptions, r.Paths...)
}

func (db database) forget(ctx context.Context, r rootsRequest) (*keytrail.LoadReport, error) {
	return db.Forget(ctx, r.Paths...)
}

// load reads the body by the JSON of a keytrail.LoadOptions.
func load(c *call, in struct{ Options string }) error {
	var opts keytrail.LoadOptions
	if err := json.Unmarshal([]byte(in.Options), &opts); err != nil {
		return invalid("the options are malformed: %v", err)
	}
	return c.answer(c.db.Load(c.ctx, c.Request.Body, opts))
}

func (db database) check(ctx context.Context) (struct{}, error) { return struct{}{}, db.Check(ctx) }

type backupRequest struct {
	Path string `json:"path"`
}

func (db database) backup(ctx context.Context, r backupRequest) (struct{}, error) {
	return struct{}{}, db.Backup(ctx, r.Path)
}
