package codec

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"testing"
)

func unstuff(how Packing, frame []byte) ([]byte, error) {
	return new(Unpacker).Step(nil, frame, how, Bounds{Limit: math.MaxUint64})
}

func TestAFullBlockOfCOBSHasNoZero(t *testing.T) {
	full := bytes.Repeat([]byte{7}, 254)
	for data, after := range map[string]string{"": "", "\x08": "\x02\x08", "\x00": "\x01\x01"} {
		want := slices.Concat([]byte{0xff}, full, []byte(after))
		if got := stuffCOBS(slices.Concat(full, []byte(data))); !bytes.Equal(got, want) {
			t.Errorf("with %q after it: %x, want %x", data, got, want)
		}
	}
}

func TestDamagedFramesAreRefused(t *testing.T) {
	for how, frames := range map[Packing][]string{
		SLIP: {"a\xdb", "a\xdbb", "a\xc0b", "a\xdb\xc0"},
		HDLC: {"a\x7d", "a\x7eb", "a\x7d\x7e"},
		COBS: {"", "\x00", "\x03a", "\x02a\x00\x01"},
	} {
		for _, frame := range frames {
			if data, err := unstuff(how, []byte(frame)); err == nil {
				t.Errorf("%v takes %q for %q", how, frame, data)
			}
		}
	}
	if _, err := new(Unpacker).Step(nil, []byte("abc"), SLIP, Bounds{Limit: 2}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("past the limit: %v", err)
	}
}

func FuzzStuffing(f *testing.F) {
	f.Add([]byte("\x00a\xc0\xdb\xdc\x7d\x7e\x00"))
	f.Add(append(bytes.Repeat([]byte{1}, 508), 0))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, how := range []Packing{SLIP, COBS, HDLC} {
			if read, _ := unstuff(how, data); len(read) > len(data) {
				t.Errorf("%v makes %x longer", how, data)
			}
			frame := Pack(data, Format{Unpack: []Packing{how}}, Room{Size: 16, Fixed: true})
			if read, err := unstuff(how, frame); err != nil || !bytes.Equal(read, data) {
				t.Errorf("%v writes %x as %x, and reads that as %x, %v", how, data, frame, read, err)
			}
		}
	})
}
