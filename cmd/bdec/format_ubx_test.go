package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

func TestUBXFormatFindsEveryChecksummedFrame(t *testing.T) {
	t.Parallel()
	type frame struct {
		Class, ID byte
		Length    int
		Payload   string
		Ack       *struct{ ClsID, MsgID byte } `json:"ack_ack"`
		Nak       *struct{ ClsID, MsgID byte } `json:"ack_nak"`
	}
	for _, name := range []string{"mon.ubx", "mixed-nmea.ubx"} {
		o := decodeFile(t, sample(t, name), "-f", "ubx", "--numeric")
		var got []ubxFrame
		for _, f := range records[frame](t, o.stdout) {
			for _, ack := range []*struct{ ClsID, MsgID byte }{f.Ack, f.Nak} {
				if ack != nil {
					f.Payload = fmt.Sprintf("%02x%02x", ack.ClsID, ack.MsgID)
				}
			}
			got = append(got, ubxFrame{f.Class, f.ID, f.Length, f.Payload})
		}
		if sameRecords(t, got, checksummedFrames(readFile(t, sample(t, name)))); o.status != statusOK {
			t.Errorf("%s: status %d\n%s", name, o.status, o.stderr)
		}
	}
	o := runBdec(t, nil, "-f", "ubx", sample(t, "mon.ubx"), "-n", "1", "-q", ".mon_ver | [.hwVersion, .extension[3]]")
	if want := `["00190000","MOD=ZED-F9P"]` + "\n"; o.stdout != want {
		t.Errorf("got %+v, want %s", o, want)
	}
}

func framedUBX(class, id byte, payload []byte) []byte {
	frame := append(binary.LittleEndian.AppendUint16([]byte{0xb5, 0x62, class, id}, uint16(len(payload))), payload...)
	var a, b byte
	for _, c := range frame[2:] {
		a += c
		b += a
	}
	return append(frame, a, b)
}

// The samples have no position, so these go by the specification's lengths and offsets.
func TestUBXFormatNavigationLayouts(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name   string
		id     byte
		length int
		fields string // name, type and offset
	}{
		{"nav_posecef", 0x01, 20, "ecefX I4 4,ecefZ I4 12,pAcc U4 16"},
		{"nav_posllh", 0x02, 28, "lon I4 4,lat I4 8,hMSL I4 16,vAcc U4 24"},
		{"nav_status", 0x03, 16, "flags2 U1 7,ttff U4 8,msss U4 12"},
		{"nav_dop", 0x04, 18, "gDOP U2 4,hDOP U2 12,eDOP U2 16"},
		{"nav_pvt", 0x07, 84, "pDOP U2 76"},
		{"nav_pvt", 0x07, 92, "year U2 4,sec U1 10,nano I4 16,numSV U1 23,lon I4 24,lat I4 28,velD I4 56,headMot I4 64,magDec I2 88"},
		{"nav_velned", 0x12, 36, "velN I4 4,gSpeed U4 20,heading I4 24,cAcc U4 32"},
		{"nav_hpposllh", 0x14, 36, "lon I4 8,latHp I1 25,vAcc U4 32"},
		{"nav_timegps", 0x20, 16, "week I2 8,leapS I1 10,tAcc U4 12"},
		{"nav_timeutc", 0x21, 20, "nano I4 8,year U2 12,valid U1 19"},
		{"nav_clock", 0x22, 20, "clkB I4 4,fAcc U4 16"},
		{"nav_sat", 0x35, 20, "svs.svId U1 9,svs.elev I1 11,svs.prRes I2 14,svs.flags U4 16"},
	} {
		payload := make([]byte, c.length+1)
		for i := 1; i < len(payload); i++ {
			payload[i] = byte(0x80 + i)
		}
		if c.name == "nav_sat" {
			payload[4], payload[5] = 1, 1
		}
		data := append(framedUBX(1, c.id, payload[:c.length]), "$GP\xb5\x62\r\n"...)
		data = append(append(data, framedUBX(1, c.id, payload)...), framedUBX(1, c.id, payload[:3])...)
		got := records[map[string]any](t, runBdec(t, data, "-f", "ubx").stdout)
		if len(got) != 3 || got[0]["payload"] != nil || got[1]["payload"] != fmt.Sprintf("%x", payload[c.length:]) || got[2]["payload"] != "008182" {
			t.Fatalf("%s of its own length, longer and shorter: %v", c.name, got)
		}
		for field := range strings.SplitSeq(c.fields, ",") {
			var name string
			var kind rune
			var size, offset int
			if _, err := fmt.Sscanf(field, "%s %c%d %d", &name, &kind, &size, &offset); err != nil {
				t.Fatal(err)
			}
			digits := strings.Replace(layerCell(got[0], c.name+"."+name), ".", "", 1)
			if n, err := json.Number(digits).Int64(); err != nil || n != littleInteger(payload[offset:offset+size], kind == 'I') {
				t.Errorf("%s: %s is %s", c.name, field, digits)
			}
		}
	}
}

func littleInteger(b []byte, signed bool) int64 {
	var word [8]byte
	copy(word[8-len(b):], b)
	n, unused := binary.LittleEndian.Uint64(word[:]), 64-8*len(b)
	if signed {
		return int64(n) >> unused
	}
	return int64(n >> unused)
}

func TestUBXFormatBasics(t *testing.T) {
	t.Parallel()
	streamsFromPipe(t, "ubx")
	skipsOtherFormat(t, "ubx", "ubx_sync")
}

// To a format that is found among noise, another file is all noise.
func skipsOtherFormat(t *testing.T, format, clue string) {
	t.Helper()
	o := runBdec(t, nil, "-f", format, sample(t, "4x4.png"))
	if first, _, _ := strings.Cut(o.stderr, "\n"); o.stdout != "" || !strings.Contains(first, "skipped 294 bytes") || !strings.Contains(first, clue) {
		t.Errorf("a PNG gave %+v, want it skipped for %q", o, clue)
	}
}
