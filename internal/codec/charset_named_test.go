package codec

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/ianaindex"

	"bdec/internal/need"
)

func charsetNamed(t testing.TB, name string) Charset {
	t.Helper()
	var f Format
	if !setCharset(&f, name) {
		t.Fatalf("%s is unknown", name)
	}
	return f.Charset
}

func iconv(t *testing.T, from, to string, input []byte) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), need.Tool(t, "iconv"), "-c", "-f", from, "-t", to)
	command.Stdin = bytes.NewReader(input)
	output, err := command.Output() // with -c, it may fail for the bytes that it leaves out
	if len(output) == 0 {
		t.Fatalf("iconv from %s to %s: %v", from, to, err)
	}
	return output
}

func everyByte() (all []byte) {
	for b := range 256 {
		all = append(all, byte(b))
	}
	return all
}

func TestEBCDICPagesAreThoseOfIconv(t *testing.T) {
	for number := range strings.FieldsSeq("273 277 278 280 284 285 297 500 870 875 1025 1141 1142 1143 1144 1145 1146 1147 1148 1149") {
		charset := charsetNamed(t, "cp"+number)
		read, _ := OfCharset(charset).Read(nil, everyByte(), false)
		read = bytes.ReplaceAll(read, replacementCharacter, nil)
		if want := iconv(t, "IBM"+number, "UTF-8", everyByte()); !bytes.Equal(read, want) {
			t.Errorf("cp%s is read as %q, want %q", number, read, want)
		}
		written, err := Text{Charset: charset}.Append(nil, read, Room{})
		if want := iconv(t, "UTF-8", "IBM"+number, read); err != nil || !bytes.Equal(written, want) {
			t.Errorf("cp%s is written as %x, %v; want %x", number, written, err, want)
		}
	}
}

func TestCharsetsGoBothWaysAsInIconv(t *testing.T) {
	for name, text := range map[string]string{
		"Shift_JIS": "a日本語", "EUC-JP": "a日本語", "ISO-2022-JP": "a日本語b", "EUC-KR": "한글", "GBK": "汉字", "GB18030": "汉\ufffd😀",
		"Big5": "漢字", "KOI8-R": "мир", "ISO-8859-2": "Łódź", "UTF-16LE": "a😀", "UTF-16BE": "a😀", "UTF-32LE": "a😀", "US-ASCII": "a~",
	} {
		charset, stored := charsetNamed(t, name), iconv(t, "UTF-8", name, []byte(text))
		if read, valid := OfCharset(charset).Read([]byte("<"), stored, false); string(read) != "<"+text || !valid {
			t.Errorf("%s: %x is read as %q, valid %v", name, stored, read, valid)
		}
		if written, err := (Text{Charset: charset}).Append(nil, []byte(text), Room{}); !bytes.Equal(written, stored) {
			t.Errorf("%s: %q is written as %x, %v; want %x", name, text, written, err, stored)
		}
	}
}

func TestCharsetNamesMeanWhatIANASays(t *testing.T) {
	known := 0
	for _, c := range namedCharsets() {
		for name := range strings.FieldsSeq(c.names) {
			encoding, _ := ianaindex.IANA.Encoding(name)
			if encoding == nil {
				continue
			}
			known++
			want, err := encoding.NewDecoder().Bytes(everyByte())
			must(t, err)
			if got, _ := OfCharset(charsetNamed(t, name)).Read(nil, everyByte(), false); !bytes.Equal(got, want) {
				t.Errorf("%s reads %q, want %q", name, got, want)
			}
		}
	}
	if known < 200 {
		t.Errorf("IANA has only %d of the names", known)
	}
}

func TestWhatACharsetLacksIsReported(t *testing.T) {
	for _, name := range []string{"Shift_JIS", "cp875", "US-ASCII"} {
		charset := charsetNamed(t, name)
		if _, err := (Text{Charset: charset}).Append(nil, []byte("a😀"), Room{}); err == nil || err.Error() != name+" has no '😀'" {
			t.Errorf("%s gives %v", name, err)
		}
		if _, valid := OfCharset(charset).Read(nil, everyByte(), false); valid {
			t.Errorf("%s takes every byte", name)
		}
	}
}

func FuzzCharsets(f *testing.F) {
	for i := range namedCharsets() {
		f.Add(uint8(i), []byte("a\x1b$B\xff\xfe\x00\xd8~{\x93"))
	}
	f.Fuzz(func(t *testing.T, which uint8, stored []byte) {
		names := CharsetNames()
		name := names[int(which)%len(names)]
		if text, _ := OfCharset(charsetNamed(t, name)).Read(nil, stored, false); !utf8.Valid(text) {
			t.Errorf("%s reads %x as %q", name, stored, text)
		}
	})
}
