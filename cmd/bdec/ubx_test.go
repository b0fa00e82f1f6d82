package main

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

type ubxFrame struct {
	Class, ID byte
	Len       int
	Payload   string
}

func TestUBXFrames(t *testing.T) {
	mixed := readFile(t, sample(t, "mixed-nmea.ubx"))
	clean := readFile(t, sample(t, "mon.ubx"))
	for _, c := range []struct {
		name    string
		data    []byte
		frames  int
		message string
	}{
		{"clean", clean, 12, ""},
		{"among text", mixed, 160, "skipped 29636 bytes in all"},
		{"inside a false frame", slices.Concat([]byte{0xb5, 0x62, 1, 1, 0, 2}, clean), 12, "skipped 6 bytes"},
		{"inside a false frame that runs past the end", slices.Concat([]byte{0xb5, 0x62, 1, 1, 0, 0x20}, clean), 12, "skipped 6 bytes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			o := decodeFile(t, writeFile(t, t.TempDir(), "log.ubx", c.data), "-s", need.Shared(t, "examples/ubx.ini"))
			if o.status != statusOK || !strings.Contains(o.stderr, c.message) || c.message == "" && o.stderr != "" {
				t.Errorf("status %d and %q, want 0 and %q", o.status, o.stderr, c.message)
			}
			got := records[ubxFrame](t, o.stdout)
			if sameRecords(t, got, checksummedFrames(c.data)); len(got) != c.frames {
				t.Errorf("got %d frames, want %d", len(got), c.frames)
			}
		})
	}
}

// checksummedFrames finds the frames by their own checksums.
func checksummedFrames(data []byte) (all []ubxFrame) {
	for i := 0; i+8 <= len(data); i++ {
		b := data[i:]
		size := int(binary.LittleEndian.Uint16(b[4:]))
		if b[0] != 0xb5 || b[1] != 0x62 || size+8 > len(b) {
			continue
		}
		var first, second byte
		for _, c := range b[2 : 6+size] {
			first += c
			second += first
		}
		if first != b[6+size] || second != b[7+size] {
			continue
		}
		f := ubxFrame{Class: b[2], ID: b[3], Len: size}
		if isVersion := f.Class == 0x0a && f.ID == 4 && size > 0; !isVersion { // the schema takes that one apart
			f.Payload = hex.EncodeToString(b[6 : 6+size])
		}
		all, i = append(all, f), i+size+7
	}
	return all
}
