package main

import (
	"fmt"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

func TestAnyByteInAString(t *testing.T) {
	var data []byte
	for b := range 256 {
		data = append(data, 'a', byte(b), 'z')
	}
	for _, field := range []string{
		"buf 3 asc", "n24 asc", "buf 3 as latin1",
		"buf 3 ebc", "n24 ebc", "buf 3 as utf8", "buf 3 as cp1252", "buf 3 as cp1047", "buf 3 as cp1140",
	} {
		t.Run(field, func(t *testing.T) {
			o := runBdec(t, data, "-e", "be "+field+` "s"`)
			got := validRecords(t, o)
			if len(got) != 256 {
				t.Fatalf("got %d records, want 256", len(got))
			}
			for b, r := range got {
				latin1 := field == "buf 3 asc" || field == "n24 asc" || field == "buf 3 as latin1"
				if s := r["s"]; utf8.RuneCountInString(s) != 3 || latin1 && s != fmt.Sprintf("a%cz", b) {
					t.Errorf("the byte %#x gave %q", b, s)
				}
			}
		})
	}
}

func TestAnyByteInAName(t *testing.T) {
	var fields string
	var data []byte
	want := map[string]string{}
	for b := 1; b < 256; b++ { // the language refuses NUL
		fields += fmt.Sprintf(`n8 map M "<\x%02x>" `, b)
		data = append(data, 1)
		// A name that is not UTF-8 is read as Windows-1252, whose five gaps keep their codes.
		letter := charmap.Windows1252.DecodeByte(byte(b))
		if letter == utf8.RuneError {
			letter = rune(b)
		}
		want[fmt.Sprintf("<%c>", letter)] = "\"\\\x1bÿ"
	}
	schema := writeFile(t, t.TempDir(), "map.ini", []byte(`map M { "\"\\\x1b\xff" 1 }`))
	sameRecords(t, validRecords(t, runBdec(t, data, "-s", schema, "-e", fields)), []map[string]string{want})
}

// validRecords checks the encoding too, which encoding/json would repair in silence.
func validRecords(t *testing.T, o outcome) []map[string]string {
	t.Helper()
	if o.status != statusOK || !utf8.ValidString(o.stdout) {
		t.Fatalf("status %d, with the output %q and the messages %q", o.status, o.stdout, o.stderr)
	}
	return records[map[string]string](t, o.stdout)
}
