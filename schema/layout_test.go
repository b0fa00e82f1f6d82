package schema

import (
	"math"
	"testing"
)

func constant(v uint64) *Const { return &Const{Value: v} }
func number(size int) *Field   { return &Field{Int: Int{Size: size}} }
func fromData() *Ref           { return &Ref{Name: "n"} }

func either(a, b Item) *Choice {
	return &Choice{Arms: []Arm{{Cond: fromData(), Items: []Item{a}}, {Items: []Item{b}}}}
}

func TestSizes(t *testing.T) {
	known := func(n uint64) Extent { return Extent{n, true} }
	for name, c := range map[string]struct {
		items []Item
		want  Extent
	}{
		"equal arms":     {[]Item{either(number(2), number(2))}, known(2)},
		"unequal arms":   {[]Item{either(number(2), number(3))}, Extent{}},
		"settled by at":  {[]Item{either(number(2), number(3)), &Seek{Offset: constant(3)}}, known(3)},
		"at too low":     {[]Item{either(number(2), number(3)), &Seek{Offset: constant(2)}}, Extent{}},
		"settled by pad": {[]Item{either(number(2), number(3)), &Align{To: constant(4)}}, known(4)},
		"window":         {[]Item{&Block{Within: constant(5), Items: []Item{&Field{Kind: Buffer}}}}, known(5)},
		"no elements":    {[]Item{&Field{Kind: Buffer, Length: fromData(), Count: constant(0)}}, known(0)},
		"data's count":   {[]Item{&Field{Int: Int{Size: 1}, Count: fromData()}}, Extent{}},
		"huge count":     {[]Item{&Field{Int: Int{Size: 4}, Count: constant(1 << 62)}}, known(math.MaxUint64)},
		"no wrapping":    {[]Item{&Seek{Offset: constant(math.MaxUint64 - 1)}, &Align{To: constant(8)}, number(4)}, known(math.MaxUint64)},
	} {
		var l Loader
		d := &Def{Body: &Block{Items: c.items}}
		l.Layout(d)
		if l.Failed() || d.Size.Known != c.want.Known || d.Size.Known && d.Size != c.want {
			t.Errorf("%s: got %v, want %v\n%s", name, d.Size, c.want, l.String())
		}
	}
}
