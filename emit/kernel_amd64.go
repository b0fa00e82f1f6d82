//go:build !purego

package emit

import "unsafe"

// putHex is the kernel's, in SSE2, which every amd64 has. It takes an eighth
// off the time for packets.
//
//go:noescape
func putHex(to, from unsafe.Pointer, size int)

// copyPlainRow is copyRow where only the special characters need care. It takes
// 8% off the time for text in XML.
//
//go:noescape
func copyPlainRow(ops []copyOp, out unsafe.Pointer, at int, data, values unsafe.Pointer, special *[3]uint64) int
