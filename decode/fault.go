package decode

import (
	"fmt"
	"strconv"
	"strings"

	"bdec/schema"
)

type faultKind uint8

const (
	badData  faultKind = iota // a window or a pointer contains it
	cutShort                  // the data ended; only a pointer contains it

	// Nothing contains the rest.
	refused    // a limit on the whole input, or --on-invalid stop
	readFailed // an I/O error
	starved    // more input is needed, and this pass may not read
	halted     // the output failed, or no more records are wanted
)

// A fault is why decoding failed. It is put into words only if it is shown,
// since resync may discard one for every byte of noise.
type fault struct {
	kind    faultKind
	place   *schema.Pos
	addr    uint64
	record  int64
	start   uint64 // of the record
	path    []pathPart
	format  string
	args    []uint64
	err     error
	remote  bool // it arose behind a pointer, or in a value that is spoiled already
	missing bool // a read found no bytes
	stuck   bool // an element took no bytes
	stops   bool // no further input is wanted either
	shown   bool // it has its _error member

	// In a text.
	line, column uint64 // from 1, or 0
	quote, cause string
	misfit       bool // the line has the wrong number of words
	blamed       bool // the cause names a count
}

// A pathPart is a field that is being decoded.
type pathPart struct {
	site  *site
	addr  uint64
	index uint64 // of the element, plus 1; or 0
}

// A site is a field as messages name it.
type site struct {
	key string
	pos *schema.Pos
}

// fail records a fault, unless there is one already, and returns false.
func (m *machine) fail(kind faultKind, pos *schema.Pos, format string, args ...uint64) bool {
	if m.failed {
		return false
	}
	f := &m.fault
	m.failed = true
	*f = fault{
		kind: kind, place: pos, addr: m.pos, record: m.rec.number, start: m.rec.start,
		path: appendPath(f.path[:0], m.path[m.rec.pathBase:]), format: format, args: append(f.args[:0], args...),
	}
	if m.plan.Schema.Text && kind <= cutShort {
		f.line = m.text.line + 1
	}
	return false
}

func (m *machine) failWith(kind faultKind, err error) bool {
	if !m.failed {
		m.fail(kind, nil, "")
		m.fault.err = err
	}
	return false
}

func (m *machine) failShort(kind faultKind, pos *schema.Pos, need, left uint64) bool {
	switch {
	case kind == badData && need == 1:
		return m.fail(kind, pos, "need 1 byte, %d left in the window", left)
	case kind == badData:
		return m.fail(kind, pos, "need %d bytes, %d left in the window", need, left)
	case left == 0 && (m.guards > 0 || m.random && m.rec.number == noRecord || m.job.Base > 0 && m.pos-m.rec.start >= m.job.Base):
		return m.fail(kind, pos, "no data at address %#x", m.pos)
	case need == 1:
		return m.fail(kind, pos, "need 1 byte, %d left", left)
	}
	return m.fail(kind, pos, "need %d bytes, %d left", need, left)
}

func quoted(name string) string { return strconv.Quote(name) }

// literal makes text from the schema safe inside a fault's format.
func literal(s string) string { return strings.ReplaceAll(s, "%", "%%") }

// contained reports whether something further out will contain the fault.
func (m *machine) contained() bool {
	return m.fault.kind == badData && m.windows > 0 || m.fault.kind <= cutShort && m.guards > 0
}

var elided = site{key: "…"}

// appendPath copies a path, without the middle of one that a long chain of
// pointers has made.
func appendPath(dst, path []pathPart) []pathPart {
	const ends = 20
	if len(path) > 2*ends {
		dst = append(append(dst, path[:ends]...), pathPart{site: &elided})
		path = path[len(path)-ends:]
	}
	return append(dst, path...)
}

func pathText(path []pathPart) string {
	var b []byte
	for i, part := range path {
		if i > 0 {
			b = append(b, '.')
		}
		b = append(b, part.site.key...)
		if part.index > 0 {
			b = append(strconv.AppendUint(append(b, '['), part.index-1, 10), ']')
		}
	}
	return string(b)
}

// describe returns "path: cause (file:line)".
func describe(path []pathPart, cause string, pos *schema.Pos) string {
	if len(path) > 0 {
		cause = pathText(path) + ": " + cause
	}
	if pos != nil && pos.Source != nil {
		cause += " (" + pos.FileLine() + ")"
	}
	return cause
}

func (f *fault) String() string {
	if f.err != nil && f.kind != badData {
		return f.err.Error()
	}
	if f.err != nil {
		return describe(f.path, f.err.Error(), f.place)
	}
	args := make([]any, len(f.args))
	for i, a := range f.args {
		args[i] = a
	}
	text := fmt.Sprintf(f.format, args...)
	if f.cause != "" {
		text += "; " + f.cause
	}
	switch text = describe(f.path, text, f.place); {
	case f.column > 0:
		return fmt.Sprintf("line %d, column %d: %s", f.line, f.column, text)
	case f.line > 0:
		return fmt.Sprintf("line %d: %s", f.line, text)
	}
	return text
}

func (f *fault) note() Note {
	n := Note{Kind: Nonconforming, Record: f.record, Offset: f.start, At: f.addr, Text: f.String(), Place: f.place}
	if f.record < 0 {
		n.Offset = f.addr
	}
	if n.Line, n.Quote = f.line, f.quote; f.line > 0 {
		n.Offset = Nowhere
	}
	if f.kind == readFailed {
		n.Kind = ReadFailure
	}
	return n
}

// spoil ends a fault here: it becomes the _error of the innermost open object.
func (m *machine) spoil() {
	m.failed, m.rec.spoiled = false, true
	if m.voice == inert || m.skim {
		return
	}
	n := m.fault.note()
	m.addNote(n)
	if m.voice == loud {
		m.spoils = append(m.spoils, n.Text)
	}
}

// spoilValue ends a fault by putting an object in the place of a value.
func (m *machine) spoilValue(object *Node) {
	base := len(m.spoils)
	m.open(object)
	m.spoil()
	m.closeObject(object, base, true)
}

// closeObject ends an object, which gains the errors noted since base. In a
// document, that includes a fault that is about to end it.
func (m *machine) closeObject(n *Node, base int, ok bool) bool {
	if !ok && m.rec.document && m.voice == loud && !m.fault.shown && !m.contained() && m.fault.kind != halted {
		m.spoils, m.fault.shown = append(m.spoils, m.fault.String()), true
	}
	if len(m.spoils) > base {
		m.key = nil
		m.putCopy(m.plan.extras.errorText, m.pos, []byte(strings.Join(m.spoils[base:], "; ")))
		m.spoils = m.spoils[:base]
	}
	return m.close(n, ok)
}
