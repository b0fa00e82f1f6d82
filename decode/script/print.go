package script

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"bdec/schema"
)

func (c compiler) print(s *schema.Print) action {
	switch t := schema.TypeOf(s.X); {
	case s.Raw:
		return c.write(s)
	case t.Def != nil:
		return c.printStructs(s)
	case t.Array:
		value := c.sequence(s.X)
		return func(m *Machine, f *frame) {
			d := m.dumper(s.To)
			d.numbers(value(m, f), t.Scalar, 0)
			d.flush()
		}
	}
	value := c.number(s.X)
	return func(m *Machine, f *frame) {
		x := value(m, f)
		m.text = appendNumber(m.text[:0], x, s.Scalar)
		m.say(s.To, m.text)
	}
}

func (c compiler) printStructs(s *schema.Print) action {
	each := c.each(s.X)
	return func(m *Machine, f *frame) {
		each(m, f, func(v *variable, f *frame) {
			d := m.dumper(s.To)
			d.value(v, f, 0)
			d.flush()
		})
	}
}

func (c compiler) write(s *schema.Print) action {
	contents := func(m *Machine, _ *frame) *file { return &m.files[c.variableOf(s.X).file] }
	if !schema.TypeOf(s.X).File {
		contents = c.bitsOf(s.X, s.Scalar)
	}
	if text, ok := s.X.(*schema.Literal); ok && s.To != schema.ToPath {
		data := []byte(text.Bytes)
		return func(m *Machine, _ *frame) { m.say(s.To, data) }
	}
	return func(m *Machine, f *frame) {
		if r := contents(m, f); s.To == schema.ToPath {
			m.save(s.Path, r, &s.Pos)
		} else {
			m.eachChunk(r, func(chunk []byte) { m.say(s.To, chunk) })
		}
	}
}

func (m *Machine) say(to schema.Channel, text []byte) {
	if len(text) > 0 {
		m.idle = 0
		must(m.host.Print(to, text))
	}
}

// appendNumber shows a byte in hex, and any other number in decimal.
func appendNumber(dst []byte, x uint64, t schema.Scalar) []byte {
	switch r := t.Real(x); {
	case t.Float && (math.Abs(r) >= 1e21 || r != 0 && math.Abs(r) < 1e-6):
		return strconv.AppendFloat(dst, r, 'e', -1, int(t.Bits))
	case t.Float:
		return strconv.AppendFloat(dst, r, 'f', -1, int(t.Bits))
	case t.Bits == 8:
		return strconv.AppendUint(append(dst, "0x"...), x, 16)
	case t.Signed:
		return strconv.AppendInt(dst, int64(x), 10)
	}
	return strconv.AppendUint(dst, x, 10)
}

// whereItIs ends a message about a number with its value.
func (m *Machine) whereItIs(v *variable, f *frame) string {
	x, t := f.slot(v).n, v.scalar
	switch {
	case v.kind == numberArray && m.list(v, f).count*v.bits <= 64:
		x, t = m.sequenceIn(v, f).low(), schema.Scalar{Bits: 64}
	case v.kind > shortBits:
		return ""
	}
	if t.Float || int64(x) < 0 && t.Signed {
		return ", where it is " + string(appendNumber(nil, x, t))
	}
	return fmt.Sprintf(", where it is %d (%#[1]x)", x)
}

// A dumper shows structs and arrays, in the form of the authors' interpreter.
type dumper struct {
	*Machine
	to  schema.Channel
	out []byte
}

func (m *Machine) dumper(to schema.Channel) *dumper { return &dumper{Machine: m, to: to} }

func (d *dumper) flush() {
	d.say(d.to, d.out)
	d.out = d.out[:0]
}

// line ends a line with text, and indents the next.
func (d *dumper) line(text string, indent int) {
	d.out = append(append(d.out, text...), '\n')
	if len(d.out) > chunkBits/8 {
		d.flush()
	}
	for range indent {
		d.out = append(d.out, '\t')
	}
}

// container shows n parts, for each of which label returns a name, or "" to leave it out.
func (d *dumper) container(title, brackets string, indent int, n uint64, label func(uint64) string, part func(uint64)) {
	d.line(title, indent)
	end := brackets[:1]
	for i := range n {
		if name := label(i); name != "" {
			d.line(end, indent+1)
			d.out = append(append(d.out, name...), " => "...)
			end = ","
			part(i)
		}
	}
	d.line(end, indent)
	d.line(brackets[1:], indent)
}

func index(i uint64) string { return strconv.FormatUint(i, 10) }

func (d *dumper) numbers(q sequence, t schema.Scalar, indent int) {
	title := "ARRAY of TYPE_" + strings.ToUpper(schema.Type{Scalar: t}.Element())
	d.container(title, "[]", indent, q.count(), index, func(i uint64) {
		d.out = appendNumber(d.out, t.Wrap(q.element(i)), t)
	})
}

func (d *dumper) value(v *variable, f *frame, indent int) {
	switch v.kind {
	case aNumber:
		d.out = appendNumber(d.out, f.slot(v).n, v.scalar)
	case aStruct:
		d.container("struct:"+v.Def.Name, "{}", indent, uint64(len(v.members)), func(i uint64) string {
			if !d.isPresent(v.members[i], f) {
				return ""
			}
			return v.members[i].Name
		}, func(i uint64) { d.value(v.members[i], f, indent+1) })
	case structArray:
		l := d.list(v, f)
		d.container("ARRAY of struct:"+v.Def.Name, "[]", indent, l.count, index, func(i uint64) {
			d.value(v.element, d.item(v, f, l, i), indent+1)
		})
	default:
		d.numbers(d.sequenceIn(v, f), v.scalar, indent)
	}
}
