package main

import (
	"encoding/binary"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

const threeResources = `resource(1, "one") 258; resource(2) (int16) -2; resource(3) "hi";`

var threeRecords = []string{
	`{"type":"LONG","id":1,"name":"one","size":4,"value":258}` + "\n",
	`{"type":"SHRT","id":2,"name":null,"size":2,"value":-2}` + "\n",
	`{"type":"CSTR","id":3,"name":null,"size":3,"value":"hi"}` + "\n",
}

// Offsets in the block of those three: 0x7ac is the first after an index of one unit.
const threeData, threeTable = 0x7ac, 0x7ac + 4 + 2 + 3

func compiled(t *testing.T, script string) []byte {
	t.Helper()
	dir := t.TempDir()
	return runRC(t, filepath.Join(dir, "out.rsrc"), writeFile(t, dir, "in.rdef", []byte(script)))
}

// powerPCBlock is the block of threeResources, as a PowerPC would write it.
func powerPCBlock(t *testing.T) []byte {
	t.Helper()
	block := compiled(t, threeResources)[4 : threeTable+4]
	for word := range slices.Chunk(block[:threeData+4], 4) {
		slices.Reverse(word)
	}
	slices.Reverse(block[threeData+4:][:2])
	const end = " ffffffff ffffffff "
	table := spacedHex(t, "4c4f4e47 00000001 00000001 0004 6f6e6500"+end+"53485254 00000002 00000002 0000"+end+"43535452 00000003 00000003 0000"+end)
	binary.BigEndian.PutUint32(block[192:], uint32(len(table)))
	return append(block, table...)
}

func TestResourcesInEveryContainer(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	little, big := compiled(t, threeResources), powerPCBlock(t)
	padded := func(data []byte, to int) []byte { return append(data, make([]byte, (to-len(data)%to)%to)...) }
	object := func(flags ...string) []byte {
		cmd := exec.Command(need.Tool(t, "gcc"), append(flags, "-x", "c", "-", "-o", filepath.Join(dir, "elf"))...)
		if o := runProcess(t, []byte("int big[9999]; int main(void) { return big[1]; }"), cmd); o.status != statusOK {
			t.Fatal(o.stderr)
		}
		return readFile(t, filepath.Join(dir, "elf"))
	}
	// One section of 5 bytes follows the one header.
	pef := slices.Concat(padded([]byte("Joy!peffpwpc"), 32), spacedHex(t, "0001 000000000000"), make([]byte, 16), spacedHex(t, "00000005 00000044 00000000 0102030405"))
	for name, file := range map[string][]byte{
		"rsrc": little, "big-endian": append([]byte("RS\x00\x00"), big...), "PowerPC": append(padded([]byte("Joy!resf"), 40), big...),
		"PEF": append(pef, big...), "ELF64": append(padded(object(), 8), little[4:]...), "ELF32": append(padded(object("-m32", "-c"), 32), little[4:]...),
	} {
		path := writeFile(t, dir, name, file)
		if o := decodeFile(t, path, "-f", "rsrc"); o != (outcome{stdout: strings.Join(threeRecords, "")}) {
			t.Errorf("%s gives %v", name, o)
		}
		runRC(t, path+".rdef", "-d", path)
		if !slices.Equal(runRC(t, path+".rsrc", path+".rdef"), little) {
			t.Errorf("%s does not decompile to the same resources", name)
		}
	}
	if o := runBdec(t, object(), "-f", "rsrc"); o != (outcome{}) {
		t.Errorf("a program with no resources gives %v", o)
	}
}

func TestDamagedResources(t *testing.T) {
	t.Parallel()
	good := compiled(t, threeResources)
	with := func(offset int, v uint32) []byte {
		file := slices.Clone(good)
		binary.LittleEndian.PutUint32(file[4+offset:], v)
		return file
	}
	all := strings.Join(threeRecords, "")
	for _, c := range []struct {
		file            []byte
		message, output string
	}{
		{with(0, 7), "offset 4: the magic number of the resources is 0x00000007", all},
		{with(4, 4), "offset 8: the header counts 4 resources, and the index has 3", all},
		{with(4, 1<<31), "the header counts 2147483648 resources, and the index has 3", all},
		{with(8, 70), "offset 12: the offset of the index is 70, and should be 68", all},
		{with(12, 1<<30), "the end of the index is 1073741824, and should be 1604", all},
		{with(72, 0), "the size of the index is 0, and should be 1536", all},
		{with(188, 1<<30), "offset 192: the table of names has 78 bytes at offset 1073741828, past the end", all},
		{with(188, 100), "the offset of the table of names is 100, and should be 1973", all},
		{with(192, 1<<30), "the table of names has 1073741824 bytes", all},
		{with(192, 9), "offset 196: the size of the table of names is 9, and should be 78", all},
		{with(192, 0), "the size of the table of names is 0, and should be 78", all},
		{with(len(good)-12, 5), "the checksum of the table of names is 0x00000005", all},
		{with(212, 1<<20), "offset 216: entry 2 of the index has 2 bytes at offset 1048580, past the end", threeRecords[0] + threeRecords[2]},
		{with(212, 8), "entry 2 of the index has its data at offset 12, which is inside the index", threeRecords[0] + threeRecords[2]},
		{good[:4+threeData+5], "entry 2 of the index", `{"type":null,"id":null,"name":null,"size":4,"value":"02010000"}` + "\n"},
		{good[:100], "the file ends inside the header", ""},
	} {
		path := writeFile(t, t.TempDir(), "bad.rsrc", c.file)
		if o := decodeFile(t, path, "-f", "rsrc"); o.status != statusNonconforming || !strings.Contains(o.stderr, c.message) || o.stdout != c.output {
			t.Errorf("want %q, got %v", c.message, o)
		}
	}
	// An index of one unit holds 117 entries, and Haiku refuses a count that needs two.
	for count, want := range map[uint32]status{117: statusOK, 118: statusRC, 10001: statusRC} {
		if o := runBdec(t, nil, "rc", "-d", writeFile(t, t.TempDir(), "bad.rsrc", with(4, count))); o.status != want {
			t.Errorf("a count of %d gives %v", count, o)
		}
	}
}

func TestMessagesOfBeOS(t *testing.T) {
	t.Parallel()
	const want = `{"what":7,"n":[258,3],"s":["hi"]}` + "\n"
	for _, digits := range []string{
		// A mini field of two fixed items; and a large one of a single padded item.
		"31424f46 00000000 35000000 07000000 01  07 474e4f4c 02 08 01 6e 02010000 03000000  09 52545343 08000000 01 73 03000000 686900 00  00",
		// Big-endian, with a target.
		"464f4231 00000000 00000039 00000007 03 ffffffff  07 4c4f4e47 02 08 01 6e 00000102 00000003  09 43535452 00000008 01 73 00000003 686900 00  00",
		// Haiku's own, with fixed items as applications save them.
		"484d4631 07000000 01000000" + strings.Repeat("ff", 24) + "13000000 02000000 05000000" + strings.Repeat("ff", 20) +
			"0300 0200 474e4f4c 02000000 08000000 00000000 ffffffff  0100 0200 52545343 01000000 07000000 0a000000 ffffffff" +
			"6e00 02010000 03000000  7300 03000000 686900",
	} {
		data := spacedHex(t, digits)
		if data[0] != 'H' {
			data[8+3*int(data[0]>>6)] = byte(len(data))
		}
		if o := runBdec(t, slices.Concat(data, data), "-f", "bmessage"); o != (outcome{stdout: want + want}) {
			t.Errorf("%.8s gives %v", digits, o)
		}
		for cut := 1; cut < len(data); cut += 7 {
			if o := runBdec(t, slices.Concat(data, data[:cut]), "-f", "bmessage"); o.stdout != want || o.status != statusNonconforming {
				t.Errorf("%.8s, cut at %d, gives %v", digits, cut, o)
			}
		}
	}
}
