//go:build !purego

package emit

import "unsafe"

// putHex is the kernel's, in SSE2, which every amd64 has. It takes an eighth
// off the time for packets.
//
//go:noescape
func putHex(to, from unsafe.Pointer, size int)
