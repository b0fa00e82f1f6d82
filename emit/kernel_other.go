//go:build !amd64 || purego

package emit

import "unsafe"

const bestKernel = portable

func (*op) link() {}

func runInAssembly(*cursor) {}

func putColumn(*band, unsafe.Pointer, *op, unsafe.Pointer, int) {}

func joinBand(*band, unsafe.Pointer, *op, unsafe.Pointer) int { return 0 }
