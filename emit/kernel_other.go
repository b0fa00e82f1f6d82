//go:build !amd64 || purego

package emit

const bestKernel = portable

func (*op) link() {}

func runInAssembly(*cursor) {}
