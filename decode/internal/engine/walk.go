package engine

import (
	"fmt"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/scope"
	"bdec/internal/record"
	"bdec/schema"
)

// A listNode is where the walked pointer leads.
type listNode struct {
	print Step // nil at the end of the list
	addr  uint64
}

// IsNode reports whether a definition is the type of a node of the list that is walked.
func (c *Compiler) IsNode(d *schema.Def) bool { return c.nodes[d] != nil }

// node returns the step that prints a node of type d.
func (c *Compiler) node(d *schema.Def) (Step, error) {
	if node, ok := c.nodes[d]; ok {
		return node, nil
	}
	r, err := c.FindRoute(d, c.Options.Walk, "--walk")
	if err != nil && d != c.Root {
		err = fmt.Errorf("%w; to walk from a node of that type, use --root %s --at ADDR", err, d.Name)
	}
	if err != nil {
		return nil, err
	}
	c.nodes[d] = Object(c.Added.Record, c.call(d, r, &d.Pos))
	return c.nodes[d], c.checkWalk(r)
}

func (c *Compiler) checkWalk(r *analysis.Route) (err error) {
	for _, f := range r.Fields() {
		switch rest := r.After(f); {
		case f.IsArray():
			err = fmt.Errorf("--walk: %q is an array, and a list has one pointer to follow", f.Name)
		case rest != nil && f.Pointer != nil:
			err = fmt.Errorf("--walk: the path cannot go through the pointer %q", f.Name)
		case rest != nil:
			err = c.checkWalk(rest)
		case f.Pointer == nil:
			err = fmt.Errorf("--walk: %q is not a pointer to a definition", f.Name)
		default:
			_, err = c.node(f.Pointer.Target)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// walkOn notes where the walked pointer leads, instead of following it.
func (c *Compiler) walkOn(rule *addressRule) follower {
	node := c.nodes[rule.Target]
	return func(m *Machine, pointer scope.Slot) bool {
		addr := rule.apply(m, pointer, m.Path.Last().Addr)
		if !m.Failed {
			m.pointers.nextNode = listNode{node, addr}
		}
		return !m.Failed
	}
}

// walk prints a record for each node of a list.
func (c *Compiler) walk() (Step, error) {
	first, err := c.node(c.Root)
	one := &Array{Pos: &c.Root.Pos, Records: true, Count: Constant(1), element: printNextNode}
	// A start that is read from the input is a pointer, and a null one is an empty list.
	head := c.Schema.Start
	hasNullHead := head != nil && head.Value == 0 && head.Origin&schema.FromData != 0
	return func(m *Machine) bool {
		visited := addressSet{}
		start := m.Pos
		if start == 0 && hasNullHead {
			return true
		}
		m.pointers.nextNode = listNode{first, start}
		for m.pointers.nextNode.print != nil {
			from := m.Pos
			m.Pos = m.pointers.nextNode.addr
			if !visited.add(m.Pos) {
				if m.Pos != start { // or it is simply a ring
					text := fmt.Sprintf("the list has a cycle: this node leads back to address %#x", m.Pos)
					m.Report(record.Note{Kind: record.Warning, Record: int64(m.Next) - 1, Offset: from, At: from, Text: text})
				}
				break
			}
			o := one.Advance(m, &Cursor{Count: 1})
			if !m.Deliver() || o == Faulted {
				return false
			}
		}
		return true
	}, err
}

func printNextNode(m *Machine) (scope.Slot, bool) {
	node := m.pointers.nextNode
	m.pointers.nextNode = listNode{}
	m.Targets++ // a node is a pointer's target, and need not be whole
	ok := node.print(m)
	m.Targets--
	m.Pos = m.Record.Start
	return scope.Slot{}, ok
}

// An addressSet has a bit for each address in each block of 512 that it has met.
type addressSet map[uint64]*[8]uint64

// add reports whether addr is new.
func (s addressSet) add(addr uint64) bool {
	block := s[addr/512]
	if block == nil {
		block = new([8]uint64)
		s[addr/512] = block
	}
	word, bit := &block[addr/64%8], uint64(1)<<(addr%64)
	fresh := *word&bit == 0
	*word |= bit
	return fresh
}
