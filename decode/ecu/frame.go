package ecu

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// A framing says how long a frame is, and how it is checked.
type framing uint8

const (
	anyFraming framing = iota // whichever fits
	ds2                       // address, length of all, data, XOR
	kwp                       // B8, target, source, length of the data, data, XOR
	bmwFast                   // format, target, source, perhaps a length, data, sum
	unframed                  // a protocol that bdec does not know
)

var framingNames = map[string]framing{"ds2": ds2, "kwp": kwp, "bmw-fast": bmwFast}

func (f framing) String() string {
	return [...]string{"DS2, KWP or BMW-FAST", "DS2", "KWP", "BMW-FAST", "raw"}[f]
}

// framingOf returns that of a protocol's number, which EDIABAS calls its concept.
func framingOf(concept uint16) framing {
	switch concept {
	case 1, 5, 6:
		return ds2
	case 0x10d:
		return kwp
	case 0x10b, 0x10c, 0x10f, 0x110:
		return bmwFast
	}
	return unframed
}

// framingsToTry lists the framings to try for each that is declared.
// A DS2 unit may use B8 frames too, and "KWP" also names a protocol with BMW-FAST's.
var framingsToTry = [...][]framing{
	anyFraming: {kwp, bmwFast, ds2},
	ds2:        {kwp, ds2},
	kwp:        {kwp, bmwFast},
	bmwFast:    {bmwFast},
	unframed:   nil,
}

// headSize is enough to tell the size of any frame, and leastFrame that of any with no long length.
const headSize, leastFrame = 6, 4

// size returns that of the frame which b starts with, with its checksum; or 0 if there is none.
func (f framing) size(b []byte) int {
	switch {
	case len(b) < 3:
	case f == ds2 && b[1] >= leastFrame:
		return int(b[1])
	case f == kwp && b[0] == 0xb8 && len(b) > 3:
		return int(b[3]) + 5
	case f != bmwFast || b[0] < 0x80:
	case b[0]&0x3f != 0:
		return int(b[0]&0x3f) + 4
	case len(b) > 3 && b[3] != 0:
		return int(b[3]) + 5
	case len(b) >= headSize:
		return int(binary.BigEndian.Uint16(b[4:])) + 7
	}
	return 0
}

// payload returns a frame from its service or status on.
func (f framing) payload(b []byte) []byte {
	head := 2
	switch {
	case f == ds2 || len(b) < 4:
	case f == bmwFast && b[0]&0x3f != 0:
		head = 3
	case f == bmwFast && b[3] == 0:
		head = headSize
	default:
		head = 4
	}
	return b[min(head, len(b)):]
}

func (f framing) checksum(b []byte) (c byte) {
	if f == bmwFast {
		for _, v := range b {
			c += v
		}
		return c
	}
	for _, v := range b {
		c ^= v
	}
	return c
}

func (f framing) checksumFits(b []byte) bool {
	return len(b) > 1 && f.checksum(b[:len(b)-1]) == b[len(b)-1]
}

// byChecksum returns the framing in which all of b is a good frame, or unframed.
func (f framing) byChecksum(b []byte) framing {
	for _, g := range framingsToTry[f] {
		if g.size(b) == len(b) && g.checksumFits(b) {
			return g
		}
	}
	return unframed
}

// byLength returns the framing whose length fits b, with a checksum or without; or unframed.
func (f framing) byLength(b []byte) framing {
	if g := f.byChecksum(b); g != unframed {
		return g
	}
	for _, g := range framingsToTry[f] {
		if n := g.size(b); n > 0 && (n == len(b) || n == len(b)+1) {
			return g
		}
	}
	return unframed
}

// fault says what is wrong with a frame, or "". An XOR can be checked wherever the length is.
func (f framing) fault(b []byte) string {
	if f == anyFraming {
		f = f.byLength(b)
	}
	switch {
	case f == unframed, f.byChecksum(b) != unframed, f != bmwFast && f.checksumFits(b):
		return ""
	case len(b) < 2 || f.size(b) != len(b) && f.byLength(b) != kwp:
		return fmt.Sprintf("is not a whole %v frame", f)
	}
	return fmt.Sprintf("ends in %02X, and its checksum is %02X", b[len(b)-1], f.checksum(b[:len(b)-1]))
}

// next parts the first frame from those that follow it in one reply.
func (f framing) next(b []byte) (first, rest []byte) {
	n := bmwFast.size(b)
	if n == 0 || n >= len(b) {
		return b, nil
	}
	if f == bmwFast || slices.Contains(framingsToTry[f], bmwFast) && bmwFast.checksumFits(b[:n]) && f.byChecksum(b) == unframed {
		return b[:n], b[n:]
	}
	return b, nil
}

// isInterim recognises the reply that only says to wait for the next.
func (f framing) isInterim(b []byte) bool {
	f = f.byChecksum(b)
	p := f.payload(b)
	return (f == bmwFast || f == kwp) && len(p) == 4 && p[0] == 0x7f && p[2] == 0x78
}

// unit returns the address that a request goes to, or -1, and whether the request
// only keeps a session alive.
func (f framing) unit(request []byte) (address int, idle bool) {
	const testerPresent = 0x3e
	switch shape := f.byLength(request); shape {
	case bmwFast, kwp:
		p := shape.payload(request)
		return int(request[1]), len(p) > 0 && p[0] == testerPresent
	case ds2:
		return int(request[0]), false
	}
	return -1, false
}

// hexText returns a telegram for a message.
func hexText(b []byte) string {
	const most = 32
	if len(b) > most {
		return fmt.Sprintf("% X ... (%d bytes)", b[:most], len(b))
	}
	if len(b) == 0 {
		return "(empty)"
	}
	return fmt.Sprintf("% X", b)
}
