// Package corefile works out where the bytes of an ELF program and of its core file lie in memory.
package corefile

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
	"io"

	"bdec/decode/input"
)

// maxNotes bounds what is read of one segment of notes.
const maxNotes = 64 << 20

// A Map says what an address space has of a program and of its core file.
type Map struct {
	Bias    uint64          // how far the program was moved as it was loaded
	Core    []input.Segment // nil if the input is no core file
	Program []input.Segment // those that cannot have changed, which core files leave out
}

// IsCore reports whether some data starts as an ELF core file does.
func IsCore(r io.ReaderAt) bool {
	var head [elf.EI_NIDENT + 2]byte
	_, err := r.ReadAt(head[:], 0)
	if err != nil || !bytes.HasPrefix(head[:], []byte(elf.ELFMAG)) {
		return false
	}
	low, high := head[elf.EI_NIDENT], head[elf.EI_NIDENT+1]
	if elf.Data(head[elf.EI_DATA]) == elf.ELFDATA2MSB {
		low, high = high, low
	}
	return high == 0 && elf.Type(low) == elf.ET_CORE
}

// Locate takes a program, and an input that may be a core file of it.
func Locate(program *elf.File, data io.ReaderAt) (m Map, err error) {
	switch {
	case IsCore(data):
		m, err = locateInCore(program, data)
	case isProgram(data):
		err = errors.New("this is a program, whose bytes do not lie at their addresses; the input must be a core file or a dump of memory, such as objcopy -O binary makes")
	}
	for _, s := range constantParts(program) {
		s.Addr += m.Bias
		m.Program = append(m.Program, s)
	}
	return m, err
}

// isProgram tells a file from a dump that starts with its header by the table of sections, which is never loaded.
func isProgram(data io.ReaderAt) bool {
	f, err := elf.NewFile(data)
	return err == nil && f.Section(".text") != nil
}

// mismatch says why a core file is not the program's.
func mismatch(program *elf.File) error {
	if isLibrary(program) {
		return errors.New("the variables of a shared library cannot be found in a core file, only those of the program itself")
	}
	return errors.New("the core file is of another program, or of another build of this one")
}

func locateInCore(program *elf.File, data io.ReaderAt) (m Map, err error) {
	core, err := elf.NewFile(data)
	if err != nil {
		return m, fmt.Errorf("the core file is damaged or cut short: %w", err)
	}
	if core.Machine != program.Machine || core.Class != program.Class || core.Data != program.Data {
		return m, fmt.Errorf("the core file is for %v, %v, and the program for %v, %v", core.Machine, core.Class, program.Machine, program.Class)
	}
	entry, hasEntry := entryOf(core)
	switch {
	case hasEntry:
		m.Bias = entry - program.Entry
	case program.Type != elf.ET_EXEC:
		return m, errors.New("the core file does not say where the program was loaded")
	}
	const leastPage = 4 << 10
	isMisplaced := m.Bias%leastPage != 0 || m.Bias != 0 && program.Type == elf.ET_EXEC
	if isMisplaced || notesDiffer(program, core, m.Bias) {
		return m, mismatch(program)
	}
	m.Core = []input.Segment{}
	for _, p := range core.Progs {
		if p.Type == elf.PT_LOAD {
			m.Core = append(m.Core, input.Segment{Offset: p.Off, Size: p.Filesz, Addr: p.Vaddr})
		}
	}
	return m, nil
}

// notesDiffer compares the program's notes, which hold its build ID, with any copy of them in the core's memory.
func notesDiffer(program, core *elf.File, bias uint64) bool {
	for _, notes := range loadedNotes(program) {
		own := notes.data
		for _, p := range core.Progs {
			offset := notes.addr + bias - p.Vaddr
			if p.Type != elf.PT_LOAD || offset >= p.Filesz {
				continue
			}
			loaded := make([]byte, len(own))
			n, _ := p.ReadAt(loaded, int64(offset)) // as much as there is
			if !bytes.Equal(loaded[:n], own[:n]) {
				return true
			}
		}
	}
	return false
}

// contents returns as much of some notes as can be read.
func contents(notes io.Reader) []byte {
	data, _ := io.ReadAll(io.LimitReader(notes, maxNotes))
	return data
}
