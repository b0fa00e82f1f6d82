package decode_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"bdec/decode"
)

// A conversion is one field and its bytes, with its value or else its fault.
type conversion struct{ field, data, want, fault string }

func checkConversions(t *testing.T, all []conversion) {
	t.Helper()
	for _, c := range all {
		f := fixture{name: c.field, schema: c.field + ` "v"`, data: c.data, want: `{"v":` + c.want + `}`}
		if c.fault != "" {
			f.want, f.messages = "", "fatal 0@0 v: "+c.fault
		}
		t.Run(f.name, f.check)
	}
}

func TestNumberCodecs(t *testing.T) {
	checkConversions(t, []conversion{
		{field: "4 n16 be as float", data: x("3c00 c100 7bff 0001"), want: "[1,-2.5,65500,6e-8]"},
		{field: "3 n32 be as float", data: x("3dcccccd 7f800000 7fc00000"), want: `[0.1,"Infinity","NaN"]`},
		{field: "2 n64 be as float", data: x("3fb999999999999a fff0000000000000"), want: `[0.1,"-Infinity"]`},
		{field: "2 n32 be signed as fixed(4)", data: x("0001e208 fffffffb"), want: "[12.3400,-0.0005]"},
		{field: "2 n8 as fixed(-2)", data: x("07 00"), want: "[700,0]"},
		{field: "2 n8 as bool", data: x("00 02"), want: "[false,true]"},
		{field: "4 n8 as zigzag", data: x("00 01 02 ff"), want: "[0,-1,1,-128]"},
		{field: "n16 be as time_ms", data: x("05dc"), want: `"1970-01-01T00:00:01.500Z"`},
		{field: "n8 as time_us", data: x("07"), want: `"1970-01-01T00:00:00.000007Z"`},
		{field: "n8 signed as time_ns", data: x("ff"), want: `"1969-12-31T23:59:59.999999999Z"`},
		{field: "n64 be as filetime", data: x("019db1ded53e8001"), want: `"1970-01-01T00:00:00.0000001Z"`},
	})
}

func TestVarints(t *testing.T) {
	checkConversions(t, []conversion{
		{field: "2 buf ... as leb128", data: x("00 ac02"), want: "[0,300]"},
		{field: "buf ... as leb128", data: x("ffffffffffffffffff01"), want: "18446744073709551615"},
		{field: "3 buf ... as sleb128", data: x("7f c000 807f"), want: "[-1,64,-128]"},
		{field: "buf ... as sleb128", data: x("8080808080808080807f"), want: "-9223372036854775808"},
		{field: "2 buf ... as vlq", data: x("8100 ff7f"), want: "[128,16383]"},
		{field: "buf ... as leb128 as zigzag as fixed(1)", data: x("ad02"), want: "-15.1"},
		{field: "buf ... as leb128", data: x("ffffffffffffffffff02"), fault: "the varint passes 64 bits at byte 9 (0x02)"},
		{field: "buf ... as vlq", data: x("8080808080808080808000"), fault: "the varint has not ended at byte 9 (0x80)"},
	})
}

func TestNumerals(t *testing.T) {
	nines := strings.Repeat("9", 37)
	checkConversions(t, []conversion{
		{field: "5 buf 5 as decimal", data: "  42\x00" + "-0007" + "1.50 " + " 12- " + "     ", want: "[42,-7,1.50,-12,0]"},
		{field: "buf 3 ebc as decimal", data: x("40f1f2"), want: "12"},
		{field: "buf 8 as octal", data: "0000755\x00", want: "493"},
		{field: "2 buf 4 as hexadecimal", data: " fF 0x10", want: "[255,16]"},
		{field: "buf 6 as octal time", data: "250600", want: `"1970-01-02T00:00:00Z"`},
		{field: "buf 2 as bcd", data: x("0912"), want: "912"},
		{field: "4 buf 2 as packed as fixed(1)", data: x("123c 123d 123f 000d"), want: "[12.3,-12.3,12.3,0.0]"},
		{field: "buf 19 as packed", data: x(nines + "d"), want: "-" + nines},
		{field: "3 buf 3 as zoned", data: x("f1f2c3 f1f2d3 60f4f5"), want: "[123,-123,-45]"},
		{field: "3 buf 3 as zoned", data: "12C12L 45", want: "[123,-123,45]"},
		{field: "buf 9 be as binary", data: x("01 0000000000000000"), want: "18446744073709551616"},
		{field: "buf 16 signed as binary", data: x(strings.Repeat("00", 15) + "80"), want: "-170141183460469231731687303715884105728"},

		{field: "buf 3 as decimal", data: "1x3", fault: "byte 1 ('x') does not belong in a decimal number"},
		{field: "buf 2 as octal", data: "18", fault: "byte 1 ('8') does not belong in an octal number"},
		{field: "buf 2 as bcd", data: x("12 3a"), fault: "bad digit in byte 1 (0x3a) of a packed number"},
		{field: "buf 2 as packed", data: x("1a 3c"), fault: "bad digit in byte 0 (0x1a) of a packed number"},
		{field: "buf 2 as packed", data: x("12 34"), fault: "bad sign in byte 1 (0x34) of a packed number"},
		{field: "buf 3 as zoned", data: x("f1 fa f3"), fault: "bad digit in byte 1 (0xfa) of a zoned number"},
		{field: "buf 3 as zoned", data: x("f1 d2 f3"), fault: "bad digit in byte 1 (0xd2) of a zoned number"},
		{field: "buf 39 as decimal", data: nines + "99", fault: "the number is too large: it passes 128 bits at byte 38 (0x39)"},
	})
}

func TestWhatExpressionsSee(t *testing.T) {
	checkFixtures(t, []fixture{{
		name:   "unscaled, and converted",
		schema: `n8 as fixed(1) "f" n8 as zigzag "z" buf 2 as decimal "d" expr "f*100+z+d" "sum"`,
		data:   x("0c 03") + "42",
		want:   `{"f":1.2,"z":-2,"d":42,"sum":1240}`,
	}, {
		name:     "no fraction",
		schema:   `buf 3 as decimal "d" expr "d" "e"`,
		data:     "1.5",
		messages: `fatal 0@0 e: "d" is not a whole number of 64 bits`,
	}})
}

func TestTextCodecs(t *testing.T) {
	checkConversions(t, []conversion{
		{field: "buf 3 as utf8", data: x("e282ac"), want: `"€"`},
		{field: "buf 2 as latin1", data: x("c3a9"), want: `"Ã©"`},
		{field: "buf 1 as cp1252", data: x("80"), want: `"€"`},
		{field: "buf 2 as cp437", data: x("82e1"), want: `"éß"`},
		{field: "buf 2 as padded(3)", data: x("0102"), want: `"010200"`},
		{field: "buf 2 as padded(1)", data: x("0102"), want: `"0102"`},
		{field: "buf 2 as cp1047", data: x("adbd"), want: `"[]"`},
		{field: "buf 2 as cp1140", data: x("9fba"), want: `"€["`},
		{field: "buf 6 be as utf16", data: x("0041 d83dde00"), want: `"A😀"`},
		{field: "buf 6 as trim", data: " a \x00 \x00", want: `" a"`},
		{field: "buf 3 ebc as trim", data: x("c1 4040"), want: `"A"`},
		// A pair of zero bytes lies across the two characters.
		{field: "buf ... zterm as utf16", data: x("4100 0001 0000"), want: `"AĀ"`},
		{field: "buf 8 zterm as utf16", data: x("4100 0001 0000 4200"), want: `"AĀ"`},
	})
	checkFixtures(t, []fixture{{
		name:   "bad text",
		schema: `buf 2 as utf8 "a" buf 2 as utf16 "b"`,
		data:   x("41ff 00d8"),
		want:   "{\"a\":\"A\ufffd\",\"b\":\"\ufffd\"}",
		messages: `warning 0@0 a: bytes that are not valid text became U+FFFD
			warning 0@0 b: bytes that are not valid text became U+FFFD`,
	}})
}

func TestAddresses(t *testing.T) {
	id := x("00112233 4455 6677 8899 aabbccddeeff")
	checkConversions(t, []conversion{
		{field: "buf 4 as ipv4", data: x("c0000201"), want: `"192.0.2.1"`},
		{field: "n32 le as ipv4", data: x("010200c0"), want: `"192.0.2.1"`},
		{field: "buf 16 as ipv6", data: x("20010db8 00000000 00000000 00000001"), want: `"2001:db8::1"`},
		{field: "buf 6 as mac", data: x("02005e0a0bff"), want: `"02:00:5e:0a:0b:ff"`},
		{field: "buf 16 as uuid", data: id, want: `"00112233-4455-6677-8899-aabbccddeeff"`},
		{field: "buf 16 as guid", data: id, want: `"33221100-5544-7766-8899-aabbccddeeff"`},
		{field: "buf ... as ipv4", data: x("010203"), fault: "this kind of address has 4 bytes, not 3"},
	})
}

// pack compresses text, and puts its length before it as an n32.
func pack(t *testing.T, codec, text string) string {
	var b bytes.Buffer
	var w io.WriteCloser
	var err error
	switch codec {
	case "zlib":
		w = zlib.NewWriter(&b)
	case "gzip":
		w = gzip.NewWriter(&b)
	case "deflate":
		w, err = flate.NewWriter(&b, flate.BestSpeed)
	default:
		w, err = zstd.NewWriter(&b, zstd.WithEncoderConcurrency(1))
	}
	if err == nil {
		_, err = io.WriteString(w, text)
	}
	if err != nil || w.Close() != nil {
		t.Fatal("cannot compress: ", err)
	}
	return le32(b.Len()) + b.String()
}

func le32(n int) string { return string([]byte{byte(n), byte(n >> 8), byte(n >> 16), byte(n >> 24)}) }

func TestCompressedFields(t *testing.T) {
	for _, codec := range []string{"zlib", "deflate", "gzip", "zstd"} {
		checkFixtures(t, []fixture{{
			name:   codec + " buffer",
			schema: fmt.Sprintf(`n32 suppress "n" buf n as %s as utf8 "s"`, codec),
			data:   pack(t, codec, "héllo"),
			want:   `{"s":"héllo"}`,
		}, {
			name:   codec + " definition",
			schema: fmt.Sprintf(`def D { n8 "a" expr "end_addr()" "size" ... n8 "rest" } def main { n32 suppress "n" D within n as %s "d" n8 "z" }`, codec),
			data:   pack(t, codec, x("010203")) + x("09"),
			want:   `{"d":{"a":1,"size":3,"rest":[2,3]},"z":9}`,
		}})
	}
}

func TestBadCompressedFields(t *testing.T) {
	const text = `def D { n8 "a" n8 "b" } def main { n32 suppress "n" D within n as zlib "d" }`
	bomb, good := strings.Repeat("\x00", 1<<20), pack(t, "zlib", x("0102"))
	checkFixtures(t, []fixture{{
		name: "too short", schema: text, data: pack(t, "zlib", x("01")) + good,
		want: `{"d":{"a":1,"_error":""}}
			{"d":{"a":1,"b":2}}`,
		messages: `bad 0@0 d.b: need 1 byte, 0 left in the window`,
	}, {
		name: "a bomb in a definition", schema: text, data: pack(t, "zlib", bomb) + good,
		setup: options(decode.Options{MaxRecord: 4096}),
		want: `{"d":{"_error":""}}
			{"d":{"a":1,"b":2}}`,
		messages: `bad 0@0 d: unpacked, the record passes the limit of 4096 bytes (--max-record)`,
	}, {
		name: "a bomb in a buffer", schema: `n32 "n" buf n as zstd "b"`, data: pack(t, "zstd", bomb),
		setup:    options(decode.Options{MaxRecord: 4096}),
		messages: `fatal 0@0 b: unpacked, the record passes the limit of 4096 bytes (--max-record)`,
	}})
}
