package diag

import (
	"fmt"
	"iter"
	"strings"
)

// DidYouMean returns `; did you mean "x"?` for the candidate nearest to name
// in spelling, or "" if none is near. The candidates' order does not matter.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	const longest = 100 // the comparison is quadratic
	if len(name) > longest {
		return ""
	}
	lower := strings.ToLower(name)
	limit := min((len(name)+1)/3, 3)
	best := ""
	for c := range candidates {
		if c == name || c == "" || len(c) > len(name)+limit || len(name) > len(c)+limit {
			continue
		}
		d := editDistance(lower, strings.ToLower(c))
		if d < limit || d == limit && (best == "" || c < best) {
			best, limit = c, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	// Only the last three rows of the table of distances are kept.
	width := len(b) + 1
	rows := make([]int, 3*width)
	older := rows[:width]
	old := rows[width : 2*width]
	row := rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, old = old, older
		old, row = row, old
		row[0] = i
		for j := 1; j <= len(b); j++ {
			changed := old[j-1]
			if a[i-1] != b[j-1] {
				changed++
			}
			row[j] = min(old[j]+1, row[j-1]+1, changed)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
