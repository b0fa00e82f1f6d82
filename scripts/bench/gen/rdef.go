package main

import (
	"bufio"
	"fmt"
)

// script writes resources of about 250 bytes of text each, in the usual forms.
func script(w *bufio.Writer, r *rng, n int) {
	w.WriteString("type #'SPAN' span { int32 first, int32 last, string label[16] };\n")
	for i := range n {
		fmt.Fprintf(w, "enum { R_%d = %[1]d };\nresource(R_%[1]d, \"number %[1]d\") ", i)
		switch r.below(3) {
		case 0:
			fmt.Fprintf(w, "span { %d, label = \"%x\" };\n", r.below(1000), r.next())
		case 1:
			fmt.Fprintf(w, "message(%d) { \"at\" = point { 1.5, 2.5 }, \"n\" = %d, \"n\" = 2 * 3, \"s\" = \"%x\" };\n",
				i, r.below(1000), r.next())
		default:
			hexArray(w, r, 6)
		}
	}
}

// icon writes one resource of n lines.
func icon(w *bufio.Writer, r *rng, n int) {
	w.WriteString("resource(1) ")
	hexArray(w, r, n)
}

func hexArray(w *bufio.Writer, r *rng, lines int) {
	w.WriteString("#'VICN' array {\n")
	for range lines {
		fmt.Fprintf(w, "\t$\"%016X%016X%016X%016X\"\n", r.next(), r.next(), r.next(), r.next())
	}
	w.WriteString("};\n")
}
