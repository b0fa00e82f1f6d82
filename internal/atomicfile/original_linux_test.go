package atomicfile

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

// prepare returns what puts new contents in place.
func prepare(t *testing.T, path string, contents []byte) (replace func() error) {
	t.Helper()
	original, err := Note(path)
	check(t, err)
	a, err := Create(path)
	check(t, err)
	for piece := range slices.Chunk(contents, 5000) {
		_, err = a.Write(piece)
		check(t, err)
	}
	return func() error { return original.Replace(a) }
}

func wantContents(t *testing.T, path string, want []byte) {
	t.Helper()
	got, err := os.ReadFile(path)
	check(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("the file has %d bytes, %.20q; want %d, %.20q", len(got), got, len(want), want)
	}
	if all, _ := os.ReadDir(filepath.Dir(path)); len(all) != 1 {
		t.Errorf("the directory has %v", all)
	}
}

func TestAppendedBytesAreNotLost(t *testing.T) {
	path := oldFile(t)
	replace := prepare(t, path, []byte("new"))
	check(t, os.WriteFile(path, []byte("old and more"), 0o600))
	if err := replace(); !errors.Is(err, ErrChanged) {
		t.Errorf("got %v", err)
	}
	wantContents(t, path, []byte("old and more"))
}

func TestOnlyOneOfManyAtOnceSucceeds(t *testing.T) {
	path := oldFile(t)
	var all []func() error
	for i := range byte(8) {
		all = append(all, prepare(t, path, []byte{i, i, i}))
	}
	winners := make(chan []byte)
	for i, replace := range all {
		go func() {
			if replace() == nil {
				winners <- bytes.Repeat([]byte{byte(i)}, 3)
			} else {
				winners <- nil
			}
		}()
	}
	var want []byte
	for range all {
		want = append(want, <-winners...)
	}
	wantContents(t, path, want)
}

func TestHolesStay(t *testing.T) {
	const size = 4 << 20
	path := oldFile(t)
	check(t, os.Truncate(path, size))
	if info, _ := os.Stat(path); !hasHoles(info) {
		t.Skip("the file system has no holes")
	}
	want := make([]byte, size)
	copy(want[size/2-1:], "new")
	check(t, prepare(t, path, want)())
	wantContents(t, path, want)
	if info, _ := os.Stat(path); statOf(info).Blocks*512 > size/8 {
		t.Errorf("the file takes %d blocks", statOf(info).Blocks)
	}
}

func TestExtendedAttributesStay(t *testing.T) {
	path := oldFile(t)
	if err := unix.Setxattr(path, "user.origin", []byte("probe"), 0); err != nil {
		t.Skip("the file system has no extended attributes:", err)
	}
	check(t, prepare(t, path, []byte("new"))())
	got := make([]byte, len("probe"))
	if _, err := unix.Getxattr(path, "user.origin", got); err != nil || string(got) != "probe" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestSurprises(t *testing.T) {
	path := oldFile(t)
	surprises := func() string {
		original, err := Note(path)
		check(t, err)
		return strings.Join(original.Surprises(), "\n")
	}
	if got := surprises(); got != "" {
		t.Errorf("for a plain file: %s", got)
	}
	check(t, os.Link(path, path+"2"))
	check(t, os.Chmod(path, 0o400))
	if got := surprises(); !strings.Contains(got, "read-only") || !strings.Contains(got, "2 hard links") {
		t.Errorf("got %q", got)
	}
}
