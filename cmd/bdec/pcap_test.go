package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

// packetFields pairs tshark's fields with paths in a record, below its link layer.
var packetFields = [][2]string{
	{"frame.cap_len", "caplen"}, {"frame.len", "wirelen"}, {"frame.time_epoch", "ns"},
	{"eth.src", "src"}, {"eth.dst", "dst"},
	{"ip.src", "ip.src"}, {"ip.dst", "ip.dst"}, {"ip.len", "ip.total"}, {"ip.id", "ip.id"}, {"ip.ttl", "ip.ttl"},
	{"ip.proto", "ip.proto"}, {"ip.flags.mf", "ip.more"}, {"ip.frag_offset", "ip.frag"},
	{"ip.checksum", "ip.checksum"}, {"ip.checksum.status", "ip.checksum_ok"},
	{"tcp.srcport", "ip.tcp.sport"}, {"tcp.dstport", "ip.tcp.dport"}, {"tcp.seq_raw", "ip.tcp.seq"},
	{"tcp.ack_raw", "ip.tcp.ack"}, {"tcp.flags", "ip.tcp.flags"}, {"tcp.window_size_value", "ip.tcp.window"},
	{"tcp.options", "ip.tcp.options"}, {"tcp.payload", "ip.tcp.payload"},
}

func TestCaptures(t *testing.T) {
	schema := need.Shared(t, "examples/pcap.ini")
	for _, c := range []struct{ file, convertTo string }{
		{"eth_tcp.pcap", ""}, {"ipv4frags.pcap", ""}, {"sll2_tcp.pcap", ""}, {"eth_tcp.pcap", "nsecpcap"},
	} {
		t.Run(c.file+c.convertTo, func(t *testing.T) {
			t.Parallel()
			path := sample(t, c.file)
			if c.convertTo != "" {
				path = editcap(t, path, "-F", c.convertTo)
			}
			var got [][]string
			for _, packet := range decodeClean[map[string]any](t, path, "-s", schema, "--numeric") {
				got = append(got, packetRow(packet))
			}
			sameRecords(t, got, tsharkRows(t, path))
		})
	}
}

func TestShortSnapLength(t *testing.T) {
	t.Parallel()
	path := editcap(t, sample(t, "eth_tcp.pcap"), "-F", "pcap", "-s", "80")
	o := decodeFile(t, path, "-s", need.Shared(t, "examples/pcap.ini"), "--numeric")
	got, want := records[map[string]any](t, o.stdout), tsharkRows(t, path)
	if o.status != statusNonconforming || len(got) != len(want) {
		t.Fatalf("status %d and %d packets, want 1 and %d", o.status, len(got), len(want))
	}
	firstTCP := slices.IndexFunc(packetFields, func(f [2]string) bool { return f[0] == "tcp.srcport" })
	for i, packet := range got {
		row, cut := packetRow(packet), want[i][0] != want[i][1]
		if cut {
			row, want[i] = row[:firstTCP], want[i][:firstTCP]
		}
		if !slices.Equal(row, want[i]) {
			t.Errorf("packet %d:\n got %q\nwant %q", i, row, want[i])
		}
		reported := strings.Contains(o.stderr, fmt.Sprintf("record %d,", i))
		if marked := packet["_error"] != nil; marked != cut || reported != cut {
			t.Errorf("packet %d: cut is %v, but marked is %v and reported is %v", i, cut, marked, reported)
		}
	}
}

func editcap(t *testing.T, path string, args ...string) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "edited.pcap")
	runPeer(t, nil, "editcap", append(args, path, out)...)
	return out
}

// tsharkRows returns packetFields for each packet, with numbers in decimal.
func tsharkRows(t *testing.T, path string) (rows [][]string) {
	t.Helper()
	args := []string{"-n", "-r", path, "-o", "ip.check_checksum:TRUE", "-o", "ip.defragment:FALSE", "-T", "fields"}
	for _, f := range packetFields {
		args = append(args, "-e", f[0])
	}
	for line := range strings.Lines(runPeer(t, nil, "tshark", args...)) {
		row := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		for i, cell := range row {
			switch {
			case packetFields[i][0] == "frame.time_epoch":
				row[i] = strings.Replace(cell, ".", "", 1)
			case strings.HasPrefix(cell, "0x"):
				row[i] = fmt.Sprint(number(t, cell, 0))
			case cell == "False": // newer versions spell flags out
				row[i] = "0"
			case cell == "True":
				row[i] = "1"
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func packetRow(packet map[string]any) (row []string) {
	for _, f := range packetFields {
		cell := ""
		for _, link := range []string{"", "eth.", "sll2."} {
			switch v := member(packet, link+f[1]).(type) {
			case string:
				cell = v
			case json.Number:
				cell = v.String()
			case bool:
				cell = map[bool]string{false: "0", true: "1"}[v]
			}
		}
		row = append(row, cell)
	}
	return row
}

// member returns the value at a path such as a.b, or nil.
func member(value any, path string) any {
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return value
}
