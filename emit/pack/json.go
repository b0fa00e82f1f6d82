package pack

import (
	"bytes"
	"fmt"
)

type jsonKind uint8

const (
	aNull jsonKind = iota
	aBool
	aNumber
	aString
	anArray
	anObject
)

func (k jsonKind) String() string {
	return [...]string{"null", "true or false", "a number", "a string", "an array", "an object"}[k]
}

// A document is a JSON value as a flat list of nodes, which point into its text.
// Node 0 stands for none.
type document struct {
	nodes     []node
	text      []byte
	unescaped []byte
}

type node struct {
	key, text span
	next      int32 // in its container
	line      uint32
	// A container has no text, and keeps its first member and their number there.
	kind   jsonKind
	isLong bool   // an array whose text.from is its bracket; see elementReader
	used   uint16 // the pass that has taken it
}

// A span with a negative start is in the unescaped text, at the complement.
type span struct{ from, size int32 }

func (d *document) bytes(s span) []byte {
	if s.from < 0 {
		return d.unescaped[^s.from:][:s.size]
	}
	return d.text[s.from:][:s.size]
}

// A value is a node, or is absent.
type value struct {
	d *document
	i int32
}

func (v value) present() bool  { return v.i != 0 }
func (v value) node() *node    { return &v.d.nodes[v.i] }
func (v value) kind() jsonKind { return v.node().kind }
func (v value) text() []byte   { return v.d.bytes(v.node().text) }
func (v value) key() []byte    { return v.d.bytes(v.node().key) }
func (v value) next() value    { return value{v.d, v.node().next} }

// first returns a container's first member, unless it is a long array.
func (v value) first() value {
	if !v.present() {
		return v
	}
	return value{v.d, v.node().text.from}
}

func (v value) count() int {
	if !v.present() {
		return 0
	}
	return int(v.node().text.size)
}

func (v value) member(key string) value {
	if !v.present() || v.kind() != anObject {
		return value{}
	}
	m := v.first()
	for m.present() && string(m.key()) != key {
		m = m.next()
	}
	return m
}

// String is for messages.
func (v value) String() string {
	const most = 40
	if k := v.kind(); k == aNull || k >= anArray {
		return k.String()
	}
	text := bytes.Runes(v.text()[:min(len(v.text()), 4*most)])
	if len(text) > most {
		text = append(text[:most], '…')
	}
	if v.kind() == aString {
		return fmt.Sprintf("%q", string(text))
	}
	return string(text)
}

func newDocument() *document { return &document{nodes: make([]node, 1)} }

func (d *document) keep(b []byte) span {
	d.text = append(d.text, b...)
	return span{int32(len(d.text) - len(b)), int32(len(b))}
}

// add makes a node, after last in a container, or first if last is absent.
func (d *document) add(n node, container, last value) value {
	v := value{d, int32(len(d.nodes))}
	d.nodes = append(d.nodes, n)
	switch {
	case !container.present():
		return v
	case last.present():
		last.node().next = v.i
	default:
		container.node().text.from = v.i
	}
	container.node().text.size++
	return v
}

// adopt is add for a copy of another document's value.
func (d *document) adopt(from, container, last value) value {
	n := node{key: d.keep(from.key()), line: from.node().line, kind: from.kind()}
	if n.kind < anArray {
		n.text = d.keep(from.text())
		return d.add(n, container, last)
	}
	if n.isLong = from.node().isLong; n.isLong {
		n.text = span{d.keep(from.longText()).from, from.node().text.size}
		return d.add(n, container, last)
	}
	v, inner := d.add(n, container, last), value{}
	for m := from.first(); m.present(); m = m.next() {
		inner = d.adopt(m, v, inner)
	}
	return v
}

func (v value) last() (last value) {
	for m := v.first(); m.present(); m = m.next() {
		last = m
	}
	return last
}

// merge adds copies of another object's members, and merges the objects that both have.
func (v value) merge(from value) {
	last := v.last()
	for m := from.first(); m.present(); m = m.next() {
		if own := v.member(string(m.key())); own.present() && own.kind() == anObject && m.kind() == anObject {
			own.merge(m)
		} else {
			last = v.d.adopt(m, v, last)
		}
	}
}
