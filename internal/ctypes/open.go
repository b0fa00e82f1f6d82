package ctypes

import (
	"bytes"
	"compress/zlib"
	"debug/elf"
	"debug/macho"
	"debug/pe"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

type format int

const (
	notBinary format = iota
	formatELF
	formatMachO
	formatUniversal // several Mach-O files in one
	formatPE        // or a COFF object
)

// A binaryFile is what the importer needs of a program or an object.
type binaryFile struct {
	format   format
	order    binary.ByteOrder
	isLinked bool              // its variables have addresses
	loaded   []addressRange    // the sections of an ELF program
	sections map[string][]byte // by what follows ".debug_" in their names
}

type addressRange struct{ start, size uint64 }

var errNoDWARF = errors.New("there is no DWARF in this file")

// IsBinary reports whether a regular file is a program or an object.
func IsBinary(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return formatOf(file) != notBinary
}

func formatOf(r io.ReaderAt) format {
	var head [64]byte
	n, _ := r.ReadAt(head[:], 0) // the compiler reports what cannot be read
	if n < 4 {
		return notBinary
	}
	switch string(head[:4]) {
	case elf.ELFMAG:
		return formatELF
	case "\xfe\xed\xfa\xce", "\xfe\xed\xfa\xcf", "\xce\xfa\xed\xfe", "\xcf\xfa\xed\xfe":
		return formatMachO
	case "\xca\xfe\xba\xbe":
		return formatUniversal
	}
	if string(head[:2]) == "MZ" {
		var signature [4]byte
		_, err := r.ReadAt(signature[:], int64(binary.LittleEndian.Uint32(head[0x3c:])))
		if err == nil && string(signature[:]) == "PE\x00\x00" {
			return formatPE
		}
	}
	// A COFF object has no magic number, but starts with its machine and has no optional header.
	switch binary.LittleEndian.Uint16(head[:]) {
	case pe.IMAGE_FILE_MACHINE_I386, pe.IMAGE_FILE_MACHINE_AMD64, pe.IMAGE_FILE_MACHINE_ARMNT, pe.IMAGE_FILE_MACHINE_ARM64:
		if n == len(head) && binary.LittleEndian.Uint16(head[16:]) == 0 {
			return formatPE
		}
	}
	return notBinary
}

func open(r io.ReaderAt) (*binaryFile, error) {
	b := &binaryFile{format: formatOf(r), sections: map[string][]byte{}}
	err := guarded(func() error {
		switch b.format {
		case formatELF:
			return b.readELF(r)
		case formatMachO:
			return b.readMachO(r)
		case formatPE:
			return b.readPE(r)
		case formatUniversal:
			return errors.New("this is a universal file, with a layout for each machine; take one out with lipo -thin")
		}
		return errors.New("the compiler's output is not ELF, Mach-O or COFF")
	})
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("the file is cut short or damaged")
	}
	return b, err
}

// neededSection returns the key of a section that the importer reads, or "". The others are often larger.
func neededSection(name string) string {
	name = strings.TrimPrefix(strings.TrimLeft(name, "._"), "z")
	key, isDebug := strings.CutPrefix(name, "debug_")
	if key == "str_offs" || key == "str_off" { // Mach-O cuts names short
		key = "str_offsets"
	}
	if isDebug && slices.Contains([]string{"abbrev", "addr", "info", "line", "line_str", "rnglists", "str", "str_offsets"}, key) {
		return key
	}
	return ""
}

// readSection reads a section, which may be compressed in the way that all three formats share.
func readSection(name string, r io.Reader, size uint64) ([]byte, error) {
	if size >= maxDebugBytes {
		return nil, fmt.Errorf("the section %q passes the limit of %d GiB", name, maxDebugBytes>>30)
	}
	// A damaged size must not be allocated, and a true one should be allocated few times.
	const firstRead, growth = 1 << 20, 16
	var data []byte
	for have := uint64(0); have < size; have = uint64(len(data)) {
		more := int(min(size-have, max(firstRead, have*growth)))
		data = slices.Grow(data, more)[:len(data)+more]
		if _, err := io.ReadFull(r, data[have:]); err != nil {
			return nil, fmt.Errorf("the section %q cannot be read: %w", name, err)
		}
	}
	const headerSize = 12
	if !strings.Contains(name, "zdebug_") || len(data) < headerSize || string(data[:4]) != "ZLIB" {
		return data, nil
	}
	unpacked, err := zlib.NewReader(bytes.NewReader(data[headerSize:]))
	if err != nil {
		return nil, fmt.Errorf("the section %q cannot be read: %w", name, err)
	}
	return readSection(strings.ReplaceAll(name, "zdebug_", "debug_"), unpacked, binary.BigEndian.Uint64(data[4:]))
}

func (b *binaryFile) readMachO(r io.ReaderAt) error {
	f, err := macho.NewFile(r)
	if err != nil {
		return err
	}
	b.order = f.ByteOrder
	b.isLinked = f.Type != macho.TypeObj
	for _, s := range f.Sections {
		if key := neededSection(s.Name); key != "" {
			b.sections[key], err = readSection(s.Name, s.Open(), s.Size)
			if err != nil {
				return err
			}
		}
	}
	if b.sections["info"] == nil {
		return fmt.Errorf("%w; build it with -g, run dsymutil on it, and name the file in its .dSYM/Contents/Resources/DWARF", errNoDWARF)
	}
	return nil
}

func (b *binaryFile) readPE(r io.ReaderAt) error {
	f, err := pe.NewFile(r)
	if err != nil {
		return err
	}
	b.order = binary.LittleEndian
	b.isLinked = f.OptionalHeader != nil
	for _, s := range f.Sections {
		key := neededSection(s.Name)
		if key == "" {
			continue
		}
		size := s.Size
		if s.VirtualSize > 0 {
			size = min(size, s.VirtualSize) // a program's sections are padded
		}
		b.sections[key], err = readSection(s.Name, s.Open(), uint64(size))
		if err != nil {
			return err
		}
	}
	if b.sections["info"] == nil {
		return fmt.Errorf("%w, and a PDB cannot be read; build it with gcc -g or clang -gdwarf, or name the header instead", errNoDWARF)
	}
	return nil
}

// number reads one of up to 8 bytes in the file's byte order.
func (b *binaryFile) number(data []byte) (n uint64) {
	for i, part := range data {
		if b.order == binary.BigEndian {
			n = n<<8 | uint64(part)
		} else {
			n |= uint64(part) << (8 * i)
		}
	}
	return n
}
