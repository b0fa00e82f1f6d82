package jsonscan

// Nodes take several times the bytes of their text. So a long array has none for its
// elements, which are parsed again, one at a time, whenever they are gone through.

const (
	// mostKeptNodes is the number in a value from which every array counts as long.
	mostKeptNodes = 1 << 14
	// mostNodes is far more than the fields of any schema.
	mostNodes = 1 << 19
)

// Elements goes through an array.
type Elements struct {
	coming Value // the next, if the array has nodes for them

	parser *Reader // of a long array, or nil
	left   int
}

// Elements returns those of an array, or none if the value is absent.
func (v Value) Elements() Elements {
	if !v.Present() || !v.node().isLong {
		return Elements{coming: v.First()}
	}
	return Elements{parser: parserAt(v.d.text, int(v.node().text.from), v.Line()), left: v.Count()}
}

func parserAt(text []byte, at int, line uint32) *Reader {
	return &Reader{document: document{text: text}, at: at, line: line}
}

// Next returns an absent value after the last. An element lasts until the next call, unless Keep follows.
func (e *Elements) Next() Value {
	if e.parser == nil {
		v := e.coming
		if v.Present() {
			e.coming = v.Next()
		}
		return v
	}
	if e.left == 0 {
		return Value{}
	}
	e.left--
	r := e.parser
	// With a second node, the parser knows that it is inside a value, and leaves the text alone.
	r.nodes = append(r.nodes[:0], node{}, node{})
	r.unescaped = r.unescaped[:0]
	r.space()
	r.at++ // the bracket or the comma, as the text has been parsed before
	r.value(span{}, 1)
	return Value{&r.document, 2}
}

// Keep makes the latest element last as long as its array.
func (e *Elements) Keep() {
	if r := e.parser; r != nil {
		e.parser = parserAt(r.text, r.at, r.line)
	}
}

// longText returns a long array as it is written.
func (v Value) longText() []byte {
	e := v.Elements()
	for e.Next().Present() {
		continue
	}
	return v.d.text[v.node().text.from : e.parser.at+1]
}
