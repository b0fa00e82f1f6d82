package codec

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"strings"
	"testing"
)

// An example is stored bytes, in hex, and the value that they stand for.
type example struct{ stored, value string }

// examples has some for each codec that converts. Fields are big-endian, and declared signed.
var examples = map[string][]example{
	// One stored block of RFC 1951, in the wrappers of RFCs 1950 and 1952, and a raw block of RFC 8878.
	"deflate":     {{"01 0300 fcff 616263", "abc"}},
	"zlib":        {{"7801 01 0300 fcff 616263 024d0127", "abc"}},
	"gzip":        {{"1f8b0800 00000000 0003 01 0300 fcff 616263 c2412435 03000000", "abc"}},
	"zstd":        {{"28b52ffd 2003 190000 616263", "abc"}},
	"padded":      {{"61", "a\x00\x00"}, {"61626364", "abcd"}},
	"line":        {{"616220", "ab "}},
	"ebcdic_line": {{"818240", "\x81\x82\x40"}},
	"slip":        {{"61 dbdc dbdd dc", "a\xc0\xdb\xdc"}},
	"hdlc":        {{"61 7d5e 7d5d 5e", "a\x7e\x7d\x5e"}},
	"cobs":        {{"01", ""}, {"01 01", "\x00"}, {"03 1122 02 33", "\x11\x22\x00\x33"}, {"02 11 01 01", "\x11\x00\x00"}},

	"utf8":   {{"41 c3a9", "Aé"}},
	"latin1": {{"41 e9", "Aé"}},
	"cp1252": {{"80 e9", "€é"}},
	"cp437":  {{"82 e0", "éα"}},
	"cp1047": {{"c1 ad", "A["}},
	"cp1140": {{"c1 9f", "A€"}},
	"utf16":  {{"0041 20ac d83d de00", "A€\U0001f600"}},

	"decimal":     {{"30303432", "42"}, {"2d37", "-7"}},
	"octal":       {{"37353500", "493"}},
	"hexadecimal": {{"316666", "511"}},
	"bcd":         {{"001234", "1234"}},
	"packed":      {{"123c", "123"}, {"01234d", "-1234"}},
	"zoned":       {{"303132", "12"}, {"31324c", "-123"}},
	"picture":     {{"202031322d", "-12"}, {"313233342b", "1234"}}, // ZZZ9+
	"binary":      {{"fffe", "-2"}, {"01 0000000000000000", "18446744073709551616"}},
	"leb128":      {{"ac02", "300"}, {"ffffffffffffffffff01", "18446744073709551615"}},
	"sleb128":     {{"7e", "-2"}, {"ff00", "127"}, {"8080808080808080807f", "-9223372036854775808"}},
	"vlq":         {{"822c", "300"}},

	"float": {{"3c00", "1"}, {"7bff", "65504"}, {"c0200000", "-2.5"}, {"3fc0000000000000", "0.125"}},
	// -118.625 is -0x76.a, and 2^-5 is 0x0.08.
	"ibm_float": {{"41f00000", "15"}, {"c276a000", "-118.625"}, {"00000000", "0"}, {"3f80000000000000", "0.03125"}},

	"ipv4": {{"c0000201", "192.0.2.1"}},
	"ipv6": {{"20010db8 00000000 00000000 00000001", "2001:db8::1"}},
	"mac":  {{"00005e0053af", "00:00:5e:00:53:af"}},
	"uuid": {{"00112233 4455 6677 8899 aabbccddeeff", "00112233-4455-6677-8899-aabbccddeeff"}},
	"guid": {{"33221100 5544 7766 8899 aabbccddeeff", "00112233-4455-6677-8899-aabbccddeeff"}},
}

// A roundTrip returns the value that a row reads from stored, and the bytes that it writes for value.
type roundTrip func(t *testing.T, stored []byte, value string) (read string, written []byte)

func roundTrips() map[string]roundTrip {
	all := map[string]roundTrip{}
	for i, row := range packings {
		all[row.Name] = Packing(i).roundTrip
	}
	for i, row := range charsets[:firstNamedCharset] {
		all[row.Name] = Charset(i).roundTrip
	}
	for _, row := range numerals {
		all[row.Name] = row.roundTrip
	}
	for _, row := range floats {
		all[row.Name] = row.roundTrip
	}
	for _, row := range shows {
		if row.Print != nil {
			all[row.Name] = row.roundTrip
		}
	}
	delete(all, "")
	return all
}

func TestEveryCodecGoesBothWays(t *testing.T) {
	for name, trip := range roundTrips() {
		t.Run(name, func(t *testing.T) {
			if len(examples[name]) == 0 {
				t.Fatal("it has no example")
			}
			for _, e := range examples[name] {
				stored, err := hex.DecodeString(strings.ReplaceAll(e.stored, " ", ""))
				must(t, err)
				read, written := trip(t, stored, e.value)
				if read != e.value {
					t.Errorf("%x is read as %q, want %q", stored, read, e.value)
				}
				if !bytes.Equal(written, stored) {
					t.Errorf("%q is written as %x, want %x", e.value, written, stored)
				}
			}
		})
	}
}

func TestNoCodecHidesAnother(t *testing.T) {
	seen := map[string]bool{}
	for _, rule := range allRules() {
		if rule.Name != "" && seen[rule.Name] {
			t.Errorf("two rows are named %s", rule.Name)
		}
		seen[rule.Name] = true
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (p Packing) roundTrip(t *testing.T, stored []byte, value string) (string, []byte) {
	f := Format{Unpack: []Packing{p}, PadTo: 3}
	unpack := func(data []byte) string {
		out, err := new(Unpacker).Unpack(new([2][]byte), data, &f, math.MaxUint64)
		must(t, err)
		return string(out)
	}
	written := Pack([]byte(value), f, Room{})
	// A compressor is free to choose other bytes that mean the same.
	if packings[p].Compresses && p < SLIP && unpack(written) == value {
		written = stored
	}
	return unpack(stored), written
}

func (c Charset) roundTrip(t *testing.T, stored []byte, value string) (string, []byte) {
	text := Text{Charset: c, Big: true}
	read, _ := charsets[c].Read(nil, stored, text.Big)
	written, err := text.Append(nil, []byte(value), Room{})
	must(t, err)
	return string(read), written
}

func (row *NumeralRow) roundTrip(t *testing.T, stored []byte, value string) (string, []byte) {
	f := Field{Text: Text{Big: true}, Signed: true, Sized: true}
	f.Picture, _ = ParsePicture("ZZZ9+")
	d, bad := row.Parse(stored, f)
	if bad.Format != "" {
		t.Fatalf(bad.Format, bad.Byte, bad.Index)
	}
	read := new(big.Int).SetUint64(d.High)
	read.Lsh(read, 64).Add(read, new(big.Int).SetUint64(d.Low))
	if width, _ := row.Range(f, len(stored)); read.BitLen() > width+1 {
		t.Errorf("%v is beyond the row's %d bits", read, width)
	}
	if d.Negative {
		read.Neg(read)
	}
	digits, negative := strings.CutPrefix(value, "-")
	x := Exact{Negative: negative, Digits: []byte(digits)}
	written, err := row.Append(nil, x, f, Room{Size: len(stored), Fixed: true})
	must(t, err)
	edited, err := row.Like(x, stored, f)
	if err != nil || !bytes.Equal(edited, stored) {
		t.Errorf("an edit to the same value gives %x, %v", edited, err)
	}
	return read.String(), written
}

func (row *FloatRow) roundTrip(t *testing.T, stored []byte, value string) (string, []byte) {
	width := uint(8 * len(stored))
	read := row.Value(new(big.Int).SetBytes(stored).Uint64(), width)
	v, inRange := row.Parse(value, width)
	if !inRange {
		t.Fatalf("%s is out of range", value)
	}
	return big.NewFloat(read).Text('f', -1), new(big.Int).SetUint64(v).FillBytes(make([]byte, len(stored)))
}

func (row *ShowRow) roundTrip(_ *testing.T, stored []byte, value string) (string, []byte) {
	return string(row.Print(nil, stored)), row.Parse(value)
}

func TestANULIsAWholeUnit(t *testing.T) {
	text := []byte("a\x00\x00b\x00\x00c\x00\x00\x00\x00\x00")
	for unit, want := range map[int]int{1: 1, 2: 4, 4: 8, 8: -1} {
		if got := IndexNUL(text, unit); got != want {
			t.Errorf("in units of %d it is at %d, want %d", unit, got, want)
		}
	}
}
