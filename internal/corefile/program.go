package corefile

import (
	"debug/elf"
	"slices"

	"bdec/decode/input"
)

// A program is read by its sections, and by its segments only if it has none. A debug file may keep
// the segments of the program that it was cut from, and firmware often has one segment for all its data.

// constantParts returns what a program's file has of the memory that cannot change.
func constantParts(program *elf.File) (parts []input.Segment) {
	for _, s := range program.Sections {
		if s.Flags&(elf.SHF_ALLOC|elf.SHF_WRITE) == elf.SHF_ALLOC && s.Type != elf.SHT_NOBITS {
			parts = append(parts, input.Segment{Offset: s.Offset, Size: s.FileSize, Addr: s.Addr})
		}
	}
	if len(program.Sections) > 0 {
		return parts
	}
	for _, p := range program.Progs {
		if p.Type == elf.PT_LOAD && p.Flags&elf.PF_W == 0 {
			parts = append(parts, input.Segment{Offset: p.Off, Size: p.Filesz, Addr: p.Vaddr})
		}
	}
	return parts
}

// placedNotes are some notes of a program, with the address that they were linked for.
type placedNotes struct {
	addr uint64
	data []byte
}

func loadedNotes(program *elf.File) (all []placedNotes) {
	for _, s := range program.Sections {
		if s.Type == elf.SHT_NOTE && s.Flags&elf.SHF_ALLOC != 0 {
			all = append(all, placedNotes{s.Addr, contents(s.Open())})
		}
	}
	if len(program.Sections) > 0 {
		return all
	}
	for _, p := range program.Progs {
		if p.Type == elf.PT_NOTE {
			all = append(all, placedNotes{p.Vaddr, contents(p.Open())})
		}
	}
	return all
}

// isLibrary reports whether a file is linked dynamically, and does not say that it can be run.
func isLibrary(f *elf.File) bool {
	hasInterpreter := slices.ContainsFunc(f.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
	flags, _ := f.DynValue(elf.DT_FLAGS_1) // they only choose a message
	isMarked := len(flags) > 0 && elf.DynFlag1(flags[0])&elf.DF_1_PIE != 0
	return f.SectionByType(elf.SHT_DYNAMIC) != nil && !hasInterpreter && !isMarked
}
