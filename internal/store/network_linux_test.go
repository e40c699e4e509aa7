package store

import "testing"

func TestNetworkMountsAreKnown(t *testing.T) {
	const mounts = `25 1 254:0 / / rw,relatime shared:1 - ext4 /dev/vda rw
61 25 0:52 / /home/a\040b rw - nfs4 files:/home rw,vers=4.2
62 25 0:5 / /mnt/far rw shared:7 master:2 - fuse.sshfs me@far: rw
63 25 0:54 / /mnt/nfs rw - fuse.mergerfs nfs rw
`
	for device, want := range map[string]bool{"254:0": false, "0:52": true, "0:5": true, "0:54": false, "9:9": false} {
		if got := isNetworkMount(mounts, device); got != want {
			t.Errorf("device %s: got %v", device, got)
		}
	}
}
