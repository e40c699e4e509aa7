package postings

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"sync"

	"github.com/blevesearch/bleve/v2/index/scorch"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/spill"
)

// A folder is a Bleve index that is open for writing. Once a write has failed it is only to be closed.
type folder struct {
	dir    string
	memory *spill.Limit
	bleve  *scorch.Scorch
	queue  *index.AnalysisQueue
	stored *stored // what Bleve held when it was last asked

	failed  context.Context // ends with the first error of Bleve's background work
	fail    context.CancelCauseFunc
	closing chan struct{}
}

// Bleve writes files in goroutines of its own. When one fails, it calls a function from a global registry
// with the index's path, and at once tries again, for ever. Ours records the error and holds the goroutine
// until the folder closes, so that it does not spin.
const errorCallback = "keytrail"

var openFolders sync.Map // of *folder, by Bleve's path

func init() {
	scorch.RegistryAsyncErrorCallbacks[errorCallback] = func(err error, path string) {
		if found, ok := openFolders.Load(path); ok {
			f := found.(*folder)
			if wrapped, ok := errors.AsType[*scorch.ScorchError](err); ok {
				err = errors.New(wrapped.ErrMsg)
			}
			f.fail(err)
			<-f.closing
		}
	}
}

// openFolder opens the index in dir, if it is sound and reflects paths or an earlier generation.
func openFolder(dir string, paths *fullpath.Index) (*folder, error) {
	f := &folder{dir: dir, memory: paths.Graph.Memory(), queue: index.NewAnalysisQueue(1), closing: make(chan struct{})}
	f.failed, f.fail = context.WithCancelCause(context.Background())
	openFolders.Store(bleveDir(dir), f)
	err := guarded(func() (err error) {
		if err = verify(dir, paths); err == nil {
			f.bleve, err = openBleve(dir, f.queue)
		}
		if err == nil {
			f.stored, err = readStored(f.bleve, nil, f.memory)
		}
		return err
	})
	if err != nil {
		return nil, errors.Join(err, f.close())
	}
	return f, nil
}

func bleveDir(dir string) string { return filepath.Join(dir, "bleve") }

// openBleve opens the folder, for reading only if there is no queue to analyse documents.
func openBleve(dir string, queue *index.AnalysisQueue) (*scorch.Scorch, error) {
	opened, err := scorch.NewScorch(scorch.Name, map[string]any{
		"path": bleveDir(dir), "read_only": queue == nil, "bolt_timeout": "2s", "asyncErrorCallbackName": errorCallback,
		// A batch that waits for the disk itself, and fails, frees a segment that readers still use. So send waits.
		"unsafe_batch": true,
		// No two segments fit in this, which leaves merging to [folder.merge].
		"scorchMergePlanOptions": map[string]any{"MaxSegmentSize": 1},
	}, queue)
	if err == nil {
		err = opened.Open()
	}
	if err != nil {
		return nil, err
	}
	return opened.(*scorch.Scorch), nil
}

// usable reports whether nothing has failed, and the files are still in their place.
func (f *folder) usable() bool {
	_, err := os.Stat(rootFile(f.dir))
	return err == nil && f.failed.Err() == nil
}

// await waits for a piece of Bleve's background work, and then reads what Bleve holds.
func (f *folder) await(done <-chan error) (err error) {
	select {
	case err = <-done:
	case <-f.failed.Done():
		err = context.Cause(f.failed)
	}
	if err != nil {
		return err
	}
	next, err := readStored(f.bleve, f.stored, f.memory)
	if err == nil {
		f.stored.Release()
		f.stored = next
	}
	return err
}

func (f *folder) close() (err error) {
	openFolders.CompareAndDelete(bleveDir(f.dir), f)
	close(f.closing)
	defer f.queue.Close()
	if f.stored != nil {
		f.stored.Release()
	}
	if f.bleve != nil {
		if err = f.bleve.Close(); err == nil {
			seal(f.dir)
		}
	}
	return err
}
