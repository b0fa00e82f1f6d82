// Package jsonscan reads JSON values one after another, and allocates nothing for each.
// encoding/json would take four times as long as all the rest of encoding.
//
// A value is a flat list of nodes that point into its text, so a number keeps its digits and
// an object the order of its members. After broken JSON, reading goes on at the next value.
package jsonscan

import (
	"bytes"
	"fmt"
)

// A Kind is a type of JSON.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Object
)

// String is for messages.
func (k Kind) String() string {
	return [...]string{"null", "true or false", "a number", "a string", "an array", "an object"}[k]
}

func (k Kind) isContainer() bool { return k == Array || k == Object }

// A document holds the nodes of a value. Node 0 stands for none.
type document struct {
	nodes     []node
	text      []byte
	unescaped []byte // the strings that are not in the text as they stand
}

type node struct {
	key span
	// A container has no text. It keeps here the node of its first member, and their number.
	text   span
	next   int32 // the node of the next member of its container
	line   uint32
	kind   Kind
	isLong bool   // an array with no nodes for its elements; text.from is then its opening bracket
	mark   uint16 // see Value.Mark
}

// A span is a stretch of a document's text. If from is negative, it is one of the unescaped text, at ^from.
type span struct{ from, size int32 }

func (d *document) bytes(s span) []byte {
	if s.from < 0 {
		return d.unescaped[^s.from:][:s.size]
	}
	return d.text[s.from:][:s.size]
}

// A Value is a part of what has been read. The zero Value is absent, and has
// only Present, First, Count, Member and Elements.
type Value struct {
	d *document
	i int32
}

func (v Value) node() *node { return &v.d.nodes[v.i] }

// Present reports whether there is such a value.
func (v Value) Present() bool { return v.i != 0 }

// Kind returns the value's type.
func (v Value) Kind() Kind { return v.node().kind }

// Is reports whether the value is present, and of that kind.
func (v Value) Is(k Kind) bool { return v.Present() && v.Kind() == k }

// Line returns the line that the value starts on, from 1.
func (v Value) Line() uint32 { return v.node().line }

// Text returns a string in UTF-8, without quotes and escapes, or a number or a Bool as it is written.
func (v Value) Text() []byte { return v.d.bytes(v.node().text) }

// Key returns the name of an object's member.
func (v Value) Key() []byte { return v.d.bytes(v.node().key) }

// Next returns the member of an object that follows this one.
func (v Value) Next() Value { return Value{v.d, v.node().next} }

// First returns an object's first member. An array has Elements instead.
func (v Value) First() Value {
	if !v.Present() {
		return v
	}
	return Value{v.d, v.node().text.from}
}

// Count returns the number of a container's members or elements.
func (v Value) Count() int {
	if !v.Present() {
		return 0
	}
	return int(v.node().text.size)
}

// Member returns the first member of that name, if the value is an object that has one.
func (v Value) Member(key string) Value {
	if !v.Is(Object) {
		return Value{}
	}
	m := v.First()
	for m.Present() && string(m.Key()) != key {
		m = m.Next()
	}
	return m
}

// SetMark stores a number of the caller's with the value.
func (v Value) SetMark(mark uint16) { v.node().mark = mark }

// Mark returns what SetMark has stored, or 0.
func (v Value) Mark() uint16 { return v.node().mark }

// String is for messages.
func (v Value) String() string {
	const most = 40
	if k := v.Kind(); k == Null || k.isContainer() {
		return k.String()
	}
	text := bytes.Runes(v.Text()[:min(len(v.Text()), 4*most)])
	if len(text) > most {
		text = append(text[:most], '…')
	}
	if v.Kind() == String {
		return fmt.Sprintf("%q", string(text))
	}
	return string(text)
}
