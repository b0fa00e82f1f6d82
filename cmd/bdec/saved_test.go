package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"bdec/internal/need"
)

func TestSavedFormsMeanTheSame(t *testing.T) {
	const (
		pair    = "\x01\x02"
		number  = `{"größe":258}` + "\n"
		symbol  = `{"s":"größe+0x2"}` + "\n"
		symbols = ` -y file -e 'n16 be sym "s"'`
		fields  = ` -e 'n16 be "größe"'`
	)
	encodings := []encoding.Encoding{
		encoding.Nop, charmap.Windows1252,
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	}
	for _, c := range []struct{ args, text, stdin, want string }{
		{"--lang be -s file", "// ä\n$define BIG\n$ifdef BIG\ndef main { n16 be \"größe\" }\n$endif\n", pair, number},
		{"--lang bellows -o ndjson -s file", "r::Name\n'Größe' n::Integer\n", "Größe 7\n", `{"literal":"Größe","n":7}` + "\n"},
		{"--lang bdpl -s file", "// ä\nstruct s {\n  byte a, b;\n} v;\n", pair, `{"a":1,"b":2}` + "\n"},
		{"--lang rdef --root t -s file", "// ä\ntype t {\n  int8 a, int8 b\n};\n", pair, `{"a":1,"b":2}` + "\n"},
		{
			"--lang best2 -s file", "// ä\n#define TEXT \"größe\"\njob(name : J;\nresult : R; type : string;) { R = TEXT; }\n",
			"[REQUEST]\n", `{"_job":"J","_set":1,"R":"größe"}` + "\n",
		},
		{"-Y arm" + symbols, "größe 100\nb 200\n", pair, symbol},
		{"-Y nm" + symbols, "00000100 T größe\n00000200 t b\n", pair, symbol},
		{"-Y ksyms" + symbols, "00000200 b\t[module]\n00000100 größe\n", pair, symbol},
		{"-Y ksyms_R" + symbols, "00000200 b_R89abcdef\n00000100 größe_R01234567\n", pair, symbol},
		{"-Y aix_nm" + symbols, "b D 512 4\ngröße D 256\n", pair, symbol},
		{"--query-file file" + fields, "# ä\n.\"größe\"\n| . + 1\n", pair, "259\n"},
		// Windows-1252 has the euro sign where Latin-1 has a control.
		{"--lang be -s file", "def main { n16 be \"€\" }\n", pair, `{"€":258}` + "\n"},
		{"-Y arm" + symbols, "ab€ 100\nb 200\n", pair, `{"s":"ab€+0x2"}` + "\n"},
		{"--query-file file" + fields, "\"5 €\"\n", pair, `"5 €"` + "\n"},
		{"encode file" + fields, number + number, "", pair + pair},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			need.ToolsOf(t, c.args)
			forms := savedForms(c.text)
			for _, e := range encodings {
				form, err := e.NewEncoder().String(c.text)
				if err != nil {
					t.Fatal(err)
				}
				forms = append(forms, form)
			}
			for i, form := range forms {
				cmd := exec.Command(need.Tool(t, "sh"), "-c", "bdec "+c.args)
				cmd.Dir = t.TempDir()
				writeFile(t, cmd.Dir, "file", []byte(form))
				if got := runProcess(t, []byte(c.stdin), cmd); got != (outcome{stdout: c.want}) {
					t.Errorf("form %d: got %+v, want %q", i, got, c.want)
				}
			}
		})
	}
}

func TestEncodeReadsNamesAsLatin1SpellsThem(t *testing.T) {
	const text = "map M { \"a\x96b\" 1 }\ndef main { n8 map M \"\x80\" n8 \"\x80\" }\n"
	dir := t.TempDir()
	writeFile(t, dir, "old.ini", []byte(text))
	for _, stored := range []string{`{"€":"a–b","€_2":2}`, `{"\u0080":"a\u0096b","\u0080_2":2}`} {
		if got := runBdec(t, []byte(stored), "encode", "-s", filepath.Join(dir, "old.ini")); got != (outcome{stdout: "\x01\x02"}) {
			t.Errorf("%s: got %+v", stored, got)
		}
	}
}
