package main

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// A dnsMessage is written as a server would, with each name's longest known ending as a pointer.
type dnsMessage struct {
	bytes   []byte
	offsets map[string]int
}

// A dnsName is a part of a message that is compressed. Any other is a string of bytes, or an int for 16 bits.
type dnsName string

func newDNSMessage(flags uint16, counts [4]uint16) *dnsMessage {
	m := &dnsMessage{offsets: map[string]int{}}
	return m.add(0x1234, int(flags), int(counts[0]), int(counts[1]), int(counts[2]), int(counts[3]))
}

func (m *dnsMessage) add(parts ...any) *dnsMessage {
	for _, part := range parts {
		switch part := part.(type) {
		case int:
			m.bytes = binary.BigEndian.AppendUint16(m.bytes, uint16(part))
		case string:
			m.bytes = append(m.bytes, part...)
		case dnsName:
			m.name(string(part))
		}
	}
	return m
}

func (m *dnsMessage) name(name string) {
	for name != "" {
		if offset, known := m.offsets[name]; known {
			m.add(0xc000 | offset)
			return
		}
		m.offsets[name] = len(m.bytes)
		label, rest, _ := strings.Cut(name, ".")
		m.bytes = append(append(m.bytes, byte(len(label))), label...)
		name = rest
	}
	m.bytes = append(m.bytes, 0)
}

func (m *dnsMessage) record(name dnsName, kind int, data ...any) *dnsMessage {
	m.add(name, kind, 1, 0, 300+kind, 0)
	start := len(m.bytes)
	m.add(data...)
	binary.BigEndian.PutUint16(m.bytes[start-2:], uint16(len(m.bytes)-start))
	return m
}

func dnsQuery(name dnsName) []byte {
	return newDNSMessage(0x0100, [4]uint16{1, 0, 0, 0}).add(name, 1, 1).bytes
}

func dnsResponse() []byte {
	return newDNSMessage(0x8583, [4]uint16{1, 7, 2, 3}).add(dnsName("www.example.org"), 255, 1).
		record("www.example.org", 5, dnsName("web.cdn.example.org")).
		record("web.cdn.example.org", 1, "\xc0\x00\x02\x07").
		record("cdn.example.org", 28, 0x2001, 0xdb8, 0, 0, 0, 0, 0, 9).
		record("example.org", 15, 10, dnsName("mail.web.cdn.example.org")).
		record("example.org", 16, "\x05hello\x03a=b").
		record("_sip._udp.example.org", 33, 1, 2, 5060, dnsName("sip.example.net")).
		record("7.2.0.192.in-addr.arpa", 12, dnsName("www.example.org")).
		record("example.org", 2, dnsName("ns.example.net")).
		record("org", 6, dnsName("ns.example.net"), dnsName("admin.example.org"), 0, 1, 0, 2, 0, 3, 0, 4, 0, 5).
		record("ns.example.net", 1, "\xc0\x00\x02\x35").
		record("example.org", 257, "\x00\x05issueca.example").
		add(dnsName(""), 41, 1232, 0, 0x8000, 12, 10, 8, "cookie!!").bytes
}

// signedResponse has the records of DNSSEC, and those that locate a service.
func signedResponse() []byte {
	const whole = "\x03sig\x07example\x03org\x00" // these records may not compress a name
	return newDNSMessage(0x85a0, [4]uint16{1, 6, 4, 0}).add(dnsName("example.org"), 255, 1).
		record("example.org", 35, 100, 10, "\x01S\x07SIP+D2U\x00", "\x04_sip\x04_udp"+whole).
		record("example.org", 35, 65535, 20, "\x01u\x07E2U+sip\x12!^.*$!sip:a@b.org!\x00").
		record("example.org", 48, 257, "\x03\x0d", strings.Repeat("key\xff", 16)).
		record("example.org", 65, 0, whole).
		record("example.org", 65, 1, "\x00", 1, 6, "\x02h2\x02h3", 2, 0, 3, 2, 8443, 4, 4, "\xc0\x00\x02\x01").
		record("_dns.example.org", 64, 2, whole, 3, 2, 853, 65280, 3, "own").
		record("sub.example.org", 43, 60485, "\x0d\x02", strings.Repeat("\x00sum", 8)).
		record("example.org", 46, 48, "\x0d\x02", 1, 0x5180, 0x6b00, 0x0001, 0x6a00, 0x0002, 40000, whole, strings.Repeat("sig\x80", 16)).
		record("example.org", 46, 47, "\x08\x00", 0, 60, 0x9000, 0, 0x7fff, 0xffff, 1, "\x00", "root").
		record("example.org", 47, whole, "\x00\x06\x40\x01\x00\x00\x00\x03", "\x01\x01\x40").bytes
}

// multicastMessage asks for a reply by unicast, and has an answer that flushes caches. Both are the top bit of a class.
func multicastMessage() []byte {
	return newDNSMessage(0x8400, [4]uint16{2, 2, 0, 1}).
		add(dnsName("_ipp._tcp.local"), 12, 0x8001, dnsName("printer.local"), 1, 1).
		record("_ipp._tcp.local", 12, dnsName("Front desk._ipp._tcp.local")).
		add(dnsName("printer.local"), 1, 0x8001, 0, 120, 4, "\xc0\x00\x02\x09").
		record("printer.local", 47, dnsName("printer.local"), "\x00\x01\x40").bytes
}

// overIPv4 returns a frame of raw IP in hex.
func overIPv4(protocol int, segment string) string {
	return fmt.Sprintf("4500%04x 00000000 40%02x0000 0a000001 0a000002 %s", 20+len(segment)/2, protocol, segment)
}

func overUDP(message []byte) string { return betweenPorts(53, 49152, message) }

func betweenPorts(source, destination int, message []byte) string {
	return overIPv4(17, fmt.Sprintf("%04x%04x%04x0000%x", source, destination, 8+len(message), message))
}

func overTCP(port int, messages ...[]byte) string {
	segment := fmt.Sprintf("0035%04x00000001000000015018040000000000", port)
	for _, m := range messages {
		segment += fmt.Sprintf("%04x%x", len(m), m)
	}
	return overIPv4(6, segment)
}

const rawIP = 101

// dnsFields pairs tshark's fields with queries on a message.
var dnsFields = [][2]string{
	{"dns.qry.name", ".questions[].name"}, {"dns.qry.type", ".questions[].type"},
	{"dns.count.answers", ".answers | length"}, {"dns.count.auth_rr", ".authorities | length"},
	{"dns.count.add_rr", ".additionals | length"}, {"dns.flags.opcode", ".opcode"},
	{"dns.flags.rcode", "select(.response).rcode"},
	// tshark takes the name of a service apart.
	{"dns.resp.name", `all_records | select(.type != 33).name | or_root`},
	// It lists the types in a bitmap after the record's own.
	{"dns.resp.type", "all_records | .type, (.type_bitmaps // empty | bytes | types)"}, {"dns.resp.ttl", "all_records.ttl | values"},
	{"dns.a", "of(1).address"}, {"dns.aaaa", "of(28).address"}, {"dns.cname", "of(5).target"}, {"dns.ns", "of(2).target"},
	{"dns.ptr.domain_name", "of(12).target"}, {"dns.mx.preference", "of(15).preference"},
	{"dns.mx.mail_exchange", "of(15).target"}, {"dns.txt", "of(16).strings[].text"},
	{"dns.srv.port", "of(33).port"}, {"dns.srv.weight", "of(33).weight"}, {"dns.srv.target", "of(33).target"},
	{"dns.soa.mname", "of(6).primary"}, {"dns.soa.rname", "of(6).mailbox"}, {"dns.soa.serial_number", "of(6).serial"},
	{"dns.soa.retry_interval", "of(6).retry"}, {"dns.soa.minimum_ttl", "of(6).minimum"},
	{"dns.caa.issue", "of(257).value"}, {"dns.rr.udp_payload_size", "of(41).udp_payload_size"},
	{"dns.opt.code", "of(41).options[].code"},
	{"dns.naptr.order", "of(35).order"}, {"dns.naptr.preference", "of(35).preference"},
	{"dns.naptr.flags", "of(35).flags.text"}, {"dns.naptr.service", "of(35).service.text"},
	{"dns.naptr.regex", "of(35).regexp.text"}, {"dns.naptr.replacement", "of(35).target | or_root"},
	{"dns.ds.key_id", "of(43).key_tag | hex16"}, {"dns.ds.algorithm", "of(43).algorithm"},
	{"dns.ds.digest_type", "of(43).digest_type"}, {"dns.ds.digest", "of(43).digest"},
	{"dns.rrsig.type_covered", "of(46).type_covered"}, {"dns.rrsig.algorithm", "of(46).algorithm"},
	{"dns.rrsig.labels", "of(46).labels"}, {"dns.rrsig.original_ttl", "of(46).original_ttl"},
	{"dns.rrsig.signature_expiration", "of(46).expiration | date"}, {"dns.rrsig.signature_inception", "of(46).inception | date"},
	{"dns.rrsig.key_tag", "of(46).key_tag"}, {"dns.rrsig.signers_name", "of(46).signer | or_root"},
	{"dns.rrsig.signature", "of(46).signature"}, {"dns.nsec.next_domain_name", "of(47).target"},
	{"dns.dnskey.flags", "of(48).key_flags | hex16"}, {"dns.dnskey.protocol", "of(48).protocol"},
	{"dns.dnskey.algorithm", "of(48).algorithm"}, {"dns.dnskey.public_key", "of(48).public_key"},
	{"dns.svcb.svcpriority", "of(64, 65).priority"}, {"dns.svcb.targetname", "of(64, 65).target | or_root"},
	{"dns.svcb.svcparam.key", "of(64, 65).parameters[].code"},
	{"dns.svcb.svcparam.value.length", "of(64, 65).parameters[].value | length / 2"},
	{"dns.svcb.svcparam.port", "parameter(3) | bytes | .[0] * 256 + .[1]"},
	{"dns.svcb.svcparam.ipv4hint.ip", `parameter(4) | bytes | join(".")`}, {"dns.svcb.svcparam.value", "parameter(65280)"},
	{"dns.qry.class", ".questions[].class % 32768 | hex16"}, {"dns.resp.class", "all_records.class | values % 32768 | hex16"},
	{"dns.qry.qu", "select($multicast).questions[].class / 32768 | floor"},
	{"dns.resp.cache_flush", "select($multicast) | all_records.class / 32768 | floor"},
}

// dnsFunctions pick records, and spell values as tshark does.
const dnsFunctions = `
	def all_records: .answers[], .authorities[], .additionals[];
	def of(t): all_records | select(.type == t);
	def parameter(code): of(64, 65).parameters[] | select(.code == code).value;
	def or_root: if . == "" then "<Root>" end;
	def date: strftime("%b %e, %Y %H:%M:%S.000000000 UTC");
	def hex16: "0x" + ([(. / (4096, 256, 16, 1) | floor % 16) as $d | "0123456789abcdef"[$d:$d + 1]] | add);
	def bytes: explode | map(if . > 96 then . - 87 else . - 48 end) | [range(0; length; 2) as $i | .[$i] * 16 + .[$i + 1]];
	def types: select(length > 0) | (range(.[1] * 8) as $bit
		| select(.[2 + ($bit / 8 | floor)] / pow(2; 7 - $bit % 8) | floor % 2 == 1) | .[0] * 256 + $bit), (.[2 + .[1]:] | types);`

// sameDNSAsTshark returns how many packets have a message.
func sameDNSAsTshark(t *testing.T, format, path string) int {
	t.Helper()
	args := []string{"-n", "-r", path, "-Y", "(dns || mdns) && !icmp", "-T", "fields"}
	var cells []string
	for _, f := range dnsFields {
		args = append(args, "-e", f[0])
		cells = append(cells, fmt.Sprintf(`([.[] | %s | tostring] | join(","))`, f[1]))
	}
	query := dnsFunctions + `select(.dns) | any(.udp | .source_port, .destination_port; . == 5353) as $multicast
		| [.dns, .more_dns[]?.dns] | [` + strings.Join(cells, ",") + "]"
	got := decodeClean[[]string](t, path, "-f", format, "-D", "DNS", "--numeric", "-q", query)
	var want [][]string
	for line := range strings.Lines(runPeer(t, nil, "tshark", args...)) {
		want = append(want, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	sameRecords(t, got, want)
	return len(got)
}

func TestDNSAgreesWithTshark(t *testing.T) {
	t.Parallel()
	longest := dnsName(strings.Repeat("a.", 126) + "b")
	frames := []string{
		overUDP(dnsQuery("example.org")), overUDP(dnsResponse()), overUDP(dnsQuery(longest)),
		overTCP(50000, dnsResponse()), overTCP(50001, dnsQuery("a.example"), dnsResponse(), dnsQuery("b.example")),
		overUDP(signedResponse()), overTCP(50002, signedResponse()),
		betweenPorts(5353, 5353, multicastMessage()), betweenPorts(5353, 50000, multicastMessage()),
		betweenPorts(50000, 5353, dnsQuery("printer.local")),
	}
	for _, format := range []string{"pcap", "pcapng"} {
		streamsFromPipe(t, format, "-D", "DNS")
		if n := sameDNSAsTshark(t, format, wrapFrames(t, format, rawIP, frames...)); n != len(frames) {
			t.Errorf("%s: %d packets have a message, of %d", format, n, len(frames))
		}
	}
}

func TestMulticastDNSClassesKeepTheirFlag(t *testing.T) {
	t.Parallel()
	path := wrapFrames(t, "pcap", rawIP, betweenPorts(5353, 5353, multicastMessage()))
	o := decodeFile(t, path, "-f", "pcap", "-D", "DNS", "-q", ".dns | [.questions[].class, .answers[].class]")
	if want := `["IN|0x8000","IN","IN","IN|0x8000"]` + "\n"; o != (outcome{stdout: want}) {
		t.Errorf("got %v", o)
	}
}

func TestDNSLeavesOtherPacketsAlone(t *testing.T) {
	t.Parallel()
	whole := wrapFrames(t, "pcap", rawIP, overUDP(dnsResponse()), overTCP(50000, dnsResponse()), overTCP(50000))
	cut := editcap(t, whole, "-F", "pcap", "-s", "90")
	for _, path := range []string{cut, sample(t, "eth_tcp.pcap"), sample(t, "ipv4frags.pcap"), sample(t, "sll2_tcp.pcap")} {
		if got, want := decodeFile(t, path, "-f", "pcap", "-D", "DNS"), decodeFile(t, path, "-f", "pcap"); got != want {
			t.Errorf("%s\n got %.600v\nwant %.600v", path, got, want)
		}
	}
}

func TestBadDNSNames(t *testing.T) {
	t.Parallel()
	for _, c := range [][2]string{
		{"\xc0\x0c", "does not lead to an earlier name"},
		{"\x01a\xc0\x0c", "does not lead to an earlier name"},
		{"\xff\xff", "does not lead to an earlier name"},
		{"\x41a\x00", "longer than 63 bytes"},
		{strings.Repeat("\x01a", 128) + "\x00", "longer than 255 bytes"},
		{"\x20a", "left in the window"},
	} {
		bad := newDNSMessage(0, [4]uint16{1, 0, 0, 0}).add(c[0], 1, 1).bytes
		path := wrapFrames(t, "pcap", rawIP, overUDP(bad), overUDP(dnsQuery("next.example")))
		o := decodeFile(t, path, "-f", "pcap", "-D", "DNS", "-q", ".dns | ._error // .questions[0].name")
		got := records[string](t, o.stdout)
		if o.status != statusNonconforming || len(got) != 2 || !strings.Contains(got[0], c[1]) || got[1] != "next.example" {
			t.Errorf("%q gives %v", c[0], o)
		}
	}
}

func TestOwnPayloads(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"pcap", "pcapng"} {
		schema := writeFile(t, t.TempDir(), "own.ini", []byte(`
			$define UDP_PAYLOAD TCP_PAYLOAD
			defm udp_payload n16 "word" endm
			defm tcp_payload n16 if "tcp.destination_port==7" "word" endm
			include "`+format+`.ini"`))
		path := wrapFrames(t, format, rawIP, overUDP([]byte{1, 2, 3}), overTCP(7, []byte{9}), overTCP(8, []byte{9}))
		o := decodeFile(t, path, "-s", schema, "-q", "select(.ipv4) | [.word, .payload]")
		if want := `[258,"03"]` + "\n" + `[1,"09"]` + "\n" + `[null,"000109"]` + "\n"; o != (outcome{stdout: want}) {
			t.Errorf("%s gives %v", format, o)
		}
	}
}

func TestDNSIsWrittenBack(t *testing.T) {
	t.Parallel()
	capture := readFile(t, wrapFrames(t, "pcap", rawIP, overUDP(dnsResponse()), overTCP(50000, dnsResponse(), dnsQuery("a.b")),
		overUDP(signedResponse()), betweenPorts(5353, 5353, multicastMessage())))
	run := func(input string, args ...string) outcome {
		return runBdec(t, []byte(input), slices.Concat(args, []string{"-f", "pcap", "-D", "DNS"})...)
	}
	if o := run(run(string(capture), "--all", "--header").stdout, "encode"); o != (outcome{stdout: string(capture)}) {
		t.Errorf("encode gives status %d and other bytes\n%s", o.status, o.stderr)
	}
	edited := run(string(capture), "edit", "-q", ".dns.answers[1].ttl = 7")
	if o := run(edited.stdout, "-q", ".dns.answers[1].ttl"); o.stdout != "7\n7\n7\n7\n" || edited.stderr != "" {
		t.Errorf("after an edit: %v\n%s", o, edited.stderr)
	}
	refused := run(string(capture), "edit", "-q", `.dns.questions[0].name = "ftp.example.org"`)
	if refused.stdout != string(capture) || !strings.Contains(refused.stderr, "computed") {
		t.Errorf("editing a name gives status %d\n%s", refused.status, refused.stderr)
	}
}
