package codec

import (
	"errors"
	"strconv"
	"strings"
)

// A Picture says how a number is edited for print, in COBOL's symbols.
type Picture struct {
	cells  []cell // of the characters before a credit mark or an exponent
	digits int
	whole  int // how many of the digits come before the point
	places int // below zero, the number is scaled up

	floating      byte   // the sign or the $ that moves up to the first digit, or 0
	credit        string // CR or DB, or ""
	hasExponent   bool
	isPunched     bool // the last digit carries the sign
	blankWhenZero bool
	commaIsPoint  bool
}

// A cell is the place of one character. Its symbol is '.' for the decimal point, however that is printed.
type cell struct {
	symbol  byte
	isDigit bool
}

// The clauses that may follow a picture's symbols.
const (
	BlankWhenZero = " blank when zero"
	DecimalComma  = " decimal-point is comma"
)

const (
	maxPictureSymbols = 255
	maxPictureDigits  = 38
	exponentSymbols   = "E+99"
	insertionSymbols  = "B0/,"
)

var errPicture = errors.New("this is no picture of a number")

// ParsePicture reads symbols such as "$$,$$9.99CR" or "Z(5)9-", and any clauses after them.
func ParsePicture(text string) (*Picture, error) {
	p := &Picture{}
	text, p.commaIsPoint = cutClause(strings.ToUpper(text), DecimalComma)
	text, p.blankWhenZero = cutClause(text, BlankWhenZero)
	symbols, err := expandRepeats(text)
	if err != nil {
		return nil, err
	}
	symbols = string(p.swapMarks([]byte(symbols)))
	symbols, p.isPunched = strings.CutPrefix(symbols, "S")
	symbols, p.hasExponent = strings.CutSuffix(symbols, exponentSymbols)
	if strings.HasSuffix(symbols, "CR") || strings.HasSuffix(symbols, "DB") {
		p.credit = symbols[len(symbols)-2:]
		symbols = symbols[:len(symbols)-2]
	}
	for _, symbol := range []string{"$", "+", "-"} {
		if strings.Count(symbols, symbol) > 1 {
			p.floating = symbol[0]
		}
	}
	if !p.isInOrder(symbols) {
		return nil, errPicture
	}
	return p, p.setCells(symbols)
}

func cutClause(text, clause string) (rest string, isThere bool) {
	before, after, isThere := strings.Cut(text, strings.ToUpper(clause))
	return before + after, isThere
}

func expandRepeats(text string) (string, error) {
	symbols := ""
	for {
		before, rest, hasCount := strings.Cut(text, "(")
		symbols += before
		if len(symbols) > maxPictureSymbols {
			return "", errPicture
		}
		if !hasCount {
			return symbols, nil
		}
		count, after, isClosed := strings.Cut(rest, ")")
		n, err := strconv.Atoi(count)
		if err != nil || !isClosed || before == "" || n < 1 || n > maxPictureSymbols {
			return "", errPicture
		}
		symbols += strings.Repeat(before[len(before)-1:], n-1)
		text = after
	}
}

// swapMarks exchanges commas and periods in place, if the comma is the decimal point.
func (p *Picture) swapMarks(text []byte) []byte {
	if !p.commaIsPoint {
		return text
	}
	for i, c := range text {
		switch c {
		case '.':
			text[i] = ','
		case ',':
			text[i] = '.'
		}
	}
	return text
}

// isInOrder reports whether there is at most one sign, at an end, and one kind of suppression, before the nines.
func (p *Picture) isInOrder(symbols string) bool {
	if strings.Count(symbols, ".")+strings.Count(symbols, "V") > 1 {
		return false
	}
	isSigned := p.isPunched || p.credit != "" || p.floating == '+' || p.floating == '-'
	rest := strings.Trim(symbols, "B")
	if p.floating != '$' && strings.Count(rest, "$") == 1 {
		rest = strings.Trim(rest, "$B")
	}
	switch {
	case isSigned || rest == "":
	case strings.ContainsAny(rest[:1], "+-"):
		rest = rest[1:]
	case strings.ContainsAny(rest[len(rest)-1:], "+-"):
		rest = rest[:len(rest)-1]
	}
	suppressor := "Z"
	switch {
	case p.floating != 0:
		suppressor = string(p.floating)
	case strings.Contains(rest, "*"):
		suppressor = "*"
	}
	if p.floating != '$' && strings.Count(symbols, "$") == 1 {
		rest = strings.Trim(rest, "$")
	}
	const others = insertionSymbols + ".VP"
	return strings.TrimLeft(strings.TrimLeft(rest, others+suppressor), others+"9") == ""
}

func (p *Picture) setCells(symbols string) error {
	var zerosBefore, zerosAfter int // that P stands for
	var isPastPoint, hasFloated bool
	for _, symbol := range []byte(symbols) {
		isDigit := symbol == '9' || symbol == 'Z' || symbol == '*' || symbol == p.floating && hasFloated
		hasFloated = hasFloated || symbol == p.floating
		switch {
		case symbol == 'P' && p.digits == 0:
			zerosBefore++
			isPastPoint = true
		case symbol == 'P':
			zerosAfter++
		case symbol == 'V' || symbol == '.':
			isPastPoint = true
		case isDigit && zerosAfter > 0:
			return errPicture
		case isDigit && isPastPoint:
			p.digits++
		case isDigit:
			p.digits++
			p.whole++
		}
		if symbol != 'P' && symbol != 'V' {
			p.cells = append(p.cells, cell{symbol, isDigit})
		}
	}
	p.places = p.digits - p.whole + zerosBefore - zerosAfter
	isScaled := zerosBefore+zerosAfter > 0
	if p.digits == 0 || isScaled && p.has('.') || zerosAfter > 0 && p.whole < p.digits {
		return errPicture
	}
	if p.digits+zerosBefore+zerosAfter > maxPictureDigits {
		return errors.New("a number has at most " + strconv.Itoa(maxPictureDigits) + " digits")
	}
	return nil
}

func (p *Picture) has(symbol byte) bool {
	for _, c := range p.cells {
		if c.symbol == symbol {
			return true
		}
	}
	return false
}

// Size counts the characters.
func (p *Picture) Size() int {
	if p.hasExponent {
		return len(p.cells) + len(p.credit) + len(exponentSymbols)
	}
	return len(p.cells) + len(p.credit)
}

// Digits counts the digits that are stored.
func (p *Picture) Digits() int { return p.digits }

// Places is the power of ten that the stored digits are divided by.
func (p *Picture) Places() int { return p.places }

// IsSigned reports whether the number can be negative.
func (p *Picture) IsSigned() bool { return p.isPunched || p.credit != "" || p.has('+') || p.has('-') }

// HasExponent reports whether the picture is that of a floating point number.
func (p *Picture) HasExponent() bool { return p.hasExponent }

// isBlankForZero reports whether zero is written as nothing but blanks. The picture may be nil.
func (p *Picture) isBlankForZero() bool {
	return p != nil && (p.blankWhenZero || !p.has('9') && !p.has('*'))
}

// IsBlankZero reports whether some characters are blanks that stand for zero, and so not for null. The picture may be nil.
func (p *Picture) IsBlankZero(characters []byte) bool {
	return len(characters) > 0 && characters[0] == ' ' && p.isBlankForZero() && isAllAlike(characters)
}
