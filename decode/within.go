package decode

import (
	"errors"
	"fmt"
	"slices"

	"bdec/decode/input"
	"bdec/schema"
)

// window runs body inside `within size`, and calls spoil on a fault there. If
// nothing inside matters outside, the search for a record's end jumps over it.
func (p *planner) window(size schema.Expr, e env, body step, selfContained bool, spoil func(*machine)) step {
	length, pos := p.expr(size, e), new(size.Position())
	return func(m *machine) bool {
		n := length(m)
		if m.failed || !m.fits(n, pos) {
			return false
		}
		if m.skim && selfContained {
			return m.skip(n, pos)
		}
		if m.hold != Nowhere && !m.random && n > readSize {
			// It will be held anyway, and a false length shows soonest this way.
			if _, ok := m.need(n, pos); !ok {
				return false
			}
		}
		start, limit, high, skim, deferred := m.pos, m.limit, m.high, m.skim, len(m.deferred)
		m.limit, m.skim = start+n, false
		m.windows++
		ok := body(m)
		m.windows--
		m.limit, m.high, m.skim = limit, high, skim
		if !ok {
			if m.fault.kind != badData {
				return false
			}
			m.dropDeferred(deferred)
			spoil(m)
		}
		m.pos = start + n
		return m.whole(start, pos)
	}
}

// isSelfContained reports whether nothing outside b depends on what is in it.
func (p *planner) isSelfContained(b *schema.Block, e env) bool {
	var fields []*schema.Field
	inside := map[*schema.Ref]bool{}
	schema.WalkItems(b.Items, func(item schema.Item) {
		if f, ok := item.(*schema.Field); ok {
			fields = append(fields, f)
		}
		for _, x := range schema.Exprs(item) {
			schema.Walk(x, func(part schema.Expr) {
				if r, ok := part.(*schema.Ref); ok {
					inside[r] = true
				}
			})
		}
	})
	for _, f := range fields {
		if p.keeps(f) || f.Needs > f.Index {
			return false
		}
		for _, r := range f.Readers {
			// An inner definition is inside if none follows the block.
			if isOuter(r) && e.def.lastNested > fields[len(fields)-1].Index || !isOuter(r) && !inside[r] {
				return false
			}
		}
	}
	return true
}

func (p *planner) keeps(f *schema.Field) bool { return f.Keep || f.Def != nil && p.info(f.Def).keeps }

// unpackState is the machine's part in decoding compressed fields.
type unpackState struct {
	unpacker input.Unpacker
	depth    int      // of unpacked definitions
	space    uint64   // tells their addresses apart; 0 is the input
	spaces   uint64   // how many there have been
	buffers  [][]byte // two for each depth
}

// unpacked returns the bytes that a field's data unpacks to. They last until
// the next field is unpacked at this depth.
func (m *machine) unpacked(data []byte, f *schema.Field) ([]byte, bool) {
	u := &m.unpack
	for len(u.buffers) < 2*(u.depth+1) {
		u.buffers = append(u.buffers, nil)
	}
	limit := m.plan.opts.MaxRecord - min(m.plan.opts.MaxRecord, m.holds())
	for i, how := range f.Format.Unpack {
		dst := &u.buffers[2*u.depth+i%2]
		out, err := trimmed(*dst), error(nil)
		if how == schema.Padded {
			out = append(append(out, data...), make([]byte, max(f.Format.PadTo-len(data), 0))...)
		} else {
			out, err = u.unpacker.Unpack(out, data, how, limit)
		}
		if errors.Is(err, input.ErrTooLarge) {
			err = fmt.Errorf("unpacked, the record passes the limit of %d bytes (--max-record)", m.plan.opts.MaxRecord)
		}
		if err != nil {
			m.fail(badData, &f.Pos, "")
			m.fault.err = err
			return nil, false
		}
		data = slices.Grow(out, slack)
		*dst = data
	}
	return data, true
}

// inUnpacked decodes body from the unpacked bytes of the rest of the window,
// which are an address space of their own.
func inUnpacked(f *schema.Field, body step) step {
	return func(m *machine) bool {
		m.last = slot{0, m.pos, unfit}
		packed, ok := m.need(m.room(), &f.Pos)
		if !ok {
			return false
		}
		data, ok := m.unpacked(packed, f)
		if !ok {
			return false
		}
		u := &m.unpack
		outer, pos, limit, hold, space, searched := m.window, m.pos, m.limit, m.hold, u.space, m.noNUL
		unpacked := m.rec.unpacked // a header may end inside, and reset the record
		u.depth++
		u.spaces++
		u.space, m.rec.unpacked = u.spaces, unpacked+uint64(len(data))
		m.rec.progress += uint64(len(data))
		m.window, m.noNUL = window{buf: data, sealed: true}, [3]searchedRange{}
		m.pos, m.limit, m.hold = 0, uint64(len(data)), Nowhere

		ok = body(m)
		m.tape.detach()

		u.depth--
		u.space, m.rec.unpacked = space, unpacked
		m.window, m.pos, m.limit, m.hold, m.noNUL = outer, pos, limit, hold, searched
		if !ok && m.fault.kind == cutShort {
			m.fault.kind = badData
		}
		m.fault.addr = pos
		return ok
	}
}
