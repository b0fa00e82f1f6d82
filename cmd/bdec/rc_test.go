package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/internal/need"
)

// runRC runs a command that must succeed, and returns the file that it writes.
func runRC(t *testing.T, output string, args ...string) []byte {
	t.Helper()
	if o := runBdec(t, nil, append([]string{"rc", "-o", output}, args...)...); o.status != statusOK {
		t.Fatalf("rc %q: %v", args, o)
	}
	return readFile(t, output)
}

func TestRCAgreesWithHaikus(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(need.Shared(t, "rdef-cases"), "*.rsrc"))
	if len(files) < 22 {
		t.Fatalf("there are only %d cases", len(files))
	}
	for _, path := range files {
		stem := strings.TrimSuffix(path, ".rsrc")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			t.Parallel()
			dir, want, flag := t.TempDir(), readFile(t, path), "-q"
			if strings.Contains(stem, "auto-names") {
				flag = "--auto-names"
			}
			if got := runRC(t, filepath.Join(dir, "out.rsrc"), flag, stem+".rdef"); !bytes.Equal(got, want) {
				t.Errorf("the script gives\n%x, and with rc\n%x", got[1900:], want[1900:])
			}
			script := filepath.Join(dir, filepath.Base(stem)+".dec.rdef")
			ours := runRC(t, script, flag, "-d", path)
			if again := runRC(t, filepath.Join(dir, "again.rsrc"), flag, script); !bytes.Equal(again, want) {
				t.Errorf("this does not compile back:\n%s", ours)
			}
			if header, err := os.ReadFile(stem + ".dec.rdef.h"); err == nil && !bytes.Equal(readFile(t, script+".h"), header) {
				t.Errorf("the header is not\n%s", header)
			}
			// Where a statement differs, rc's must be one that loses something.
			theirs := strings.SplitAfter(string(readFile(t, stem+".dec.rdef")), ";\n")
			statements := strings.SplitAfter(string(ours), ";\n")
			if len(statements) != len(theirs) {
				t.Fatalf("%d statements, and rc has %d", len(statements), len(theirs))
			}
			for i := range statements {
				if statements[i] == theirs[i] {
					continue
				}
				writeFile(t, dir, filepath.Base(script), []byte(strings.Replace(string(ours), statements[i], theirs[i], 1)))
				o := runBdec(t, nil, "rc", flag, "-o", filepath.Join(dir, "lossy"), script)
				if o.status == statusOK && bytes.Equal(readFile(t, filepath.Join(dir, "lossy.rsrc")), want) {
					t.Errorf("we print%sbut nothing is wrong with rc's%s", statements[i], theirs[i])
				}
			}
		})
	}
}
