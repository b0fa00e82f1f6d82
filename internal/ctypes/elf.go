package ctypes

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
)

var (
	errSplit     = errors.New("the types are in separate .dwo files, which cannot be read; build it without -gsplit-dwarf, or name the header instead")
	errTypeUnits = errors.New("the types are in type units, which cannot be read; build it without -fdebug-types-section, or name the header instead")
	errNoTypes   = errors.New("the debug information has no types; build it with -g, and not with -g1 or -gline-tables-only")
)

const withAddends = elf.SHT_RELA //nolint:misspell // ELF spells it so

func (b *binaryFile) readELF(r io.ReaderAt) error {
	f, err := elf.NewFile(r)
	if err != nil {
		return err
	}
	if f.Type == elf.ET_CORE {
		return errors.New("this is a core file, which has no types; give the program to -s, and the core as the input")
	}
	b.order = f.ByteOrder
	b.isLinked = f.Type != elf.ET_REL
	for i, s := range f.Sections {
		if s.Flags&elf.SHF_ALLOC != 0 {
			b.loaded = append(b.loaded, addressRange{s.Addr, s.Size})
		}
		if err := b.readELFSection(f, i); err != nil {
			return err
		}
	}
	if b.sections["info"] == nil {
		return whyNoDWARF(f)
	}
	if f.Section(".gnu_debugaltlink") != nil || f.Section(".debug_sup") != nil {
		return errors.New("dwz has moved some of the types to another file, which cannot be read; use a build from before that, or name the header instead")
	}
	return nil
}

func (b *binaryFile) readELFSection(f *elf.File, index int) error {
	s := f.Sections[index]
	key := neededSection(s.Name)
	switch {
	case s.Name == ".debug_info.dwo":
		return errSplit
	case s.Name == ".debug_types", key == "info" && b.sections[key] != nil:
		return errTypeUnits
	case key == "" || s.Type == elf.SHT_NOBITS:
		return nil
	}
	content := s.Open() // this may correct s.Size
	data, err := readSection(s.Name, content, s.Size)
	if err != nil {
		return err
	}
	b.sections[key] = data
	if b.isLinked {
		return nil
	}
	for _, table := range f.Sections {
		if int(table.Info) == index && (table.Type == withAddends || table.Type == elf.SHT_REL) {
			return b.relocate(f, table, data)
		}
	}
	return nil
}

func whyNoDWARF(f *elf.File) error {
	if link := f.Section(".gnu_debuglink"); link != nil {
		data, _ := link.Data() // the name is only a hint
		name, _, _ := bytes.Cut(data, []byte{0})
		return fmt.Errorf("%w; it was moved to %q, so name that file, or join the two with eu-unstrip", errNoDWARF, name)
	}
	return fmt.Errorf("%w; build it with -g and do not strip it, or name the header instead", errNoDWARF)
}

// relocate fills in an object's offsets into debug sections. The importer needs no other relocations, and
// these are alike on every machine, whereas debug/elf knows few of the machines that firmware is built for.
func (b *binaryFile) relocate(f *elf.File, table *elf.Section, data []byte) error {
	symbols, err := f.Symbols()
	if err != nil {
		return err
	}
	entries, err := readSection(table.Name, table.Open(), table.Size)
	if err != nil {
		return err
	}
	width := uint64(4)
	if isDWARF64(data) {
		width = 8
	}
	var previous relocation
	for len(entries) > 0 {
		var r relocation
		r, entries = b.nextRelocation(f, table.Type, entries)
		if r.symbol == 0 || r.symbol > uint64(len(symbols)) || !isInDebugSection(f, symbols[r.symbol-1]) {
			continue
		}
		if r.offset > uint64(len(data)) || uint64(len(data))-r.offset < width {
			return damaged("a relocation lies outside its section")
		}
		place := data[r.offset:][:width]
		value := symbols[r.symbol-1].Value + r.addend
		switch {
		case previous.symbol != 0 && previous.offset == r.offset: // a pair is the distance between two labels
			value = b.number(place) - value
		case table.Type == elf.SHT_REL:
			value += b.number(place)
		}
		if width == 8 {
			b.order.PutUint64(place, value)
		} else {
			b.order.PutUint32(place, uint32(value))
		}
		previous = r
	}
	return nil
}

type relocation struct{ offset, symbol, addend uint64 }

func (b *binaryFile) nextRelocation(f *elf.File, kind elf.SectionType, entries []byte) (r relocation, rest []byte) {
	word := 4
	if f.Class == elf.ELFCLASS64 {
		word = 8
	}
	size := 2 * word
	if kind == withAddends {
		size += word
	}
	if len(entries) < size {
		return relocation{}, nil
	}
	r.offset = b.number(entries[:word])
	r.addend = b.number(entries[2*word : size])
	switch info := b.number(entries[word : 2*word]); {
	case f.Class == elf.ELFCLASS32:
		r.symbol = info >> 8
	case f.Machine == elf.EM_MIPS && b.order == binary.LittleEndian:
		r.symbol = uint64(uint32(info))
	default:
		r.symbol = info >> 32
	}
	return r, entries[size:]
}

func isInDebugSection(f *elf.File, s elf.Symbol) bool {
	return int(s.Section) < len(f.Sections) && strings.Contains(f.Sections[s.Section].Name, "debug_")
}
