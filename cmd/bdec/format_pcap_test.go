package main

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layerFields pairs tshark's fields with paths in a packet's record.
var layerFields = [][2]string{
	{"frame.time_epoch", "timestamp"}, {"frame.cap_len", "captured_length"}, {"frame.len", "original_length"},
	{"eth.src", "ethernet.source"}, {"eth.dst", "ethernet.destination"}, {"eth.type", "ethernet.type"},
	{"vlan.id", "vlan.vid"}, {"vlan.priority", "vlan.pcp"}, {"null.family", "loopback.family"},
	{"sll.pkttype", "sll.packet_type sll2.packet_type"}, {"sll.hatype", "sll.arphrd_type sll2.arphrd_type"},
	{"sll.ifindex", "sll2.interface_index"},
	{"arp.opcode", "arp.operation"}, {"arp.src.hw_mac", "arp.sender_hardware_address"},
	{"arp.src.proto_ipv4", "arp.sender_protocol_address"}, {"arp.dst.proto_ipv4", "arp.target_protocol_address"},
	{"ip.src", "ipv4.source"}, {"ip.dst", "ipv4.destination"}, {"ip.id", "ipv4.identification"}, {"ip.ttl", "ipv4.ttl"},
	{"ip.proto", "ipv4.protocol"}, {"ip.dsfield.dscp", "ipv4.dscp"}, {"ip.flags.df", "ipv4.dont_fragment"},
	{"ip.flags.mf", "ipv4.more_fragments"}, {"ip.frag_offset", "ipv4.fragment_offset"}, {"ip.checksum.status", "ipv4.checksum_ok"},
	{"ipv6.src", "ipv6.source"}, {"ipv6.dst", "ipv6.destination"}, {"ipv6.flow", "ipv6.flow_label"},
	{"ipv6.nxt", "ipv6.next_header"}, {"ipv6.hlim", "ipv6.hop_limit"}, {"ipv6.hopopts.nxt", "hop_by_hop.next_header"},
	{"ipv6.routing.type", "routing.routing_type"}, {"ipv6.fraghdr.offset", "fragment.fragment_offset"},
	{"ipv6.fraghdr.ident", "fragment.identification"},
	{"icmp.type", "icmp.type"}, {"icmp.ident", "icmp.identifier"}, {"icmp.seq", "icmp.sequence_number"},
	{"icmpv6.type", "icmpv6.type"}, {"icmpv6.echo.sequence_number", "icmpv6.sequence_number"},
	{"tcp.srcport", "tcp.source_port"}, {"tcp.dstport", "tcp.destination_port"}, {"tcp.seq_raw", "tcp.sequence_number"},
	{"tcp.ack_raw", "tcp.acknowledgment_number"}, {"tcp.flags", "tcp.flags"}, {"tcp.window_size_value", "tcp.window"},
	{"tcp.options", "tcp.options"}, {"tcp.payload", "tcp:payload"},
	{"udp.srcport", "udp.source_port"}, {"udp.dstport", "udp.destination_port"}, {"udp.length", "udp.length"},
	{"udp.payload", "udp:payload"},
}

// Hand-made layers, in hex, for text2pcap to wrap and tshark to judge.
const (
	hexMACs     = "020000000001 020000000002 "
	hexUDP      = "9c40 9c41 000a 0000 6869 "
	hexTCP      = "9c40 9c41 00000007 00000009 5018 1000 0000 0000 6869 "
	hexIPv4Ends = "0a000001 0a000002 "
	hexIPv6Ends = "20010db8000000000000000000000001 fe800000000000000000000000000002 "
	hexIPv4UDP  = "45b8 001e 1234 4000 40 11 0000 " + hexIPv4Ends + hexUDP
	hexIPv6TCP  = "60012345 0016 06 40 " + hexIPv6Ends + hexTCP
)

var framesByLinkType = map[int][]string{
	1: {
		hexMACs + "0800" + hexIPv4UDP + "00000000000000000000000000000000",
		hexMACs + "8100 a005 8100 0fff 86dd" + hexIPv6TCP,
		hexMACs + "0806 0001 0800 06 04 0002 020000000002 0a000002 020000000001 0a000001 0000",
		hexMACs + "0800 4600 0022 0001 0000 01 01 0000" + hexIPv4Ends + "94040000 0800 0000 0102 0304 6869",
		hexMACs + "0800 4500 0000 0001 0000 40 06 0000" + hexIPv4Ends + hexTCP, // segmentation offload
		hexMACs + "86dd 60000000 0008 3a ff" + hexIPv6Ends + "8000 0000 0001 0002",
		hexMACs + "86dd 60000000 0022 00 01" + hexIPv6Ends + "2b00 010400000000 2c00 fd00 00000000 1100 0000 00000063" + hexUDP,
		hexMACs + "86dd 60000000 0012 2c 01" + hexIPv6Ends + "1100 0040 00000063" + hexUDP, // a later fragment
		hexMACs + "88b5 0102030405",
	},
	0:   {"02000000" + hexIPv4UDP, "0000001e" + hexIPv6TCP, "18000000" + hexIPv6TCP},
	108: {"00000002" + hexIPv4UDP},
	101: {hexIPv4UDP, hexIPv6TCP},
	228: {hexIPv4UDP},
	229: {hexIPv6TCP},
	113: {"0004 0001 0006 0200000000010000 0800" + hexIPv4UDP},
	276: {"86dd 0000 00000003 0001 01 06 0200000000010000" + hexIPv6TCP},
	147: {"0102030405"},
}

func TestPcapFormatAgreesWithTshark(t *testing.T) {
	t.Parallel()
	tcp := sample(t, "eth_tcp.pcap")
	files := map[string]string{
		"tcp": tcp, "fragments": sample(t, "ipv4frags.pcap"), "sll2": sample(t, "sll2_tcp.pcap"),
		"nanoseconds": editcap(t, tcp, "-F", "nsecpcap", "-t", "0.000000123"),
		"snapped":     editcap(t, tcp, "-F", "pcap", "-s", "80"),
		"ethernet":    wrapFrames(t, "pcap", 1, framesByLinkType[1]...),
		"raw":         wrapFrames(t, "pcap", 101, framesByLinkType[101]...),
	}
	files["big-endian"] = bigEndianPcap(t, tcp)
	files["big-endian nanoseconds"] = bigEndianPcap(t, files["nanoseconds"])
	for name, path := range files {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sameLayersAsTshark(t, "pcap", path)
		})
	}
}

// Wherever a packet is cut, it is no fault, and "payload" ends with the last bytes that no header took.
func TestPcapFormatAtEverySnapLength(t *testing.T) {
	t.Parallel()
	for link, frames := range framesByLinkType {
		data := binary.LittleEndian.AppendUint32(spacedHex(t, "d4c3b2a1 0200 0400 0000000000000000 ffff0000"), uint32(link))
		var want []string
		for _, frame := range frames {
			whole := spacedHex(t, frame)
			for n := range len(whole) + 1 {
				data = binary.LittleEndian.AppendUint32(append(data, make([]byte, 8)...), uint32(n))
				data = append(binary.LittleEndian.AppendUint32(data, uint32(len(whole))), whole[:n]...)
				want = append(want, hex.EncodeToString(whole[:n]))
			}
		}
		got := decodeClean[struct{ Payload, Trailer string }](t, writeFile(t, t.TempDir(), "cut", data), "-f", "pcap")
		if len(got) != len(want) {
			t.Fatalf("link type %d: got %d packets, want %d", link, len(got), len(want))
		}
		for i, p := range got {
			if !strings.HasSuffix(want[i], p.Payload+p.Trailer) || len(want[i]) < 8 && p.Payload != want[i] {
				t.Errorf("link type %d: %+v from %s", link, p, want[i])
			}
		}
	}
}

func TestPcapFormatBasics(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "pcap")
	refusesOtherFormat(t, "pcap", "pcap_magic")
	header := append([]byte{0xd4, 0xc3, 0xb2, 0xa1, 2, 0, 4, 0}, make([]byte, 16+16)...)
	if o := runBdec(t, header, "-f", "pcap", "-e", `file_header  PACKET "first"`, "-q", ".first.captured_length"); o != (outcome{stdout: "0\n"}) {
		t.Errorf("a main of one's own gives %v", o)
	}
}

func streamsFromPipe(t *testing.T, format string, args ...string) {
	t.Helper()
	if o := runBdec(t, nil, append([]string{"explain", "-f", format}, args...)...); !strings.Contains(o.stdout, "not spooled") || o.stderr != "" {
		t.Errorf("%.300s\n%s", o.stdout, o.stderr)
	}
}

func refusesOtherFormat(t *testing.T, format, clue string) {
	t.Helper()
	o := runBdec(t, nil, "-f", format, sample(t, "4x4.png"))
	if first, _, _ := strings.Cut(o.stderr, "\n"); o.status != statusNonconforming || o.stdout != "" || !strings.Contains(first, clue) {
		t.Errorf("a PNG gave %+v, want status 1 and %q", o, clue)
	}
}

func spacedHex(t *testing.T, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// wrapFrames has text2pcap write a capture.
func wrapFrames(t *testing.T, format string, link int, frames ...string) string {
	t.Helper()
	var dump []byte
	for _, frame := range frames {
		dump = fmt.Appendf(dump, "000000 % x\n", spacedHex(t, frame))
	}
	path := filepath.Join(t.TempDir(), "wrapped")
	runPeer(t, dump, "text2pcap", "-q", "-F", format, "-l", fmt.Sprint(link), "-", path)
	return path
}

// bigEndianPcap swaps a capture, as the tools write only their host's order.
func bigEndianPcap(t *testing.T, path string) string {
	t.Helper()
	data := readFile(t, path)
	rest := data
	swap := func(sizes ...int) {
		for _, size := range sizes {
			slices.Reverse(rest[:size])
			rest = rest[size:]
		}
	}
	for swap(4, 2, 2, 4, 4, 4, 4); len(rest) > 0; {
		size := binary.LittleEndian.Uint32(rest[8:])
		swap(4, 4, 4, 4)
		rest = rest[size:]
	}
	return writeFile(t, t.TempDir(), "swapped", data)
}

func sameLayersAsTshark(t *testing.T, format, path string) {
	t.Helper()
	args := []string{
		"-n", "-r", path, "-T", "fields", "-o", "ip.check_checksum:TRUE", "-o", "ip.defragment:FALSE", "-o", "ipv6.defragment:FALSE",
	}
	for _, f := range layerFields {
		args = append(args, "-e", f[0])
	}
	var got, want []map[string]string
	for line := range strings.Lines(runPeer(t, nil, "tshark", args...)) {
		row := map[string]string{}
		for i, cell := range strings.Split(strings.TrimSuffix(line, "\n"), "\t") {
			switch {
			case cell == "":
				continue
			case i == 0:
				cell = fmt.Sprint(number(t, strings.Replace(cell, ".", "", 1), 10))
			case strings.HasPrefix(cell, "0x"):
				cell = fmt.Sprint(number(t, cell, 0))
			}
			row[layerFields[i][0]] = strings.NewReplacer("True", "1", "False", "0").Replace(cell)
		}
		want = append(want, row)
	}
	for _, packet := range decodeClean[map[string]any](t, path, "-f", format, "--numeric") {
		if packet["captured_length"] == nil {
			continue
		}
		row := map[string]string{}
		for _, f := range layerFields {
			for path := range strings.FieldsSeq(f[1]) {
				if cell := layerCell(packet, path); cell != "" {
					row[f[0]] = cell
				}
			}
		}
		got = append(got, row)
	}
	sameRecords(t, got, want)
}

// layerCell spells a value as tshark does. The path a:b is b, if there is an a.
func layerCell(value any, path string) string {
	switch v := value.(type) {
	case map[string]any:
		if layer, name, ok := strings.Cut(path, ":"); ok && v[layer] != nil {
			path = name
		}
		name, rest, _ := strings.Cut(path, ".")
		return layerCell(v[name], rest)
	case []any:
		var cells []string
		for _, element := range v {
			cells = append(cells, layerCell(element, path))
		}
		return strings.Join(cells, ",")
	case bool:
		return map[bool]string{false: "0", true: "1"}[v]
	case string, json.Number:
		return fmt.Sprint(v)
	}
	return ""
}
