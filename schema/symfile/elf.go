package symfile

import (
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"strings"

	"bdec/schema"
)

const elfMagic = elf.ELFMAG

func readELF(r io.ReaderAt, path string) ([]schema.Symbol, error) {
	f, symbols, err := elfSymbols(r)
	switch {
	case errors.Is(err, elf.ErrNoSymbols):
		return nil, fmt.Errorf("%s: the ELF file has no symbol table; it may have been stripped", path)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("%s: damaged ELF file: cut short", path)
	case err != nil:
		return nil, fmt.Errorf("%s: damaged ELF file: %w", path, err)
	}
	var t table
	for _, s := range symbols {
		if !isAddress(f, s) {
			continue
		}
		if f.Machine == elf.EM_ARM && elf.ST_TYPE(s.Info) == elf.STT_FUNC {
			s.Value &^= 1 // the low bit says that the code is Thumb
		}
		t.add(schema.Symbol{Name: unversioned(s.Name), Addr: s.Value}, elf.ST_BIND(s.Info) == elf.STB_LOCAL)
	}
	return t.symbols(), nil
}

func elfSymbols(r io.ReaderAt) (f *elf.File, symbols []elf.Symbol, err error) {
	// debug/elf says of itself that it may panic on a malformed file.
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	f, err = elf.NewFile(r)
	if err != nil {
		return nil, nil, err
	}
	symbols, err = f.Symbols()
	if errors.Is(err, elf.ErrNoSymbols) {
		symbols, err = f.DynamicSymbols()
	}
	return f, symbols, err
}

// isAddress reports whether s is defined and names a place in memory.
func isAddress(f *elf.File, s elf.Symbol) bool {
	switch kind := elf.ST_TYPE(s.Info); {
	case s.Name == "", kind == elf.STT_FILE, kind == elf.STT_SECTION, kind == elf.STT_TLS:
		return false
	case kind == elf.STT_NOTYPE && elf.ST_BIND(s.Info) == elf.STB_LOCAL && strings.HasPrefix(s.Name, "$"):
		return false // ARM and RISC-V mark stretches of code and data so
	case s.Section == elf.SHN_ABS:
		return s.Value != 0 // linker scripts place registers so; at 0 are the names of versions
	case s.Section == elf.SHN_XINDEX:
		return true
	case s.Section == elf.SHN_UNDEF, s.Section >= elf.SHN_LORESERVE, int(s.Section) >= len(f.Sections):
		return false
	}
	return f.Sections[s.Section].Flags&elf.SHF_ALLOC != 0
}
