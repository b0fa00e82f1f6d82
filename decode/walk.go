package decode

import (
	"fmt"

	"bdec/schema"
)

// A walkTarget is the node that the walked pointer leads to.
type walkTarget struct {
	node step // nil at the end of the list
	addr uint64
}

// walkNode returns the step that prints a node of type d.
func (p *planner) walkNode(d *schema.Def) (step, error) {
	if node, ok := p.walkNodes[d]; ok {
		return node, nil
	}
	r, err := p.findRoute(d, p.opts.Walk, "--walk")
	if err != nil && d != p.Root {
		err = fmt.Errorf("%w; to walk from a node of that type, use --root %s --at ADDR", err, d.Name)
	}
	if err != nil {
		return nil, err
	}
	node := object(p.extras.wrapper, p.call(d, r, false, &d.Pos))
	p.walkNodes[d] = node
	return node, p.checkWalk(r)
}

func (p *planner) checkWalk(r *route) (err error) {
	for _, f := range r.fields() {
		switch rest := r.next[f]; {
		case f.IsArray():
			err = fmt.Errorf("--walk: %q is an array, and a list has one pointer to follow", f.Name)
		case rest != nil && f.Pointer != nil:
			err = fmt.Errorf("--walk: the path cannot go through the pointer %q", f.Name)
		case rest != nil:
			err = p.checkWalk(rest)
		case f.Pointer == nil:
			err = fmt.Errorf("--walk: %q is not a pointer to a definition", f.Name)
		default:
			_, err = p.walkNode(f.Pointer.Target)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// walkOn notes where the walked pointer leads, instead of following it.
func (p *planner) walkOn(aim *aim) func(*machine, slot) bool {
	node := p.walkNodes[aim.Target]
	return func(m *machine, s slot) bool {
		if addr := aim.address(m, s, m.path[len(m.path)-1].addr); !m.failed {
			m.pointers.next = walkTarget{node, addr}
		}
		return !m.failed
	}
}

// walk prints a record for each node of a list.
func (p *planner) walk() (step, error) {
	first, err := p.walkNode(p.Root)
	node := &array{
		pos: &p.Root.Pos, records: true, count: func(*machine) uint64 { return 1 },
		element: func(m *machine) bool {
			this := m.pointers.next.node
			m.pointers.next = walkTarget{}
			m.guards++ // a node is a pointer's target, and need not be whole
			ok := this(m)
			m.guards--
			m.pos = m.rec.start
			return ok
		},
	}
	return func(m *machine) bool {
		visited := addressSet{}
		start := m.pos
		for m.pointers.next = (walkTarget{first, start}); m.pointers.next.node != nil; {
			from := m.pos
			if m.pos = m.pointers.next.addr; !visited.add(m.pos) {
				if m.pos != start { // or it is simply a ring
					text := fmt.Sprintf("the list has a cycle: this node leads back to address %#x", m.pos)
					m.report(Note{Kind: Warning, Record: int64(m.next) - 1, Offset: from, At: from, Text: text})
				}
				break
			}
			if o := node.advance(m, &cursor{count: 1}); !m.deliver() || o == faulted {
				return false
			}
		}
		return true
	}, err
}

// An addressSet has a bit for each address in each block that it has met.
type addressSet map[uint64]*[8]uint64

// add reports whether addr is new.
func (s addressSet) add(addr uint64) bool {
	block := s[addr>>9]
	if block == nil {
		block = new([8]uint64)
		s[addr>>9] = block
	}
	word, bit := &block[addr>>6&7], uint64(1)<<(addr&63)
	fresh := *word&bit == 0
	*word |= bit
	return fresh
}
