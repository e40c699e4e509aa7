package store

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// OnNetwork reports whether a folder lies on a network file system. SQLite's write-ahead log needs shared
// memory and locks, which those do not give across machines.
func OnNetwork(dir string) bool {
	var stat unix.Stat_t
	mounts, err := os.ReadFile("/proc/self/mountinfo")
	return err == nil && unix.Stat(dir, &stat) == nil &&
		isNetworkMount(string(mounts), fmt.Sprintf("%d:%d", unix.Major(stat.Dev), unix.Minor(stat.Dev)))
}

// isNetworkMount looks a device up in mountinfo, which unlike statfs tells the kinds of FUSE apart.
func isNetworkMount(mounts, device string) bool {
	remote := strings.Fields(`9p afs beegfs ceph cifs gfs2 gpfs lustre ncpfs nfs nfs4 ocfs2 smb3 smbfs vboxsf
		fuse.ceph-fuse fuse.gcsfuse fuse.glusterfs fuse.gvfsd-fuse fuse.juicefs fuse.rclone fuse.s3fs fuse.sshfs`)
	for line := range strings.Lines(mounts) {
		mount, source, _ := strings.Cut(line, " - ")
		if fields := strings.Fields(mount); len(fields) > 2 && fields[2] == device {
			kind, _, _ := strings.Cut(source, " ")
			return slices.Contains(remote, kind)
		}
	}
	return false
}
