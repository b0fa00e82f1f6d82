package fieldbytes

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"bdec/decode"
	"bdec/schema"
)

// A digitsForm is how a number is written as text, in the order of its parts.
type digitsForm struct {
	before    string // padding
	frontSign string
	frontGap  string
	prefix    string // 0x
	whole     string
	point     bool
	fraction  string
	backGap   string
	backSign  string
	after     string // padding

	radix int
}

const numeralPadding = " \x00\t\r\n"

func digitsFormOf(text string, radix int) digitsForm {
	f := digitsForm{radix: radix}
	f.before, text = cutFront(text, numeralPadding)
	text, f.after = cutBack(text, numeralPadding)
	f.frontSign, text = cutFront(text, "+-")
	text, f.backSign = cutBack(text, "+-")
	f.frontGap, text = cutFront(text, numeralPadding)
	text, f.backGap = cutBack(text, numeralPadding)
	if len(text) > 2 && strings.EqualFold(text[:2], "0x") {
		f.prefix, text = text[:2], text[2:]
	}
	f.whole, f.fraction, f.point = strings.Cut(text, ".")
	return f
}

func cutFront(text, set string) (run, rest string) {
	rest = strings.TrimLeft(text, set)
	return text[:len(text)-len(rest)], rest
}

func cutBack(text, set string) (rest, run string) {
	rest = strings.TrimRight(text, set)
	return rest, text[len(rest):]
}

func (f digitsForm) String() string {
	digits := f.whole
	if f.point {
		digits += "." + f.fraction
	}
	return f.before + f.frontSign + f.frontGap + f.prefix + digits + f.backGap + f.backSign + f.after
}

func (f digitsForm) hasZerosInFront() bool { return len(f.whole) > 1 && f.whole[0] == '0' }

// holding returns the form with another number, in whatever size that takes.
func (f digitsForm) holding(x exact) digitsForm {
	digits := x.magnitude().Text(f.radix)
	if old := f.prefix + f.whole; strings.ContainsAny(old, "ABCDEFX") && !strings.ContainsAny(old, "abcdef") {
		digits = strings.ToUpper(digits)
	}
	least := x.places + 1
	if f.whole == "" && f.point && x.places > 0 {
		least = x.places
	}
	digits = strings.Repeat("0", max(least-len(digits), 0)) + digits
	whole, fraction := digits[:len(digits)-x.places], digits[len(digits)-x.places:]
	f.whole = whole
	f.fraction = fraction + strings.Repeat("0", max(len(f.fraction)-len(fraction), 0))
	f.point = f.point || f.fraction != ""
	switch {
	case f.backSign != "":
		f.backSign = string(signOf(x))
	case x.negative || f.frontSign == "+":
		f.frontSign = string(signOf(x))
	default:
		f.frontSign = ""
	}
	return f
}

// filler returns the part of now that takes up the room to spare, as the old form shows it, and with what.
func (f digitsForm) filler(now *digitsForm) (part *string, with string) {
	// An archive's octal number ends in a NUL or a blank, which is no sign of left alignment.
	leftAligned := f.radix != 8 && (strings.HasPrefix(f.after, " ") || strings.HasPrefix(f.after, "\x00"))
	switch {
	case f.hasZerosInFront():
	case f.frontGap != "":
		return &now.frontGap, f.frontGap[:1]
	case f.before != "":
		return &now.before, f.before[:1]
	case f.backGap != "":
		return &now.backGap, f.backGap[:1]
	case leftAligned:
		return &now.after, f.after[:1]
	}
	return &now.whole, "0"
}

// spell returns x in the form and in its size, if it can. For a number that needs the room,
// the padding gives way first, then zeros after the point, and then a plus.
func (f digitsForm) spell(x exact) (text string, fits bool) {
	now := f.holding(x)
	excess := len(now.String()) - len(f.String())
	if excess <= 0 {
		part, with := f.filler(&now)
		*part = strings.Repeat(with, -excess) + *part
		return now.String(), true
	}
	for _, padding := range []*string{&now.frontGap, &now.before, &now.backGap, &now.after} {
		for excess > 0 && *padding != "" && !strings.ContainsAny((*padding)[:1], "\r\n") {
			*padding = (*padding)[1:]
			excess--
		}
	}
	for excess > 0 && strings.HasSuffix(now.fraction, "0") {
		now.fraction = now.fraction[:len(now.fraction)-1]
		excess--
	}
	if excess == 1 && !x.negative && now.frontSign+now.backSign != "" {
		now.frontSign, now.backSign = "", ""
		excess--
	}
	return now.String(), excess == 0
}

var radixes = map[schema.Numeral]int{schema.DecimalText: 10, schema.OctalText: 8, schema.HexText: 16}

// numeralText returns the characters of a numeral's bytes, and the bytes from its terminator on.
func numeralText(n leaf, data []byte) (text string, rest []byte) {
	if end := decode.IndexNUL(data, n.Format.Charset.Unit()); n.Zterm && end >= 0 {
		data, rest = data[:end], data[end:]
	}
	whole := *n
	whole.Format.Trim = false
	characters, _ := whole.Text(data, new([]byte))
	return string(characters), rest
}

func textNumeralLike(n leaf, x exact, old []byte) (now []byte, ok bool) {
	text, rest := numeralText(n, old)
	if strings.Trim(text, numeralPadding) == "" && strings.Trim(text, " ") != "" {
		return nil, false // an empty field shows no form, unless it is of blanks
	}
	// The NULs after a terminated numeral are room too.
	unit := n.Format.Charset.Unit()
	for len(rest) >= unit && decode.IndexNUL(rest[:unit], unit) == 0 {
		text += "\x00"
		rest = rest[unit:]
	}
	text, ok = digitsFormOf(text, radixes[n.Format.Numeral]).spell(x)
	if len(rest) > 0 && !strings.HasSuffix(text, "\x00") {
		return nil, false
	}
	now, err := appendIn(nil, []byte(text), n.Format.Charset, n.Big)
	return append(now, rest...), ok && err == nil
}

// cutExponent parts a number in a line of text.
func cutExponent(word []byte) (mantissa, exponent []byte, power int) {
	i := bytes.IndexAny(word, "eE")
	if i < 0 {
		return word, nil, 0
	}
	power, _ = strconv.Atoi(string(word[i+1:]))
	return word[:i], word[i:], power
}

// numberWordLike returns a number for a line of text in the form of old, or else as it is given.
func numberWordLike(given, old []byte) []byte {
	mantissa, exponent, power := cutExponent(old)
	x, ok := parseExact(given, -power)
	if !ok {
		return given
	}
	f := digitsFormOf(string(mantissa), 10)
	for x.places > len(f.fraction) && bytes.HasSuffix(x.digits, []byte("0")) {
		x.digits = x.digits[:len(x.digits)-1]
		x.places--
	}
	// A word has no padding, so it gains no zeros in front unless it had some.
	if len(f.holding(x).String()) < len(mantissa) && !f.hasZerosInFront() {
		return given
	}
	if text, fits := f.spell(x); fits {
		return slices.Concat([]byte(text), exponent)
	}
	return given
}

// Places returns the decimal places of the value that a field's bytes have now.
func Places(n leaf, data []byte) int {
	switch {
	case n.Field.Kind == schema.Word:
		mantissa, _, power := cutExponent(data)
		return len(digitsFormOf(string(mantissa), 10).fraction) - power
	case n.Format.Numeral == schema.DecimalText:
		text, _ := numeralText(n, data)
		return n.Format.Places + len(digitsFormOf(text, 10).fraction)
	}
	return n.Format.Places
}
