package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type section struct {
	Name, Type                       string
	Address, Offset, Size, EntrySize uint64
	Link, Info, Alignment            uint64
}

type sectionFlags struct {
	Flags uint64 `json:"sh_flags"`
}

type segment struct {
	Type, Flags                           string
	Offset, Address, Filesz, Memsz, Align uint64
}

type elfSymbol struct {
	Name, Type, Bind, Visibility string
	Value, Size                  uint64
}

func TestELF(t *testing.T) {
	t.Parallel()
	files := map[string]string{"program": compileC(t, "linked.c")}
	for _, target := range []string{"elf32-little", "elf32-big", "elf64-big"} {
		files[target] = filepath.Join(t.TempDir(), "data.o")
		runPeer(t, nil, "objcopy", "-I", "binary", "-O", target, "../../testdata/linked.c", files[target])
	}
	files["32-bit program"] = filepath.Join(t.TempDir(), "data")
	runPeer(t, nil, "ld", "-m", "elf_i386", "-e", "0", "-b", "binary", "../../testdata/linked.c", "-o", files["32-bit program"])
	for name, path := range files {
		t.Run(name, func(t *testing.T) {
			each := func(part string, flags ...string) []string { return append(flags, "-f", "elf", "--each", part) }
			want, wantFlags := readelfSections(t, path)
			sameRecords(t, decodeClean[section](t, path, each("sections", "-q", `{name: .name.to.text, type: .sh_type, address: .sh_addr,
				offset: .sh_offset, size: .sh_size, entrysize: .sh_entsize, link: .sh_link, info: .sh_info, alignment: .sh_addralign}`)...), want)
			sameRecords(t, decodeClean[sectionFlags](t, path, each("sections", "--numeric")...), wantFlags)
			sameRecords(t, decodeClean[elfSymbol](t, path, each("sections.table.symbols", "-q", `select(.st_type != "SECTION") | {type: .st_type,
				name: (.name.to.text | split("@")[0] // ""), bind: .st_bind, visibility: .st_visibility, value: .st_value, size: .st_size}`)...), readelfSymbols(t, path))
			if strings.HasSuffix(name, "program") {
				sameRecords(t, decodeClean[segment](t, path, each("segments", "-q", `{type: .p_type, flags: .p_flags, offset: .p_offset,
					address: .p_vaddr, filesz: .p_filesz, memsz: .p_memsz, align: .p_align}`)...), readelfSegments(t, path))
			}
		})
	}
}

// With so many sections, their count and the index of their names move to the first one.
func TestELFWithManySections(t *testing.T) {
	t.Parallel()
	var source strings.Builder
	for i := range 66_000 {
		fmt.Fprintf(&source, ".section s%d\n", i)
	}
	path := filepath.Join(t.TempDir(), "many.o")
	runPeer(t, []byte(source.String()), "as", "-o", path)
	want, _ := readelfSections(t, path)
	got := runBdec(t, nil, "-f", "elf", "--each", "sections", "-r", "-q", ".name.to.text", path)
	if names := strings.Split(got.stdout, "\n"); len(names) != len(want)+1 || names[65_999] != want[65_999].Name || got.stderr != "" {
		t.Errorf("%d sections, want %d: %s", len(names)-1, len(want), got.stderr)
	}
}

func readelfSegments(t *testing.T, path string) (all []segment) {
	t.Helper()
	entry := regexp.MustCompile(`(?m)^  (\w+) +(0x\w+) (0x\w+) 0x\w+ (0x\w+) (0x\w+) (...) (\w+)$`)
	for _, m := range entry.FindAllStringSubmatch(runPeer(t, nil, "readelf", "--wide", "--segments", path), -1) {
		flags := strings.Join(strings.Split(strings.NewReplacer(" ", "", "E", "X").Replace(m[6]), ""), "|")
		all = append(all, segment{m[1], flags, number(t, m[2], 0), number(t, m[3], 0), number(t, m[4], 0), number(t, m[5], 0), number(t, m[7], 0)})
	}
	return all
}

// readelfSymbols leaves out those of sections and the versions, for which readelf makes names up.
func readelfSymbols(t *testing.T, path string) (all []elfSymbol) {
	t.Helper()
	entry := regexp.MustCompile(`(?m)^ *\d+: (\w+) +(\w+) (\w+) +(\w+) +(\w+) +\w+ ?([^@\n]*)`)
	for _, m := range entry.FindAllStringSubmatch(runPeer(t, nil, "readelf", "--wide", "--syms", path), -1) {
		if m[3] != "SECTION" {
			all = append(all, elfSymbol{m[6], m[3], m[4], m[5], number(t, m[1], 16), number(t, m[2], 0)})
		}
	}
	return all
}

func readelfSections(t *testing.T, path string) (all []section, flags []sectionFlags) {
	t.Helper()
	entry := regexp.MustCompile(`(?m)^ +\[ *\d+\] (.*)\n(.*)\n +\[([0-9a-f]+)\]`)
	for _, m := range entry.FindAllStringSubmatch(runPeer(t, nil, "readelf", "--wide", "--section-details", path), -1) {
		f := strings.Fields(m[2])
		s := section{
			Type: f[0], Address: number(t, f[1], 16), Offset: number(t, f[2], 16), Size: number(t, f[3], 16),
			EntrySize: number(t, f[4], 16), Link: number(t, f[5], 10), Info: number(t, f[6], 10), Alignment: number(t, f[7], 10),
		}
		s.Name = m[1]
		all, flags = append(all, s), append(flags, sectionFlags{number(t, m[3], 16)})
	}
	return all, flags
}
