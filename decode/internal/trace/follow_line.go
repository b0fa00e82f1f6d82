package trace

import (
	"bdec/decode/internal/lines"
	"bdec/internal/record"
	"bdec/schema"
)

// A word is where a word of a line lies in the element.
type word struct {
	at, length term
	syntax     schema.Syntax
}

func (w *follower) line(b *schema.Block, e env) {
	s := &lineScanner{from: w.pos, lines: w.lines}
	starts := make([]register, len(b.Items))
	used := 2
	for i, item := range b.Items {
		t := &item.(*schema.Field).Word
		if t.Syntax == schema.BitWord {
			used++
		}
		starts[i] = register(used)
		literals := [][]byte{nil}
		if t.Syntax == schema.Verbatim {
			literals = lines.Split([]byte(t.Literal))
			s.reach = span // quick has no literals
		}
		for _, literal := range literals {
			s.words = append(s.words, wordScanner{t.Syntax, register(used), literal})
			s.syntaxes = append(s.syntaxes, t.Syntax)
			s.reach += 9 // a word of 8 bytes, and the blank after it
			used += 2
		}
	}
	s.first = w.fresh(used)
	w.write(instr{op: opLine, line: s})
	for i, item := range b.Items {
		at := s.first + starts[i]
		w.word = word{term{reg: at}, term{reg: at + 1}, item.(*schema.Field).Word.Syntax}
		w.items(b.Items[i:i+1], e)
	}
	w.pos, w.lines = term{reg: s.first}, term{reg: s.first + 1}
	w.isPlace[s.first], w.least[s.first] = true, 1
}

func (w *follower) wordLeaf(v valueSite, s *slot) *record.Node {
	n := w.Word(v.field, v.key)
	locate(n, w.word.at)
	n.Length = int(w.word.length.reg) + 1
	s.word = w.word
	return n
}

// A wordSource gives an operand while a trace runs; nil is a missing word.
type wordSource func(t *Tracer, r *registers, data []byte) []byte

// operand also returns the word, if it is in the element.
func (w *follower) operand(x schema.Expr, e env) (wordSource, *word) {
	switch x := x.(type) {
	case *schema.Text:
		text := append([]byte{}, x.Text...)
		return func(*Tracer, *registers, []byte) []byte { return text }, nil
	case *schema.Ref:
		name := w.find(x)
		if name.slot != nil {
			own := name.slot.word
			return func(_ *Tracer, r *registers, data []byte) []byte { return data[own.at.in(r):][:own.length.in(r)] }, &own
		}
		if !name.mayBeOutside {
			return w.operand(x.Else, e)
		}
	}
	number := w.expr(x, e)
	return func(t *Tracer, r *registers, _ []byte) []byte { return t.m.Scope.Word(number.in(r)).Text }, nil
}

func (w *follower) compareWords(c *schema.Compare, e env) term {
	x, own := w.operand(c.X, e)
	y, _ := w.operand(c.Y, e)
	if literal, ok := c.Y.(*schema.Text); ok && own != nil && own.syntax == schema.BitWord {
		return w.compareBit(c, term{reg: own.at.reg - 1}, []byte(literal.Text))
	}
	return w.compute(func(t *Tracer, r *registers, data []byte) (uint64, bool) {
		return lines.Compare(c, x(t, r, data), y(t, r, data)), true
	})
}

// compareBit works both outcomes out beforehand.
func (w *follower) compareBit(c *schema.Compare, bit term, literal []byte) term {
	ifZero, ifOne := lines.Compare(c, []byte("0"), literal), lines.Compare(c, []byte("1"), literal)
	if ifZero == ifOne {
		return constant(ifOne)
	}
	if ifZero == 1 {
		return w.binary(schema.Equal, bit, term{})
	}
	return bit
}

func (w *follower) wordAsCount(c *schema.Count, e env) term {
	text, _ := w.operand(c.X, e)
	return w.compute(func(t *Tracer, r *registers, data []byte) (uint64, bool) { return lines.ParseCount(text(t, r, data)) })
}
