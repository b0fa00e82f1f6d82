package symfile

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"bdec/internal/need"
	"bdec/schema"
)

// The asm name is that of a C++ function, for nm -C to spell out.
const program = `
#include <stdio.h>
int counter = 7, table[100];
static int hidden = 1;
__thread int per_thread;
int scale(int n, char c) __asm__("_Z5scaleic");
int scale(int n, char c) { return n * c + hidden++; }
int main(void) {
	fprintf(stdout, "counter %lx\ntable %lx\nhidden %lx\nmain %lx\n", (long)&counter, (long)table, (long)&hidden, (long)main);
	return per_thread;
}
`

func run(t *testing.T, tool string, args ...string) string {
	t.Helper()
	out, err := exec.Command(need.Tool(t, tool), args...).Output()
	if err != nil {
		t.Fatalf("%s %v: %v", tool, args, err)
	}
	return string(out)
}

func compile(t *testing.T, flags ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "out")
	run(t, "gcc", append(flags, "-o", out, "-x", "c", tempFile(t, program))...)
	return out
}

func mustRead(t *testing.T, path, format string) []schema.Symbol {
	t.Helper()
	list, err := Read(path, format, 0)
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func has(list []schema.Symbol, name string) bool {
	return slices.ContainsFunc(list, func(s schema.Symbol) bool { return s.Name == name })
}

// The program prints where its variables really are.
func TestAgainstARunningProgram(t *testing.T) {
	exe := compile(t, "-g", "-no-pie")
	printed, err := exec.Command(exe).Output()
	if err != nil {
		t.Fatal(err)
	}
	check := func(source string, list []schema.Symbol) {
		for line := range strings.Lines(string(printed)) {
			name, hex, _ := strings.Cut(strings.TrimSpace(line), " ")
			addr, err := strconv.ParseUint(hex, 16, 64)
			if err != nil || !slices.Contains(list, schema.Symbol{Name: name, Addr: addr}) {
				t.Errorf("%s lacks %s", source, line)
			}
		}
		if has(list, "fprintf") {
			t.Errorf("%s has an undefined symbol", source)
		}
	}
	for _, format := range Formats {
		check("ELF under "+format, mustRead(t, exe, format))
	}
	for _, flag := range []string{"-B", "-S", "-SC", "-l", "-a"} {
		for _, format := range []string{"nm", "ksyms"} {
			list := mustRead(t, tempFile(t, run(t, "nm", flag, exe)), format)
			check("nm "+flag, list)
			if has(list, "scale(int, char)") != (flag == "-SC") {
				t.Errorf("nm %s: got %s", flag, show(list))
			}
		}
	}
}

func TestELFAgreesWithNM(t *testing.T) {
	for flag, file := range map[string]string{"-B": compile(t), "-D": compile(t, "-shared", "-fPIC", "-s")} {
		got := mustRead(t, file, "")
		// Nothing in nm's output shows that a thread-local's value is no address.
		want := slices.DeleteFunc(mustRead(t, tempFile(t, run(t, "nm", flag, file)), "nm"),
			func(s schema.Symbol) bool { return s.Name == "per_thread" })
		for _, list := range [][]schema.Symbol{got, want} {
			slices.SortFunc(list, func(a, b schema.Symbol) int { return strings.Compare(a.Name, b.Name) })
		}
		if !has(got, "counter") || !slices.Equal(got, want) {
			t.Errorf("nm %s:\ngot  %s\nwant %s", flag, show(got), show(want))
		}
	}
}

func TestArchive(t *testing.T) {
	archive := filepath.Join(t.TempDir(), "lib.a")
	run(t, "ar", "q", archive, compile(t, "-c"), compile(t, "-c", "-Dcounter=other"))
	listing := tempFile(t, run(t, "nm", archive))
	if list := mustRead(t, listing, "nm"); !has(list, "counter") || !has(list, "other") {
		t.Errorf("got %s", show(list))
	}
	if _, err := Read(listing, "arm", 0); !strings.Contains(fmt.Sprint(err), "-Y nm") {
		t.Errorf("got %v", err)
	}
}

func TestFromAPipe(t *testing.T) {
	exe := compile(t)
	for _, cmd := range []*exec.Cmd{exec.Command("cat", exe), exec.Command(need.Tool(t, "nm"), exe)} {
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		cmd.Stdout = w
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		_ = w.Close()
		if list := mustRead(t, fmt.Sprint("/dev/fd/", r.Fd()), "nm"); !has(list, "counter") {
			t.Errorf("%s: got %s", cmd, show(list))
		}
		_, _ = r.Close(), cmd.Wait()
	}
}

func TestStripped(t *testing.T) {
	object := compile(t, "-c")
	run(t, "strip", object)
	if _, err := Read(object, "", 0); !strings.Contains(fmt.Sprint(err), "no symbol table") {
		t.Errorf("got %v", err)
	}
}

func TestDamagedELF(t *testing.T) {
	whole, err := os.ReadFile(compile(t, "-c"))
	if err != nil {
		t.Fatal(err)
	}
	for at := range whole {
		// The section headers come last, so no cut leaves a whole file.
		if _, err := readELF(bytes.NewReader(whole[:at]), "a.o"); !strings.HasPrefix(fmt.Sprint(err), "a.o: damaged ELF file") {
			t.Fatalf("cut at %d: got %v", at, err)
		}
		damaged := slices.Clone(whole)
		damaged[at] ^= 0xff
		if _, err := readELF(bytes.NewReader(damaged), "a.o"); err != nil && !strings.HasPrefix(err.Error(), "a.o: ") {
			t.Fatalf("byte %d changed: got %v", at, err)
		}
	}
}
