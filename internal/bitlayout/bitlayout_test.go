package bitlayout

import (
	"bytes"
	"testing"
)

func TestANumberTakesItsSlotAndNoMore(t *testing.T) {
	short := Number{Bits: 16}
	exactShort := Number{Bits: 16, isExact: true}
	nibble := Number{Bits: 4, isBitArray: true, isExact: true}
	for _, c := range []struct {
		number        Number
		fieldsize, at uint64
		big           bool
		padding       uint64
		want          string
	}{
		{short, NoFieldsize, 0, false, 0, "\x34\x12\xff\xff"},
		{short, NoFieldsize, 4, true, 0, "\xf1\x23\x4f\xff"},
		{short, NoFieldsize, 4, false, 0, "\xf3\x41\x2f\xff"},
		{short, 12, 0, false, 0, "\x23\x4f\xff\xff"},
		{short, 24, 0, true, 0, "\x12\x34\xff\xff"},
		{exactShort, 24, 0, true, 0, "\x00\x12\x34\xff"},
		{exactShort, 0, 0, false, 0, "\xff\xff\xff\xff"},
		{nibble, 100, 8, false, 96, "\xff\x4f\xff\xff"},
	} {
		data := bytes.Repeat([]byte{0xff}, 4)
		slot, ok := c.number.Slot(c.fieldsize, c.big)
		slot.Put(data, c.at, 0x1234)
		if !ok || slot.Padding != c.padding || string(data) != c.want {
			t.Errorf("%+v: got %x in %+v", c, data, slot)
		}
	}
	if _, ok := exactShort.Slot(65, false); ok {
		t.Error("a number has 65 bits")
	}
}

func TestCopyMovesEachBit(t *testing.T) {
	from := []byte("a text of over 64 bits")
	bit := func(data []byte, i uint64) byte { return data[i/8] >> (7 - i%8) & 1 }
	for _, c := range []struct{ at, start, n uint64 }{{0, 0, 77}, {8, 16, 64}, {3, 0, 130}, {0, 5, 9}, {7, 7, 0}} {
		to := bytes.Repeat([]byte{0xff}, len(from))
		Copy(to, c.at, from, c.start, c.n)
		for i := range uint64(8 * len(to)) {
			want := byte(1)
			if c.at <= i && i < c.at+c.n {
				want = bit(from, c.start+i-c.at)
			}
			if bit(to, i) != want {
				t.Fatalf("%+v: bit %d is wrong", c, i)
			}
		}
	}
}
