package rsrc

import (
	"bytes"
	"debug/elf"
	"encoding/binary"

	"bdec/schema"
)

// locate finds the block, of which an executable need have none.
func (r *reader) locate() (found bool) {
	switch start := r.bytes(0, min(r.size, 12)); {
	case len(start) == 0:
		return false
	case bytes.HasPrefix(start, []byte(fileMagic)):
		r.blockStart = uint64(len(fileMagic))
	case bytes.HasPrefix(start, []byte("Joy!resf")):
		r.blockStart = 40
	case bytes.HasPrefix(start, []byte("Joy!peffpwpc")):
		return r.afterExecutable("PEF", r.endOfPEF())
	case bytes.HasPrefix(start, []byte(elf.ELFMAG)):
		return r.afterExecutable("ELF", r.endOfELF())
	default:
		r.fault(0, "this is no resource file, and no ELF or PEF executable")
		r.Faults[0].Tolerated = bytes.HasPrefix(start, []byte("RS"))
		return false
	}
	return true
}

func (r *reader) afterExecutable(kind string, end uint64) (found bool) {
	if r.pastEnd {
		r.fault(0, "the headers of this %s executable reach past the end of the file", kind)
	}
	r.blockStart, r.InExecutable = end, true
	return r.Faults == nil && end < r.size
}

func (r *reader) endOfPEF() uint64 {
	const atSections, headersAt, sectionSize, atStoredSize, atOffset = 32, 40, 28, 16, 20
	r.order = binary.BigEndian
	count := r.number(atSections, 2)
	end := headersAt + sectionSize*count
	for i := range count {
		at := headersAt + sectionSize*i
		end = max(end, r.number(at+atOffset, 4)+r.number(at+atStoredSize, 4))
	}
	return end
}

// endOfELF returns the first aligned offset after all that the headers describe.
func (r *reader) endOfELF() uint64 {
	const mostAlignment = 10 << 20
	r.order = binary.LittleEndian
	if r.number(elf.EI_DATA, 1) == uint64(elf.ELFDATA2MSB) {
		r.order = binary.BigEndian
	}
	class := r.number(elf.EI_CLASS, 1)
	version := r.number(elf.EI_VERSION, 1)
	if !r.pastEnd && (version != 1 || class != 1 && class != 2) {
		r.fault(elf.EI_CLASS, "this ELF file has the unknown class %d or version %d", class, version)
		return 0
	}
	word := 4 * class // most offsets in the headers follow from it
	sizes := 28 + 3*word
	end := r.number(sizes, 2)
	alignment := uint64(32)
	each := func(start, size, count uint64, visit func(at uint64)) {
		for i := uint64(0); start != 0 && i < count && !r.pastEnd; i++ {
			end = max(end, schema.AddSizes(start, size*count))
			visit(schema.AddSizes(start, size*i))
		}
	}
	reach := func(offset, size uint64) {
		end = max(end, schema.AddSizes(r.number(offset, word), r.number(size, word)))
	}
	each(r.number(24+word, word), r.number(sizes+2, 2), r.number(sizes+4, 2), func(at uint64) {
		if r.number(at, 4) != uint64(elf.PT_NULL) {
			reach(at+word, at+4*word)
			alignment = max(alignment, r.number(at+28, 4))
		}
	})
	each(r.number(24+2*word, word), r.number(sizes+6, 2), r.number(sizes+8, 2), func(at uint64) {
		if kind := elf.SectionType(r.number(at+4, 4)); kind != elf.SHT_NULL && kind != elf.SHT_NOBITS {
			reach(at+8+2*word, at+8+3*word)
		}
	})
	r.pastEnd = r.pastEnd || end > r.size
	if word == 8 {
		alignment = 8
	} else if alignment > mostAlignment {
		r.fault(0, "a segment of this ELF file is aligned to %d bytes, which is too many", alignment)
	}
	return schema.RoundUp(end, alignment)
}
