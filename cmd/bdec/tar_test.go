package main

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/internal/need"
)

type tarEntry struct {
	Name, Link, Mtime, Type string
	Mode, UID, GID, Size    uint64
	Prefix                  string
	LongName                string `json:"long_name"`
}

func TestTarSample(t *testing.T) {
	path := sample(t, "gnu-utf8.tar")
	o := decodeFile(t, path, "-s", need.Shared(t, "examples/tar.ini"))
	// The short name is cut inside a character, which is worth a warning and no more.
	if o.status != statusOK || !strings.Contains(o.stderr, "warning: name: ") {
		t.Errorf("status %d and %q, want 0 and a warning", o.status, o.stderr)
	}
	sameRecords(t, withFullNames(records[tarEntry](t, o.stdout)), tarListing(t, path))
}

func TestTarFormats(t *testing.T) {
	dir, deep := t.TempDir(), strings.Repeat("d", 90)
	if err := errors.Join(os.Mkdir(filepath.Join(dir, deep), 0o750), os.Symlink("block", filepath.Join(dir, "link"))); err != nil {
		t.Fatal(err)
	}
	for name, size := range map[string]int{"empty": 0, "block": 512, "large": 300001, deep + "/" + strings.Repeat("f", 40): 513} {
		writeFile(t, dir, name, []byte(strings.Repeat("x", size)))
	}
	for _, format := range []string{"gnu", "ustar"} {
		t.Run(format, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "files.tar")
			runPeer(t, nil, "tar", "--format", format, "--owner=:1234", "--group=:56", "-cf", path, "-C", dir, ".")
			got := decodeClean[tarEntry](t, path, "-s", need.Shared(t, "examples/tar.ini"))
			sameRecords(t, withFullNames(got), tarListing(t, path))
		})
	}
}

// withFullNames joins the parts in which each format stores a long name.
func withFullNames(headers []tarEntry) (all []tarEntry) {
	long := ""
	for _, e := range headers {
		if e.Type != "L" {
			if e.Prefix != "" {
				e.Name, e.Prefix = e.Prefix+"/"+e.Name, ""
			}
			e.Name = cmp.Or(long, e.Name)
			all = append(all, e)
		}
		long = e.LongName
	}
	return all
}

func tarListing(t *testing.T, path string) (all []tarEntry) {
	t.Helper()
	for line := range strings.Lines(runPeer(t, nil, "tar", "--full-time", "--numeric-owner", "--quoting-style=literal", "-tvf", path)) {
		f := strings.Fields(line)
		uid, gid, _ := strings.Cut(f[1], "/")
		e := tarEntry{
			Name: f[5], Mtime: f[3] + "T" + f[4][:8] + "Z", Type: map[byte]string{'-': "0", 'l': "2", 'd': "5"}[line[0]],
			Mode: number(t, strings.NewReplacer("-", "0", "r", "1", "w", "1", "x", "1").Replace(f[0][1:]), 2),
			UID:  number(t, uid, 10), GID: number(t, gid, 10), Size: number(t, f[2], 10),
		}
		if e.Type == "2" {
			e.Link = f[7]
		}
		all = append(all, e)
	}
	return all
}
