package corefile

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/decode/input"
)

// A part is a segment of a made-up file.
type part struct {
	kind  elf.ProgType
	flags elf.ProgFlag
	addr  uint32
	data  string
}

// makeELF returns a file for a 32-bit big-endian processor.
func makeELF(kind elf.Type, entry uint32, parts ...part) []byte {
	const headSize, partSize = 52, 32
	head := elf.Header32{
		Type: uint16(kind), Machine: uint16(elf.EM_PPC), Version: 1, Entry: entry,
		Phoff: headSize, Ehsize: headSize, Phentsize: partSize, Phnum: uint16(len(parts)),
	}
	copy(head.Ident[:], elf.ELFMAG+"\x01\x02\x01")
	file, _ := binary.Append(nil, binary.BigEndian, head)
	var body []byte
	for _, p := range parts {
		file, _ = binary.Append(file, binary.BigEndian, elf.Prog32{
			Type: uint32(p.kind), Flags: uint32(p.flags), Vaddr: p.addr,
			Off: uint32(headSize + partSize*len(parts) + len(body)), Filesz: uint32(len(p.data)), Memsz: uint32(len(p.data)),
		})
		body = append(body, p.data...)
	}
	return append(file, body...)
}

var program = makeELF(elf.ET_DYN, 0x1004,
	part{elf.PT_LOAD, elf.PF_R, 0x1000, "ID#1constant"},
	part{elf.PT_NOTE, elf.PF_R, 0x1000, "ID#1"},
	part{elf.PT_LOAD, elf.PF_R | elf.PF_W, 0x2000, "first value"},
)

// makeCore has the program moved by 0x50000. As Linux does, it keeps only the start of what is read-only.
func makeCore(id string, entry string) []byte {
	const other = "\x00\x00\x00\x05\x00\x00\x00\x02\x00\x00\x00\x01CORE\x00\x00\x00\x00ab\x00\x00"
	const vector = "\x00\x00\x00\x05\x00\x00\x00\x10\x00\x00\x00\x06CORE\x00\x00\x00\x00\x00\x00\x00\x06\x00\x00\x10\x00\x00\x00\x00\x09"
	return makeELF(elf.ET_CORE, 0,
		part{elf.PT_NOTE, 0, 0, other + vector + entry},
		part{elf.PT_LOAD, elf.PF_R, 0x51000, id + "CO"},
		part{elf.PT_LOAD, elf.PF_R | elf.PF_W, 0x52000, "later"},
	)
}

func locate(t testing.TB, data []byte) (Map, error) {
	t.Helper()
	executable, err := elf.NewFile(bytes.NewReader(program))
	if err != nil {
		t.Fatal(err)
	}
	return Locate(executable, bytes.NewReader(data))
}

// addressSpace returns nil if the segments do not make one.
func addressSpace(t testing.TB, data []byte, m Map) *input.Input {
	t.Helper()
	path := filepath.Join(t.TempDir(), "program")
	if err := os.WriteFile(path, program, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := input.OpenPiece(path, 0, input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	in, err := input.Open(bytes.NewReader(data), input.Options{Decompress: "none"})
	if err != nil {
		t.Fatal(err)
	}
	if m.Core != nil && in.Scatter(m.Core) != nil || in.Fill(file, m.Program) != nil {
		return nil
	}
	return in
}

// textAt returns all the bytes that follow one another from an address.
func textAt(in *input.Input, addr uint64) (text string) {
	for {
		part := make([]byte, 64)
		n, err := in.ReadAt(part, addr+uint64(len(text)))
		if err != nil {
			return text
		}
		text += string(part[:n])
	}
}

func TestCoreIsTheAddressSpace(t *testing.T) {
	core := makeCore("ID#1", "\x00\x05\x10\x04")
	for cut, variable := range []string{"later", "late"} {
		data := core[:len(core)-cut]
		m, err := locate(t, data)
		if err != nil || m.Bias != 0x50000 {
			t.Fatalf("the bias is %#x: %v", m.Bias, err)
		}
		in := addressSpace(t, data, m)
		for addr, want := range map[uint64]string{0: "", 0x1000: "", 0x51000: "ID#1COnstant", 0x52000: variable} {
			if got := textAt(in, addr); got != want {
				t.Errorf("%#x has %q, not %q", addr, got, want)
			}
		}
	}
}

func TestOtherInputGainsOnlyWhatIsConstant(t *testing.T) {
	m, err := locate(t, []byte("a dump"))
	if err != nil || m.Bias != 0 || m.Core != nil {
		t.Fatalf("%+v: %v", m, err)
	}
	in := addressSpace(t, []byte("a dump"), m)
	for addr, want := range map[uint64]string{0: "a dump", 0x1004: "constant", 0x2000: ""} {
		if got := textAt(in, addr); got != want {
			t.Errorf("%#x has %q, not %q", addr, got, want)
		}
	}
}

func TestCoreMustFitTheProgram(t *testing.T) {
	for _, c := range []struct {
		core  []byte
		cause string
	}{
		{makeCore("ID#2", "\x00\x05\x10\x04"), "another build"},
		{makeCore("ID#1", "\x00\x05\x10\x08"), "another build"},
		{makeELF(elf.ET_CORE, 0), "does not say where"},
		{makeCore("ID#1", "\x00\x05\x10\x04")[:60], "cut short"},
		{bytes.Replace(makeELF(elf.ET_CORE, 0), []byte{0, byte(elf.EM_PPC)}, []byte{0, byte(elf.EM_MIPS)}, 1), "is for EM_MIPS"},
	} {
		if _, err := locate(t, c.core); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("wanted %q, got %v", c.cause, err)
		}
	}
}

// eu-strip keeps a program's segments in its debug file, though their offsets then lead to other bytes.
func TestADebugFileIsReadByItsSections(t *testing.T) {
	const sectionSize, names = 40, "\x00"
	file := makeELF(elf.ET_DYN, 0x1004, part{elf.PT_LOAD, elf.PF_R, 0x1000, "debug information"}, part{elf.PT_NOTE, elf.PF_R, 0x1000, "more"})
	notesAt := uint32(len(file))
	file = append(file, "ID#1"+names...)
	var head elf.Header32
	if _, err := binary.Decode(file, binary.BigEndian, &head); err != nil {
		t.Fatal(err)
	}
	sections := []elf.Section32{
		{},
		{Type: uint32(elf.SHT_STRTAB), Off: notesAt + 4, Size: uint32(len(names))},
		{Type: uint32(elf.SHT_NOTE), Flags: uint32(elf.SHF_ALLOC), Addr: 0x1000, Off: notesAt, Size: 4},
		{Type: uint32(elf.SHT_NOBITS), Flags: uint32(elf.SHF_ALLOC), Addr: 0x1004, Size: 8},
	}
	head.Shoff = uint32(len(file))
	head.Shentsize = sectionSize
	head.Shnum = uint16(len(sections))
	head.Shstrndx = 1
	_, _ = binary.Encode(file, binary.BigEndian, head)
	file, _ = binary.Append(file, binary.BigEndian, sections)
	debugFile, err := elf.NewFile(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}

	m, err := Locate(debugFile, bytes.NewReader(makeCore("ID#1", "\x00\x05\x10\x04")))
	want := input.Segment{Offset: uint64(notesAt), Size: 4, Addr: 0x51000}
	if err != nil || len(m.Program) != 1 || m.Program[0] != want {
		t.Errorf("the constants are %+v, not %+v: %v", m.Program, want, err)
	}
	if _, err := Locate(debugFile, bytes.NewReader(makeCore("ID#2", "\x00\x05\x10\x04"))); err == nil {
		t.Error("a core file of another build is accepted")
	}
}

func FuzzCore(f *testing.F) {
	f.Add(makeCore("ID#1", "\x00\x05\x10\x04"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := locate(t, data)
		if err != nil {
			return
		}
		in := addressSpace(t, data, m)
		for _, s := range m.Core {
			if in == nil || s.Size == 0 || s.Offset >= uint64(len(data)) {
				continue
			}
			var first [1]byte
			if _, err := in.ReadAt(first[:], s.Addr); err != nil || first[0] != data[s.Offset] {
				t.Errorf("%+v starts with %x: %v", s, first, err)
			}
		}
	})
}
