package main

import (
	"bufio"
	"fmt"
)

func times(w *bufio.Writer, r *rng, n int) {
	fmt.Fprintf(w, "Shifts v2\nweek_51\n%d\n", n)
	float := func() float64 { return float64(r.below(100_000)) / 1000 }
	for range n {
		more := r.below(3) / 2 // one item in three has a second line
		fmt.Fprintf(w, "%d:%02d %d:%02d %d\n", r.below(24), r.below(60), r.below(24), r.below(60), more)
		if more == 1 {
			fmt.Fprintf(w, "%.3f %.3f %.3f %.3f\n", float(), float(), float(), float())
		}
	}
	w.WriteString("planning\n")
}

// timeLines writes records for encode, under a header that leaves their count out.
func timeLines(w *bufio.Writer, r *rng, n int) {
	w.WriteString(`{"_header":{"literal":"Shifts v2","period":"week_51"}}` + "\n")
	for range n {
		fmt.Fprintf(w, `{"from":"%d:%02d","to":"%d:%02d","metered":0}`+"\n", r.below(24), r.below(60), r.below(24), r.below(60))
	}
	w.WriteString(`{"_trailer":{"owner":"planning"}}` + "\n")
}
