package codec

import (
	"strconv"
	"strings"
	"testing"
)

func pictureField(t *testing.T, symbols string) (*NumeralRow, Field) {
	t.Helper()
	format := Format{Numeral: EditedPicture}
	if !setPicture(&format, symbols) {
		t.Fatalf("%s is refused", symbols)
	}
	return OfNumeral(format.Numeral), Field{Picture: format.Picture}
}

func TestPicturesGoBothWays(t *testing.T) {
	for _, c := range []struct {
		symbols, text string
		digits        int64 // without the point
	}{
		{"ZZ,ZZ9.99-", " 1,234.50-", -123450}, {"ZZ,ZZ9.99-", "     0.05 ", 5}, {"$$,$$9.99CR", "   $12.00CR", -1200},
		{"$$,$$9", "  $123", 123}, {"+++9", "  -7", -7}, {"---9", "   7", 7}, {"$**,**9.99DB", "$****12.34  ", 1234},
		{"***.**", "***.**", 0}, {"ZZZ.ZZ", "      ", 0}, {"ZZZ.ZZ", "   .05", 5}, {"ZZVZZ-", "  05-", -5},
		{"999" + BlankWhenZero, "   ", 0}, {"Z.ZZ9,99" + DecimalComma, "1.234,56", 123456},
		{"99900", "12300", 123}, {"Z9B99+", " 1 23+", 123}, {"S9.9", "1.K", -12}, {"ZZPP", " 5", 5}, {"-$$9", "- $5", -5},
	} {
		row, f := pictureField(t, c.symbols)
		d, bad := row.Parse([]byte(c.text), f)
		if got, _ := d.Int(); bad.Format != "" || int64(got) != c.digits {
			t.Errorf("%s reads %q as %d: %v", c.symbols, c.text, int64(got), bad)
		}
		x := Exact{Negative: c.digits < 0, Digits: []byte(strings.TrimLeft(strconv.FormatInt(c.digits, 10), "-0"))}
		if got, err := row.Append(nil, x, f, Room{}); string(got) != c.text {
			t.Errorf("%s writes %d as %q: %v", c.symbols, c.digits, got, err)
		}
	}
}

func TestPictureWithExponent(t *testing.T) {
	row, f := pictureField(t, "+9.99E+99")
	for text, want := range map[string]Decimal{"-1.25E-03": {Low: 125, Places: 5, Negative: true}, "+1.50E+04": {Low: 15000}} {
		if got, bad := row.Parse([]byte(text), f); got != want {
			t.Errorf("%s is read as %+v: %v", text, got, bad)
		}
		x := Exact{Negative: want.Negative, Digits: strconv.AppendUint(nil, want.Low, 10), Places: want.Places}
		if got, err := row.Append(nil, x, f, Room{}); string(got) != text {
			t.Errorf("%s is written as %q: %v", text, got, err)
		}
	}
}

func TestTextThatFitsNoPicture(t *testing.T) {
	for _, c := range [][2]string{
		{"ZZ9.99", "  1234"}, {"ZZ9.99", " 1.234"}, {"ZZ9.99", "1234.5"}, {"ZZ9.99", "1 2.50"}, {"ZZ9.99", " 12,50"},
		{"ZZ9V99", "123  "}, {"+ZZ9", "-12-"}, {"ZZ9-", "   -"}, {"ZZ9", " 1A"}, {"Z,ZZ9", " 12,5"},
	} {
		row, f := pictureField(t, c[0])
		if d, bad := row.Parse([]byte(c[1]), f); bad.Format == "" {
			t.Errorf("%s reads %q as %+v", c[0], c[1], d)
		}
	}
}

func TestWhatIsNoPicture(t *testing.T) {
	for _, symbols := range []string{"", "X", "9Z", "Z*9", "+9-", "9.9.9", "9(0)", "9(", "(3)", "9P9", "9(39)", "+9CR", "9-9", "$"} {
		if _, err := ParsePicture(symbols); err == nil {
			t.Errorf("%q is taken", symbols)
		}
	}
}

func FuzzPicture(f *testing.F) {
	f.Add("$$,$$9.99CR", "   $12.00CR")
	f.Add("+9.9(3)E+99", "-1.250E-03")
	f.Add("**B**VZZ", "")
	f.Fuzz(func(t *testing.T, symbols, text string) {
		if _, err := ParsePicture(symbols); err != nil {
			return
		}
		row, field := pictureField(t, symbols)
		d, bad := row.Parse([]byte(text), field)
		if bad.Format != "" || d.High != 0 {
			return
		}
		x := Exact{Negative: d.Negative && d.Low != 0, Digits: []byte(strings.TrimLeft(strconv.FormatUint(d.Low, 10), "0")), Places: d.Places}
		written, err := row.Append(nil, x, field, Room{})
		if err != nil || field.Picture.hasExponent {
			return
		}
		if again, _ := row.Parse(written, field); again.Low != d.Low || again.Negative != x.Negative {
			t.Errorf("%+v is written as %q, which is read as %+v", d, written, again)
		}
	})
}
