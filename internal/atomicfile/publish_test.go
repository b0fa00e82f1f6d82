package atomicfile

import (
	"os"
	"path/filepath"
	"testing"
)

// Not every file system has files without a name.
func TestNamedFileIsPublishedOrLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	start := func(name string) *File {
		a := &File{target: filepath.Join(dir, name)}
		if err := a.openNamed(0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := a.Write([]byte("new")); err != nil {
			t.Fatal(err)
		}
		return a
	}
	start("dropped").Discard()
	if err := start("kept").Publish(); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(filepath.Join(dir, "kept"))
	if left, _ := os.ReadDir(dir); len(left) != 1 || string(data) != "new" {
		t.Errorf("the directory has %v, and the file %q", left, data)
	}
}

func TestIgnoresCaseAgreesWithTheDirectory(t *testing.T) {
	dir := t.TempDir()
	got := IgnoresCase(dir)
	if left, _ := os.ReadDir(dir); len(left) != 0 {
		t.Errorf("it leaves %v", left)
	}
	if err := os.WriteFile(filepath.Join(dir, "a"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := os.Stat(filepath.Join(dir, "A"))
	if want := err == nil; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
