package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// definitions makes a tree, since a chain would pass the limit on nesting.
func definitions(w *bufio.Writer, _ *rng, n int) {
	for i := n; i > 0; i-- {
		fmt.Fprintf(w, `def D%d { n8 "v"`, i)
		for child := 2 * i; child <= min(2*i+1, n); child++ {
			fmt.Fprintf(w, ` D%d "d%[1]d"`, child)
		}
		w.WriteString(" }\n")
	}
	w.WriteString(`def main { D1 "top" }`)
}

func names(w *bufio.Writer, _ *rng, n int) {
	w.WriteString("map NAMES {\n")
	for i := range n {
		fmt.Fprintf(w, "  \"name%d\" %[1]d\n", i)
	}
	w.WriteString(`} def main { n32 map NAMES "v" }`)
}

func fields(w *bufio.Writer, _ *rng, n int) {
	w.WriteString("def main {\n")
	for i := range n {
		fmt.Fprintf(w, "  n16 \"field%d\"\n", i)
	}
	w.WriteString("}")
}

func symbolTable(w *bufio.Writer, r *rng, n int) {
	for i := range n {
		fmt.Fprintf(w, "%08x T function_%d\n", uint32(r.next()), i)
	}
}

func packedTicks(format string) func(*bufio.Writer, *rng, int) {
	return func(w *bufio.Writer, r *rng, n int) {
		z, err := io.WriteCloser(gzip.NewWriter(w)), error(nil)
		if format == "zstd" {
			z, err = zstd.NewWriter(w)
		}
		must(err)
		plain := bufio.NewWriter(z)
		ticks(plain, r, n)
		must(plain.Flush())
		must(z.Close())
	}
}
