package main

import (
	"os/exec"
	"strings"
	"testing"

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
	windows1252 := strings.NewReplacer("ä", "\xe4", "ö", "\xf6", "ß", "\xdf")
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
		{"encode file" + fields, number + number, "", pair + pair},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			for i, form := range append(savedForms(c.text), c.text, windows1252.Replace(c.text)) {
				need.ToolsOf(t, c.args)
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
