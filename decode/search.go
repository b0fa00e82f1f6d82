package decode

import "bytes"

// search returns the first of the addresses from, from+step, … short of to,
// at which the pattern stands. Missing bytes match nothing.
func (r *reader) search(m *machine, from, to, step uint64) uint64 {
	down, stride, distance := int64(step) < 0, step, to-min(from, to)
	if down {
		// An end below 0 lets the search reach address 0.
		if stride, distance = -step, from-min(from, to); int64(to) < 0 && int64(from) >= 0 {
			distance = from + 1
		}
	}
	if stride == 0 {
		m.fail(badData, &r.Pos, "a search cannot have a step of 0")
		return 0
	}
	size := uint64(len(r.Pattern))
	for done := uint64(0); done < distance; {
		addr := from + done
		if down {
			addr = from - done
		}
		ahead := uint64(1) // the least distance at which a match is possible
		switch b := r.viewAround(m, addr, size, down); {
		case b == nil && !m.fault.missing:
			return 0
		case b == nil:
			m.failed = false
			ahead = r.gap(m, addr, down)
		case bytes.HasPrefix(b, r.Pattern):
			return addr
		case !down:
			// Looking no further than `to` keeps many short searches linear.
			b = b[:min(uint64(len(b)), min(distance-done, Nowhere-size)+size)]
			if ahead = uint64(len(b)) - size + 1; bytes.Contains(b, r.Pattern) {
				ahead = uint64(bytes.Index(b, r.Pattern))
			}
		}
		steps := (ahead-1)/stride + 1
		if steps > (distance-done)/stride {
			break
		}
		done += steps * stride
	}
	r.missing(m, badData, "the search found nothing from address %#x to %#x", from, to)
	return 0
}

// viewAround is view, with a block read ahead of a search that goes down.
func (r *reader) viewAround(m *machine, addr, n uint64, down bool) []byte {
	if down && m.random && !m.sealed && addr < m.base {
		back := min(addr, readSize)
		m.load(addr-back, back+n)
	}
	return r.view(m, addr, n)
}

// gap returns how far it is from addr, where bytes were missing, to where there
// may be some; or Nowhere.
func (r *reader) gap(m *machine, addr uint64, down bool) uint64 {
	spans := m.job.Pieces
	if m.sealed {
		spans = nil
	} else if !m.random {
		return Nowhere
	}
	nearest := uint64(Nowhere)
	consider := func(start uint64) {
		end := m.top()
		if !m.sealed {
			end, _ = m.in.KnownEnd(start)
		}
		switch {
		case !down && start > addr:
			nearest = min(nearest, start-addr)
		case down && start < addr:
			nearest = min(nearest, max(addr-min(end, addr), 1))
		}
	}
	if consider(m.job.Base); m.sealed {
		consider(0)
	}
	for _, start := range spans {
		consider(start)
	}
	return nearest
}
