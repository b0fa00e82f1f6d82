//go:build !amd64 || purego

package emit

import "unsafe"

// putHex is the kernel's.
func putHex(to, from unsafe.Pointer, size int) {
	for i := 0; i < size; i += 8 {
		w := load(from, i)
		store(to, 2*i, hexWord(w))
		store(to, 2*i+8, hexWord(w>>32))
	}
}

func copyPlainRow(ops []copyOp, out unsafe.Pointer, at int, data, values unsafe.Pointer, _ *[3]uint64) int {
	return copyRow(ops, out, at, data, values)
}
