package cobol

import (
	"strconv"
	"strings"

	"bdec/internal/codec"
)

// A picture is a PICTURE string, in runs of one symbol.
type picture []run

type run struct {
	symbol byte
	count  int
}

const pictureSymbols = "ABCDEGNPRSUVXZ90/,.+-*$"

func (t *translator) readPicture(written token) (p picture, err *fault) {
	for rest := strings.ToUpper(written.text); rest != ""; {
		r := run{symbol: rest[0], count: 1}
		if !strings.Contains(pictureSymbols, rest[:1]) {
			return nil, faultAt(written.pos, "%q is no symbol of a picture", []rune(rest)[0])
		}
		rest = rest[1:]
		if strings.HasPrefix(rest, "(") {
			var isClosed bool
			count := written
			count.text, rest, isClosed = strings.Cut(rest[1:], ")")
			r.count, err = t.number(count)
			switch {
			case !isClosed:
				return nil, faultAt(written.pos, "a bracket in this picture is not closed")
			case err != nil:
				return nil, err
			case r.count == 0:
				return nil, faultAt(written.pos, "a symbol of a picture cannot be repeated 0 times")
			}
		}
		p = append(p, r)
	}
	return p, nil
}

// number returns a size or a count, which may be a constant's name.
func (t *translator) number(written token) (int, *fault) {
	text := written.text
	if constant, isKnown := t.constants[canonical(text)]; isKnown {
		text = constant
	}
	n, err := strconv.Atoi(text)
	switch {
	case isDigits(text) && (err != nil || n > maxRecord):
		return 0, tooLarge(written)
	case err != nil || n < 0 || n > maxRecord:
		return 0, faultAt(written.pos, "expected a whole number, or a constant that is one, found %.40q", written.text)
	}
	return n, nil
}

// count returns how many of the symbols are among some.
func (p picture) count(symbols string) (n int) {
	for _, r := range p {
		if strings.IndexByte(symbols, r.symbol) >= 0 {
			n = min(n+r.count, maxRecord+1)
		}
	}
	return n
}

func (p picture) has(symbols string) bool { return p.count(symbols) > 0 }

func (p picture) hasOnly(symbols string) bool { return p.count(symbols) == p.count(pictureSymbols) }

// characters counts those that are stored, without a separate sign.
func (p picture) characters() int { return p.count(pictureSymbols) - p.count("SVP") }

func (p picture) String() string {
	var b strings.Builder
	for _, r := range p {
		b.WriteByte(r.symbol)
		if r.count > 1 {
			b.WriteString("(" + strconv.Itoa(r.count) + ")")
		}
	}
	return b.String()
}

// isCode reports whether digits are only set apart, as in a date or a telephone number, and so are no amount.
func (p picture) isCode() bool {
	inner := strings.Trim(p.String(), "+-B")
	switch {
	case p.has("/"):
		return p.hasOnly("9Z/B0")
	case p.hasOnly("9B"):
		return strings.Contains(inner, "B")
	case p.hasOnly("9B-"):
		return strings.Contains(inner[max(strings.IndexByte(inner, '9'), 0):], "-")
	}
	return p.hasOnly("9.") && p.count(".") > 1
}

// asNumber checks the picture of a number, and returns it with the text that the codec takes.
func (t *translator) asNumber(it *item, p picture) (*codec.Picture, string, *fault) {
	text := p.String()
	afterPoint := text[strings.LastIndexByte(text, '.')+1:]
	seemsEuropean := p.count(".") > 1 || p.has(".") && strings.Contains(afterPoint, ",") && p.count(",") == 1
	if seemsEuropean && !t.commaIsPoint {
		return nil, "", faultAt(it.picture.pos, "this picture seems to have a comma as its decimal point; if so, give -D %s", decimalCommaDirective)
	}
	if !t.commaIsPoint && p.count(",") == 1 && !p.has(".V") && p.digitsAfterComma() != 3 {
		t.warnings.Warnf(it.picture.pos, "this comma is taken to part digits; if it is the decimal point, give -D %s", decimalCommaDirective)
	}
	if it.blankWhenZero {
		text += codec.BlankWhenZero
	}
	if t.commaIsPoint && p.has(".,") {
		text += codec.DecimalComma
	}
	number, err := codec.ParsePicture(text)
	if err != nil {
		return nil, "", faultAt(it.picture.pos, "%v", err)
	}
	return number, text, nil
}

func (p picture) digitsAfterComma() int {
	i := 0
	for p[i].symbol != ',' {
		i++
	}
	return p[i:].count("9Z*")
}
