package schema

import (
	"errors"
	"math"
	"testing"
)

func TestFoldWorksInTheOperatorsType(t *testing.T) {
	n := func(v int64) *Const { return &Const{Value: uint64(v)} }
	float := func(v float64) *Const { return &Const{Value: math.Float64bits(v)} }
	var (
		int8s  = Scalar{Bits: 8, Signed: true}
		uint8s = Scalar{Bits: 8}
		double = Scalar{Bits: 64, Float: true}
		symbol = &Const{Value: 16, Origin: FromSymbol | FromData}
	)
	for name, c := range map[string]struct {
		node Expr
		want *Const
		err  error
	}{
		"negation":             {node: &Unary{Op: Neg, X: n(2)}, want: n(-2)},
		"unsigned division":    {node: &Binary{Op: Div, X: n(-2), Y: n(2)}, want: n(math.MaxInt64)},
		"unsigned order":       {node: &Binary{Op: Less, X: n(-1), Y: n(0)}, want: n(0)},
		"huge unsigned shift":  {node: &Binary{Op: ShiftLeft, X: n(1), Y: n(-1)}, want: n(0)},
		"signed division":      {node: &Typed{Op: Div, Type: int8s, X: n(-7), Y: n(2)}, want: n(-3)},
		"signed order":         {node: &Typed{Op: Less, Type: int8s, X: n(-1), Y: n(0)}, want: n(1)},
		"wrapping":             {node: &Typed{Op: Add, Type: int8s, X: n(127), Y: n(1)}, want: n(-128)},
		"floats":               {node: &Typed{Op: Div, Type: double, X: float(7), Y: float(2)}, want: float(3.5)},
		"rounding down":        {node: &Call{Name: "/", Args: []Expr{n(-7), n(2)}}, want: n(-4)},
		"its remainder":        {node: &Call{Name: "%", Args: []Expr{n(-7), n(2)}}, want: n(1)},
		"to unsigned":          {node: &Convert{From: int8s, To: uint8s, X: n(-1)}, want: n(255)},
		"to float":             {node: &Convert{From: int8s, To: double, X: n(-1)}, want: float(-1)},
		"address":              {node: &Binary{Op: Add, X: symbol, Y: n(1)}, want: &Const{Value: 17, Origin: symbol.Origin}},
		"compared address":     {node: &Binary{Op: Greater, X: symbol, Y: n(1)}, want: &Const{Value: 1, Origin: FromData}},
		"by zero":              {node: &Binary{Op: Mod, X: n(1), Y: n(0)}, err: errDivisionByZero},
		"typed by zero":        {node: &Typed{Op: Div, Type: int8s, X: n(1), Y: n(0)}, err: errDivisionByZero},
		"call by zero":         {node: &Call{Name: "/", Args: []Expr{n(1), n(0)}}, err: errDivisionByZero},
		"negative shift":       {node: &Typed{Op: ShiftLeft, Type: int8s, X: n(1), Y: n(-1)}, err: errNegativeShift},
		"operand not constant": {node: &Binary{Op: Div, X: &Address{}, Y: n(0)}},
		"other call":           {node: &Call{Name: "wait", Args: []Expr{n(1)}}},
	} {
		got, err := Fold(c.node)
		same := got == nil && c.want == nil || got != nil && c.want != nil && *got == *c.want
		if !same || !errors.Is(err, c.err) {
			t.Errorf("%s: got %+v, %v; want %+v, %v", name, got, err, c.want, c.err)
		}
	}
}
