package view

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"bdec/internal/record"
	"bdec/schema"
)

const (
	lineBytes = 8
	// A longer stretch is cut to so many lines.
	fieldLines, gapLines = 3, 6
	maxPathColumns       = 40
)

// A Source gives the bytes that a dump shows.
type Source interface {
	// ReadAt returns some of the bytes at addr, or an error if there are none.
	ReadAt(p []byte, addr uint64) (int, error)
	KnownEnd(addr uint64) (end uint64, ok bool)
}

// A Stretch says which bytes around the records a dump accounts for.
type Stretch struct {
	From      uint64
	Text      bool // blanks and line ends need no description
	Inner     bool // the records are parts of something else, which is not shown
	FromStart bool // no record was skipped, so the dump starts at From
	ToEnd     bool // decoding ended by itself, so what follows is undescribed
}

type printer struct {
	Screen
	strings.Builder
	source      Source
	text, inner bool
	digits      int    // of an address
	columns     int    // of a path
	covered     uint64 // the end of the bytes that are accounted for
	fields      int
}

// Print returns the dump of what has been gathered.
func (d *Dump) Print(source Source, over Stretch) string {
	sections := slices.DeleteFunc(d.sections, func(s *section) bool {
		return s.record < 0 && (s.spans == nil || !over.FromStart)
	})
	if len(sections) == 0 {
		sections = []*section{{record: math.MinInt, start: over.From, end: over.From}}
		if !over.FromStart && len(d.notes) == 0 {
			return "There are no records after those skipped.\n"
		}
		if !over.FromStart {
			sections[0].start = d.notes[len(d.notes)-1].Offset
		}
	}
	p := &printer{Screen: d.Screen, source: source, text: over.Text, inner: over.Inner, digits: 8, covered: over.From}
	for _, s := range sections {
		s.settle()
	}
	if !over.FromStart {
		p.covered = sections[0].start
	}
	for _, n := range d.notes {
		place(n, sections)
	}
	for _, s := range sections {
		slices.SortStableFunc(s.spans, func(a, b span) int { return cmp.Compare(a.addr, b.addr) })
		s.spans = slices.DeleteFunc(s.spans, func(sp span) bool { return sp.addr == record.Nowhere })
		for _, sp := range s.spans {
			p.digits = max(p.digits, len(fmt.Sprintf("%x", sp.addr)))
		}
	}
	for _, s := range sections {
		p.section(s, len(sections) == 1)
	}
	if over.ToEnd {
		p.between(math.MaxUint64)
	}
	return p.String()
}

// settle gives a header or trailer the bounds of its fields, since it begins
// wherever the records do.
func (s *section) settle() {
	if s.record == record.TrailerRecord {
		s.start = s.spans[0].addr
	}
	if s.record == record.HeaderRecord {
		last := s.spans[len(s.spans)-1]
		s.end = max(s.end, last.addr+last.size)
	}
}

// place adds a note to the section that it is about.
func place(n record.Note, sections []*section) {
	s := span{addr: n.At, kind: mark, value: schema.Printable(n.Text), style: alarm}
	if n.Kind == record.Warning || n.Kind == record.Skipped {
		s.size, s.style = n.Bytes, yellow
	}
	i := slices.IndexFunc(sections, func(sec *section) bool {
		return int64(sec.record) == n.Record && n.Record >= 0 || n.Record < 0 && n.At < sec.end
	})
	switch {
	case i < 0 && (n.Ends || n.Record < 0):
		i = len(sections) - 1
	case i < 0 || i == 0 && n.At+n.Bytes < sections[0].start && n.Record < 0:
		return
	}
	sections[i].spans = append(sections[i].spans, s)
}

func (p *printer) section(s *section, alone bool) {
	p.columns = 0
	for _, sp := range s.spans {
		p.columns = max(p.columns, min(schema.Columns(sp.path), maxPathColumns))
	}
	if s.start < p.covered || s.start-p.covered > 1<<20 {
		p.covered = s.start // the nodes of a list lie anywhere
	}
	spans := s.spans
	for ; len(spans) > 0 && spans[0].kind == mark && spans[0].addr < s.start; spans = spans[1:] {
		p.span(spans[0])
	}
	p.between(s.start)
	if s.record != math.MinInt {
		if p.Len() > 0 {
			p.WriteByte('\n')
		}
		p.WriteString(p.paint(bold, title(s.record)) + "\n")
	}
	if alone && len(spans) > 0 {
		p.covered = min(p.covered, spans[0].addr)
	}
	for i, sp := range spans {
		if sp.kind == packed {
			next := slices.IndexFunc(spans[i:], func(later span) bool { return later.addr > sp.addr })
			sp.size = max(s.end, sp.addr) - sp.addr
			if next > 0 {
				sp.size = spans[i+next].addr - sp.addr
			}
		}
		p.span(sp)
	}
	if p.text && !slices.ContainsFunc(spans, func(sp span) bool { return sp.kind == mark }) {
		p.passOver(s.end)
	}
	p.gap(s.end)
}

// passOver shows what a text has between good fields: comments, separators and columns of no field.
func (p *printer) passOver(to uint64) {
	p.skip(to, textBlanks+`"'`)
	p.stretch(to, "", "passed over", faint)
}

const textBlanks = " \t\r\n\v\f\x1a\ufeff"

// skip accounts for some characters, as far as they run before an address.
func (p *printer) skip(to uint64, characters string) {
	for p.covered < to {
		data := p.read(p.covered, min(to-p.covered, 1<<12))
		rest := bytes.TrimLeft(data, characters)
		p.covered += uint64(len(data) - len(rest))
		if len(rest) > 0 || len(data) == 0 {
			break
		}
	}
}

// between shows the bytes up to an address that are in no record.
func (p *printer) between(to uint64) {
	if p.inner {
		p.stretch(to, "", "outside the records", faint)
	} else {
		p.gap(to)
	}
}

// gap shows the bytes up to an address that nothing has described.
func (p *printer) gap(to uint64) { p.stretch(to, "? ", "not described", yellow) }

func (p *printer) stretch(to uint64, mark, what string, how style) {
	if p.text {
		p.skip(to, textBlanks)
	}
	if to <= p.covered || len(p.read(p.covered, 1)) == 0 {
		return
	}
	s := span{addr: p.covered, size: to - p.covered, kind: gap, style: how}
	seen := uint64(len(p.read(s.addr, min(s.size, (gapLines+1)*lineBytes+1))))
	end, known := p.source.KnownEnd(s.addr)
	if known {
		s.size = min(s.size, end-s.addr)
	}
	s.value = mark + byteCount(s.size) + " " + what
	if !known && to == math.MaxUint64 {
		s.size, s.value = seen, mark+"the rest is "+what
	}
	p.lines(s, gapLines, how)
	p.covered = s.addr + s.size
}

func (p *printer) span(s span) {
	if p.text && s.kind != mark {
		p.passOver(s.addr)
	}
	p.gap(s.addr)
	switch how := [...]style{cyan, magenta}[p.fields%2]; {
	case s.kind == unpacked:
		p.line(fmt.Sprintf("+%0*x", p.digits-1, s.offset), s.data, faint, p.label(s))
	case s.kind == mark && s.size == 0:
		p.WriteString(p.paint(s.style, fmt.Sprintf("%0*x  !! %s", p.digits, s.addr, s.value)) + "\n")
	case s.kind == mark:
		p.lines(s, fieldLines, yellow)
	case s.addr+s.size <= p.covered:
		p.lines(s, 1, faint) // another view of the same bytes
	default:
		p.lines(s, fieldLines, how)
		p.fields++
	}
	if s.size > 0 {
		p.covered = max(p.covered, schema.AddSizes(s.addr, s.size))
	}
}

func (p *printer) lines(s span, most int, how style) {
	if most > 1 && s.size <= uint64(most+1)*lineBytes {
		most++ // or the mark for the rest would take its line
	}
	data, label := p.read(s.addr, min(s.size, uint64(most*lineBytes))), p.label(s)
	for done := 0; done == 0 || done < len(data); done, label = done+lineBytes, "" {
		p.line(fmt.Sprintf("%0*x", p.digits, s.addr+uint64(done)), data[done:min(done+lineBytes, len(data))], how, label)
	}
	if rest := s.size - uint64(len(data)); rest > 0 && len(data) > 0 {
		fmt.Fprintf(p, "%*s  %s\n", p.digits, "", p.paint(faint, "…"))
	}
}

func (p *printer) label(s span) string {
	path := s.path
	if path != "" {
		path += blanks(path, p.columns) + "  "
	}
	if room := p.Columns - p.digits - 4*lineBytes - 5 - schema.Columns(path); p.Columns > 0 && s.kind != mark {
		s.value = cut(s.value, max(room, 12), "…")
	}
	return p.paint(blue, path) + p.paint(s.style, s.value)
}

func (p *printer) line(addr string, data []byte, how style, label string) {
	chars := []byte(string(data))
	for i, c := range chars {
		if c < ' ' || c > '~' {
			chars[i] = '.'
		}
	}
	hex := fmt.Sprintf("% x", data)
	line := p.paint(faint, addr) + "  " + p.paint(how, hex) + blanks(hex, 3*lineBytes+1) + p.paint(how, string(chars))
	if label != "" {
		line += blanks(string(chars), lineBytes+2) + label
	}
	p.WriteString(strings.TrimRight(line, " ") + "\n")
}

// read returns as many of n bytes as there are.
func (p *printer) read(addr, n uint64) []byte {
	data := make([]byte, 0, n)
	for len(data) < cap(data) {
		got, err := p.source.ReadAt(data[len(data):cap(data)], addr+uint64(len(data)))
		data = data[:len(data)+got]
		if err != nil {
			break
		}
	}
	return data
}
