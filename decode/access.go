package decode

import (
	"slices"

	"bdec/schema"
)

// largestHold is the most of a document that is held in memory for a look
// back; a pipe is spooled for more.
const largestHold = 1 << 20

// chooseAccess works out how far the schema can look back: which definitions
// need their bytes held, and whether nothing short of random access will do.
func (p *planner) chooseAccess() {
	if p.Mode == Walked {
		p.jumps(p.ModeReason.Text, schema.Pos{})
	}
	p.eachExpr(func(x schema.Expr) {
		if r, ok := x.(*schema.Read); ok && r.Func != schema.EndAddr {
			p.behind = max(p.behind, r.Behind)
			if !r.Near && !isConstantRead(r) {
				p.jumps("a read can be at any address", r.Pos)
			}
		}
	})
	for _, d := range p.reachable {
		p.findLookBacks(p.info(d))
	}
	p.findEndAddr(p.Root.Body.Items, p.Root.Body.Within != nil, map[*schema.Def]bool{p.Root: true})
	p.checkEndAddr(p.Root.Body)
	if p.Mode == Document || p.Mode == Elements && !p.rootRepeats {
		p.findLongHolds(p.Root, p.route, map[*schema.Def]bool{})
	}
}

func (p *planner) jumps(why string, pos schema.Pos) {
	if p.JumpReason == (Reason{}) {
		p.JumpReason = Reason{why, pos}
	}
}

func (p *planner) findLookBacks(info *defInfo) {
	waitFor := -1 // the last field that a deferred look back waits for
	for i, top := range info.def.Body.Items {
		schema.WalkItems([]schema.Item{top}, func(item schema.Item) {
			looksBack := slices.ContainsFunc(schema.Exprs(item), readsBack)
			switch item := item.(type) {
			case *schema.Seek:
				looksBack = looksBack || item.Backward
				if item.Backward && mayBeNegative(item.Offset) {
					p.jumps("an `at` can go anywhere", item.Pos)
				}
			case *schema.Field:
				if why := placedAnywhere(item); why != (Reason{}) && (p.shows(item) || item.Readers != nil || p.opts.Each != "") {
					p.jumps(why.Text, why.Pos)
				}
				twice := p.isGate(item) && item.ValidReach != schema.Earlier
				// A test comes after its field, and so may read back to the field's start.
				tests := item.Complaint == nil && (readsData(item.Valid) || readsData(item.Assert))
				reads := tests || item.Needs > item.Index && readsData(item.Value)
				if twice || reads || looksBack {
					waitFor = max(waitFor, item.Needs, item.Index)
				}
				// An inner definition may read from an address that this one marks.
				if item.Marks && slices.ContainsFunc(item.Readers, isOuter) {
					waitFor = len(info.def.Fields)
				}
				looksBack = item.Index <= waitFor
			}
			if looksBack {
				info.heldItems = i + 1
			}
		})
	}
}

// readsBack reports whether x has a near read that is more than a peek ahead.
func readsBack(x schema.Expr) bool {
	return contains(x, func(r *schema.Read) bool { return r.Near && !isAhead(r.Args[0]) })
}

func isAhead(addr schema.Expr) bool {
	if sum, ok := addr.(*schema.Binary); ok && sum.Op == schema.Add {
		return isAhead(sum.X) && !mayBeNegative(sum.Y)
	}
	_, here := addr.(*schema.Address)
	return here
}

// mayBeNegative reports whether x is written as if it could go below zero.
func mayBeNegative(x schema.Expr) bool {
	seen := map[*schema.Field]bool{}
	var check func(x schema.Expr) bool
	check = func(x schema.Expr) bool {
		return contains(x, func(part schema.Expr) bool {
			switch part := part.(type) {
			case *schema.Const:
				return int64(part.Value) < 0
			case *schema.Unary:
				return part.Op != schema.Not
			case *schema.Binary:
				return part.Op == schema.Sub
			case *schema.Read:
				return part.Int.Signed
			case *schema.Ref:
				return len(part.Steps) > 0 || slices.ContainsFunc(slices.Concat(part.Fields, part.Kept), func(f *schema.Field) bool {
					fresh := !seen[f]
					seen[f] = true
					return fresh && (isSigned(f) || check(f.Value))
				})
			}
			return false
		})
	}
	return check(x)
}

func isSigned(f *schema.Field) bool {
	if f.Format.Numeral != schema.NoNumeral {
		_, signed := numeralRange(f, Variable)
		return signed || f.Format.Zigzag
	}
	return f.Int.Signed || f.Format.Zigzag
}

// findEndAddr looks for end_addr() outside every window, where it is the end
// of the whole input.
func (p *planner) findEndAddr(items []schema.Item, inWindow bool, seen map[*schema.Def]bool) {
	if inWindow {
		return
	}
	for _, item := range items {
		p.checkEndAddr(item)
		switch item := item.(type) {
		case *schema.Block:
			p.findEndAddr(item.Items, item.Within != nil, seen)
		case *schema.Choice:
			for _, arm := range item.Arms {
				p.findEndAddr(arm.Items, false, seen)
			}
		case *schema.Field:
			if item.Def != nil && item.Within == nil && !seen[item.Def] {
				seen[item.Def] = true
				p.findEndAddr([]schema.Item{item.Def.Body}, false, seen)
			}
		}
	}
}

func (p *planner) checkEndAddr(item schema.Item) {
	for _, x := range schema.Exprs(item) {
		if contains(x, func(r *schema.Read) bool { return r.Func == schema.EndAddr }) {
			p.jumps("end_addr() needs the end of the input", x.Position())
		}
	}
}

// findLongHolds looks for a look back across the bulk of the input: across the
// records, or across much of a document. What is inside an array is not bulk.
func (p *planner) findLongHolds(d *schema.Def, r *route, seen map[*schema.Def]bool) {
	if seen[d] {
		return
	}
	seen[d] = true
	held := p.info(d).heldItems
	for i, top := range d.Body.Items {
		schema.WalkItems([]schema.Item{top}, func(item schema.Item) {
			var bulk bool
			var pos schema.Pos
			switch item := item.(type) {
			case *schema.Seek:
				bulk, pos = r == nil && i < held && !isSmall(item.Offset), item.Pos
			case *schema.Field:
				rest, on := r.through(item)
				if item.Def != nil && !item.IsArray() && (r == nil || rest != nil) {
					p.findLongHolds(item.Def, rest, seen)
				}
				large := !item.Size.Known || item.Size.Bytes > largestHold
				bulk, pos = (i < held || item.InUnion) && (on || r == nil && large), item.Pos
			}
			if bulk {
				p.jumps("the schema looks back across what may be most of the input", pos)
			}
		})
	}
}

func isSmall(x schema.Expr) bool {
	c, ok := x.(*schema.Const)
	return ok && c.Value <= largestHold
}
