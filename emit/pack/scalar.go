package pack

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"bdec/decode"
	"bdec/emit"
	"bdec/schema"
)

// A converter turns the values that bdec prints back into bits and bytes. It is for one thread.
type converter struct {
	emit.Speller
	names map[*schema.Map]map[string][]int
}

func wrongType(v value, want string) error { return fmt.Errorf("expected %s, not %v", want, v) }

// number returns a leaf's value as expressions see it, having checked that it fits.
func (c *converter) number(n *decode.Node, v value) (uint64, error) {
	var i integer
	var err error
	switch show, kind := n.Format.Show, v.kind(); {
	case show <= schema.ShowFixed || kind == aNumber && (show == schema.ShowMap || show == schema.ShowSymbol || show.IsTime()):
		i, err = scaled(n, v)
	case show == schema.ShowFloat:
		return extended(n)(floatBits(v, n.Width))
	case show == schema.ShowBool && kind == aBool:
		return extended(n)(schema.Truth(v.text()[0] == 't'), nil)
	case show == schema.ShowBool:
		return 0, wrongType(v, aBool.String())
	case kind != aString:
		return 0, wrongType(v, aString.String())
	case show == schema.ShowMap:
		return extended(n)(c.named(n, v))
	case show == schema.ShowSymbol:
		return extended(n)(c.symbolic(n, v))
	case show.IsTime():
		i, err = instant(show, v)
	default:
		return extended(n)(c.characters(n, v))
	}
	if err == nil && !i.fits(n.Width, n.Signed) {
		err = misfit(v, n)
	}
	return i.bits(), err
}

// extended returns a function that gives a field's bits their sign.
func extended(n *decode.Node) func(uint64, error) (uint64, error) {
	return func(raw uint64, err error) (uint64, error) {
		return schema.Scalar{Bits: uint8(n.Width), Signed: n.Signed}.Wrap(raw), err
	}
}

// stored returns the bits that a number has in its field.
func stored(n *decode.Node, number uint64) uint64 {
	if n.Format.Zigzag {
		number = number<<1 ^ uint64(int64(number)>>63)
	}
	return number & lowBits(n.Width)
}

// decimal takes a string too, as --safe-ints prints.
func decimal(n *decode.Node, v value) (x exact, err error) {
	ok := v.kind() == aNumber || v.kind() == aString
	if ok {
		x, ok = parseExact(v.text(), n.Format.Places)
	}
	switch {
	case v.kind() == aNumber && !ok:
		return x, fmt.Errorf("%v has more than %d digits, which is the limit", v, mostDigits)
	case !ok || v.kind() == aString && !n.Wide:
		return x, wrongType(v, aNumber.String())
	}
	return x, nil
}

var errFraction = errors.New("has more decimal places than the field")

func scaled(n *decode.Node, v value) (integer, error) {
	if v.kind() == aNumber && n.Format.Places == 0 {
		if i, ok := parseInteger(v.text()); ok {
			return i, nil
		}
	}
	x, err := decimal(n, v)
	if err != nil {
		return integer{}, err
	}
	if !x.whole() {
		return integer{}, fmt.Errorf("%v %w", v, errFraction)
	}
	i, ok := x.integer()
	if !ok {
		return i, misfit(v, n)
	}
	return i, nil
}

func hexNumber(text string) (uint64, bool) {
	digits, isHex := strings.CutPrefix(text, "0x")
	v, err := strconv.ParseUint(digits, 16, 64)
	return v, isHex && err == nil
}

func (c *converter) entries(m *schema.Map) map[string][]int {
	if c.names[m] == nil {
		if c.names == nil {
			c.names = map[*schema.Map]map[string][]int{}
		}
		c.names[m] = map[string][]int{}
		for i, e := range m.Entries {
			if name := schema.UTF8Name(e.Name); !e.Suppress {
				c.names[m][name] = append(c.names[m][name], i)
			}
			if former := formerName(e.Name); former != "" && !e.Suppress {
				c.names[m][former] = append(c.names[m][former], i)
			}
		}
	}
	return c.names[m]
}

// named reads names and hex numbers with bars between. A name may have bars too,
// and several entries: then the one counts that is next in the map.
func (c *converter) named(n *decode.Node, v value) (bits uint64, err error) {
	m, all := n.Field.Map, lowBits(n.Width)
	byName, settled, latest := c.entries(m), uint64(0), -1
	for rest, more := v.text(), true; more; {
		end := len(rest)
		for end > 0 && byName[string(rest[:end])] == nil {
			end = bytes.LastIndexByte(rest[:end], '|')
		}
		var part, mask uint64
		if found := byName[string(rest[:max(end, 0)])]; found != nil && end >= 0 {
			i := slices.IndexFunc(found, func(i int) bool { return i > latest && fitsMap(m.Entries[i], all) })
			latest = found[max(i, 0)]
			e := m.Entries[latest]
			if part, mask = e.Value&all, e.Mask&all; !fitsMap(e, all) {
				return 0, misfit(v, n)
			}
		} else {
			word, _, _ := bytes.Cut(rest, []byte("|"))
			var ok bool
			if part, ok = hexNumber(string(word)); !ok {
				return 0, fmt.Errorf("the map %s has no name %q%s", m.Name, word, schema.DidYouMean(string(word), maps.Keys(byName)))
			}
			if end, mask = len(word), part; part > all {
				return 0, misfit(v, n)
			}
		}
		if (bits^part)&settled&mask != 0 {
			return 0, fmt.Errorf("the parts of %v contradict each other", v)
		}
		bits, settled, more = bits|part, settled|mask, end < len(rest)
		rest = rest[min(end+1, len(rest)):]
	}
	return bits, nil
}

func fitsMap(e schema.MapEntry, all uint64) bool { return e.Value <= all || ^e.Value <= all>>1 }

func (c *converter) symbolic(n *decode.Node, v value) (uint64, error) {
	text := string(v.text())
	addr, ok := hexNumber(text)
	if !ok {
		addr, ok = c.Symbols.Lookup(text)
	}
	if i := strings.LastIndexByte(text, '+'); !ok && i > 0 {
		offset, isHex := hexNumber(text[i+1:])
		addr, ok = c.Symbols.Lookup(text[:i])
		addr, ok = addr+offset, ok && isHex
	}
	switch {
	case !ok:
		return 0, fmt.Errorf("%v is no symbol of -y, and no 0x number", v)
	case addr > lowBits(n.Width):
		return 0, misfit(v, n)
	}
	return addr, nil
}

// instant reads a time, or the number that stands for a time with no four-digit year.
func instant(show schema.Show, v value) (integer, error) {
	if i, ok := parseInteger(v.text()); ok {
		return i, nil
	}
	t, err := parseTime(string(v.text()))
	if err != nil {
		return integer{}, wrongType(v, `a time such as "2024-05-01T12:00:00Z", or a number`)
	}
	digits, epoch := show.TimeUnit()
	_, fraction, _ := bytes.Cut(bytes.ReplaceAll(v.text(), []byte(","), []byte(".")), []byte("."))
	fraction = fraction[:len(fraction)-len(bytes.TrimLeft(fraction, "0123456789"))]
	if len(bytes.TrimRight(fraction, "0")) > digits {
		return integer{}, fmt.Errorf("%v %w", v, errFraction)
	}
	seconds, nanos := t.Unix()-epoch, int64(t.Nanosecond())
	sign := ""
	if seconds < 0 {
		if sign, seconds = "-", -seconds; nanos > 0 {
			seconds, nanos = seconds-1, 1e9-nanos
		}
	}
	i, ok := parseInteger(fmt.Appendf(nil, "%s%d%s", sign, seconds, fmt.Sprintf("%09d", nanos)[:digits]))
	if !ok {
		return i, fmt.Errorf("%v does not fit in 64 bits", v)
	}
	return i, nil
}

// characters reads a number that is shown as its bytes, from the most significant on.
func (c *converter) characters(n *decode.Node, v value) (bits uint64, err error) {
	size := int(n.Width+7) / 8
	b, err := c.content(nil, n, v, room{size: size, fixed: true})
	for _, one := range b {
		bits = bits<<8 | uint64(one)
	}
	if err == nil && (len(b) > size || bits > lowBits(n.Width)) {
		err = fmt.Errorf("%v does not fit in %d bits", v, n.Width)
	}
	return bits, err
}
