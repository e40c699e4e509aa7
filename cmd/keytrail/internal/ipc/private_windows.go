package ipc

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// makePrivate makes a folder that only this user can enter. Windows ignores a mode, and would give the
// folder the access list of the one above it.
func makePrivate(dir string) error {
	me, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	// A protected list with one entry, which the socket inherits: full access for this user.
	access, err := windows.SecurityDescriptorFromString("D:P(A;OICI;FA;;;" + me.User.Sid.String() + ")")
	if err != nil {
		return err
	}
	name, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return err
	}
	attributes := windows.SecurityAttributes{SecurityDescriptor: access}
	attributes.Length = uint32(unsafe.Sizeof(attributes))
	return windows.CreateDirectory(name, &attributes)
}

// abbreviate returns a folder's 8.3 name, if it has one. To make a link instead takes a privilege.
func abbreviate(dir string) string {
	short := make([]uint16, windows.MAX_PATH)
	if name, err := windows.UTF16PtrFromString(dir); err == nil {
		if n, err := windows.GetShortPathName(name, &short[0], windows.MAX_PATH); err == nil && n < windows.MAX_PATH {
			return windows.UTF16ToString(short)
		}
	}
	return dir
}
