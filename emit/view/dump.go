package view

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"bdec/emit"
	"bdec/internal/record"
	"bdec/schema"
)

// maxSpans is the most that a dump gathers; it is for a person to read.
const maxSpans = 20_000

// errEnough ends a decoding whose dump has grown too long.
var errEnough = errors.New("the dump is long enough")

// A Dump gathers records, and then prints them as labelled hex. It is the
// Output of one job with one thread, whose plan is for Inspecting.
type Dump struct {
	emit.Options
	Screen
	Elements int // of each array that are shown one by one

	speller  emit.Speller
	walker   emit.Walker
	sections []*section
	notes    []record.Note
	path     []step
	spans    int
	anchor   uint64 // the latest address in the input
}

// A section is a record, or a header or trailer.
type section struct {
	record     int
	start, end uint64
	spans      []span
}

// A span is some bytes and what they are.
type span struct {
	addr, size  uint64
	path, value string
	style       style // of the value
	kind        spanKind
	data        []byte // of an unpacked field
	offset      uint64 // of the same, in the unpacked bytes
}

type spanKind uint8

const (
	field    spanKind = iota
	packed            // a field that reaches to whatever follows
	unpacked          // a field inside a packed one
	elided            // the later elements of an array
	gap
	mark // a note about the bytes here
)

// A step is an open container.
type step struct {
	path     string
	start    uint64
	members  int
	inPacked bool
	elided   string // the name of the elements that are not shown, if these are
}

// NewEncoder returns the dump itself.
func (d *Dump) NewEncoder(io.Writer, func(record.Note)) record.Encoder {
	d.speller.Options = d.Options
	return d
}

// Encode gathers a tape.
func (d *Dump) Encode(t *record.Tape) error {
	d.walker.Walk(t.Entries, t.Values, (*gatherer)(d))
	if d.spans > maxSpans {
		return errEnough
	}
	return nil
}

// Flush does nothing: see Print.
func (d *Dump) Flush() error { return nil }

// Note has the place of a note marked.
func (d *Dump) Note(n record.Note) {
	if len(d.notes) < maxSpans || n.Ends {
		d.notes = append(d.notes, n)
	}
}

// Notes returns those that the dump has kept.
func (d *Dump) Notes() []record.Note { return d.notes }

// A gatherer is a Dump as an emit.Visitor.
type gatherer Dump

func (g *gatherer) Begin(number int, addr uint64) {
	g.sections, g.anchor = append(g.sections, &section{record: number, start: addr, end: addr}), addr
}

func (g *gatherer) End(addr uint64) { g.current().end = addr }

func (g *gatherer) current() *section { return g.sections[len(g.sections)-1] }

// enter returns the step that leads to an item.
func (g *gatherer) enter(it *emit.Item) step {
	s := g.stepTo(it)
	s.inPacked = len(g.path) > 0 && g.path[len(g.path)-1].inPacked
	return s
}

func (g *gatherer) stepTo(it *emit.Item) step {
	if len(g.path) == 0 {
		if it.Field != nil && (it.Kind != record.Object || it.Pointer) {
			return step{path: name(it.Field.Name)}
		}
		return step{}
	}
	in := &g.path[len(g.path)-1]
	in.members++
	switch {
	case in.elided != "" || it.Field == nil:
		return step{path: in.path, elided: in.elided}
	case it.Keyed:
		return step{path: shortened(strings.TrimPrefix(in.path+"."+name(it.Key), "."))}
	case in.members > g.Elements:
		return step{elided: fmt.Sprintf("%s[%d…]", in.path, g.Elements)}
	}
	return step{path: fmt.Sprintf("%s[%d]", in.path, in.members-1)}
}

// shortened drops the start of a path that a chain of pointers has made long.
func shortened(path string) string {
	const longest = 120
	if len(path) <= longest {
		return path
	}
	return "…" + strings.ToValidUTF8(path[len(path)-longest/2:], "")
}

func (g *gatherer) Open(it *emit.Item) bool {
	if isFault(it) {
		return false
	}
	s := g.enter(it)
	s.start = it.Addr
	g.path = append(g.path, s)
	if it.Kind == record.Object && it.Field != nil && it.Field.Format.Unpack != nil {
		g.add(it, s, span{kind: packed, value: "unpacks to:", style: faint})
		g.path[len(g.path)-1].inPacked = true
	}
	return true
}

func (g *gatherer) Close(it *emit.Item) {
	last := len(g.path) - 1
	s := g.path[last]
	g.path = g.path[:last]
	// What is packed reaches over its terminator anyway, and what has found none takes no bytes.
	f := it.Field
	isPlain := it.Kind == record.Object && f != nil && f.Format.Unpack == nil && !it.Unpacked
	if isPlain && f.Term != nil && it.Addr > s.start {
		terminator := *it
		terminator.Addr -= uint64(len(f.Term))
		g.add(&terminator, s, span{size: uint64(len(f.Term)), value: "terminator", style: faint})
	}
}

func (g *gatherer) Leaf(it *emit.Item) {
	if it.Field == nil {
		return
	}
	s, shown := g.enter(it), span{size: uint64(it.Size)}
	if it.Size == record.Variable {
		shown.size = uint64(len(it.Data))
	}
	switch {
	case it.Format.Show == schema.ShowBytes && it.Kind == record.Computed:
		shown.size = it.Int(it.Data, it.Values)
		fallthrough
	case it.Format.Show == schema.ShowBytes:
		shown.value, shown.style = byteCount(shown.size), faint
	case s.elided == "":
		shown.value, shown.style = spell(&g.speller, it)
		shown.value = cut(shown.value, maxFieldColumns, "…")
	}
	if it.Unmet {
		shown.value += " (condition failed: " + text(it.Field.Valid) + ")"
	} else if it.Field.Suppress {
		shown.value += " (suppressed)"
	}
	if it.Kind != record.Computed {
		shown.size += uint64(len(it.Field.Term))
	}
	if it.Field.GivesHandle() {
		shown.size = 0
	}
	if it.Format.Unpack != nil {
		shown.kind = packed
		shown.size = 0
		shown.value = "unpacks to " + shown.value
	}
	g.add(it, s, shown)
}

func (g *gatherer) Piece(it *emit.Item, which int) {
	if which == record.FirstPiece {
		g.add(it, g.enter(it), span{style: faint})
	}
	if spans := g.current().spans; len(spans) > 0 {
		last := &spans[len(spans)-1]
		last.size += uint64(len(it.Data))
		if last.kind == field {
			last.value = byteCount(last.size)
		}
	}
}

func (g *gatherer) add(it *emit.Item, at step, s span) {
	sec := g.current()
	// A buffer's unpacked bytes are a copy, but its address is the input's.
	if it.Unpacked && (s.kind != packed || at.inPacked) {
		if s.kind == field && it.Kind != record.Object && at.elided == "" {
			from := min(it.Start(it.Values), len(it.Data))
			s.data = append(s.data, it.Data[from:min(len(it.Data), from+min(int(s.size), lineBytes))]...)
		}
		s.kind = unpacked
		s.offset = it.Addr
		s.size = 0
	} else {
		g.anchor = it.Addr
	}
	s.addr, s.path = g.anchor, cmp.Or(at.elided, at.path)
	if at.elided != "" {
		if n := len(sec.spans); n > 0 && sec.spans[n-1].absorb(s) {
			return
		}
		s = span{addr: s.addr, size: s.size, path: s.path, kind: elided, style: faint, value: "more elements"}
	}
	g.spans++
	if g.spans <= maxSpans {
		sec.spans = append(sec.spans, s)
	}
}

// absorb extends the elements that are not shown, if s is near them.
func (e *span) absorb(s span) bool {
	const padding = 4096
	if e.kind != elided || e.path != s.path || s.addr < e.addr || s.addr-e.addr > e.size+padding {
		return false
	}
	e.size = max(e.size, s.addr-e.addr+s.size)
	return true
}
