package pack

// Nodes take several times the bytes of their text. So a long array has none for its
// elements, which are parsed again, one at a time, whenever they are gone through.

const (
	// mostKeptNodes is the number in a value from which every array counts as long.
	mostKeptNodes = 1 << 14
	// mostNodes is far more than the fields of any schema.
	mostNodes = 1 << 19
)

// An elementReader goes through an array's elements.
type elementReader struct {
	coming value       // of an array that has their nodes
	text   *jsonReader // of a long one
	left   int
}

func elementsOf(v value) elementReader {
	if !v.present() || !v.node().isLong {
		return elementReader{coming: v.first()}
	}
	r := newJSONReader(nil, 0)
	r.text, r.at, r.line = v.d.text, int(v.node().text.from), v.node().line
	return elementReader{text: r, left: v.count()}
}

// next returns an absent value after the last. One lasts until the next call, unless keep follows.
func (e *elementReader) next() value {
	if e.text == nil {
		v := e.coming
		if v.present() {
			e.coming = v.next()
		}
		return v
	}
	if e.left == 0 {
		return value{}
	}
	e.left--
	r := e.text
	r.nodes, r.unescaped = append(r.nodes[:0], node{}, node{}), r.unescaped[:0]
	r.space()
	r.at++ // the bracket or the comma, as the text has been parsed before
	r.value(span{}, 1)
	return value{&r.document, 2}
}

// longText returns a long array as it is written.
func (v value) longText() []byte {
	e := elementsOf(v)
	for e.next().present() {
		continue
	}
	return v.d.text[v.node().text.from : e.text.at+1]
}

// keep makes the latest element last.
func (e *elementReader) keep() {
	if e.text != nil {
		e.text = &jsonReader{document: document{text: e.text.text}, at: e.text.at, line: e.text.line}
	}
}
