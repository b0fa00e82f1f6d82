package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"bdec/internal/decodetest"
)

// A conversation has requests, each with the frames of its reply, all without checksums.
type conversation struct {
	schema    string
	sum       bool // and not XOR
	exchanges [][]string
}

func (c conversation) frame(text string, checked bool) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	var sum, xor byte
	for _, v := range b {
		sum, xor = sum+v, xor^v
	}
	switch {
	case !checked:
		return b
	case c.sum:
		return append(b, sum)
	}
	return append(b, xor)
}

// recordings returns the conversation in each form.
func (c conversation) recordings() map[string]string {
	var requests, responses, own, library, lines, binary string
	field := func(name string, b []byte) {
		lead := "_STD     [        47]  " + name + ":"
		for part := range slices.Chunk(b, 5) {
			own, lead = own+fmt.Sprintf("%s % X \n\t\t#@1;P0h;#\n", lead, part), "_STD                  "
		}
	}
	for i, e := range c.exchanges {
		own += "_STD     [        40] SENDECUTEL\n"
		field("INPUT", c.frame(e[0], false))
		field("  I -> D", c.frame("06 08 00 01 02 03 04", false))
		library += fmt.Sprintf("a line of the log\n (Send): % X\n", c.frame(e[0], i%2 == 0))
		lines, binary = lines+fmt.Sprintf("% x\n", c.frame(e[0], true)), binary+string(c.frame(e[0], true))
		if len(e) == 1 {
			own += "_STD     [        95]  ERROR: IFH_0009\n_STD     [        95]  OUTPUT: --\n"
			continue
		}
		var all []byte
		for _, text := range e[1:] {
			b := c.frame(text, true)
			all, library, lines = append(all, b...), library+fmt.Sprintf(" (Resp): % X\n", b), lines+fmt.Sprintf("%x\n", b)
		}
		own, binary = own+"_STD     [        95]  ERROR: NO ERROR\n", binary+string(all)
		field("OUTPUT", c.frame(e[len(e)-1], true))
		requests += strings.ReplaceAll(fmt.Sprintf("k%d=% X\n", i, c.frame(e[0], false)), " ", ",")
		responses += strings.ReplaceAll(fmt.Sprintf("k%d=% X\n", i, all), " ", ",")
	}
	return map[string]string{
		"sim": "; a comment\n[REQUEST]\n" + requests + "\n[RESPONSE]\n" + responses, "own": own, "library": library, "lines": lines, "binary": binary,
	}
}

var (
	engine = conversation{"engine.b2v", false, [][]string{
		{"12 04 00", "12 09 A0 07 51 93 08 27"},
		{"12 05 0B 03", "12 07 A0 0B B9 30"},
		{"12 05 04 01", "12 09 A0 02 0A 61 77 01"},
		{"12 05 0B 21"},
		{"12 07 06 C0 DE 02", "12 06 A0 BE EF"},
	}}
	gearbox = conversation{"gearbox.b2v", true, [][]string{
		{"82 18 F1 1A 80", "86 F1 18 5A 80 07 59 1A 72"},
		{"83 18 F1 22 40 10", "83 F1 18 7F 22 78", "86 F1 18 62 40 10 82 02 12"},
		{"84 18 F1 18 02 FF FF", "88 F1 18 58 02 4E 20 24 50 88 64"},
		{"83 18 F1 17 4E 20", "86 F1 18 57 01 4E 20 24 03"},
		{"83 18 F1 17 50 88", "86 F1 18 57 01 50 88 64 FF"},
		{"83 18 F1 22 40 77"},
		{"84 18 F1 30 02 01 2C", "84 F1 18 70 02 01 29"},
	}}
)

// 0x0BB9 / 4 = 750.25, and (0x30 - 64) * 0.75 = -12.
const engineResults = `{"_job":"IDENT","_set":1,"JOB_STATUS":"OKAY","ID_BMW_NR":"7519308","ID_DATUM_KW":27}
{"_job":"STATUS_MOTOR","_set":1,"DREHZAHL_WERT":750.25,"TEMPERATUR_WERT":-12}
{"_job":"FS_LESEN","_set":1,"F_ORT_NR":10,"F_ORT_TEXT":"Kühlmittelfühler","F_HEX_CODE":"0a61"}
{"_job":"FS_LESEN","_set":2,"F_ORT_NR":119,"F_ORT_TEXT":"unbekannter Fehlerort","F_HEX_CODE":"7701"}
{"_job":"STATUS_OEL","_set":1,"VERBAUT":0}
`

// 0x82 - 40 = 90, and 0x0212 / 100 = 5.3.
const gearboxResults = `{"_job":"IDENT","_set":1,"ID_BMW_NR":"07591A72","JOB_STATUS":"OKAY"}
{"_job":"STATUS_OEL","_set":1,"TEMPERATUR_WERT":90,"DRUCK_WERT":5.3}
{"_job":"FS_LESEN","_set":1,"F_ORT_NR":20000,"F_ORT_TEXT":"Öldruck zu niedrig","F_HFK":3}
{"_job":"FS_LESEN","_set":2,"F_ORT_NR":20616,"F_ORT_TEXT":"Wählhebel unplausibel","F_HFK":255}
{"_job":"STATUS_PARKSPERRE","_set":1,"VERBAUT":0}
`

func savedForms(text string) []string {
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	return []string{"\ufeff" + strings.ReplaceAll(text, "\n", " \t\r\n"), strings.ReplaceAll(text, "\n", "\r"), strings.TrimSpace(text), text + "\x1a", string(wide)}
}

func TestEveryKindOfRecordingGivesTheSameResults(t *testing.T) {
	for _, c := range []struct {
		conversation
		flags, want string
	}{
		{engine, "", engineResults},
		{gearbox, "", gearboxResults},
		{engine, "--job speicher_lesen --job-args 0xC0DE;2", `{"_job":"SPEICHER_LESEN","_set":1,"DATEN":"beef"}` + "\n"},
		{gearbox, "--job STEUERN_VENTIL --job-args B;300", `{"_job":"STEUERN_VENTIL","_set":1,"IST_STROM":297}` + "\n"},
		{gearbox, "--job STATUS_OEL --results TEMPERATUR_WERT", `{"_job":"STATUS_OEL","_set":1,"TEMPERATUR_WERT":90}` + "\n"},
	} {
		for kind, recording := range c.recordings() {
			forms := []string{recording}
			if kind != "binary" && c.flags == "" {
				forms = append(forms, savedForms(recording)...)
			}
			for i, form := range forms {
				o := runBdec(t, []byte(form), append(strings.Fields(c.flags), "-s", example(c.schema))...)
				what := fmt.Sprint(c.schema, " ", c.flags, " on ", kind, " form ", i)
				decodetest.Same(t, what, o.stdout, c.want)
				if unexplained := c.flags == "" && kind != "sim"; o.status != statusOK || unexplained != strings.Contains(o.stderr, "no job explains 1 ") || !unexplained && o.stderr != "" {
					t.Errorf("%s: status %d, %s", what, o.status, o.stderr)
				}
			}
		}
	}
}

func TestACutRecordingGivesNoWrongResult(t *testing.T) {
	for kind, recording := range gearbox.recordings() {
		for n := 0; n < len(recording) && kind != "sim"; n += 1 + len(recording)/60 {
			o := runBdec(t, []byte(recording[:n]), "-s", example(gearbox.schema))
			if !strings.HasPrefix(gearboxResults, o.stdout) || o.status > statusNonconforming {
				t.Fatalf("%s cut at %d: status %d\n%s%s", kind, n, o.status, o.stdout, o.stderr)
			}
		}
	}
}

// Each run looks ahead in vain for its second request, so the queue is never short.
func TestLookingAheadDoesNotAddUpToTheLimit(t *testing.T) {
	const runs = 10_000
	path := filepath.Join(t.TempDir(), "unit.b2v")
	if err := os.WriteFile(path, []byte(`job(name: J; result: V; type: int;) {
		char r[]; send_and_receive(r, {0x12, 4, 0}); V = r[3]; set_trap_mask(0x80000); send_and_receive(r, {0x40, 4, 0}); }`), 0o600); err != nil {
		t.Fatal(err)
	}
	o := runBdec(t, []byte(strings.Repeat("12 04 00\n12 05 A0 07 B0\n", runs)), "-s", path, "--max-record", "65536", "-q", ".V")
	if o.status != statusOK || o.stdout != strings.Repeat("7\n", runs) {
		t.Errorf("status %d after %d runs: %.300s", o.status, len(o.stdout)/2, o.stderr)
	}
}

func TestResultsAppearWhileTheRecordingIsOpen(t *testing.T) {
	one := gearbox
	one.exchanges = one.exchanges[:1]
	for kind, recording := range one.recordings() {
		if kind == "sim" {
			continue
		}
		stdin, stdout := start(t, exec.Command("bdec", "-s", example(one.schema)))
		if _, err := io.WriteString(stdin, recording); err != nil {
			t.Fatal(err)
		}
		if line, err := bufio.NewReader(stdout).ReadString('\n'); err != nil || !strings.HasPrefix(gearboxResults, line) {
			t.Errorf("%s: got %q, %v", kind, line, err)
		}
	}
}
