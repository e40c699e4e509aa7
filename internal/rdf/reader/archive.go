package reader

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

func startsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

func startsTar(head []byte) bool {
	const magicAt = 257
	return len(head) > magicAt && bytes.IndexByte(head[:magicAt], 0) >= 0 && bytes.HasPrefix(head[magicAt:], []byte("ustar"))
}

// An archive is read as a folder would be, but stands or falls as one file.
type archive struct {
	*job
	origin
	layers int
	found  bool
	others []string // the members that are not RDF
}

// readZip reads the archive that is raw, and that has been peeked at through in.
func (j *job) readZip(raw, in io.Reader, from origin, layers int) error {
	file, ok := raw.(*os.File)
	if !ok || !isRegular(file) { // the directory is at the end, so a stream must be set down first
		spool, err := os.CreateTemp("", "keytrail-*.zip")
		if err != nil {
			return from.unreadable(err)
		}
		defer os.Remove(spool.Name())
		defer spool.Close()
		if _, err := io.Copy(spool, in); err != nil {
			return from.unreadable(err)
		}
		file = spool
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return from.unreadable(err)
	}
	if layers == 0 {
		j.packed = size
	}
	directory, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out
		return from.unreadable(fmt.Errorf("the archive is damaged or cut short: %w", err))
	}
	a := archive{job: j, origin: from, layers: layers}
	for _, member := range directory.File {
		if err := a.zipMember(member); err != nil {
			return err
		}
	}
	return a.finish()
}

func isRegular(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

func (a *archive) zipMember(member *zip.File) error {
	const encrypted = 1
	if !member.Mode().IsRegular() {
		return nil
	}
	if member.Flags&encrypted != 0 {
		return a.unreadable(errors.New("the archive is encrypted; unpack it first"))
	}
	r, err := member.Open()
	if err != nil {
		return a.unreadable(err)
	}
	defer r.Close()
	return a.member(r, member.Name)
}

func (j *job) readTar(in io.Reader, from origin, layers int) error {
	a := archive{job: j, origin: from, layers: layers}
	for members := tar.NewReader(in); ; {
		header, err := members.Next()
		switch {
		case errors.Is(err, io.EOF):
			if _, err := io.Copy(io.Discard, in); err != nil { // a compressor's checksum comes last
				return from.unreadable(err)
			}
			return a.finish()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return from.unreadable(err)
		case header.Typeflag == tar.TypeReg:
			if err := a.member(members, header.Name); err != nil {
				return err
			}
		}
	}
}

func (a *archive) member(r io.Reader, name string) error {
	if strings.HasPrefix(path.Base(name), "._") { // macOS keeps a file's attributes in such a twin
		return nil
	}
	a.members++
	from := origin{name: a.name + "/" + name, base: a.base, charset: a.charset, scope: strconv.Itoa(a.members) + "/"}
	if strings.HasPrefix(a.base, "file:") { // as if unpacked beside the archive
		from.base = rdf.Resolve(a.base, "./"+(&url.URL{Path: TrimCompression(name)}).EscapedPath())
	}
	err := a.unpack(r, from, a.layers+1)
	if errors.Is(err, ErrNotRDF) {
		a.others = append(a.others, name)
		return nil
	}
	a.found = true
	return err
}

func (a *archive) finish() error {
	if !a.found {
		return a.refuse(a.name, "an archive with no RDF in it")
	}
	for _, name := range a.others {
		a.warn(a.name, warnMember, name)
	}
	return nil
}
