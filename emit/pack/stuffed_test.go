package pack_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
)

const frameDefs = `def P { n8 "a" n8 "b" }
	def SUMMED { n8 "a" n8 "b" n8 assert "x==(a^b)" "x" }
	def CHECKED { n8 "a" n8 "b" n8 valid "x==(a^b)" "x" }
	def SIZED { n8 "n" buf n "t" buf ... "rest" }
	def UNION { union { n8 "a" n8 "b" } }
	def OUTER { n8 "k" P within 3 as cobs "p" }
	def NAME { buf ... as cobs "t" }
	def ALL { ... P "ps" }
`

func fromHex(t *testing.T, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestEditingStuffedFrames(t *testing.T) {
	const link, summed = `... P term @c0 as slip resync "f"`, `... SUMMED term @c0 as slip "f"`
	// A case that wants nothing wants its input back.
	for _, c := range []struct{ main, update, data, want, message string }{
		{link, `.b += 1`, "c0 dbdc01 c0 c0 0203 c0", "c0 dbdc02 c0 c0 0204 c0", ""},
		{link, `.a = 219`, "dbdc01 c0", "dbdd01 c0", ""},
		{link, `.a = 1 | .b = 192`, "dbdc01 c0", "01dbdc c0", ""},
		{link, `.a = 1`, "dbdc01 c0 0203 c0", "dbdc01 c0 0103 c0", "stuffed, the frame would take 2 bytes, and it has 3"},
		{`... P term @00 as cobs "f"`, `.a = 0 | .b = 9`, "020501 00", "010209 00", ""},
		{`... P term @0a as cobs "f"`, `.b = 10`, "030101 0a", "", "has the terminator"},
		{`P within 6 as hdlc "p" n8 "z"`, `.p.b = 7 | .z = 1`, "7e 7d21 41 7e7e 00", "7e 7d21 07 7e7e 01", ""},
		{`P within 3 as hdlc "p"`, `.p.a = 2`, "7d21 41", "7d22 41", ""},
		{`P within 3 as hdlc "p"`, `.p.b = 126`, "7d21 41", "01 7d5e", ""},
		{`P within 3 as hdlc "p"`, `.p.a = 94`, "7d21 41", "", "would take 2 bytes"},
		{`2 P within 2 as slip "p"`, `.p[].a = 9`, "0102 0304", "0902 0904", ""},

		{`n8 "n" buf n as slip "t"`, `.t = "010203"`, "04 dbdc01c0", "04 010203c0", ""},
		{`n8 "n" buf n as slip "t"`, `.t = "01"`, "03 dbdc01", "", "t: stuffed, the frame would take 1 byte, and it has 3"},
		{`... buf ... asc term @00 as cobs "t"`, `"yo"`, "036869 00", "03796f 00", ""},

		{summed, `.a = 4`, "010203 c0 dbdc01c1 c0", "040206 c0 dbdc01c1 c0", "would take 3 bytes"},
		{summed, `.a = 194`, "010203 c0", "", "x must change too, and then, stuffed, the frame would take 4 bytes, and it has 3"},
		{summed, `.a = 4 | .x = 9`, "010203 c0", "", "would not conform"},
		{`... CHECKED term @c0 as slip "f"`, `.a = 4`, "0102ff c0 010203 c0", "0402ff c0 040206 c0", "x"},
		{`expr "." suppress "s" P within 2 as slip "p" n8 assert "x==xor(n8,s,2)" "x"`, `.p.a = 4`, "010203", "040206", ""},

		{`... SIZED term @c0 as slip "f"`, `.n = 2`, "01aabb c0", "", "would move"},
		{`... UNION term @c0 as slip "f"`, `.a = 2 | .b = 3`, "01 c0", "", "another member has the same bytes"},
		{`... OUTER term @c0 as slip "f"`, `.k = 2`, "01 030102 c0", "02 030102 c0", ""},
		{`... OUTER term @c0 as slip "f"`, `.p.a = 2`, "01 030102 c0", "", "stuffed inside other unpacked data"},
		{`... NAME term @c0 as slip "f"`, `.t = "09"`, "0201 c0", "", "stuffed inside other unpacked data"},
		{`P within 1 as padded(2) "p"`, `.p.a = 2`, "01", "", "without its trailing zeros"},
		{`P within 7 as deflate "p"`, `.p.a = 2`, "010200fdff0102", "", "this is compressed"},
	} {
		got, messages := edit(t, frameDefs+"def main { "+c.main+" }", c.update, fromHex(t, c.data))
		if c.want == "" {
			c.want = c.data
		}
		if string(got) != string(fromHex(t, c.want)) || !strings.Contains(messages, c.message) || c.message == "" && messages != "" {
			t.Errorf("%s, %s: got %x and %q, want %s and %q", c.main, c.update, got, messages, c.want, c.message)
		}
	}
}

func TestEditingTheFramesOfALargeDocument(t *testing.T) {
	const frames = 20_000
	for _, c := range []struct{ main, update, frame, want string }{
		{`... SUMMED term @c0 as slip "f"`, `.f[].b = 4`, "dbdc01c1 c0", "dbdc04c4 c0"},
		{`... buf ... term @c0 as slip "f"`, `.f[] = "db02"`, "dbdc01 c0", "dbdd02 c0"},
	} {
		plan := decodetest.Plan(t, frameDefs+"def main { "+c.main+" }", decode.Options{Revisable: true, Once: true})
		got, messages, _ := editBy(t, plan, c.update, fromHex(t, strings.Repeat(c.frame, frames)))
		if string(got) != string(fromHex(t, strings.Repeat(c.want, frames))) || messages != "" {
			t.Errorf("%s: got %.12x and %q, want %s", c.main, got, messages, c.want)
		}
	}
}

func TestOldNoiseInADocumentDoesNotStopAnEdit(t *testing.T) {
	const text = frameDefs + `def main { ... SUMMED term @c0 as slip resync "f" }`
	data := fromHex(t, "010203 c0 db01 c0 010203 c0")
	for update, want := range map[string]string{
		".f[].a = 4":  "040206 c0 db01 c0 040206 c0",
		".f[1].x = 9": "010203 c0 db01 c0 010203 c0", // that would join the noise
	} {
		if got, messages := editWhole(t, text, update, data); string(got) != string(fromHex(t, want)) {
			t.Errorf("%s: got %x and %q, want %s", update, got, messages, want)
		}
	}
}

func TestAFrameAroundTheRecordsIsNotEdited(t *testing.T) {
	plan := decodetest.Plan(t, frameDefs+`def main { ALL term @c0 as slip "f" }`, decode.Options{Revisable: true, Each: "f.ps"})
	data := fromHex(t, "dbdc01 0203 c0")
	got, messages, _ := editBy(t, plan, ".b = 9", data)
	if string(got) != string(data) || !strings.Contains(messages, "unpacked for more than one record") {
		t.Errorf("got %x and %q", got, messages)
	}
}
