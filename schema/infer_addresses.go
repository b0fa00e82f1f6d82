package schema

import "math/big"

// An addressing says whether a number is an address, which a typed `at` must tell from an offset.
type addressing struct {
	count     int  // how many addresses it adds up, less those that it subtracts
	isUnclear bool // it comes from an address in some other way
}

var (
	anAddress = addressing{count: 1}
	noAddress = addressing{}
	unclear   = addressing{isUnclear: true}
)

// or is for a number that may be either of two.
func (a addressing) or(b addressing) addressing {
	if a != b {
		return unclear
	}
	return a
}

// altered is for the result of what keeps no sum of addresses whole.
func (a addressing) altered() addressing { return a.or(noAddress) }

// A side is an operand, as far as addresses go.
type side struct {
	addressing
	constant *big.Int // or nil
}

func (o operand) side() side {
	if o.isWhole() && o.least.Cmp(o.most) == 0 {
		return side{o.addresses, o.least}
	}
	return side{addressing: o.addresses}
}

// addressingAfter is for the result of an operator on whole numbers.
func addressingAfter(op Op, a, b side) addressing {
	switch {
	case op == Add:
		return addressing{a.count + b.count, a.isUnclear || b.isUnclear}
	case op == Sub:
		return addressing{a.count - b.count, a.isUnclear || b.isUnclear}
	case op == Mod || op.IsComparison() || op == And || op == Or || op == LogicalXor:
		return noAddress
	case op == BitAnd && a.constant != nil:
		return b.masked(a.constant)
	case op == BitAnd && b.constant != nil:
		return a.masked(b.constant)
	}
	return a.altered().or(b.altered())
}

// masked knows the two usual masks: ~3 rounds an address down, and 3 gives a remainder.
func (a addressing) masked(mask *big.Int) addressing {
	next := new(big.Int).Add(mask, big.NewInt(1))
	switch {
	case mask.Sign() < 0:
		return a
	case next.And(next, mask).Sign() == 0:
		return noAddress
	}
	return a.altered()
}

// markedFields finds the addressing of plain expressions. It has the computed fields that it has followed, and follows none twice.
type markedFields map[*Field]addressing

func (m markedFields) of(e Expr) addressing {
	switch e := e.(type) {
	case *Address:
		return anAddress
	case *Read:
		if e.Func == EndAddr || e.Func == Search {
			return anAddress
		}
	case *Ref:
		return m.ofAny(e.Targets())
	case *Cond:
		return m.of(e.Then).or(m.of(e.Else))
	case *Binary:
		return addressingAfter(e.Op, m.side(e.X), m.side(e.Y))
	}
	return noAddress
}

func (m markedFields) ofAny(fields []*Field) addressing {
	if len(fields) == 0 {
		return noAddress
	}
	common := m.ofField(fields[0])
	for _, f := range fields[1:] {
		common = common.or(m.ofField(f))
	}
	return common
}

func (m markedFields) ofField(f *Field) addressing {
	if f.Kind != Computed {
		return noAddress
	}
	if f.ValueType != nil {
		return f.ValueType.addresses
	}
	if _, isFollowed := m[f]; !isFollowed {
		m[f] = noAddress // for its own kept value
		m[f] = m.of(f.Value)
	}
	return m[f]
}

func (m markedFields) side(e Expr) side {
	c, _ := e.(*Const)
	if u, isUnary := e.(*Unary); isUnary {
		c, _ = Fold(u)
	}
	if c != nil {
		return side{constant: big.NewInt(int64(c.Value))}
	}
	return side{addressing: m.of(e)}
}

// offset returns an offset in the definition, for an expression that gives that or an address.
func (t *typer) offset(e Expr) Expr {
	if c, ok := e.(*Cond); ok && !isConstant(c.If) {
		return &Cond{Pos: c.Pos, If: t.truth(t.operand(c.If)).x, Then: t.offset(c.Then), Else: t.offset(c.Else)}
	}
	o := t.operand(e)
	x := t.integer(o).x
	pos := x.Position()
	switch {
	case o.addresses == noAddress || o.isFaulty:
		return x
	case o.addresses != anAddress:
		const advice = "write an address plus a distance, as in start+8, or compute with a difference, as in (.-start+3)/4*4"
		return t.fault(e.Position(), "it is not clear whether %s is an address or an offset; %s", quoteOf(e.Position()), advice).x
	}
	if b, ok := x.(*Binary); ok && (b.Op == Add || b.Op == Sub) {
		if _, isHere := b.X.(*Address); isHere {
			return &Binary{Pos: pos, Op: b.Op, X: &Offset{Pos: pos}, Y: b.Y}
		}
	}
	ahead := &Binary{Pos: pos, Op: Sub, X: x, Y: &Address{Pos: pos}}
	return &Binary{Pos: pos, Op: Add, X: &Offset{Pos: pos}, Y: ahead}
}
