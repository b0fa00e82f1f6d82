package main

import (
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestPcapngFormatAgreesWithTshark(t *testing.T) {
	t.Parallel()
	tcp := sample(t, "eth_tcp.pcap")
	parts := []string{tcp, sample(t, "sll2_tcp.pcap"), editcap(t, sample(t, "ipv4frags.pcap"), "-F", "nsecpcap", "-t", "0.000000123")}
	for link, frames := range framesByLinkType {
		parts = append(parts, wrapFrames(t, "pcapng", link, frames...))
	}
	dir := t.TempDir()
	merged := filepath.Join(dir, "merged")
	runPeer(t, nil, "mergecap", append([]string{"-I", "none", "-w", merged}, parts...)...)
	snapped := editcap(t, tcp, "-F", "pcapng", "-s", "81", "-a", "2:odd")
	for name, path := range map[string]string{
		"interfaces": merged,
		"sections":   writeFile(t, dir, "sections", slices.Concat(readFile(t, snapped), readFile(t, wrapFrames(t, "pcapng", 101, hexIPv6TCP)))),
		"big-endian": writeFile(t, dir, "big", bigEndianSection(t)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sameLayersAsTshark(t, "pcapng", path)
		})
	}
}

func bigEndianBlock(t *testing.T, kind uint32, body string) []byte {
	t.Helper()
	data := spacedHex(t, body)
	data = append(data, make([]byte, -len(data)&3)...)
	size := binary.BigEndian.AppendUint32(nil, uint32(len(data)+12))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, kind), size, data, size)
}

const hexSectionHeader = "1a2b3c4d 0001 0000 ffffffffffffffff"

// bigEndianSection has what the tools do not write: odd resolutions, a time offset and the other packet blocks.
func bigEndianSection(t *testing.T) []byte {
	t.Helper()
	const packet = "0000001e 0000001e" + hexIPv4UDP
	return slices.Concat(
		bigEndianBlock(t, 0x0a0d0d0a, hexSectionHeader),
		bigEndianBlock(t, 1, "0065 0000 0000ffff 0009 0001 8a000000 0000 0000"),
		bigEndianBlock(t, 1, "00e4 0000 0000ffff 0009 0001 03000000 000e 0008 0000000000001000"),
		bigEndianBlock(t, 1, "00e4 0000 0000ffff"),
		bigEndianBlock(t, 6, "00000000 00000100 00000300"+packet),
		bigEndianBlock(t, 6, "00000001 00000100 00000301"+packet),
		bigEndianBlock(t, 2, "0002 0005 00000100 00000301"+packet),
	)
}

func TestPcapngFormatOtherBlocks(t *testing.T) {
	t.Parallel()
	data := slices.Concat(
		readFile(t, editcap(t, sample(t, "eth_tcp.pcap"), "-F", "pcapng", "--capture-comment", "héllo")),
		bigEndianBlock(t, 0x0a0d0d0a, hexSectionHeader),
		bigEndianBlock(t, 1, "0065 0000 0000001d 0002 0002 6c6f0000 7777 0001 ab"),
		bigEndianBlock(t, 3, "0000001e"+hexIPv4UDP[:len(hexIPv4UDP)-3]),
		bigEndianBlock(t, 4, "0001 0008 0a000001 61006200 0000 0000"),
		bigEndianBlock(t, 5, "00000000 00000000 000f4240 0005 0008 0000000000000007"),
		bigEndianBlock(t, 0x777, "01020304"),
	)
	o := runBdec(t, data, "-f", "pcapng")
	for _, want := range []string{
		`"opt_comment":"héllo"`, `"if_name":"lo"`, `{"code":30583,"value":"ab"}`,
		`"captured_length":29,"original_length":30,"link_type":"RAW"`, `"payload":"68"`,
		`"address":"10.0.0.1","names":["a","b"]`, `"timestamp":"1970-01-01T00:00:01.000000000Z"`, `"isb_ifdrop":7`,
		`{"block_type":"0x777","block_total_length":16,"body":"01020304"}`,
	} {
		if o.status != statusOK || !strings.Contains(o.stdout, want) {
			t.Errorf("status %d, want 0 and %s\n%s", o.status, want, o.stderr)
		}
	}
}

func TestPcapngFormatMarksUnknownInterfaces(t *testing.T) {
	t.Parallel()
	section, raw := bigEndianBlock(t, 0x0a0d0d0a, hexSectionHeader), bigEndianBlock(t, 1, "0065 0000 0000ffff")
	on := func(id string) []byte {
		return bigEndianBlock(t, 6, id+"00000000 00000001 0000001e 0000001e"+hexIPv4UDP)
	}
	data := slices.Concat(section, slices.Repeat(raw, 65), on("0000003f"), on("00000040"), section, on("00000000"))
	o := runBdec(t, data, "-f", "pcapng", "-q", `select(.captured_length) | [has("_invalid"), has("timestamp"), (.payload | length)]`)
	if want := "[false,true,4]\n[true,false,60]\n[true,false,60]\n"; o.stdout != want || o.status != statusNonconforming {
		t.Errorf("got %+v, want status 1 and\n%s", o, want)
	}
}

func TestPcapngFormatPrintsNoTimeThatWraps(t *testing.T) {
	t.Parallel()
	const microseconds, tenSecondsBack = "", "000e 0008 fffffffffffffff6"
	for _, c := range []struct{ options, ticks, want string }{
		{microseconds, "41b35e8812ebf2c8", "4734231571822539464"},
		{microseconds, "004189374bac9200", `"2554-07-21T23:34:32.000000000Z"`},
		{tenSecondsBack, "00000000 00a7d8c0", `"1970-01-01T00:00:01.000000000Z"`},
		{tenSecondsBack, "00000000 000f4240", "1000000"},
		{"000e 0008 7fffffffffffffff", "00000000 00000001", "1"},
		{"0009 0001 80000000", "00000010 00000000", "68719476736"},
	} {
		data := slices.Concat(
			bigEndianBlock(t, 0x0a0d0d0a, hexSectionHeader),
			bigEndianBlock(t, 1, "0065 0000 0000ffff"+c.options),
			bigEndianBlock(t, 6, "00000000"+c.ticks+"0000001e 0000001e"+hexIPv4UDP),
		)
		if o := runBdec(t, data, "-f", "pcapng", "-q", ".timestamp // .timestamp_ticks // empty"); o != (outcome{stdout: c.want + "\n"}) {
			t.Errorf("%+v gave %+v", c, o)
		}
	}
}

func TestPcapngFormatEndsTextAtNUL(t *testing.T) {
	data := slices.Concat(bigEndianBlock(t, 0x0a0d0d0a, hexSectionHeader), bigEndianBlock(t, 1, "0065 0000 0000ffff 0002 0003 6c6f0000"))
	if o := runBdec(t, data, "-f", "pcapng", "-q", ".options[]?.if_name"); o != (outcome{stdout: `"lo"` + "\n"}) {
		t.Errorf("got %+v", o)
	}
}

func TestPcapngFormatBasics(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "pcapng")
	refusesOtherFormat(t, "pcapng", "pcapng_magic")
}
