package codec

import "slices"

var delimiters = map[Packing]byte{SLIP: slip.delimiter, HDLC: hdlc.delimiter, COBS: 0}

// IsStuffing reports whether a packing is byte stuffing.
func (p Packing) IsStuffing() bool {
	_, is := delimiters[p]
	return is
}

// Restuff returns new data in the form of a sound frame that it replaces, with the same delimiters around it.
func Restuff(how Packing, old, data []byte) []byte {
	if how.IsLine() {
		return lineLike(how, old, data)
	}
	start, end := 0, len(old)
	for start < end && old[start] == delimiters[how] {
		start++
	}
	for start < end && old[end-1] == delimiters[how] {
		end--
	}
	frame := packings[how].pack(data, nil)
	if how == HDLC {
		frame = stuffHDLCLike(old[start:end], data)
	}
	return slices.Concat(old[:start], frame, old[end:])
}

// stuffHDLCLike escapes the places that an old frame escapes, since a link may escape more bytes than it must.
// It gives the shortest frame instead if only that has the old size.
func stuffHDLCLike(old, data []byte) (frame []byte) {
	rest := old
	for _, b := range data {
		wasEscaped := len(rest) > 1 && rest[0] == hdlc.escape
		isUnchanged := wasEscaped && rest[1] == b^hdlc.flip
		// Flipped, these two would read as a flag or an escape.
		mayBeEscaped := b^hdlc.flip != hdlc.delimiter && b^hdlc.flip != hdlc.escape
		if b == hdlc.delimiter || b == hdlc.escape || isUnchanged || wasEscaped && mayBeEscaped {
			frame = append(frame, hdlc.escape, b^hdlc.flip)
		} else {
			frame = append(frame, b)
		}
		if wasEscaped {
			rest = rest[1:]
		}
		rest = rest[min(len(rest), 1):]
	}
	if shortest := hdlc.stuff(data); len(frame) != len(old) && len(shortest) == len(old) {
		return shortest
	}
	return frame
}
