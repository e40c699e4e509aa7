package api

import (
	"context"
	"net/http"

	"github.com/keytrail/keytrail"
)

type folderList struct {
	Folders []keytrail.Folder `json:"folders"`
}

type folderName struct{ Name string }

func (db database) folders(ctx context.Context) (folderList, error) {
	all, err := db.Folders(ctx)
	return folderList{all}, err
}

func (db database) folder(ctx context.Context, f folderName) (*keytrail.Folder, error) {
	return db.Folder(ctx, f.Name)
}

func (db database) refreshFolder(ctx context.Context, f folderName) (*keytrail.Folder, error) {
	return db.RefreshFolder(ctx, f.Name)
}

type pathNode struct {
	Name  string          `json:"name"`
	Paths []keytrail.Path `json:"paths"`
}

func (db database) savePaths(ctx context.Context, p pathNode) (*keytrail.Folder, error) {
	return db.SavePaths(ctx, p.Name, p.Paths)
}

func dropFolder(c *call, f folderName) error {
	c.Status(http.StatusNoContent)
	return c.db.DropFolder(c.ctx, f.Name)
}
