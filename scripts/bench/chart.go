package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// chart draws the rows that have a label as dots on a logarithmic scale, in SVG.
func chart(results []*result) string {
	const left, decade, step = 210, 130, 24
	shown := slices.DeleteFunc(slices.Clone(results), func(r *result) bool { return r.label == "" || !r.measured() })
	slices.SortFunc(shown, func(a, b *result) int { return cmp.Compare(a.perRecord(a.wall), b.perRecord(b.wall)) })
	x := func(ns float64) float64 { return left + decade*math.Log10(ns/10) }
	bottom := step * (len(shown) + 2)
	var b strings.Builder
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="%d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="white"/>
<text x="10" y="22" font-weight="bold">Nanoseconds to print a 48-byte record (logarithmic scale; less is better)</text>
`, bottom+step)
	for ns := 10.0; ns <= 1e4; ns *= 10 {
		fmt.Fprintf(&b, `<path d="M%.0f 36V%d" stroke="#ddd"/>`, x(ns), bottom-8)
		fmt.Fprintf(&b, `<text x="%.0f" y="%d" text-anchor="middle" fill="#666">%.0f</text>`+"\n", x(ns), bottom+8, ns)
	}
	for i, r := range shown {
		ns, y, colour := r.perRecord(r.wall), step*(i+2)+4, "#777"
		if r.command[0] == "bdec" {
			colour = "#1565c0"
		}
		fmt.Fprintf(&b, `<text x="%d" y="%d" text-anchor="end">%s</text>`, left-12, y+4, r.label)
		fmt.Fprintf(&b, `<circle cx="%.0f" cy="%d" r="5" fill="%s"/><text x="%.0f" y="%d">%.0f</text>`+"\n", x(ns), y, colour, x(ns)+10, y+4, ns)
	}
	return b.String() + "</svg>\n"
}
