package fault

import "strconv"

// A Path is the fields that are being decoded, the outermost first.
type Path []Step

// A Step is one field of a path.
type Step struct {
	Key   *string // a pointer is the cheaper to push
	Addr  uint64  // of the field
	Index uint64  // of the element, plus 1; or 0
}

var ellipsis = "…"

// AppendShortened copies a path, without the middle of one that a long chain of pointers has made.
func (p Path) AppendShortened(from Path) Path {
	const ends = 20
	if len(from) > 2*ends {
		p = append(p, from[:ends]...)
		p = append(p, Step{Key: &ellipsis})
		from = from[len(from)-ends:]
	}
	return append(p, from...)
}

func (p Path) String() string {
	var b []byte
	for i, step := range p {
		if i > 0 {
			b = append(b, '.')
		}
		b = append(b, *step.Key...)
		if step.Index > 0 {
			b = append(b, '[')
			b = strconv.AppendUint(b, step.Index-1, 10)
			b = append(b, ']')
		}
	}
	return string(b)
}

// Push goes into a field.
func (p *Path) Push(key *string, addr uint64) { *p = append(*p, Step{Key: key, Addr: addr}) }

// Pop leaves the innermost field.
func (p *Path) Pop() { *p = (*p)[:len(*p)-1] }

// Last returns the innermost field.
func (p Path) Last() *Step { return &p[len(p)-1] }
