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

// gridColumns is the width of the grid workload.
const gridColumns = 500

// grid writes n heights, in rows, as an ESRI grid.
func grid(w *bufio.Writer, r *rng, n int) {
	rows := max(n/gridColumns, 1)
	fmt.Fprintf(w, "ncols %d\nnrows %d\nxllcorner 0.0\nyllcorner 0.0\ncellsize 25.0\n", gridColumns, rows)
	for range rows {
		for range gridColumns {
			fmt.Fprintf(w, " %.2f", float64(r.below(250_000))/100-400)
		}
		w.WriteByte('\n')
	}
}

// series writes n lines, each a number and then two to nine more.
func series(w *bufio.Writer, r *rng, n int) {
	for i := range n {
		fmt.Fprint(w, i+1)
		for range 2 + r.below(8) {
			fmt.Fprintf(w, " %.3f", float64(r.below(2_000_000))/1000-1000)
		}
		w.WriteByte('\n')
	}
	w.WriteString("END\n")
}
