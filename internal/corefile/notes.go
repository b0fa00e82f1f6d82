package corefile

import "debug/elf"

const (
	auxiliaryVectorNote = 6 // NT_AUXV
	entryKey            = 9 // AT_ENTRY
)

// entryOf returns the address at which the process's program started.
func entryOf(core *elf.File) (entry uint64, ok bool) {
	size := 8
	word := core.ByteOrder.Uint64
	if core.Class == elf.ELFCLASS32 {
		size = 4
		word = func(b []byte) uint64 { return uint64(core.ByteOrder.Uint32(b)) }
	}
	for pairs := findNote(core, "CORE\x00", auxiliaryVectorNote); len(pairs) >= 2*size; pairs = pairs[2*size:] {
		if word(pairs) == entryKey {
			return word(pairs[size:]), true
		}
	}
	return 0, false
}

// findNote returns the contents of the first note with some owner and type, or nil.
func findNote(core *elf.File, owner string, kind uint32) []byte {
	const headSize = 12
	padded := func(n uint64) uint64 { return (n + 3) &^ 3 }
	for _, p := range core.Progs {
		if p.Type != elf.PT_NOTE {
			continue
		}
		for rest := contents(p.Open()); len(rest) >= headSize; {
			nameSize := uint64(core.ByteOrder.Uint32(rest))
			size := uint64(core.ByteOrder.Uint32(rest[4:]))
			start := headSize + padded(nameSize)
			if start+size > uint64(len(rest)) {
				break
			}
			if core.ByteOrder.Uint32(rest[8:]) == kind && string(rest[headSize:][:nameSize]) == owner {
				return rest[start:][:size]
			}
			rest = rest[min(start+padded(size), uint64(len(rest))):]
		}
	}
	return nil
}
