package analysis

import (
	"slices"

	"bdec/schema"
)

// largestHold is the most of a document that is held in memory for a look
// back; a pipe is spooled for more.
const largestHold = 1 << 20

// chooseAccess works out how far the schema can look back: which definitions
// need their bytes held, and whether nothing short of random access will do.
func (b Builder) chooseAccess() {
	if b.Mode == Walked {
		b.Jumps(Reason{Text: b.ModeReason.Text})
	}
	b.eachExpr(func(x schema.Expr) {
		r, ok := x.(*schema.Read)
		if !ok || r.Func == schema.EndAddr {
			return
		}
		b.Behind = max(b.Behind, r.Behind)
		if !r.Near && !IsConstantRead(r) {
			b.Jumps(Reason{"a read can be at any address", r.Pos})
		}
	})
	for _, d := range b.Reachable {
		b.findLookBacks(b.defs[d])
	}
	b.findJumpsAcrossRecords(b.Route)
	if b.Root.Body.Within == nil {
		b.findEndAddr(b.Root.Body.Items, map[*schema.Def]bool{b.Root: true})
	}
	b.checkEndAddr(b.Root.Body)
	if b.Mode == Document || b.Mode == Elements && !b.RootRepeats {
		b.findLongHolds(b.Root, b.Route, map[*schema.Def]bool{})
	}
}

// Jumps notes a reason for random access. The first one counts.
func (b Builder) Jumps(why Reason) {
	if !b.JumpReason.Exists() {
		b.JumpReason = why
	}
}

// findLookBacks sets HeldItems.
func (b Builder) findLookBacks(d *Def) {
	heldThrough := -1 // the index of the last field up to which some field needs earlier bytes
	for i, top := range d.Body.Items {
		schema.WalkItems([]schema.Item{top}, func(item schema.Item) {
			looksBack := slices.ContainsFunc(schema.Exprs(item), readsBack)
			switch item := item.(type) {
			case *schema.Seek:
				looksBack = looksBack || item.Backward
				if item.Backward && !b.IsLocal(item) && mayBeNegative(item.Offset) {
					b.Jumps(Reason{"an `at` can go anywhere", item.Pos})
				}
			case *schema.Field:
				isUsed := b.Options.Shows(item) || item.Readers != nil || b.Options.Each != ""
				if isUsed && (item.BySymbol || !b.IsLocal(item)) {
					b.Jumps(placedAnywhere(item))
				}
				if item.Int.Skip > 0 || item.IsUnevenArray() {
					b.Behind = max(b.Behind, 1) // for the byte that is begun
				}
				if looksBack || b.comesBackTo(item) {
					heldThrough = max(heldThrough, item.Needs, item.Index)
				}
				// An inner definition may read from an address that this one marks.
				if item.Marks && slices.ContainsFunc(item.Readers, isOuter) {
					heldThrough = len(d.Fields)
				}
				looksBack = item.Index <= heldThrough
			}
			if looksBack {
				d.HeldItems = i + 1
			}
		})
	}
}

// comesBackTo reports whether a field's bytes may be read after the field has been passed.
func (a *Analysis) comesBackTo(f *schema.Field) bool {
	decodedTwice := a.TestsFirst(f) && f.ValidReach != schema.Earlier
	testsRead := f.Complaint == nil && (ReadsData(f.Valid) || ReadsData(f.Assert))
	readsLate := f.Needs > f.Index && ReadsData(f.Value)
	return decodedTwice || testsRead || readsLate
}

// readsBack reports whether x has a near read that is more than a peek ahead.
func readsBack(x schema.Expr) bool {
	return schema.Contains(x, func(r *schema.Read) bool { return r.Near && !isAhead(r.Args[0]) })
}

func isAhead(addr schema.Expr) bool {
	if sum, ok := addr.(*schema.Binary); ok && sum.Op == schema.Add {
		return isAhead(sum.X) && !mayBeNegative(sum.Y)
	}
	_, here := addr.(*schema.Address)
	return here
}

// findEndAddr looks for end_addr() outside every window, where it is the end of the whole input.
func (b Builder) findEndAddr(items []schema.Item, seen map[*schema.Def]bool) {
	for _, item := range items {
		b.checkEndAddr(item)
		switch item := item.(type) {
		case *schema.Block:
			if item.Within == nil {
				b.findEndAddr(item.Items, seen)
			}
		case *schema.Choice:
			for _, arm := range item.Arms {
				b.findEndAddr(arm.Items, seen)
			}
		case *schema.Field:
			if item.Def != nil && !item.HasWindow() && !seen[item.Def] {
				seen[item.Def] = true
				b.findEndAddr([]schema.Item{item.Def.Body}, seen)
			}
		}
	}
}

func (b Builder) checkEndAddr(item schema.Item) {
	for _, x := range schema.Exprs(item) {
		if schema.Contains(x, func(r *schema.Read) bool { return r.Func == schema.EndAddr }) {
			b.Jumps(Reason{"end_addr() needs the end of the input", x.Position()})
		}
	}
}

// findLongHolds looks for a look back across the bulk of the input: across the
// records, or across much of a document. What is inside an array is not bulk.
func (b Builder) findLongHolds(d *schema.Def, r *Route, seen map[*schema.Def]bool) {
	const why = "the schema looks back across what may be most of the input"
	if seen[d] {
		return
	}
	seen[d] = true
	inDocument := r == nil
	for i, top := range d.Body.Items {
		held := i < b.defs[d].HeldItems
		schema.WalkItems([]schema.Item{top}, func(item schema.Item) {
			switch item := item.(type) {
			case *schema.Seek:
				if inDocument && held && !isSmall(item.Offset) {
					b.Jumps(Reason{why, item.Pos})
				}
			case *schema.Field:
				if item.Def != nil && !item.IsArray() && (inDocument || r.After(item) != nil) {
					b.findLongHolds(item.Def, r.After(item), seen)
				}
				large := !item.Size.Known || item.Size.Bytes > largestHold
				if (held || item.InUnion) && (r.Has(item) || inDocument && large) {
					b.Jumps(Reason{why, item.Pos})
				}
			}
		})
	}
}

func isSmall(x schema.Expr) bool {
	c, ok := x.(*schema.Const)
	return ok && c.Value <= largestHold
}
