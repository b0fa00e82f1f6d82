package be_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/schema"
	"bdec/schema/be"
)

// newLoader has two symbols, and data in which each of 16 bytes holds its own
// address plus 1. Only single-byte fetches can read it.
func newLoader() *schema.Loader {
	return &schema.Loader{
		Symbols: schema.NewSymbols([]schema.Symbol{{Name: "heap", Addr: 0x2000}, {Name: "ticks", Addr: 0x1000}}),
		ReadData: func(r *schema.Read) (uint64, error) {
			if r.Func == schema.Fetch && r.Int.Size == 1 {
				if addr := r.Args[0].(*schema.Const).Value; addr < 16 {
					return addr + 1, nil
				}
			}
			return 0, errors.New("no such bytes")
		},
	}
}

// inFolder fills a new working directory with files, given as name and text.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if err := os.MkdirAll(filepath.Dir(files[i]), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(files[i], []byte(files[i+1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// compile compiles text as the file t.ini.
func compile(t *testing.T, text string, opts be.Options) (*be.Unit, *schema.Loader) {
	t.Helper()
	inFolder(t, "t.ini", text)
	l := newLoader()
	return be.Compile(l, "t.ini", opts), l
}

// clean is compile for a text that must draw no message.
func clean(t *testing.T, text string, opts be.Options) *be.Unit {
	t.Helper()
	u, l := compile(t, text, opts)
	wantMessages(t, l)
	return u
}

// headlines returns the first line of each message, without the notes.
func headlines(l *schema.Loader) (lines []string) {
	for line := range strings.Lines(l.String()) {
		if margin, _, _ := strings.Cut(line, "|"); strings.Trim(margin, " 0123456789") != "" && !strings.Contains(line, ": note: ") {
			lines = append(lines, strings.TrimSuffix(line, "\n"))
		}
	}
	return lines
}

func wantMessages(t *testing.T, l *schema.Loader, want ...string) {
	t.Helper()
	if got, want := strings.Join(headlines(l), "\n"), strings.Join(want, "\n"); got != want {
		t.Fatalf("messages:\n%.2000s\nwant:\n%s", got, want)
	}
}

func wantSize(t *testing.T, u *be.Unit, name string, size uint64) {
	t.Helper()
	d := u.Schema.Def(name)
	if d == nil {
		t.Fatalf("%s is not defined", name)
	}
	if want := (schema.Extent{Bytes: size, Known: true}); d.Size != want {
		t.Errorf("%s has size %v, want %v", name, d.Size, want)
	}
}

func TestExamples(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/examples/*.ini")
	if len(paths) == 0 {
		if os.Getenv("BDEC_NO_SKIP") != "" {
			t.Fatal("../shared/examples is missing")
		}
		t.Skip("../shared/examples is missing")
	}
	for _, path := range paths {
		var l schema.Loader
		u := be.Compile(&l, path, be.Options{})
		wantMessages(t, &l)
		if u.Schema.Def("main") == nil {
			t.Errorf("%s has no main", path)
		}
	}
}

// The layout of a PC's boot sector has well-known sizes and offsets.
func TestBootSector(t *testing.T) {
	u := clean(t, `
		map Kind { "empty" 0  "chained" 5 }
		def Place {
			n8 "head"
			union { n8 bits 5:0 "sector"  n8 bits 7:6 "track_high" }
			n8 "track_low"
			expr "(track_high<<8|track_low)*`+"`heads 255`"+`+head" "row"
		}
		def Slot {
			n8 "flag"  Place "from"  n8 map Kind "kind"  Place "to"  n32 "first"  n32 "count"
			expr "first*512" ptr Sector valid "kind==chained" "next"
		}
		def Sector { at 0x1be  4 Slot "slots"  n16 valid "mark==0xaa55" "mark" }
		def main { Sector "boot" }`, be.Options{})
	for name, size := range map[string]uint64{"Place": 3, "Slot": 16, "Sector": 512, "main": 512} {
		wantSize(t, u, name, size)
	}
	if got := u.Eval("--at", `offsetof Sector "slots" + 3*sizeof Slot + offsetof Slot " first "`); got != 0x1f6 {
		t.Errorf("the last slot's first sector is at %#x, want 0x1f6", got)
	}
}
