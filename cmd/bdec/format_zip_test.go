package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bdec/internal/need"
)

type bundledZipEntry struct {
	Name         string                         `json:"file_name"`
	Method       string                         `json:"compression_method"`
	Flags        string                         `json:"general_purpose_bit_flag"`
	CRC          uint32                         `json:"crc_32"`
	Compressed   int                            `json:"compressed_size"`
	Uncompressed int                            `json:"uncompressed_size"`
	Date         struct{ Year, Month, Day int } `json:"last_mod_file_date"`
	Time         struct{ Hour, Minute int }     `json:"last_mod_file_time"`
}

func bundledZipAgrees(t *testing.T, path, original string) {
	t.Helper()
	var got, want []string
	for _, e := range decodeClean[bundledZipEntry](t, path, "-f", "zip", "-D", "VERIFY") {
		if strings.Contains(e.Flags, "encrypted") {
			e.Compressed -= 12 // unzip leaves out the encryption header
		}
		got = append(got, fmt.Sprintf("%d %.4s %d %d-%02d-%02d %02d:%02d %08x %s", e.Uncompressed, e.Method, e.Compressed,
			e.Date.Year, e.Date.Month, e.Date.Day, e.Time.Hour, e.Time.Minute, e.CRC, e.Name))
	}
	for line := range strings.Lines(runPeer(t, nil, "unzip", "-vqq", original)) {
		f := strings.Fields(line)
		want = append(want, strings.Join(append([]string{f[0], strings.ToLower(f[1][:4]), f[2]}, f[4:]...), " "))
	}
	sameRecords(t, got, want)
}

// zipOfThreeFiles runs zip. With -z, the comment is "a comment".
func zipOfThreeFiles(t *testing.T, flags ...string) string {
	t.Helper()
	cmd := exec.Command(need.Tool(t, "zip"), append(flags, "files.zip", "empty", "short", "long")...)
	cmd.Dir = t.TempDir()
	for name, text := range map[string]string{"empty": "", "short": "hello", "long": strings.Repeat("again ", 9000)} {
		// MS-DOS's time is rounded up to even seconds, which could change the minute.
		if err := os.Chtimes(writeFile(t, cmd.Dir, name, []byte(text)), time.Time{}, time.Unix(1.7e9, 0)); err != nil {
			t.Fatal(err)
		}
	}
	if o := runProcess(t, []byte("a comment"), cmd); o.status != statusOK {
		t.Fatal(o)
	}
	return filepath.Join(cmd.Dir, "files.zip")
}

func TestFormatZipAgreesWithUnzip(t *testing.T) {
	for _, flags := range []string{"-9", "-0 -X", "-z", "-fz", "-fz -z", "-fd", "-P secret"} {
		t.Run(flags, func(t *testing.T) {
			path := zipOfThreeFiles(t, strings.Fields(flags)...)
			bundledZipAgrees(t, path, path)
			prefixed := append([]byte(strings.Repeat("#!/bin/sh\n", 10)), readFile(t, path)...)
			bundledZipAgrees(t, writeFile(t, t.TempDir(), "prefixed.zip", prefixed), path)
			header := runBdec(t, prefixed, "-f", "zip", "--header").stdout
			if !strings.Contains(header, `"prefix_size":100`) || strings.Contains(header, `"comment":"a comment"`) != strings.Contains(flags, "-z") {
				t.Errorf("the header is %.600s", header)
			}
		})
	}
}

func TestFormatZipEntryCounts(t *testing.T) {
	for _, count := range []int{0, 1<<16 + 1} {
		var file bytes.Buffer
		w := zip.NewWriter(&file)
		for i := range count {
			if _, err := w.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i)}); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.SetComment("PK\x05\x06 is not always the start of an end record"); err != nil || w.Close() != nil {
			t.Fatal("cannot finish the archive", err)
		}
		o := runBdec(t, file.Bytes(), "-f", "zip", "-q", ".file_name")
		if got := strings.Count(o.stdout, "\n"); got != count || o.status != statusOK {
			t.Errorf("%d entries and status %d, want %d and 0\n%s", got, o.status, count, o.stderr)
		}
	}
}

func TestFormatZipVerifyFindsAWrongCRC(t *testing.T) {
	file := bytes.Replace(readFile(t, zipOfThreeFiles(t)), []byte("hello"), []byte("jello"), 1)
	if o := runBdec(t, file, "-f", "zip", "-D", "VERIFY"); o.status != statusNonconforming || strings.Count(o.stdout, "_invalid") != 1 {
		t.Errorf("a changed byte gives %v", o)
	}
}
