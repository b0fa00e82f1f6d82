package main

import (
	"archive/tar"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

type bundledTarMember struct {
	Name, Prefix, Linkname, Mtime, Typeflag, Data string
	Mode, UID, GID, Size, Realsize                uint64
	Invalid                                       []string `json:"_invalid"`
}

func bundledTarAgrees(t *testing.T, path string) {
	t.Helper()
	var got []tarEntry
	for _, m := range decodeClean[bundledTarMember](t, path, "-f", "tar") {
		if m.Prefix != "" {
			m.Name = m.Prefix + "/" + m.Name
		}
		got = append(got, tarEntry{
			Name: m.Name, Link: m.Linkname, Mtime: m.Mtime, Mode: m.Mode, UID: m.UID, GID: m.GID, Size: cmp.Or(m.Realsize, m.Size),
			Type: map[string]string{"REGTYPE": "0", "AREGTYPE": "0", "GNUTYPE_SPARSE": "0", "SYMTYPE": "2", "DIRTYPE": "5"}[m.Typeflag],
		})
	}
	sameRecords(t, got, tarListing(t, path))
}

func TestFormatTarAgreesWithTar(t *testing.T) {
	formatIsNotSpooled(t, "tar")
	bundledTarAgrees(t, sample(t, "gnu-utf8.tar"))
	dir, deep, long := t.TempDir(), strings.Repeat("d", 90), strings.Repeat("é", 110)
	in := func(name string) string { return filepath.Join(dir, name) }
	holes, err := os.Create(in("holes"))
	for i := range int64(30) { // more than fit in the header and one further block
		_, failed := holes.WriteAt([]byte("x"), i<<16)
		err = errors.Join(err, failed)
	}
	if err := errors.Join(err, holes.Close(), os.Mkdir(in(deep), 0o750), os.Symlink("block", in("link")), os.Symlink(long, in(long+"2"))); err != nil {
		t.Fatal(err)
	}
	for name, size := range map[string]int{"empty": 0, "block": 512, "large": 300001, deep + "/" + strings.Repeat("f", 40): 513, long: 3} {
		writeFile(t, dir, name, []byte(strings.Repeat("x", size)))
	}
	for _, args := range []string{
		"--format=v7 empty link large block", "--format=ustar link " + deep + " block", "--format=oldgnu .",
		"--format=gnu --owner=:3000000 --sparse .", "--format=gnu --mtime=@-86400 block",
		"--format=pax --owner=:3000000 --group=:4000000 block link", "--format=pax --mtime=@-86400 block", "--format=pax --mtime=@9000000000.25 block",
		"--format=pax --sparse .", "--format=pax --sparse --sparse-version=0.1 holes block",
	} {
		t.Run(args[:min(len(args), 40)], func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "files.tar")
			runPeer(t, nil, "tar", append([]string{"--mtime=@1700000000", "-cf", path, "-C", dir}, strings.Fields(args)...)...)
			bundledTarAgrees(t, path)
		})
	}
}

func tarWrittenByGo(t *testing.T, headers ...tar.Header) []byte {
	t.Helper()
	var file bytes.Buffer
	w := tar.NewWriter(&file)
	for _, h := range headers {
		err := w.WriteHeader(&h)
		if _, failed := w.Write(bytes.Repeat([]byte("x"), int(h.Size))); errors.Join(err, failed) != nil {
			t.Fatal(err, failed)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// Writers use these two forms only from 8 GiB on, so the test rewrites a small member's size.
func TestFormatTarLargeSizes(t *testing.T) {
	for name, field := range map[string]string{"pax": "00000000000\x00", "base-256": "\x80\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\xbc"} {
		t.Run(name, func(t *testing.T) {
			first := tar.Header{Name: "first", Size: 700, ModTime: time.Unix(1e9, 0), PAXRecords: map[string]string{"note": "700"}}
			file := tarWrittenByGo(t, first, tar.Header{Name: "second", Size: 1, ModTime: first.ModTime})
			if name == "pax" {
				file = bytes.Replace(file, []byte("note="), []byte("size="), 1)
			}
			header, sum := file[1024:1536], 0
			copy(header[124:], field)
			copy(header[148:], "        ")
			for _, b := range header {
				sum += int(b)
			}
			copy(header[148:], fmt.Sprintf("%06o\x00", sum))
			bundledTarAgrees(t, writeFile(t, t.TempDir(), "large.tar", file))
		})
	}
}

func TestFormatTarPaxOwners(t *testing.T) {
	long := strings.Repeat("u", 40)
	file := tarWrittenByGo(t,
		tar.Header{Name: "a", Uname: long, Gname: "grün", ModTime: time.Unix(-2, 5e8), Format: tar.FormatPAX},
		tar.Header{Name: "b", Uname: "ann", Gname: "staff", ModTime: time.Unix(60, 0)})
	o := runBdec(t, file, "-f", "tar", "-q", "[.uname, .gname, .mtime]")
	if want := `["` + long + `","grün","1969-12-31T23:59:58Z"]` + "\n" + `["ann","staff","1970-01-01T00:01:00Z"]` + "\n"; o != (outcome{stdout: want}) {
		t.Errorf("got %v, want %s", o, want)
	}
}

func TestFormatTarOddMembers(t *testing.T) {
	file := tarWrittenByGo(t,
		tar.Header{Typeflag: tar.TypeXGlobalHeader, PAXRecords: map[string]string{"comment": "a=b c"}},
		tar.Header{Name: "unknown", Typeflag: 'Q', Size: 2}, tar.Header{Name: "last"})
	o := runBdec(t, file, "-f", "tar", "--all", "-q", "[.typeflag, .records[0].value, .data]")
	if want := `["XGLTYPE","a=b c",null]` + "\n" + `["0x51",null,"7878"]` + "\n" + `["REGTYPE",null,""]` + "\n"; o != (outcome{stdout: want}) {
		t.Errorf("got %v, want %s", o, want)
	}
	o = runBdec(t, bytes.Replace(file, []byte("unknown"), []byte("Unknown"), 1), "-f", "tar")
	if got := records[bundledTarMember](t, o.stdout); o.status != statusNonconforming || len(got) != 3 || fmt.Sprint(got[1].Invalid) != "[chksum]" {
		t.Errorf("a changed name gives %v", o)
	}
}
