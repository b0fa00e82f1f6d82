package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// itchSizes gives each message's size, without its length prefix.
var itchSizes = map[byte]int{
	'S': 12, 'R': 39, 'H': 25, 'Y': 20, 'L': 26, 'V': 35, 'W': 12, 'K': 28, 'J': 35, 'h': 21, 'A': 36, 'F': 40,
	'E': 31, 'C': 36, 'X': 23, 'D': 19, 'U': 35, 'P': 44, 'Q': 40, 'B': 19, 'I': 50, 'N': 20, 'O': 48,
}

type itchMessage struct {
	Type        string `json:"message_type"`
	Side        string `json:"buy_sell_indicator"`
	Locate      uint64 `json:"stock_locate"`
	Tracking    uint64 `json:"tracking_number"`
	Nanoseconds uint64 `json:"timestamp"`
	Order       uint64 `json:"order_reference_number"`
	OldOrder    uint64 `json:"original_order_reference_number"`
	NewOrder    uint64 `json:"new_order_reference_number"`
	Match       uint64 `json:"match_number"`
	Executed    uint64 `json:"executed_shares"`
	Cancelled   uint64 `json:"cancelled_shares"`
	Shares      uint64
	Stock, Body string
	Price       json.Number
}

func TestITCHSample(t *testing.T) {
	path := sample(t, "itch50-zero-prefix.gz")
	var want []itchMessage
	for b := []byte(runPeer(t, readFile(t, path), "gzip", "-d")); len(b) > 0; b = b[2+itchSizes[b[2]]:] {
		want = append(want, parseITCH(b[2:]))
	}
	got := decodeClean[itchMessage](t, path, "-f", "itch50")
	if sameRecords(t, got, want); len(got) != 12012 {
		t.Errorf("got %d messages, want 12012", len(got))
	}
}

// The sample has only ten of the types.
func TestITCHMessageSizes(t *testing.T) {
	type message struct {
		Offset int    `json:"_offset"`
		Type   string `json:"message_type"`
		Body   string
	}
	var data []byte
	var want []message
	for _, kind := range slices.Sorted(maps.Keys(itchSizes)) {
		size := itchSizes[kind]
		for _, length := range []int{0, size, size + 1} {
			want = append(want, message{len(data), string(kind), strings.Repeat("78", max(length-size, 0))})
			data = append(append(data, 0, byte(length), kind), bytes.Repeat([]byte{'x'}, max(length, size)-1)...)
		}
	}
	want = append(want, message{Offset: len(data), Type: "?", Body: "abcd"})
	data = append(data, "\x00\x0d?0123456789\xab\xcd"...)
	o := runBdec(t, data, "-f", "itch50", "--meta")
	if sameRecords(t, records[message](t, o.stdout), want); o.status != statusOK {
		t.Errorf("status %d: %s", o.status, o.stderr)
	}
}

func TestITCHFaults(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "itch50")
	refusesOtherFormat(t, "itch50", "itch_length")
	for data, clue := range map[string]string{
		"\x00\x00?0123456789": "length_of_unknown_itch_type", "\x00\x0cD012345678901234567": "size_of_type",
	} {
		if o := runBdec(t, []byte(data), "-f", "itch50"); o.status != statusNonconforming || !strings.Contains(o.stderr, clue) {
			t.Errorf("%q gave %+v, want status 1 and %q", data, o, clue)
		}
	}
}

func parseITCH(b []byte) itchMessage {
	integer := func(at, size int) uint64 {
		return binary.BigEndian.Uint64(append(make([]byte, 8-size), b[at:at+size]...))
	}
	price := func(at int) json.Number {
		return json.Number(fmt.Sprintf("%d.%04d", integer(at, 4)/10000, integer(at, 4)%10000))
	}
	stock := func(at int) string { return strings.TrimRight(string(b[at:at+8]), " ") }
	m := itchMessage{Type: string(b[:1]), Locate: integer(1, 2), Tracking: integer(3, 2), Nanoseconds: integer(5, 6)}
	switch b[0] {
	case 'R', 'H':
		m.Stock = stock(11)
	case 'P':
		m.Match = integer(36, 8)
		fallthrough
	case 'A', 'F':
		m.Order, m.Side, m.Shares, m.Stock, m.Price = integer(11, 8), string(b[19:20]), integer(20, 4), stock(24), price(32)
	case 'E':
		m.Order, m.Executed, m.Match = integer(11, 8), integer(19, 4), integer(23, 8)
	case 'X':
		m.Order, m.Cancelled = integer(11, 8), integer(19, 4)
	case 'D':
		m.Order = integer(11, 8)
	case 'U':
		m.OldOrder, m.NewOrder, m.Shares, m.Price = integer(11, 8), integer(19, 8), integer(27, 4), price(31)
	}
	return m
}
