package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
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
	name           string
	format         string // of -f; only the first message may doubt it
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
		var text strings.Builder
		_, _ = io.WriteString(escapedOnTerminal(&text, os.Stderr), n.Text)
		r.tell(message{Level: "print", Message: schema.UTF8Name(strings.TrimSuffix(n.Text, "\n")), File: r.name}, text.String())
		return
	}
	if n.Kind == decode.Notice {
		r.noticeOnce(n.Text)
		return
	}
	if n.Kind == decode.Skipped {
		r.skipped, r.holes = r.skipped+n.Bytes, r.holes+1
	}
	r.raise(noteStatus[n.Kind])
	if r.strict && (n.Kind == decode.Warning || n.Kind == decode.Skipped) {
		r.raise(statusNonconforming)
	}
	if !n.Ends && r.isRepeat(n) {
		return
	}
	m := message{Level: "warning", Message: schema.Printable(n.Text), File: r.name, Line: n.Line, Hint: n.Hint}
	if noteStatus[n.Kind] != statusOK {
		m.Level = "error"
	}
	if n.Place != nil {
		m.Schema = n.Place.FileLine()
	}
	if r.name == "" {
		r.tell(m, line(n.Text))
		return
	}
	var where []string
	if n.Record >= 0 {
		where, m.Record = append(where, fmt.Sprintf("record %d", n.Record)), &n.Record
	}
	if n.Offset != decode.Nowhere {
		where, m.Offset = append(where, fmt.Sprintf("offset %d", n.Offset)), &n.Offset
	}
	parts := []string{r.name, strings.Join(where, ", "), "", n.Text}
	if n.Kind == decode.Warning {
		parts[2] = "warning"
	}
	atStart := n.Ends && n.Kind == decode.Nonconforming && n.Record <= 0 && n.At < formats.MagicReach
	if r.format != "" && (atStart || n.Only) {
		doubt := "this is not " + r.format + ", or it is damaged"
		parts[0], m.Hint = parts[0]+": "+doubt, cmp.Or(m.Hint, doubt)
	}
	r.format = ""
	text := line(strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ": ")) + n.Quote
	if n.Hint != "" {
		text += line(n.Hint)
	}
	r.tell(m, text)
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
		r.failOn(r.name, statusOK, "and %d more like that%s", r.counts[key]-shownRepeats, place)
	}
	if r.holes > 1 {
		r.failOn(r.name, statusOK, "skipped %d bytes in all, in %d places", r.skipped, r.holes)
	}
}
