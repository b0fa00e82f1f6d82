package ctypes

import (
	"bytes"
	"debug/dwarf"
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"bdec/internal/betext"
	"bdec/internal/need"
	"bdec/schema"
	"bdec/schema/be"
)

const seedSource = `
enum mood { SAD = -1, GLAD };
typedef struct node node_t;
struct node {
	node_t *next; const char *name; enum mood mood:2; unsigned bits:9; short grid[2][3];
	union { float f; struct { char a, b; }; }; double _Complex z; struct unknown *u; char rest[];
} *head;
`

func seedProgram(t testing.TB, version string) []byte {
	t.Helper()
	dir := t.TempDir()
	cmd := exec.Command(need.Tool(t, "gcc"), version, "-nostdlib", "-static", "-Wl,-e,0,-n", "-x", "c", "-", "-o", "seed")
	cmd.Dir = dir
	cmd.Stdin = bytes.NewReader([]byte(seedSource))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	program, err := os.ReadFile(filepath.Join(dir, "seed"))
	if err != nil {
		t.Fatal(err)
	}
	return program
}

// importInEveryWay returns how many imports succeeded. Each of those must be sound BE.
func importInEveryWay(t *testing.T, program []byte) (succeeded int) {
	t.Helper()
	path, err := os.Executable() // `program` needs a file that exists
	if err != nil {
		t.Fatal(err)
	}
	fields := `node_t "n" mood "m"`
	for _, o := range []Options{
		{}, {Root: "struct node"}, {Root: "head"}, {Root: "head", Walk: "next"}, {Fields: &fields},
		{Root: "node_t", Whens: []betext.When{{Item: "f", Condition: "GLAD"}}},
	} {
		translation, err := importBinary(bytes.NewReader(program), path, o)
		if err != nil {
			continue
		}
		succeeded++
		l := &schema.Loader{ReadData: func(*schema.Read) (uint64, error) { return 1, nil }}
		be.CompileSource(l, translation.Source, be.Options{})
		if l.Failed() && o.Whens == nil {
			t.Fatalf("the translation for %+v is faulty:\n%s\n%s", o, l, translation.Source.Text)
		}
	}
	return succeeded
}

func FuzzImport(f *testing.F) {
	f.Add(seedProgram(f, "-gdwarf-2"))
	f.Add(seedProgram(f, "-gdwarf-5"))
	f.Fuzz(func(t *testing.T, program []byte) { importInEveryWay(t, program) })
}

// Most of a file is not debug information, so this aims at what is.
func TestDamagedDebugInformation(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, version := range []string{"-gdwarf-2", "-gdwarf-5"} {
		program := seedProgram(t, version)
		if n := importInEveryWay(t, program); n != 5 {
			t.Fatalf("%d imports of the sound program succeed, want all 5 that have a root", n)
		}
		b, err := open(bytes.NewReader(program))
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range slices.Sorted(maps.Keys(b.sections)) {
			section := b.sections[key]
			start := bytes.Index(program, section)
			for range section {
				damaged := slices.Clone(program)
				at := start + random.IntN(len(section))
				value := []byte{0, 0xff, 0x80, byte(random.Uint32()), byte(random.Uint32())}[random.IntN(5)]
				copy(damaged[at:], bytes.Repeat([]byte{value}, []int{1, 1, 1, 4}[random.IntN(4)]))
				importInEveryWay(t, damaged)
			}
		}
	}
}

// Each reference to a type is made to lead to each entry in turn, which makes every kind of cycle.
func TestCyclicTypes(t *testing.T) {
	program := seedProgram(t, "-gdwarf-5")
	b, err := open(bytes.NewReader(program))
	if err != nil {
		t.Fatal(err)
	}
	info, err := newDebugInfo(b)
	if err != nil {
		t.Fatal(err)
	}
	entries, err := info.children(info.units[0].entry)
	if err != nil {
		t.Fatal(err)
	}
	section := b.sections["info"]
	start := bytes.Index(program, section)
	cycles := 0
	for at := range len(section) - 4 {
		old := dwarf.Offset(b.order.Uint32(section[at:]))
		if !slices.ContainsFunc(entries, func(e *dwarf.Entry) bool { return e.Offset == old }) {
			continue
		}
		for _, e := range entries {
			damaged := slices.Clone(program)
			b.order.PutUint32(damaged[start+at:], uint32(e.Offset))
			importInEveryWay(t, damaged)
			if _, err := importBinary(bytes.NewReader(damaged), "seed", Options{Root: "node_t"}); errors.Is(err, errHoldsItself) {
				cycles++
			}
		}
	}
	if cycles == 0 {
		t.Error("no type was found to hold itself")
	}
}
