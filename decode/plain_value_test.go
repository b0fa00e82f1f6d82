package decode_test

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"bdec/internal/codec"
	"bdec/schema"
)

func (c context) isBig(n schema.Int) bool {
	return n.Order == schema.BigEndian || n.Order == schema.GroupOrder && c.big
}

func lowBits(width uint) uint64 { return math.MaxUint64 >> (64 - width) }

func magnitude(b []byte, bigEndian bool) *big.Int {
	if b = slices.Clone(b); !bigEndian {
		slices.Reverse(b)
	}
	return new(big.Int).SetBytes(b)
}

func wordOf(b []byte, bigEndian bool) uint64 { return magnitude(b, bigEndian).Uint64() }

func pickBits(n schema.Int, word uint64, signed bool) uint64 {
	low, width := n.Bits()
	if word = word >> low & lowBits(width); signed && word>>(width-1) == 1 {
		word |= ^lowBits(width)
	}
	return word
}

func unzigzag(v uint64) uint64 {
	if v%2 == 1 {
		return -(v / 2) - 1
	}
	return v / 2
}

func integerOf(v uint64, signed bool) *big.Int {
	if signed {
		return big.NewInt(int64(v))
	}
	return new(big.Int).SetUint64(v)
}

// leaf decodes a number or a buffer.
func (e *evaluator) leaf(c context, f *schema.Field, at uint64, n *node, b *binding) (end uint64) {
	convert := func(word uint64) uint64 {
		if f.Format.Zigzag {
			return unzigzag(pickBits(f.Int, word, false))
		}
		return pickBits(f.Int, word, f.Int.Signed)
	}
	show := func() {
		if f.GivesHandle() {
			n.text = e.showHeld(f.ValueType.Class, b.number())
			return
		}
		_, width := f.Int.Bits()
		n.text = e.showNumber(f, integerOf(b.number(), f.Int.Signed || f.Format.Zigzag), width)
	}
	switch f.Kind {
	case schema.Buffer:
		return e.buffer(c, f, at, n, b)
	case schema.Number:
		if f.Int.Width > 0 {
			word, end := c.bitField(f, at)
			*b = *bound(convert(word))
			show()
			return end
		}
		*b = *bound(convert(wordOf(c.bytes(at, uint64(f.Int.Size)), c.isBig(f.Int))))
		show()
		return at + uint64(f.Int.Size)
	}
	if b.number = func() uint64 { return convert(e.eval(c, f.Value, at)) }; c.lazy {
		return at
	}
	switch failure := attempt(func() { *b = *bound(b.number()) }); {
	case failure == nil:
		show()
	case !e.shows(f) || c.layoutOnly: // the fault is for whoever reads it
	case failure.remote:
		e.spoil(c, n)
	default:
		panic(failure)
	}
	return at
}

func (e *evaluator) buffer(c context, f *schema.Field, at uint64, n *node, b *binding) (end uint64) {
	raw, end := e.bufferBytes(c, f, at)
	failure := attempt(func() {
		if f.Format.Numeral == schema.NoNumeral && !e.shows(f) && !f.IsCopied {
			return
		}
		raw = unpack(raw, f)
		switch {
		case f.Format.Numeral == schema.NoNumeral:
			n.text = showBytes(f, raw, c.isBig(f.Int))
			if f.IsCopied {
				*b = *bound(e.copyOf(f, raw, c.isBig(f.Int)))
			}
		case f.Nullable:
			n.text = e.nullable(c, f, raw, b)
		default:
			n.text = e.numeral(f, raw, c.isBig(f.Int), b)
		}
	})
	if failure != nil && !c.layoutOnly {
		panic(failure)
	}
	return end
}

func (e *evaluator) bufferBytes(c context, f *schema.Field, at uint64) (raw []byte, end uint64) {
	unit := uint64(unitOf(f))
	switch {
	case f.Term != nil:
		end = c.termAddress(f, at)
		return c.bytes(at, end-at), end + uint64(len(f.Term))
	case f.Length != nil:
		size := e.eval(c, f.Length, at)
		e.unsure = e.unsure || e.document && size > tooLong
		failure := attempt(func() { raw = c.bytes(at, size) })
		if failure == nil {
			return raw, at + size
		}
		// In a dump, terminated text needs only the bytes up to its terminator.
		rest := (*c.data)[min(at, uint64(len(*c.data))):]
		scattered := c.behindPointers > 0 || e.document && e.dump
		if !failure.cut || !scattered || !f.Zterm || f.Format.Show != schema.ShowText || len(beforeNUL(rest, f)) == len(rest) {
			panic(failure)
		}
		return rest, at + size
	case f.Format.Numeral.EndsItself():
		for end = at; c.bytes(end, 1)[0] >= 0x80 && end-at < 9; {
			end++
		}
		return c.bytes(at, end+1-at), end + 1
	case f.Zterm && f.Format.Unpack == nil:
		for end = at; wordOf(c.bytes(end, unit), false) != 0; {
			end += unit
		}
		return c.bytes(at, end-at), end + unit
	}
	end = max(c.end(), at)
	return c.bytes(at, end-at), end
}

// unpack knows deflate, padding and stuffing alone. The fixtures have the other packings.
func unpack(data []byte, f *schema.Field) []byte {
	for _, how := range f.Format.Unpack {
		var err error
		if how == schema.Padded {
			data = append(bytes.Clone(data), make([]byte, max(f.Format.PadTo-len(data), 0))...)
		} else if how != schema.Deflate {
			data = unstuff(data, how)
		} else if data, err = io.ReadAll(flate.NewReader(bytes.NewReader(data))); err != nil {
			panic(&fault{})
		}
	}
	return data
}

func unitOf(f *schema.Field) int {
	if f.Format.Charset == schema.UTF16 {
		return 2
	}
	return 1
}

func beforeNUL(raw []byte, f *schema.Field) []byte {
	for i, unit := 0, unitOf(f); f.Zterm && i+unit <= len(raw); i += unit {
		if wordOf(raw[i:i+unit], false) == 0 {
			return raw[:i]
		}
	}
	return raw
}

var codePages = map[schema.Charset]*charmap.Charmap{
	schema.UTF8OrLatin1: charmap.ISO8859_1, schema.Latin1: charmap.ISO8859_1, schema.CP1252: charmap.Windows1252,
	schema.CP437: charmap.CodePage437, schema.CP037: charmap.CodePage037, schema.CP1047: charmap.CodePage1047, schema.CP1140: charmap.CodePage1140,
}

func textOf(f *schema.Field, raw []byte, bigEndian bool) string {
	var runes []rune
	switch raw = beforeNUL(raw, f); {
	case f.Format.Charset == schema.UTF8, f.Format.Charset == schema.UTF8OrLatin1 && utf8.Valid(raw):
		runes = bytes.Runes(raw)
	case f.Format.Charset == schema.UTF16:
		var units []uint16
		for ; len(raw) >= 2; raw = raw[2:] {
			units = append(units, uint16(wordOf(raw[:2], bigEndian)))
		}
		if runes = utf16.Decode(units); len(raw) == 1 {
			runes = append(runes, utf8.RuneError)
		}
	case codePages[f.Format.Charset] == nil:
		runes = bytes.Runes(fromNamedCharset(f, raw))
	default:
		for _, b := range raw {
			runes = append(runes, codePages[f.Format.Charset].DecodeByte(b))
		}
	}
	if f.Format.Trim {
		return strings.TrimRight(string(runes), " \x00")
	}
	return string(runes)
}

func jsonString(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch i := strings.IndexRune("\"\\\b\t\n\f\r", r); {
		case i >= 0:
			b.WriteString(`\` + `"\btnfr`[i:i+1])
		case r < ' ' || 0x7f <= r && r < 0xa0:
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

func showBytes(f *schema.Field, raw []byte, bigEndian bool) string {
	if size := f.Format.Show.FixedSize(); size > 0 && len(raw) != size {
		panic(&fault{})
	}
	switch f.Format.Show {
	case schema.ShowText:
		return jsonString(textOf(f, raw, bigEndian))
	case schema.ShowIPv4, schema.ShowIPv6:
		addr, _ := netip.AddrFromSlice(raw)
		return jsonString(addr.String())
	case schema.ShowMAC:
		return jsonString(net.HardwareAddr(raw).String())
	case schema.ShowUUID, schema.ShowGUID:
		inOrder := f.Format.Show == schema.ShowUUID
		return fmt.Sprintf(`"%08x-%04x-%04x-%x-%x"`, wordOf(raw[:4], inOrder), wordOf(raw[4:6], inOrder), wordOf(raw[6:8], inOrder), raw[8:10], raw[10:])
	}
	return jsonString(hex.EncodeToString(raw))
}

// wrapped returns the low 64 bits of v in two's complement.
func wrapped(v *big.Int) uint64 {
	return new(big.Int).And(v, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
}

func (e *evaluator) showNumber(f *schema.Field, v *big.Int, width uint) string {
	word := wrapped(v) & lowBits(width)
	switch show := f.Format.Show; {
	case show == schema.ShowInteger, e.Numeric && (show == schema.ShowMap || show.IsTime()):
		return v.String()
	case show == schema.ShowFixed:
		return showScaled(v, f.Format.Places)
	case show == schema.ShowQ:
		return showQ(v, uint(f.Format.FractionBits))
	case show == schema.ShowFloat && f.Format.Float == codec.IBM:
		return showFloat(fromIBM(word, width), 64)
	case show == schema.ShowBool:
		return strconv.FormatBool(word != 0)
	case show == schema.ShowFloat:
		return showFloat(word, width)
	case show == schema.ShowMap:
		return showNames(f.Map, word, width)
	case show.IsTime():
		return showTime(v, show)
	}
	return showBytes(f, binary.BigEndian.AppendUint64(nil, word)[8-(width+7)/8:], true)
}

func power10(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

func showScaled(v *big.Int, places int) string {
	if places < 0 {
		return new(big.Int).Mul(v, power10(-places)).String()
	}
	return new(big.Rat).SetFrac(v, power10(places)).FloatString(places)
}

func showNames(m *schema.Map, v uint64, width uint) string {
	var names []string
	rest := v
	for _, entry := range m.Entries {
		fits := entry.Value <= lowBits(width) || int64(entry.Value)>>(width-1) == -1
		if !entry.Suppress && fits && entry.Mask&lowBits(width) != 0 && v&entry.Mask == entry.Value&lowBits(width) {
			names, rest = append(names, entry.Name), rest&^entry.Mask
		}
	}
	if rest != 0 || names == nil {
		names = append(names, fmt.Sprintf("%#x", rest))
	}
	return jsonString(strings.Join(names, "|"))
}

func showTime(v *big.Int, show schema.Show) string {
	digits := map[schema.Show]int{schema.ShowMillis: 3, schema.ShowMicros: 6, schema.ShowNanos: 9, schema.ShowFiletime: 7}[show]
	seconds, fraction := new(big.Int).DivMod(v, power10(digits), new(big.Int))
	if show == schema.ShowFiletime {
		seconds.Add(seconds, big.NewInt(time.Date(1601, 1, 1, 0, 0, 0, 0, time.UTC).Unix()))
	}
	t := time.Unix(seconds.Int64(), fraction.Int64()*power10(9-digits).Int64()).UTC()
	if seconds.BitLen() > 40 || t.Year() < 0 || t.Year() > 9999 {
		return jsonString(v.String())
	}
	return jsonString(t.Format(strings.TrimSuffix("2006-01-02T15:04:05."+strings.Repeat("0", digits), ".") + "Z"))
}

func showFloat(word uint64, width uint) string {
	f := math.Float64frombits(word)
	var value any = f
	switch width {
	case 32:
		value, f = math.Float32frombits(uint32(word)), float64(math.Float32frombits(uint32(word)))
	case 16:
		f = shortestHalf(word)
		value = f
	}
	if text, err := json.Marshal(value); err == nil {
		return string(text)
	}
	return map[string]string{"NaN": `"NaN"`, "+Inf": `"Infinity"`, "-Inf": `"-Infinity"`}[fmt.Sprint(f)]
}

// shortestHalf returns the number with the fewest digits that rounds to a 16-bit float.
func shortestHalf(word uint64) float64 {
	sign, exponent, fraction := 1-2*float64(word>>15), int(word>>10&31), float64(word&1023)
	switch {
	case exponent == 31 && fraction == 0:
		return math.Inf(int(sign))
	case exponent == 31:
		return math.NaN()
	case exponent > 0:
		fraction += 1024
	}
	exact := math.Ldexp(fraction, max(exponent, 1)-25)
	rounded := func(f float64) float64 {
		_, e := math.Frexp(f)
		step := math.Ldexp(1, max(e-11, -24))
		return math.RoundToEven(f/step) * step
	}
	for digits := 0; ; digits++ {
		// At a power of two, a longer step up may do where the nearest fails.
		for _, near := range []float64{exact, exact * (1 + 1.0/2048)} {
			if f, _ := strconv.ParseFloat(strconv.FormatFloat(near, 'e', digits, 64), 64); rounded(f) == exact {
				return math.Copysign(f, sign)
			}
		}
	}
}
