package bellows_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/decodetest"
)

var seeds = flag.Uint64("seeds", 300, "how many random programs to try")

var encodings = []encoding.Encoding{
	encoding.Nop, encoding.Nop, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), unicode.UTF8BOM, charmap.Windows1252,
	unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
}

// save writes lines in one of the ways that editors do. Half are left clean.
func (m *maker) save(lines [][]string) []byte {
	end, untidy := m.pick("\n", "\n", "\r\n", "\r"), m.IntN(2) == 0
	sometimes := func(choices ...string) string {
		if untidy && m.IntN(4) == 0 {
			return m.pick(choices...)
		}
		return ""
	}
	var b strings.Builder
	for _, words := range lines {
		b.WriteString(sometimes(end, " \t"+end, "\f", "  "))
		b.WriteString(strings.Join(words, m.pick(" ", " ", "\t")+sometimes("  ", "\t")))
		b.WriteString(sometimes(" ", "\t ") + end)
	}
	text := strings.TrimSuffix(b.String(), m.pick("", "", end)) + sometimes("\x1a", end+end, end+"\x1a\x1a")
	data, _ := encodings[m.IntN(len(encodings))].NewEncoder().Bytes([]byte(text))
	return data
}

// tokens gives XML without its indentation.
func tokens(t *testing.T, text string) (all []string) {
	for d := xml.NewDecoder(strings.NewReader(text)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err, text)
		}
		if chars, ok := token.(xml.CharData); !ok || len(bytes.TrimSpace(chars)) > 0 {
			all = append(all, fmt.Sprintf("%T %[1]s", token))
		}
	}
}

// inEveryWay returns the output and the messages, which must not depend on how they are made.
func inEveryWay(t *testing.T, program string, o decode.Options, data []byte, output decode.Output) (out, messages string) {
	t.Helper()
	for way := range 4 {
		var r io.Reader = bytes.NewReader(data)
		if o.Untraced = way == 1; way == 2 {
			r = iotest.OneByteReader(r)
		}
		var b, said strings.Builder
		for _, n := range decodetest.DecodeFrom(t, decodetest.Plan(t, program, o), r, output, &b, 1+2*(way/3)) {
			fmt.Fprintln(&said, n.Record, n.Text, n.Quote)
		}
		if way > 0 {
			decodetest.Same(t, fmt.Sprint("way ", way, " of\n", program), b.String()+said.String(), out+messages)
		}
		out, messages = b.String(), said.String()
	}
	return out, messages
}

func TestRandomFilesGiveTheirValuesBack(t *testing.T) {
	for seed := range *seeds {
		m := &maker{Rand: rand.New(rand.NewPCG(seed, 1))}
		body := append([]statement{m.line()}, m.block(3, nil)...)
		program, documents := "doc::Name\n"+source(body), 1
		if seed%3 == 0 {
			documents = 5
		}
		w := &file{maker: m, isText: map[string]bool{}}
		var want []any
		// Threads start only on a long input.
		for len(want) < documents || seed%30 == 0 && len(w.lines) < 8000 {
			w.values, want = map[string]string{}, append(want, map[string]any{})
			w.xml.WriteString("<doc>")
			w.write(body, want[len(want)-1].(map[string]any))
			w.xml.WriteString("</doc>")
		}
		o, data := decode.Options{Repeat: len(want) > 1}, m.save(w.lines)
		out, messages := inEveryWay(t, program, o, data, emit.NDJSON{})
		if got := decodetest.Values(t, out); messages != "" || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d:\n%s%.1000q\n%s got %.1000v\nwant %.1000v", seed, program, data, messages, got, want)
		}
		if out, _ = inEveryWay(t, program, o, data, emit.XML{Record: "doc"}); !slices.Equal(tokens(t, out), tokens(t, w.xml.String())) {
			t.Fatalf("seed %d:\n%s got %.2000s\nwant %.2000s", seed, program, out, &w.xml)
		}

		// No line takes a word more, so this must be a mismatch at that very line.
		spoilt := m.IntN(len(w.lines))
		var text strings.Builder
		for i, words := range w.lines {
			text.WriteString(strings.Join(words, " ") + map[bool]string{true: " extra"}[i == spoilt] + "\r\n\n")
		}
		out, messages = inEveryWay(t, program, o, []byte(text.String()), emit.XML{Record: "doc"})
		if tokens(t, out); !strings.Contains(messages, fmt.Sprintf(" line %d, column ", 2*spoilt+1)) || !strings.Contains(messages, `unexpected field "extra"`) {
			t.Fatalf("seed %d: line %d is spoilt, but it says %s", seed, 2*spoilt+1, messages)
		}
	}
}

// The fast way reads eight bytes at once, so every short word is tried, in a record of its own.
func TestEveryShortWordIsJudgedAlike(t *testing.T) {
	words := []string{""}
	for i := range 1 + 9 + 9*9 + 9*9*3 {
		for _, c := range "01.-+e/:\u00b0" {
			words = append(words, words[i]+string(c))
		}
	}
	for kind, pattern := range map[string]string{"Integer": `[-+]?\d+`, "Float": `[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?`, "NumBool": `[01]`} {
		plan, fits := decodetest.Plan(t, "p::Name\nv::"+kind+"\n", decode.Options{Repeat: true}), regexp.MustCompile("^("+pattern+")$")
		for _, word := range words[1:] {
			var out strings.Builder
			notes := decodetest.Decode(t, plan, []byte("1\n"+word+"\n"+strings.Repeat("1\n", 8)), emit.NDJSON{}, &out, 1)
			if got := decodetest.Values(t, out.String()); (notes == nil) != fits.MatchString(word) || notes == nil && got[1].(map[string]any)["v"] != jsonNumber(word) {
				t.Fatalf("%s %q gives %v and %v", kind, word, got, notes)
			}
		}
	}
}
