package reads

import (
	"bytes"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/buffers"
	"bdec/internal/record"
)

// search returns the first of the addresses from, from+step, … short of to,
// at which the pattern stands. Missing bytes match nothing.
func (r *Read) search(in *reader.Reader, from, to, step uint64) uint64 {
	down := int64(step) < 0
	stride, distance := step, to-min(from, to)
	if down {
		stride, distance = -step, from-min(from, to)
		// An end below 0 lets the search reach address 0.
		if int64(to) < 0 && int64(from) >= 0 {
			distance = from + 1
		}
	}
	if stride == 0 {
		in.Fail(fault.BadData, &r.Pos, "a search cannot have a step of 0")
		return 0
	}
	size := uint64(len(r.Pattern))
	for done := uint64(0); done < distance; {
		addr := from + done
		if down {
			addr = from - done
			loadBelow(in, addr, size)
		}
		ahead := uint64(1) // the least distance at which a match is possible
		switch b := r.view(in, addr, size); {
		case b == nil && !in.Fault.Missing:
			return 0
		case b == nil:
			in.Failed = false
			ahead = distanceToData(in, addr, down)
		case bytes.HasPrefix(b, r.Pattern):
			return addr
		case !down:
			// Looking no further than `to` keeps many short searches linear.
			b = b[:min(uint64(len(b)), min(distance-done, record.Nowhere-size)+size)]
			ahead = uint64(len(b)) - size + 1
			if i := bytes.Index(b, r.Pattern); i >= 0 {
				ahead = uint64(i)
			}
		}
		steps := (ahead-1)/stride + 1
		if steps > (distance-done)/stride {
			break
		}
		done += steps * stride
	}
	r.failMissing(in, fault.BadData, "the search found nothing from address %#x to %#x", from, to)
	return 0
}

// loadBelow reads a block ahead of a search that goes down.
func loadBelow(in *reader.Reader, addr, n uint64) {
	if in.Random && !in.In.Sealed && addr < in.In.Base {
		back := min(addr, buffers.ReadSize)
		in.Load(addr-back, back+n)
	}
}

// distanceToData returns how far it is from addr, where bytes were missing, to where there
// may be some; or record.Nowhere.
func distanceToData(in *reader.Reader, addr uint64, down bool) uint64 {
	if in.IsSequential() {
		return record.Nowhere
	}
	nearest := uint64(record.Nowhere)
	consider := func(start uint64) {
		end := in.In.Top()
		if !in.In.Sealed {
			end, _ = in.Job.Input.KnownEnd(start)
		}
		switch {
		case !down && start > addr:
			nearest = min(nearest, start-addr)
		case down && start < addr:
			nearest = min(nearest, max(addr-min(end, addr), 1))
		}
	}
	consider(in.Job.Base)
	if in.In.Sealed {
		consider(0)
		return nearest
	}
	for _, start := range in.Job.Pieces {
		consider(start)
	}
	return nearest
}
