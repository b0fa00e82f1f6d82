package textenc

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

var texts = []struct {
	name, saved, want string
	wide              bool
}{
	{"empty", "", "", false},
	{"one byte", "7", "7", false},
	{"UTF-8", "é€\n", "é€\n", false},
	{"UTF-8 with a mark", "\xef\xbb\xbfé", "é", false},
	{"Windows-1252 keeps its bytes", "\xe9\x80", "\xe9\x80", false},
	{"Windows-1252 that starts with 0xff", "\xffa\n", "\xffa\n", false},
	{"a mark alone", "\xff\xfe", "", true},
	{"UTF-16LE", "\xff\xfe\xac\x20\x3d\xd8\x00\xde", "€😀", true},
	{"UTF-16BE", "\xfe\xff\x20\xac\xd8\x3d\xde\x00", "€😀", true},
	{"UTF-16LE with no mark", "\xe9\x00\n\x00\xac\x20", "é\n€", true},
	{"UTF-16BE with no mark", "\x00\xe9\x00\n\x20\xac", "é\n€", true},
	{"one character with no mark", "7\x00", "7", true},
	{"UTF-16 cut short", "\xff\xfea\x00b", "a\ufffd", true},
	{"UTF-32LE", "\xff\xfe\x00\x00\x00\xf6\x01\x00", "😀", true},
	{"UTF-32BE", "\x00\x00\xfe\xff\x00\x01\xf6\x00", "😀", true},
	{"a DS2 telegram to address 0", "\x00\x04\x00\x04", "\x00\x04\x00\x04", false},
	{"a KWP telegram to address 0", "\x81\x00\xf1\x00", "\x81\x00\xf1\x00", false},
	{"one NUL", "a\x00bc", "a\x00bc", false},
}

func TestEveryWayInAgrees(t *testing.T) {
	for _, c := range texts {
		if got := Decode([]byte(c.saved)); got != c.want {
			t.Errorf("%s: Decode gives %q, want %q", c.name, got, c.want)
		}
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(c.saved))))
		if err != nil || string(got) != c.want {
			t.Errorf("%s: NewReader gives %q and %v, want %q", c.name, got, err, c.want)
		}
		if got := IsWide(strings.NewReader(c.saved)); got != c.wide {
			t.Errorf("%s: IsWide gives %v", c.name, got)
		}
	}
}

func TestAShortLineIsNotWaitedOn(t *testing.T) {
	pipe := strings.NewReader("7\nlater")
	if IsWide(iotest.OneByteReader(pipe)) || pipe.Len() != len("later") {
		t.Errorf("%d bytes are left", pipe.Len())
	}
}

func TestTidying(t *testing.T) {
	for _, c := range []struct {
		tidy       func(string) string
		text, want string
	}{
		{UTF8, "é€", "é€"},
		{UTF8, "\xe9\x80\x81\x9f", "é€\u0081Ÿ"},
		{UnixLines, "a\r\nb\rc\n\r", "a\nb\nc\n\n"},
		{TrimEnd, "a\n\x1a\x1a\r\n", "a\n"},
		{TrimEnd, "a\x1ab\n", "a\x1ab\n"},
		{TrimEnd, "a\n\ufffd", "a\n"},
	} {
		if got := c.tidy(c.text); got != c.want {
			t.Errorf("%q became %q, want %q", c.text, got, c.want)
		}
	}
}

func FuzzStreamAndWholeAgree(f *testing.F) {
	for _, c := range texts {
		f.Add(c.saved)
	}
	f.Fuzz(func(t *testing.T, saved string) {
		whole := Decode([]byte(saved))
		streamed, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(saved))))
		if err != nil || string(streamed) != whole {
			t.Errorf("a stream gives %q and %v, and the whole %q", streamed, err, whole)
		}
		if !IsWide(strings.NewReader(saved)) && whole != strings.TrimPrefix(saved, Mark) {
			t.Errorf("a text that is read in place became %q", whole)
		}
	})
}
