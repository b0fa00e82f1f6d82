package codec

import (
	"bytes"
	"errors"
	"fmt"
)

// Byte stuffing keeps one byte, the delimiter, out of a frame.
var (
	slipRow = stuffing{name: "slip", delimiter: slipEnd, undo: undoSLIP, stuff: stuffSLIP}.row()
	hdlcRow = stuffing{name: "hdlc", delimiter: hdlcFlag, undo: undoHDLC, stuff: stuffHDLC}.row()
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

var errLastIsEscape = errors.New("the frame ends in an escape")

// The bytes of SLIP, from RFC 1055.
const (
	slipEnd           = 0xc0
	slipEscape        = 0xdb
	slipEscapedEnd    = 0xdc
	slipEscapedEscape = 0xdd
)

func undoSLIP(dst, frame []byte) ([]byte, error) {
	for {
		at := bytes.IndexByte(frame, slipEscape)
		if at < 0 {
			return append(dst, frame...), nil
		}
		dst = append(dst, frame[:at]...)
		switch {
		case at == len(frame)-1:
			return dst, errLastIsEscape
		case frame[at+1] == slipEscapedEnd:
			dst = append(dst, slipEnd)
		case frame[at+1] == slipEscapedEscape:
			dst = append(dst, slipEscape)
		default:
			return dst, fmt.Errorf("an escape is followed by %#02x, and not by 0xdc or 0xdd", frame[at+1])
		}
		frame = frame[at+2:]
	}
}

func stuffSLIP(data []byte) (frame []byte) {
	for _, b := range data {
		switch b {
		case slipEnd:
			frame = append(frame, slipEscape, slipEscapedEnd)
		case slipEscape:
			frame = append(frame, slipEscape, slipEscapedEscape)
		default:
			frame = append(frame, b)
		}
	}
	return frame
}

// The bytes of asynchronous HDLC, from RFC 1662. Any byte may be escaped, and these two must be.
const (
	hdlcFlag   = 0x7e
	hdlcEscape = 0x7d
	hdlcFlip   = 0x20
)

func undoHDLC(dst, frame []byte) ([]byte, error) {
	for {
		at := bytes.IndexByte(frame, hdlcEscape)
		if at < 0 {
			return append(dst, frame...), nil
		}
		dst = append(dst, frame[:at]...)
		if at == len(frame)-1 {
			return dst, errLastIsEscape
		}
		dst = append(dst, frame[at+1]^hdlcFlip)
		frame = frame[at+2:]
	}
}

func stuffHDLC(data []byte) (frame []byte) {
	for _, b := range data {
		if b == hdlcFlag || b == hdlcEscape {
			frame = append(frame, hdlcEscape, b^hdlcFlip)
		} else {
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
