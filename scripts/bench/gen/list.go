package main

import (
	"bufio"
	"fmt"
	"os"
)

const (
	nodeSize   = 16
	sparseSize = 8 << 30
)

// list calls put for each node of a list that visits n slots in a random
// order. Slots are stride bytes apart, and the head is in the first.
func list(r *rng, n int, stride int64, put func(node []byte, addr int64)) {
	addrs := make([]int64, n+1) // the last stays 0, the null pointer
	for i := 1; i < n; i++ {
		j := 1 + r.below(i)
		addrs[i], addrs[j] = addrs[j], int64(i)*stride
	}
	node := make([]byte, nodeSize)
	for i := range n {
		le.PutUint64(node[0:], uint64(addrs[i+1]))
		le.PutUint32(node[8:], uint32(i))
		le.PutUint32(node[12:], uint32(r.next()))
		put(node, addrs[i])
	}
}

func nodes(w *bufio.Writer, r *rng, n int) {
	image := make([]byte, n*nodeSize)
	list(r, n, nodeSize, func(node []byte, addr int64) { copy(image[addr:], node) })
	w.Write(image)
}

// sparse bypasses the writer, since only seeking leaves holes.
func sparse(_ *bufio.Writer, r *rng, n int) {
	stride := sparseSize / int64(max(n, 1)) &^ (nodeSize - 1)
	if stride == 0 {
		must(fmt.Errorf("%d nodes do not fit", n))
	}
	if err := os.Stdout.Truncate(sparseSize); err != nil {
		must(fmt.Errorf("the output must be a file: %w", err))
	}
	list(r, n, stride, func(node []byte, addr int64) {
		_, err := os.Stdout.WriteAt(node, addr)
		must(err)
	})
}
