package ecu

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
)

// bareFraming settles the framing at the first frame that can tell.
func (t *traffic) bareFraming() framing {
	if t.recorded == anyFraming && t.session.framing != anyFraming {
		t.recorded = t.session.framing
	}
	if f := cmp.Or(t.session.protocol.framing, t.expected); t.recorded == anyFraming && f != unframed {
		return f
	}
	return t.recorded
}

// readHexFrame takes a line.
func (t *traffic) readHexFrame() bool {
	if !t.in.nextLine() {
		return false
	}
	line := uncommented(t.in.line)
	var ok bool
	t.frame, ok = appendHex(t.frame[:0], line)
	switch {
	case len(line) == 0:
	case len(bytes.Trim(line, "-_")) == 0:
		t.close()
	case !ok:
		t.in.errorf(notHex)
		t.close()
	default:
		f := t.bareFraming()
		shape := f.byLength(t.frame)
		if first, rest := f.next(t.frame); rest != nil {
			shape = f.byLength(first)
		}
		t.addBareFrame(t.in.at, shape, t.frame)
	}
	return true
}

// A frameTest says what some bytes need in order to count as a frame.
type frameTest uint8

const (
	lengthOnly frameTest = iota
	lengthAndChecksum
)

// frameAt returns the framing and size of a frame that starts i bytes on, or a size of 0.
func (t *traffic) frameAt(i int, test frameTest) (framing, int) {
	c := t.in
	f := t.bareFraming()
	if !c.have(i + leastFrame) {
		return f, 0
	}
	for _, g := range framingsToTry[f] {
		if g == bmwFast && c.rest[i]&0xbf == 0x80 {
			c.have(i + headSize)
		}
		if n := g.size(c.rest[i:]); n > 0 && c.have(i+n) && (test == lengthOnly || g.checksumFits(c.rest[i:i+n])) {
			return g, n
		}
	}
	return f, 0
}

// frameOrEndFollows reports whether a good frame starts i bytes on, or the input ends there.
func (t *traffic) frameOrEndFollows(i int) bool {
	_, n := t.frameAt(i, lengthAndChecksum)
	return n > 0 || !t.in.have(i+1)
}

// readBinaryFrame takes a frame, or the noise up to the next.
func (t *traffic) readBinaryFrame() bool {
	c := t.in
	if !c.have(1) {
		return false
	}
	at := Place{Offset: c.offset}
	f, n := t.frameAt(0, lengthAndChecksum)
	if n > 0 && t.bareFraming() == anyFraming {
		t.recorded = f
	}
	// A frame with a bad checksum is still one if the next follows it.
	if n == 0 {
		f, n = t.frameAt(0, lengthOnly)
		if n > 0 && !t.frameOrEndFollows(n) {
			n = 0
		}
	}
	if n > 0 {
		t.addBareFrame(at, f, c.rest[:n])
		c.skip(n)
		return true
	}
	// One checksum fits by chance too often.
	for c.skip(1); c.have(1); c.skip(1) {
		if _, n := t.frameAt(0, lengthAndChecksum); n > 0 && t.frameOrEndFollows(n) {
			break
		}
	}
	t.close()
	if !c.broken {
		text := fmt.Sprintf("%d bytes here are not a whole %v frame", c.offset-at.Offset, t.bareFraming())
		if at.Offset == 0 {
			text += "; --framing chooses another kind"
		}
		c.host.Report(Problem{At: &at, Text: text})
	}
	return true
}

func isTester(address byte) bool { return 0xf0 <= address && address <= 0xfd }

// isDS2Reply goes by the status. A command can look like one, so out of turn
// it must be a known status, in a frame that no job sends.
func (t *traffic) isDS2Reply(frame []byte, inTurn bool) bool {
	const okay, statuses = 0xa0, "\xa0\xa1\xa2\xb0\xb1\xb2\xff"
	if frame[2] < okay || t.open != nil && len(t.open.request) > 0 && t.open.request[0] != frame[0] {
		return false
	}
	if inTurn {
		return frame[2] == okay || !bytes.Equal(frame, t.open.request)
	}
	request := frame[:frame[1]-1]
	return strings.IndexByte(statuses, frame[2]) >= 0 && t.starts[string(request)] == nil && !bytes.Equal(request, t.sought)
}

// addBareFrame takes a frame of either direction. Going by turns alone would mistake all
// frames after a request that got no reply.
func (t *traffic) addBareFrame(at Place, shape framing, frame []byte) {
	isReply := t.open != nil && len(t.open.reply) == 0
	switch {
	case shape == ds2:
		isReply = t.isDS2Reply(frame, isReply)
	case shape != unframed && isTester(frame[1]) != isTester(frame[2]):
		isReply = isTester(frame[1])
	}
	if isReply {
		t.reply(at, frame)
	} else {
		t.request(at, frame)
	}
}
