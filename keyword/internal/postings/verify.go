package postings

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"

	"github.com/keytrail/keytrail/fullpath"
)

func rootFile(dir string) string { return filepath.Join(bleveDir(dir), "root.bolt") }

// sealFile holds the checksum of the root file while the index is closed. Bleve's segments have
// checksums of their own, but its root has none.
func sealFile(dir string) string { return filepath.Join(dir, "seal") }

func rootChecksum(dir string) ([]byte, error) {
	root, err := os.ReadFile(rootFile(dir))
	return binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(root)), err
}

// seal notes the checksum of a closed index. It may fail: an index with no seal is taken for one
// whose process was killed.
func seal(dir string) {
	if sum, err := rootChecksum(dir); err == nil && os.WriteFile(sealFile(dir), sum, 0o600) != nil {
		_ = os.Remove(sealFile(dir))
	}
}

// unseal compares the root file with its seal, if it has one, and removes the seal.
func unseal(dir string) error {
	want, err := os.ReadFile(sealFile(dir))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	got, rootErr := rootChecksum(dir)
	if err = errors.Join(err, rootErr); err == nil && !bytes.Equal(got, want) {
		err = errors.New("the root file is damaged")
	}
	return errors.Join(err, os.Remove(sealFile(dir)))
}

// guarded turns the panics and memory faults with which Bleve meets a damaged file into an error.
// What open holds at that moment stays open, since closing it may wait for ever.
func guarded(open func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("damaged: %v", cause)
		}
	}()
	return open()
}

// verify returns why the folder is of no use for paths, or nil. Bleve trusts its files, so this
// looks at them before any of its goroutines does.
func verify(dir string, paths *fullpath.Index) error {
	if err := unseal(dir); err != nil {
		return err
	}
	if err := verifyRootSize(dir); err != nil {
		return err
	}
	bleve, err := openBleve(dir, nil)
	if err != nil {
		return err
	}
	s, err := readStored(bleve, nil, nil)
	if err == nil {
		err = s.verify(paths)
		s.Release()
	}
	return errors.Join(err, bleve.Close())
}

// verifyRootSize finds a root file that was cut short, whose pages would be read from other memory.
func verifyRootSize(dir string) error {
	info, err := os.Stat(rootFile(dir))
	if err != nil {
		return err
	}
	db, err := bbolt.Open(rootFile(dir), 0o600, &bbolt.Options{ReadOnly: true, Timeout: 2 * time.Second})
	if err != nil {
		return err
	}
	defer db.Close()
	return db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > info.Size() {
			return errors.New("the root file is cut short")
		}
		return nil
	})
}

func (s *stored) verify(paths *fullpath.Index) (err error) {
	is := paths.Graph.Version()
	if was := s.stamp; was.Format != format || was.Version.Epoch != is.Epoch ||
		was.Version.Generation > is.Generation || was.Marks[Nodes] > Nodes.limit(paths) {
		return errors.New("it reflects other data")
	}
	for _, segment := range s.reader.Segments() {
		if file, ok := segment.Segment().(interface{ Path() string }); ok {
			err = errors.Join(err, verifySegment(file.Path()))
		}
	}
	return err
}

// verifySegment compares a segment file with the checksum in its last four bytes.
func verifySegment(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	if _, err := io.CopyN(sum, f, info.Size()-crc32.Size); err != nil {
		return err
	}
	var want uint32
	if err := binary.Read(f, binary.BigEndian, &want); err != nil {
		return err
	}
	if sum.Sum32() != want {
		return fmt.Errorf("%s is damaged", path)
	}
	return nil
}
