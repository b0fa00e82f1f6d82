package bdpl_test

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"
	"testing/iotest"

	"bdec/decode"
	"bdec/internal/decodetest"
	"bdec/schema"
	"bdec/schema/bdpl"
)

var seedCount = flag.Uint64("seeds", 400, "how many random layouts the properties try")

// A sample is data as it is made up: its bits, one in each byte.
type sample struct {
	*rand.Rand
	bits   []byte
	values map[string]uint64
}

func (s *sample) put(v uint64, n int, big bool) {
	for i := range n {
		at := n - 1 - i
		if !big && n%8 == 0 {
			at = i/8*8 + 7 - i%8
		}
		s.bits = append(s.bits, byte(v>>at&1))
	}
}

func (s *sample) bytes() []byte {
	data := make([]byte, (len(s.bits)+7)/8)
	for i, b := range s.bits {
		data[i/8] |= b << (7 - i%8)
	}
	return data
}

// A part is a declaration, and what makes up a value for it and returns its JSON.
type part struct {
	name, text string
	make       func(*sample) string
}

// A layout makes up parts. One that is on the grid brings each struct to whole bytes.
type layout struct {
	*rand.Rand
	names       int
	onGrid, big bool
}

func (l *layout) name() string {
	l.names++
	return fmt.Sprint("n", l.names)
}

// number has n bits in a file.
func (l *layout) number(kind string, n int) part {
	p, big := part{name: l.name()}, l.big
	p.text = fmt.Sprintf(kind, p.name)
	if strings.HasPrefix(kind, "bit") || strings.Contains(kind, "big") {
		big = true
	}
	p.make = func(s *sample) string {
		v := s.Uint64() >> (64 - n)
		if kind == "float %s" {
			v = uint64(math.Float32bits(float32(v%1000) / 4))
		}
		s.put(v, n, big)
		switch {
		case kind == "float %s":
			return fmt.Sprint(math.Float32frombits(uint32(v)))
		case n == 32 && strings.HasPrefix(kind, "int"):
			return fmt.Sprint(int32(v))
		}
		return fmt.Sprint(v)
	}
	return p
}

func (l *layout) anyNumber() (p part, bits int) {
	switch n := 1 + l.IntN(31); l.IntN(8) {
	case 0:
		return l.number("bit %s", 1), 1
	case 1:
		return l.number("byte %s", 8), 8
	case 2:
		return l.number([]string{"int %s", "float %s", `int %s ("endian" => "big")`}[n%3], 32), 32
	case 3:
		return l.number(fmt.Sprintf("int %%s fieldsize %d", n), n), n
	case 4:
		return l.number(fmt.Sprintf("int %%s (fieldsize %d)", n%3*8+8), n%3*8+8), n%3*8 + 8
	default:
		n += l.IntN(2) * l.IntN(34)
		return l.number(fmt.Sprintf("bit[%d] %%s", n), n), n
	}
}

// counter is a small number that later parts use.
func (l *layout) counter() part {
	p, kind := part{name: l.name()}, l.IntN(3)
	p.text = []string{"byte ", "byte[2] ", "int "}[kind] + p.name + " valid {0..20}"
	p.make = func(s *sample) string {
		v := uint64(s.IntN(3) + s.IntN(8)/7*17)
		s.values[p.name] = v
		if s.put(v, 8<<kind, l.big); kind == 1 {
			return fmt.Sprintf(`"%04x"`, v<<map[bool]int{false: 8}[l.big])
		}
		return fmt.Sprint(v)
	}
	return p
}

func (l *layout) dependent(counter string, depth int) part {
	name := l.name()
	repeat := func(one func(*sample) string, separator string) func(*sample) string {
		return func(s *sample) string {
			var all []string
			for range s.values[counter] {
				all = append(all, one(s))
			}
			return strings.Join(all, separator)
		}
	}
	in := func(before string, inner func(*sample) string, after string) func(*sample) string {
		return func(s *sample) string { return before + inner(s) + after }
	}
	oneByte := func(s *sample) string {
		v := s.Uint64() & 0xff
		s.put(v, 8, true)
		return fmt.Sprintf("%02x", v)
	}
	switch l.IntN(6) {
	case 0:
		return part{name, fmt.Sprintf("byte[%s] %s", counter, name), in(`"`, repeat(oneByte, ""), `"`)}
	case 1:
		return part{name, fmt.Sprintf("byte[*] %s fieldsize %s * 8", name, counter), in(`"`, repeat(oneByte, ""), `"`)}
	case 2:
		return part{name, fmt.Sprintf("int[*] %s (fieldsize 32 * %s)", name, counter), in("[", repeat(l.number("int %s", 32).make, ","), "]")}
	case 3:
		inner := l.structure(depth+1, []string{counter})
		return part{name, fmt.Sprintf("%s[%s] %s", inner.text, counter, name), in("[", repeat(inner.make, ","), "]")}
	case 4:
		if !l.onGrid {
			return part{name, fmt.Sprintf("bit[%s + 1] %s", counter, name), func(s *sample) string {
				n := int(s.values[counter]) + 1
				return l.number("bit %s", n).make(s)
			}}
		}
	}
	inner := l.structure(depth+1, []string{counter})
	return part{name, fmt.Sprintf("%s %s optional on %s %% 2 == 0", inner.text, name, counter), func(s *sample) string {
		if s.values[counter]%2 != 0 {
			return ""
		}
		return inner.make(s)
	}}
}

// structure returns a type, with no name for a variable.
func (l *layout) structure(depth int, counters []string) part {
	var members []part
	phase := 0
	align := func() {
		if n := -phase & 7; l.onGrid && n > 0 {
			members, phase = append(members, l.number(fmt.Sprintf("bit[%d] %%s", n), n)), 0
		}
	}
	for i := range 1 + l.IntN(6) {
		switch k := l.IntN(6); {
		case k == 0 || i == 0 && depth == 0:
			align()
			members = append(members, l.counter())
			counters = append(counters, members[len(members)-1].name)
		case k <= 2 && counters != nil && depth < 2:
			align()
			members = append(members, l.dependent(counters[l.IntN(len(counters))], depth))
		default:
			p, bits := l.anyNumber()
			members, phase = append(members, p), phase+bits
		}
	}
	align()
	text := "struct " + l.name() + " {\n"
	for _, m := range members {
		text += m.text + ";\n"
	}
	return part{text: text + "}", make: func(s *sample) string {
		var all []string
		for _, m := range members {
			if json := m.make(s); json != "" {
				all = append(all, fmt.Sprintf("%q:%s", m.name, json))
			}
		}
		return "{" + strings.Join(all, ",") + "}"
	}}
}

// Records are what their bits were made from, by whichever way they are read, and
// are written back as those bits.
func TestRandomLayouts(t *testing.T) {
	tuned := 0
	for seed := range *seedCount {
		r := rand.New(rand.NewPCG(seed, 0))
		l := &layout{Rand: r, onGrid: seed%3 > 0, big: r.IntN(2) == 0}
		record, s := l.structure(0, nil), &sample{Rand: r, values: map[string]uint64{}}
		order := map[bool]string{false: "little", true: "big"}[l.big]
		program := fmt.Sprintf(`%s[*] v; file f; read(stdin, f); set("endian" => %q, f); v = f;`, record.text, order)
		var want strings.Builder
		for n := 0; n < 12 || seed%40 == 1 && len(s.bits) < 8*300_000; n++ {
			want.WriteString(record.make(s) + "\n")
		}
		data, fast, slow := s.bytes(), plan(t, program, decode.Options{}), plan(t, program, decode.Options{Untraced: true})
		if strings.HasSuffix(fast.Ways()[0].Text, "tuned path") {
			tuned++
		}
		same := func(what string, want string) func(out, rest string) {
			return func(out, rest string) {
				t.Helper()
				decodetest.Same(t, fmt.Sprintf("seed %d, %s:\n%s\n", seed, what, program), out+rest, want)
			}
		}
		same("fast", want.String())(execute(t, fast, bytes.NewReader(data), false, 3))
		same("a byte at a time", want.String())(execute(t, fast, iotest.OneByteReader(bytes.NewReader(data)), false, 1))
		same("slow", want.String())(execute(t, slow, bytes.NewReader(data), false, 1))
		rewriting := plan(t, program+"f = v; write(stdout, f);", decode.Options{Silent: true, MaxSteps: math.MaxUint64})
		same("written back", string(data))(execute(t, rewriting, bytes.NewReader(data), true, 1))

		data[len(data)/2+r.IntN(len(data)/2)] ^= 1 << r.IntN(8)
		data = data[:len(data)-r.IntN(3)]
		out, rest := execute(t, slow, bytes.NewReader(data), false, 1)
		same("damaged", out+rest)(execute(t, fast, bytes.NewReader(data), false, 3))
	}
	if tuned < int(*seedCount)/2 {
		t.Errorf("only %d of %d layouts took the tuned path", tuned, *seedCount)
	}
}

const everyKind = `bit t; byte b; int i fieldsize 12; float x; double y; bit[12] w; bit[70] long; bit[*] bits; bit[b] some; byte[3] a; byte[*] free;
int[2] ints; double[*] reals; byte[4] narrow fieldsize 12; byte[2] maybe optional on t;
struct pair { byte p valid {0..200}; bit[4] q; } s; type struct pair[2] two; type struct pair[*] many; type struct pair[1] one;
struct nest { byte n; byte[n % 4] text; type struct pair[n % 3] parts; int[*] tail fieldsize 40; } deep; type struct nest[*] nests;
file f, g; read(stdin, f);`

// Whatever is assigned to whatever, it is refused or runs to an end, and a record is JSON.
func TestRandomStatements(t *testing.T) {
	places := strings.Fields(`t b i x y w long bits some a free ints reals narrow maybe s two many one deep nests f g
		w[b] w[1..3] long[69,0] a[1] a[2..0] free[$#free-1] ints[1] ints[1,0] reals[0] s.p two[1] two[1,0] many[0] many[$#many-1] many[0..1] many[0].q
		deep.text deep.parts deep.parts[0] deep.tail nests[0] nests[$#nests-1].parts nests[0].text[0] $f $g $s $a $w $two $many $free $two[0] $$`)
	values := append(strings.Fields(`0 1 -1 2.5 "" "abc" #s #deep #nests #narrow #f #two[0,1] $#many $#g ~long free<<3 bits>->b a==free (b=i)`), places...)
	for seed := range 10 * *seedCount {
		r := rand.New(rand.NewPCG(seed, 1))
		pick := func(list ...string) string { return list[r.IntN(len(list))] }
		program, silent := everyKind, r.IntN(2) == 0
		for range 8 {
			statement := fmt.Sprintf(pick("%s = %s;", "%s = %s;", "%s <- %s;", "%s <- f; print(%s);", "read(f, %s); printstring(%s);"), pick(places...), pick(values...))
			l := &schema.Loader{}
			if bdpl.Compile(l, &schema.Source{Text: everyKind + statement}, bdpl.Options{}); !l.Failed() {
				program += "\n" + statement
			}
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			defer func() {
				if r := recover(); r != nil {
					t.Fatalf("%s\n%v\n%s", program[len(everyKind):], r, debug.Stack())
				}
			}()
			o := decode.Options{Silent: silent, MaxRecord: 1 << 16, Once: r.IntN(4) == 0, Header: r.IntN(4) == 0, Meta: r.IntN(4) == 0}
			data := make([]byte, 6*r.IntN(30))
			for i := range data {
				data[i] = byte(r.Uint64() >> r.IntN(64))
			}
			if out, _ := execute(t, plan(t, program, o), bytes.NewReader(data), silent, 1); !silent {
				decodetest.Values(t, out)
			}
		})
	}
}
