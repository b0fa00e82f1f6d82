package jsonscan

import "bdec/internal/buffers"

// A Reader's value lasts only until the next. This file builds an object that outlasts them, from copies.

// NewObject returns an empty object that counts as being on a line.
func NewObject(line uint32) Value {
	d := &document{nodes: []node{{}, {kind: Object, line: line}}}
	return Value{d, 1}
}

// SetLine moves a value to another line.
func (v Value) SetLine(line uint32) { v.node().line = line }

// AddContainer gives a built object an empty container as its last member, and returns that.
func (v Value) AddContainer(key string, kind Kind) Value {
	return v.add(node{kind: kind, key: v.d.keep([]byte(key)), line: v.Line()}, v.last())
}

// AddCopy gives a built object a copy of another's member, as its last.
func (v Value) AddCopy(member Value) { v.addCopy(member, v.last()) }

// Merge gives a built object copies of another's members, and merges the objects that both have.
func (v Value) Merge(from Value) {
	last := v.last()
	for m := from.First(); m.Present(); m = m.Next() {
		if own := v.Member(string(m.Key())); own.Is(Object) && m.Is(Object) {
			own.Merge(m)
		} else {
			last = v.addCopy(m, last)
		}
	}
}

func (d *document) keep(b []byte) span {
	d.text = append(d.text, b...)
	return span{int32(len(d.text) - len(b)), int32(len(b))}
}

func (v Value) last() (last Value) {
	for m := v.First(); m.Present(); m = m.Next() {
		last = m
	}
	return last
}

// add puts a node into a container, after its last member, which is absent if there is none.
func (v Value) add(n node, last Value) Value {
	added := Value{v.d, int32(len(v.d.nodes))}
	v.d.nodes = append(v.d.nodes, n)
	if last.Present() {
		last.node().next = added.i
	} else {
		v.node().text.from = added.i
	}
	v.node().text.size++
	return added
}

// addCopy is add for a value of another document.
func (v Value) addCopy(from, last Value) Value {
	n := node{key: v.d.keep(from.Key()), line: from.Line(), kind: from.Kind(), isLong: from.node().isLong}
	switch {
	case !n.kind.isContainer():
		n.text = v.d.keep(from.Text())
		return v.add(n, last)
	case n.isLong:
		n.text = span{v.d.keep(from.longText()).from, from.node().text.size}
		return v.add(n, last)
	}
	container := v.add(n, last)
	var inner Value
	for m := from.First(); m.Present(); m = m.Next() {
		inner = container.addCopy(m, inner)
	}
	return container
}

// A Collector makes the values of a Reader the elements of one array, and holds only their text.
type Collector struct {
	array Value
	text  span   // where the elements start, and their number
	line  uint32 // that the text has come to
}

// Collect starts to replace the elements of an array in a built object. Nothing
// else may be added to that object until Close.
func Collect(array Value) *Collector {
	return &Collector{array: array, text: span{from: int32(len(array.d.text))}, line: array.Line()}
}

// Add takes the latest value of r. It reports whether the object's text stays within a limit.
func (c *Collector) Add(r *Reader, limit uint64) bool {
	d := c.array.d
	text := r.text[r.start:r.at]
	// Blank lines keep the numbers right for messages.
	gap := int(r.firstLine - min(c.line, r.firstLine))
	if uint64(len(d.text))+uint64(len(text))+uint64(gap) > min(limit, mostText) {
		return false
	}
	// Elements passes over one byte before each, and does not ask whether the first is a bracket.
	d.text = append(buffers.Reserve(d.text, 1+gap+len(text), r.OnLarge), ',')
	for range gap {
		d.text = append(d.text, '\n')
	}
	d.text = append(d.text, text...)
	c.line = r.line
	c.text.size++
	return true
}

// Close ends the array.
func (c *Collector) Close() {
	c.array.d.text = append(c.array.d.text, ']')
	c.array.node().isLong = true
	c.array.node().text = c.text
}
