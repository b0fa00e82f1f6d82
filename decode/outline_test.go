package decode_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"testing"

	"bdec/decode"
	"bdec/internal/decodetest"
	"bdec/schema"
)

// A fitter holds printed values to an outline, and counts the claims that it has tested.
type fitter struct {
	isDocument          bool
	ranges, alwaysThere int
}

// fit returns why a value has none of an outline's forms.
func (f *fitter) fit(v any, o decode.Outline) error {
	misfits := []error{fmt.Errorf("%.80s fits none of %d forms", fmt.Sprint(v), len(o))}
	for _, form := range o {
		err := f.fitForm(v, form)
		if err == nil {
			return nil
		}
		misfits = append(misfits, err)
	}
	return errors.Join(misfits...)
}

func (f *fitter) fitForm(v any, form decode.Form) error {
	object, isObject := v.(map[string]any)
	array, isArray := v.([]any)
	number, isNumber := v.(json.Number)
	switch {
	case form.Unknown || v == nil:
		return nil
	case isObject != (form.Members != nil) || isArray != (form.Elements != nil):
		return errors.New("it is of another kind")
	case isObject:
		return f.fitObject(object, decode.Outline{form}.Members())
	case isArray:
		for _, element := range array {
			if err := f.fit(element, form.Elements()); err != nil {
				return err
			}
		}
	case isNumber && form.Show != schema.ShowFloat && form.Number.Bits > 0 && !form.Number.PlacesVary:
		f.ranges++
		return fitNumber(number, form.Number)
	}
	return nil
}

func (f *fitter) fitObject(object map[string]any, members []decode.Member) error {
	for _, m := range members {
		if m.Always {
			f.alwaysThere++
		}
		if m.Always && object[m.Key] == nil {
			return fmt.Errorf("it lacks %q, which is said to be always there", m.Key)
		}
	}
	for key, v := range object {
		i := slices.IndexFunc(members, func(m decode.Member) bool { return m.Key == key })
		if i < 0 && f.isDocument && key == decode.ErrorKey {
			continue
		}
		if i < 0 {
			return fmt.Errorf("%q is no member", key)
		}
		if err := f.fit(v, members[i].Outline); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	return nil
}

func fitNumber(text json.Number, n decode.Number) error {
	value, _ := new(big.Rat).SetString(string(text))
	scale, _ := new(big.Rat).SetString(fmt.Sprint("1e", n.Places))
	value.Mul(value, scale)
	least, beyond := new(big.Int), new(big.Int).Lsh(big.NewInt(1), n.Bits)
	if n.Signed {
		beyond.Rsh(beyond, 1)
		least.Neg(beyond)
	}
	if !value.IsInt() || value.Num().Cmp(least) < 0 || value.Num().Cmp(beyond) >= 0 {
		return fmt.Errorf("%s is outside %+v", text, n)
	}
	return nil
}

// A table of columns is written from the outline before any record is seen.
func TestRecordsFitTheirOutline(t *testing.T) {
	withRanges, withAlways := 0, 0
	trials := forSeeds(t, 2, func(t *testing.T, c *trial) {
		c.chooseRecords(5)
		plan, err := decode.NewPlan(c.ir, c.setup.options())
		if err != nil {
			t.Fatal(err)
		}
		f := fitter{isDocument: plan.Mode == decode.Document}
		for _, data := range c.inputs(300, 2) {
			for _, v := range decodetest.Values(t, c.setup.run(t, c.ir, data).out) {
				if err := f.fit(v, plan.Outline(true)); err != nil {
					t.Fatal(err)
				}
			}
		}
		withRanges += min(f.ranges, 1)
		withAlways += min(f.alwaysThere, 1)
	})
	atLeast(t, 60, withRanges, trials, "had a number with a range")
	atLeast(t, 40, withAlways, trials, "had a member that is always there")
}

func TestOutlineGivesWidthSignAndScale(t *testing.T) {
	for field, want := range map[string]decode.Number{
		`n8`:                     {Bits: 8},
		`n32 signed`:             {Bits: 32, Signed: true},
		`n64`:                    {Bits: 64},
		`n16 bits 9:4`:           {Bits: 6},
		`n32 as float`:           {Bits: 32},
		`n16 signed as fixed(2)`: {Bits: 16, Signed: true, Places: 2},
		`buf 3 as packed`:        {Bits: 18, Signed: true}, // 99,999 is under 2^17
	} {
		plan := decodetest.Plan(t, field+` "v"`, decode.Options{})
		m := plan.Outline(false).Members()[0]
		if got := m.Outline[0].Number; got != want {
			t.Errorf("%s is %+v, want %+v", field, got, want)
		}
	}
}
