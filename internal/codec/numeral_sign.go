package codec

import (
	"errors"
	"slices"
)

// A SignPlace says where a packed or zoned number is given its sign when it is written. Any place is read.
type SignPlace uint8

// The places.
const (
	AnySign SignPlace = iota // the schema does not say
	NoSign
	TrailingSign
	LeadingSign
	TrailingSeparateSign
	LeadingSeparateSign
)

var signPlaceNames = []string{
	NoSign:               "none",
	TrailingSign:         "trailing",
	LeadingSign:          "leading",
	TrailingSeparateSign: "trailing separate",
	LeadingSeparateSign:  "leading separate",
}

func (s SignPlace) String() string { return signPlaceNames[s] }

// IsLeading reports whether the sign comes first.
func (s SignPlace) IsLeading() bool { return s == LeadingSign || s == LeadingSeparateSign }

// IsSeparate reports whether the sign has a character of its own.
func (s SignPlace) IsSeparate() bool { return s == TrailingSeparateSign || s == LeadingSeparateSign }

// Suits reports whether a numeral can have its sign in this place.
func (s SignPlace) Suits(n Numeral) bool {
	return s == AnySign || n == Zoned || n == Packed && (s == NoSign || s == TrailingSign)
}

var signRule = Rule{
	Name:  "sign",
	From:  Integer,
	Once:  true,
	Apply: func(*Format) {},
	Argument: &Argument{
		Usage: `sign needs its place in quotes, as in sign("leading separate")`,
		SetName: func(f *Format, name string) bool {
			f.Sign = SignPlace(max(slices.Index(signPlaceNames, name), 0))
			return f.Sign != AnySign
		},
		Names: func() []string { return signPlaceNames[NoSign:] },
	},
}

var errUnsigned = errors.New("the number is negative, and the field has no sign")

// appendWithSign is write for a field that says where its sign is.
func (row *NumeralRow) appendWithSign(dst []byte, x Exact, f Field, r Room) ([]byte, error) {
	if x.Negative && f.Sign == NoSign {
		return dst, errUnsigned
	}
	if row != &zonedRow {
		dst, err := row.write(dst, x, f, r)
		if err == nil && f.Sign == NoSign {
			dst[len(dst)-1] |= 0x0f
		}
		return dst, err
	}
	form := zonedForm{size: r.leastBytes(), ebcdic: f.Charset == CP037, leading: f.Sign.IsLeading(), separate: f.Sign.IsSeparate()}
	switch {
	case !form.ebcdic:
		form.signByte = lowerMinus[0]
	case f.Sign == NoSign:
		form.signByte = 0xf0
	default:
		form.signByte = 0xc0
	}
	return append(dst, form.spell(x)...), nil
}

// hidesSignPlace reports whether old does not show the place that the field has for its sign, as when it is not negative.
func (row *NumeralRow) hidesSignPlace(old []byte, f Field) bool {
	if row != &zonedRow || f.Sign == AnySign {
		return false
	}
	form := zonedFormOf(old, f.Charset)
	return form.leading != f.Sign.IsLeading() || form.separate != f.Sign.IsSeparate()
}
