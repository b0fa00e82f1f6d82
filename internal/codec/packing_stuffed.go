package codec

import (
	"bytes"
	"errors"
	"fmt"
)

// Byte stuffing keeps one byte, the delimiter, out of a frame.
var (
	slipRow = slip.row("slip")
	hdlcRow = hdlc.row("hdlc")
	cobsRow = stuffing{name: "cobs", delimiter: 0, undo: undoCOBS, stuff: stuffCOBS}.row()
)

type stuffing struct {
	name      string
	delimiter byte
	// undo gets a frame with no delimiter in it.
	undo  func(dst, frame []byte) ([]byte, error)
	stuff func(data []byte) []byte
}

func (s stuffing) row() PackingRow {
	return PackingRow{
		Name:       s.name,
		Compresses: true,
		newUnpack:  func() unpackFunc { return s.unpack },
		pack:       func(data []byte, _ *Format) []byte { return s.stuff(data) },
		isPadded:   func(_ *Format, r Room) bool { return r.Fixed },
		filler:     s.delimiter,
	}
}

// unpack passes over delimiters before and after the frame, as a receiver does.
func (s stuffing) unpack(dst, src []byte, b Bounds) ([]byte, error) {
	for len(src) > 0 && src[0] == s.delimiter {
		src = src[1:]
	}
	for len(src) > 0 && src[len(src)-1] == s.delimiter {
		src = src[:len(src)-1]
	}
	if at := bytes.IndexByte(src, s.delimiter); at >= 0 {
		return dst, fmt.Errorf("damaged %s data: byte %d of the frame is the delimiter, %#02x", s.name, at, s.delimiter)
	}
	out, err := s.undo(dst, src)
	switch {
	case err != nil:
		return out, fmt.Errorf("damaged %s data: %w", s.name, err)
	case uint64(len(out)-len(dst)) > b.Limit:
		return dst, ErrTooLarge
	}
	return out, nil
}

// An escaping writes the delimiter and the escape as two bytes each: the escape, and a code.
type escaping struct {
	delimiter, escape         byte
	delimiterCode, escapeCode byte
	// flip, unless it is 0, lets any other byte be escaped too. It has the bits in which the code differs.
	flip byte
}

var (
	slip = escaping{delimiter: 0xc0, escape: 0xdb, delimiterCode: 0xdc, escapeCode: 0xdd}             // RFC 1055
	hdlc = escaping{delimiter: 0x7e, escape: 0x7d, delimiterCode: 0x5e, escapeCode: 0x5d, flip: 0x20} // RFC 1662
)

func (e escaping) row(name string) PackingRow {
	return stuffing{name: name, delimiter: e.delimiter, undo: e.undo, stuff: e.stuff}.row()
}

var errLastIsEscape = errors.New("the frame ends in an escape")

func (e escaping) undo(dst, frame []byte) ([]byte, error) {
	for {
		at := bytes.IndexByte(frame, e.escape)
		if at < 0 {
			return append(dst, frame...), nil
		}
		dst = append(dst, frame[:at]...)
		if at == len(frame)-1 {
			return dst, errLastIsEscape
		}
		switch code := frame[at+1]; {
		case e.flip != 0:
			dst = append(dst, code^e.flip)
		case code == e.delimiterCode:
			dst = append(dst, e.delimiter)
		case code == e.escapeCode:
			dst = append(dst, e.escape)
		default:
			return dst, fmt.Errorf("an escape is followed by %#02x, and not by %#02x or %#02x", code, e.delimiterCode, e.escapeCode)
		}
		frame = frame[at+2:]
	}
}

func (e escaping) stuff(data []byte) (frame []byte) {
	for _, b := range data {
		switch b {
		case e.delimiter:
			frame = append(frame, e.escape, e.delimiterCode)
		case e.escape:
			frame = append(frame, e.escape, e.escapeCode)
		default:
			frame = append(frame, b)
		}
	}
	return frame
}

// A block of COBS starts with its own size. It stands for its other bytes and a zero, but
// the last block has no zero, and neither has one of this size.
const cobsFullBlock = 0xff

var errEmptyFrame = errors.New("the frame is empty")

func undoCOBS(dst, frame []byte) ([]byte, error) {
	if len(frame) == 0 {
		return dst, errEmptyFrame
	}
	for len(frame) > 0 {
		size := int(frame[0])
		if size > len(frame) {
			return dst, fmt.Errorf("a block of %d bytes starts where the frame has %d left", size, len(frame))
		}
		dst = append(dst, frame[1:size]...)
		frame = frame[size:]
		if size != cobsFullBlock && len(frame) > 0 {
			dst = append(dst, 0)
		}
	}
	return dst, nil
}

func stuffCOBS(data []byte) []byte {
	frame := []byte{1}
	block := 0 // where the open one starts
	for _, b := range data {
		if frame[block] == cobsFullBlock {
			block = len(frame)
			frame = append(frame, 1)
		}
		if b == 0 {
			block = len(frame)
			frame = append(frame, 1)
		} else {
			frame[block]++
			frame = append(frame, b)
		}
	}
	return frame
}
