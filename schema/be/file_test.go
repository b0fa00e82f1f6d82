package be_test

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"bdec/schema/be"
)

func TestIncludeSearchOrder(t *testing.T) {
	places := []string{".", "top", "flag1", "flag2", "flag3", "env"}
	files := []string{"top/t.ini", `include "v" concat ".ini"`}
	for _, dir := range places {
		files = append(files, dir+"/v.ini", "set v '"+dir+"'")
	}
	inFolder(t, files...)
	t.Setenv("BEINCLUDE", "none"+string(os.PathListSeparator)+"env")
	for _, dir := range places {
		l := newLoader()
		u := be.Compile(l, "top/t.ini", be.Options{Include: []string{"flag1" + string(os.PathListSeparator) + "flag2", "flag3"}})
		if u.Eval("--at", "v=='"+dir+"'") != 1 {
			t.Errorf("the file in %s was not chosen", dir)
		}
		wantMessages(t, l)
		if err := os.Remove(dir + "/v.ini"); err != nil {
			t.Fatal(err)
		}
	}
}

func TestIncludeActsAtOnce(t *testing.T) {
	inFolder(t,
		"flags.ini", "$define WIDE\nbe",
		"macros.ini", `defm box(T) def main { T "v" } endm`,
		"t.ini", "tryinclude \"none.ini\"\ninclude \"flags.ini\"\n$ifdef WIDE\ninclude \"macros.ini\" box(n64)\n$endif")
	l := newLoader()
	u := be.Compile(l, "t.ini", be.Options{})
	wantMessages(t, l)
	if got, want := dump(u.Schema), "def main size=8\n  \"v\" n64 be @0\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFileFaults(t *testing.T) {
	inFolder(t,
		"a.ini", `include "b.ini"`, "b.ini", `include "./a.ini"`,
		"data.bin", "\x7fELF\x00", "binary.ini", `tryinclude "data.bin"`,
		"sub/open.ini", "def A {", "open.ini", "include \"sub/open.ini\"\ndef B { A \"a\" }",
		"folder.ini", `include "sub"`)
	for path, want := range map[string]string{
		"a.ini":      "b.ini:1:9: include cycle: a.ini -> b.ini -> a.ini",
		"none.ini":   "bdec: cannot read the schema none.ini: no such file or directory",
		"sub":        "bdec: cannot read the schema sub: is a directory",
		"binary.ini": "binary.ini:1:12: cannot read the schema data.bin: it holds NUL bytes, so it is binary data, or UTF-16 without a byte order mark",
		"open.ini":   `sub/open.ini:1:7: this "{" is never closed`,
		"folder.ini": `folder.ini:1:9: cannot find "sub" in the working directory, beside this file, along -I and BEINCLUDE, or among the bundled formats`,
	} {
		l := newLoader()
		be.Compile(l, path, be.Options{})
		wantMessages(t, l, want)
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	const text = "$ifdef LE \n// note\ndef main { n8 valid \"1+\\ \t\n   2\" \"é\\\n  😀\" }\t\n$endif"
	utf16Of := func(order binary.AppendByteOrder) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))) {
			data = order.AppendUint16(data, unit)
		}
		return string(data)
	}
	for name, saved := range map[string]string{
		"LF":       text,
		"CRLF":     strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":       strings.ReplaceAll(text, "\n", "\r"),
		"BOM":      "\ufeff" + text,
		"Ctrl-Z":   text + "\r\n\x1a",
		"UTF-16LE": utf16Of(binary.LittleEndian),
		"UTF-16BE": utf16Of(binary.BigEndian),
	} {
		got := dump(clean(t, saved, be.Options{}).Schema)
		if want := "def main size=1\n  \"é😀\" n8 @0 valid=3\n"; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestWordProcessorMarks(t *testing.T) {
	const space, quote = "this is a no-break or other special space; retype it as a plain one", `this is a typographic quote; retype it as a plain "`
	for _, text := range []string{"def A {\u00a0n8 “a” }", "def A {\xa0n8 \x93a\x94 }"} {
		_, l := compile(t, text, be.Options{})
		wantMessages(t, l, "t.ini:1:8: "+space, "t.ini:1:12: "+quote)
	}
}
