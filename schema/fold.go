package schema

import (
	"cmp"
	"errors"

	"bdec/internal/value"
)

var (
	errDivisionByZero = errors.New("division by zero")
	errNegativeShift  = errors.New("a shift cannot be by a negative count")
)

// Fold is the one constant folder. It computes an operator whose operands are all a
// *Const, and returns nil for any other node. It does not look deeper: a front end
// calls it on each node that it builds, or leaves that to Layout and Check.
//
// A constant is only 64 bits, and the operator says what type they have. A Typed or a
// Convert names its types, a Unary or a Binary works without a sign, and the Calls "/"
// and "%" work with one. An error says why the node has no value; whether that is a
// fault now, or only if the node is ever evaluated, is for the language to say.
func Fold(e Expr) (*Const, error) {
	switch e := e.(type) {
	case *Unary:
		if x, ok := e.X.(*Const); ok {
			v, _ := e.Op.Apply(x.Value, 0)
			return &Const{e.Pos, v, x.Origin &^ FromCharacters}, nil
		}
	case *Binary:
		if x, y, ok := bothConstant(e.X, e.Y); ok {
			v, defined := e.Op.Apply(x.Value, y.Value)
			if !defined {
				return nil, whyUndefined(e.Op)
			}
			origin := originOf(e.Op, x, y)
			hasGrown := e.Op != Sub && int64(x.Value) >= 0 && int64(y.Value) >= 0
			if hasGrown && int64(v) < 0 {
				origin |= FromLarge // as 1<<63 is
			}
			return &Const{e.Pos, v, origin}, nil
		}
	case *Typed:
		if x, y, ok := bothConstant(e.X, e.Y); ok {
			v, defined := e.Type.Apply(e.Op, x.Value, y.Value)
			if !defined {
				return nil, whyUndefined(e.Op)
			}
			return &Const{e.Pos, v, originOf(e.Op, x, y)}, nil
		}
	case *Checked:
		if x, y, ok := bothConstant(e.X, e.Y); ok {
			v, fault := e.Apply(x.Value, y.Value)
			if fault != "" {
				return nil, errors.New(fault)
			}
			origin := originOf(e.Op, x, y)
			if e.Unsigned && int64(v) < 0 {
				origin |= FromLarge
			}
			return &Const{e.Pos, v, origin}, nil
		}
	case *Operation:
		return foldOperation(e)
	case *Convert:
		// No language spells one out, so the result stands where its operand does.
		if x, ok := e.X.(*Const); ok {
			return &Const{x.Pos, e.To.Convert(e.From, x.Value), x.Origin}, nil
		}
	case *Call:
		if e.Name == "/" || e.Name == "%" {
			return foldDivideDown(e)
		}
	}
	return nil, nil
}

func foldOperation(e *Operation) (*Const, error) {
	if e.Code.GivesHandle() || !isAllConstant(e) {
		return nil, nil
	}
	var store value.Store
	var compute func(x Expr) (uint64, string)
	compute = func(x Expr) (uint64, string) {
		switch x := x.(type) {
		case *Const:
			return x.Value, ""
		case *Operation:
			a, faultA := compute(x.X)
			b, faultB := compute(x.Y)
			if fault := cmp.Or(faultA, faultB); fault != "" {
				return 0, fault
			}
			return x.Apply(&store, a, b)
		}
		return 0, ""
	}
	v, fault := compute(e)
	if fault != "" {
		return nil, errors.New(fault)
	}
	return &Const{Pos: e.Pos, Value: v}, nil
}

// isAllConstant looks through operations that give handles, which are no constants.
func isAllConstant(e Expr) bool {
	switch e := e.(type) {
	case nil, *Const:
		return true
	case *Operation:
		return isAllConstant(e.X) && isAllConstant(e.Y)
	}
	return false
}

func foldDivideDown(e *Call) (*Const, error) {
	x, y, ok := bothConstant(e.Args[0], e.Args[1])
	switch {
	case !ok:
		return nil, nil
	case y.Value == 0:
		return nil, errDivisionByZero
	}
	quotient, remainder := DivideDown(int64(x.Value), int64(y.Value))
	if e.Name == "%" {
		return &Const{e.Pos, uint64(remainder), originOf(Mod, x, y)}, nil
	}
	return &Const{e.Pos, uint64(quotient), originOf(Div, x, y)}, nil
}

func bothConstant(left, right Expr) (x, y *Const, ok bool) {
	x, leftIsConstant := left.(*Const)
	y, rightIsConstant := right.(*Const)
	return x, y, leftIsConstant && rightIsConstant
}

func whyUndefined(op Op) error {
	if op.IsShift() {
		return errNegativeShift
	}
	return errDivisionByZero
}

func originOf(op Op, x, y *Const) Origin {
	if op.IsComparison() {
		return (x.Origin | y.Origin) & FromData // true or false is no symbol's address
	}
	return (x.Origin | y.Origin) &^ FromCharacters
}
