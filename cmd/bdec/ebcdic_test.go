package main

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestAccounts(t *testing.T) {
	type account struct {
		Number string
		Type   int64
	}
	type company struct {
		Name string
		ID   int64
	}
	type record struct {
		ID                   int16
		Company              company
		Client, Registration string
		Accounts             []account
	}
	path := sample(t, "accounts.ebcdic")
	var want []record
	for b := range slices.Chunk(readFile(t, path), 2202) {
		r := record{
			ID:      int16(binary.BigEndian.Uint16(b)),
			Company: company{ebcdicText(b[2:12]), packedNumber(b[12:15]).Int64()},
			Client:  ebcdicText(b[15:30]), Registration: ebcdicText(b[30:40]),
		}
		for a := range slices.Chunk(b[42:][:27*packedNumber(b[40:42]).Int64()], 27) {
			r.Accounts = append(r.Accounts, account{ebcdicText(a[:24]), packedNumber(a[24:]).Int64()})
		}
		want = append(want, r)
	}
	got := decodeClean[record](t, path, "-s", example("accounts.ini"))
	sameRecords(t, got, want)
	// As Cobrix, the sample's source, decodes the last record.
	sameRecords(t, got[9:], []record{{ID: 10, Company: company{Name: "NEWEXCOM10"},
		Accounts: []account{{"000000004909239000000233", 2}, {"000000000984120003123900", 1}}}})
}

// The expected values come from reading the copybook itself.
func TestCobolNumbers(t *testing.T) {
	path := sample(t, "numtypes.ebcdic")
	items := readCopybook(string(readFile(t, sample(t, "numtypes.cob"))))
	got := decodeClean[map[string]any](t, path, "-s", "../../testdata/numtypes.ini")
	if len(got) != 100 {
		t.Fatalf("got %d records, want 100", len(got))
	}
	data := readFile(t, path)
	for i, record := range got {
		if len(record) != len(items) {
			t.Fatalf("record %d has %d members, and the copybook %d items", i, len(record), len(items))
		}
		for _, item := range items {
			size := item.size()
			if want := item.value(data[:size]); record[item.name] != want {
				t.Fatalf("record %d: %s is %#v, want %#v", i, item.name, record[item.name], want)
			}
			data = data[size:]
		}
	}
	// As Cobrix decodes the first record.
	for name, want := range map[string]json.Number{
		"NUM_STR_SINT14":  "-3050393257676267687078781717600592714",
		"NUM_BCD_INT14":   "3050393257676267687078781717600592714",
		"NUM_BCD_SDEC10":  "-305039325767626768.7078781717",
		"NUM_STR_DEC02":   "30.50",
		"NUM_STR_EDEC04":  "-3050.3932",
		"COMMON_SPC5DDC":  "-0.0030503",
		"COMMON_UPI10BIN": "3050393257000",
		"EX_NUM_DEC03":    "-305039.32",
		"FLOAT_01":        "-30503.93",
	} {
		if got[0][name] != want {
			t.Errorf("%s is %v, want %v", name, got[0][name], want)
		}
	}
}

// A cobolItem is an elementary item. Its picture has 9(3) written out as 999.
type cobolItem struct {
	name, picture, usage string
	separateSign         bool
}

func readCopybook(text string) (items []cobolItem) {
	text = regexp.MustCompile(`(?m)^\s*\*.*`).ReplaceAllString(text, "")
	text = regexp.MustCompile(`.\(\d+\)`).ReplaceAllStringFunc(text, func(s string) string {
		n, _ := strconv.Atoi(s[2 : len(s)-1])
		return strings.Repeat(s[:1], n)
	})
	for _, entry := range regexp.MustCompile(`\.\s`).Split(text, -1) {
		words := strings.Fields(entry)
		if len(words) < 3 {
			continue
		}
		item := cobolItem{
			name: strings.ReplaceAll(words[1], "-", "_"), usage: "DISPLAY", separateSign: slices.Contains(words, "SEPARATE"),
		}
		if words[2] == "PIC" {
			item.picture = words[3]
		}
		switch last := words[len(words)-1]; last {
		case "COMP-1", "COMP-2", "COMP-3":
			item.usage = last
		case "BINARY", "COMP", "COMP-0", "COMP-4", "COMP-5":
			item.usage = "BINARY"
		}
		items = append(items, item)
	}
	return items
}

func (it cobolItem) size() int {
	digits := strings.Count(it.picture, "9")
	switch {
	case it.usage == "COMP-3":
		return digits/2 + 1
	case it.usage == "BINARY" && digits <= 4:
		return 2
	case it.usage == "BINARY" && digits <= 9, it.usage == "COMP-1":
		return 4
	case it.usage == "BINARY" && digits <= 18, it.usage == "COMP-2":
		return 8
	case it.usage == "BINARY":
		return powerOfTen(digits).BitLen()/8 + 1
	case it.separateSign:
		return digits + 1
	}
	return len(strings.NewReplacer("S", "", "V", "", "P", "").Replace(it.picture))
}

// places is negative if zeros are implied after the digits.
func (it cobolItem) places() int {
	picture := strings.TrimPrefix(it.picture, "S")
	switch point := strings.IndexAny(picture, "V."); {
	case picture[0] == 'P':
		return len(picture)
	case strings.Contains(picture, "P"):
		return -strings.Count(picture, "P")
	case point >= 0:
		return len(strings.TrimRight(picture[point+1:], "+-"))
	}
	return 0
}

// value returns a string or a json.Number.
func (it cobolItem) value(b []byte) any {
	var n *big.Int
	switch {
	case it.usage == "COMP-1":
		return json.Number(strconv.FormatFloat(float64(math.Float32frombits(binary.BigEndian.Uint32(b))), 'f', -1, 32))
	case it.usage == "COMP-2":
		return json.Number(strconv.FormatFloat(math.Float64frombits(binary.BigEndian.Uint64(b)), 'f', -1, 64))
	case it.picture[0] == 'X':
		return ebcdicText(b)
	case it.usage == "COMP-3":
		n = packedNumber(b)
	case it.usage == "DISPLAY":
		n = displayNumber(b)
	default:
		if n = new(big.Int).SetBytes(b); it.picture[0] == 'S' && b[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	if it.places() < 0 {
		return json.Number(n.Mul(n, powerOfTen(-it.places())).String())
	}
	return json.Number(new(big.Rat).SetFrac(n, powerOfTen(it.places())).FloatString(it.places()))
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

func packedNumber(b []byte) *big.Int {
	nibbles := hex.EncodeToString(b)
	n, _ := new(big.Int).SetString(nibbles[:len(nibbles)-1], 10)
	if strings.HasSuffix(nibbles, "d") {
		n.Neg(n)
	}
	return n
}

// displayNumber takes the digits, and a minus from any zone or character.
func displayNumber(b []byte) *big.Int {
	n, negative := new(big.Int), false
	for _, c := range b {
		if negative = negative || c == 0x60 || c>>4 == 0xd; c >= 0xc0 {
			n.Add(n.Mul(n, big.NewInt(10)), big.NewInt(int64(c&0xf)))
		}
	}
	if negative {
		n.Neg(n)
	}
	return n
}

func ebcdicText(b []byte) string {
	var text []rune
	for _, c := range b {
		text = append(text, charmap.CodePage037.DecodeByte(c))
	}
	return strings.TrimRight(string(text), " \x00")
}
