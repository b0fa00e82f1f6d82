// Package randschema makes random schemas in extended BE, and data for them,
// for property tests. Everything follows from the seed.
//
// Each part of a schema is made together with a function that writes data for
// it. Most of that data conforms, and lengths, counts and tags are small, so
// that every branch is soon taken.
package randschema

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"

	"bdec/schema"
	"bdec/schema/be"
)

// Shape says how a schema's root cuts the input into records.
type Shape uint8

// The shapes.
const (
	Repeating Shape = iota // the root repeats
	Stream                 // a header, the array "records", and perhaps a trailer
	Document               // the root holds pointers, and so is decoded once
	Shapes                 // how many there are
)

// A Schema is a random schema, whose root is main.
type Schema struct {
	Text  string
	Shape Shape

	root *definition
}

// New makes the schema for a seed.
func New(seed uint64, shape Shape) *Schema { return newGenerator(seed, shape).schema(shape) }

// Released is New, with only the words that the first release has.
func Released(seed uint64, shape Shape) *Schema {
	g := newGenerator(seed, shape)
	g.features &^= typed | lateWords
	return g.schema(shape)
}

func (g *generator) schema(shape Shape) *Schema {
	root := g.root(shape)
	return &Schema{Text: strings.Join(g.declarations, "\n") + "\n", Shape: shape, root: root}
}

// Compile returns the schema's IR. An error is a fault in this package or in
// the front end.
func (s *Schema) Compile() (*schema.Schema, error) {
	l := &schema.Loader{}
	unit := be.CompileSource(l, &schema.Source{Name: "random.ini", Text: s.Text}, be.Options{})
	if l.Failed() {
		return nil, errors.New(l.String())
	}
	return unit.Schema, nil
}

// Data returns an input of whole records, with at least size bytes. A Document
// has just the size that it needs.
func (s *Schema) Data(seed uint64, size int) []byte {
	w := newWriter(seed, size)
	if s.Shape == Repeating {
		w.records(func() { s.root.write(w) })
	} else {
		s.root.write(w)
	}
	w.writeTargets()
	return w.data[:w.pos]
}

// Damage returns a copy of data with a few bytes changed, added or taken out,
// and perhaps with its end cut off.
func Damage(seed uint64, data []byte) []byte {
	r, out := rand.New(rand.NewPCG(seed, 3)), slices.Clone(data)
	for n := 1 + r.IntN(3); n > 0 && len(out) > 0; n-- {
		switch at := r.IntN(len(out)); r.IntN(6) {
		case 0:
			out = out[:at]
		case 1:
			out = slices.Delete(out, at, at+1)
		case 2:
			out = slices.Insert(out, at, byte(r.Uint32()))
		case 3:
			out[at]++
		default:
			out[at] = byte(r.Uint32())
		}
	}
	return out
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func oneIn(r *rand.Rand, n int) bool { return r.IntN(n) == 0 }
