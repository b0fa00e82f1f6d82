package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type section struct {
	Name                  struct{ To struct{ Text string } }
	Type                  string
	Address, Offset, Size uint64
	EntrySize             uint64 `json:"entry_size"`
	Link, Info, Alignment uint64
}

func TestELFSections(t *testing.T) {
	t.Parallel()
	files := map[string]string{"program": compileC(t, "linked.c")}
	for _, target := range []string{"elf32-little", "elf32-big", "elf64-big"} {
		files[target] = filepath.Join(t.TempDir(), "data.o")
		runPeer(t, nil, "objcopy", "-I", "binary", "-O", target, "testdata/linked.c", files[target])
	}
	for name, path := range files {
		t.Run(name, func(t *testing.T) {
			want, wantFlags := readelfSections(t, path)
			args := []string{"-s", example("elf.ini"), "--each", "sections"}
			sameRecords(t, decodeClean[section](t, path, args...), want)
			sameRecords(t, decodeClean[sectionFlags](t, path, append(args, "--numeric")...), wantFlags)
		})
	}
}

type sectionFlags struct{ Flags uint64 }

func readelfSections(t *testing.T, path string) (all []section, flags []sectionFlags) {
	t.Helper()
	entry := regexp.MustCompile(`(?m)^ +\[ *\d+\] (.*)\n(.*)\n +\[([0-9a-f]+)\]`)
	for _, m := range entry.FindAllStringSubmatch(runPeer(t, nil, "readelf", "--wide", "--section-details", path), -1) {
		f := strings.Fields(m[2])
		s := section{
			Type: f[0], Address: number(t, f[1], 16), Offset: number(t, f[2], 16), Size: number(t, f[3], 16),
			EntrySize: number(t, f[4], 16), Link: number(t, f[5], 10), Info: number(t, f[6], 10), Alignment: number(t, f[7], 10),
		}
		s.Name.To.Text = m[1]
		all, flags = append(all, s), append(flags, sectionFlags{number(t, m[3], 16)})
	}
	return all, flags
}
