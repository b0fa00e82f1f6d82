package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"bdec/decode"
	"bdec/schema"
	"bdec/schema/formats"
)

// shownRepeats is how many notes of one kind and place are printed for an input.
const shownRepeats = 5

// A reporter prints the notes about one input.
type reporter struct {
	*console
	name, format   string // the second is that of -f, until the first message
	counts         map[repeat]int
	order          []repeat
	skipped, holes uint64
}

type repeat struct {
	kind  decode.NoteKind
	place schema.Pos
}

var noteStatus = map[decode.NoteKind]status{
	decode.Nonconforming: statusNonconforming, decode.ReadFailure: statusIO, decode.QueryFailure: statusQuery,
}

func (r *reporter) note(n decode.Note) {
	if n.Kind == decode.Message {
		_, _ = io.WriteString(escapedOnTerminal(r.stderr), n.Text)
		return
	}
	if n.Kind == decode.Skipped {
		r.skipped, r.holes = r.skipped+n.Bytes, r.holes+1
	}
	r.raise(noteStatus[n.Kind])
	if !n.Ends && r.isRepeat(n) {
		return
	}
	if r.name == "" {
		r.failf(statusOK, "%s", n.Text)
		return
	}
	var where []string
	if n.Record >= 0 {
		where = append(where, fmt.Sprintf("record %d", n.Record))
	}
	if n.Offset != decode.Nowhere {
		where = append(where, fmt.Sprintf("offset %d", n.Offset))
	}
	parts := []string{r.name, strings.Join(where, ", "), "", n.Text}
	if n.Kind == decode.Warning {
		parts[2] = "warning"
	}
	atStart := n.Ends && n.Kind == decode.Nonconforming && n.Record <= 0 && n.At < formats.MagicReach
	if r.format != "" && (atStart || n.Only) {
		parts[0] += ": this is not " + r.format + ", or it is damaged"
	}
	r.format = ""
	r.failf(statusOK, "%s", strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ": "))
	if r.say(n.Quote); n.Hint != "" {
		r.failf(statusOK, "%s", n.Hint)
	}
}

func (r *reporter) isRepeat(n decode.Note) bool {
	key := repeat{kind: n.Kind}
	if n.Place != nil {
		key.place = *n.Place
	}
	if r.counts == nil {
		r.counts = map[repeat]int{}
	}
	if r.counts[key]++; r.counts[key] == shownRepeats+1 {
		r.order = append(r.order, key)
	}
	return r.counts[key] > shownRepeats
}

// finish prints the counts of what was left out.
func (r *reporter) finish() {
	for _, key := range r.order {
		if key.kind == decode.Skipped {
			continue
		}
		place := key.place.FileLine()
		if place != "" {
			place = " (" + place + ")"
		}
		r.failf(statusOK, "%s: and %d more like that%s", r.name, r.counts[key]-shownRepeats, place)
	}
	if r.holes > 1 {
		r.failf(statusOK, "%s: skipped %d bytes in all, in %d places", r.name, r.skipped, r.holes)
	}
}
