package ecu

import (
	"bytes"
	"fmt"

	"bdec/internal/lazyregexp"
	"bdec/internal/textenc"
)

const maxLine = 1 << 20

// A reader reads the recording, by lines or by bytes.
type reader struct {
	host   Host
	rest   []byte // what is loaded, from offset on
	offset uint64
	ended  bool // nothing follows rest
	broken bool // a failure, which has been or will be reported, has ended the reading

	line    []byte
	at      Place // of line
	again   bool  // nextLine is to give the same line again
	afterCR bool  // line ended in a CR, so an LF that follows belongs to it
}

// have reports whether n bytes are in rest.
func (c *reader) have(n int) bool {
	if len(c.rest) < n && !c.ended {
		var ok bool
		c.rest, ok = c.host.Load(c.offset, uint64(n))
		c.ended = len(c.rest) < n
		c.broken = !ok
	}
	return len(c.rest) >= n
}

func (c *reader) skip(n int) {
	c.rest = c.rest[n:]
	c.offset += uint64(n)
}

func (c *reader) errorf(format string, args ...any) {
	c.host.Report(Problem{At: new(c.at), Text: fmt.Sprintf(format, args...)})
}

// nextLine sets c.line, without its outer blanks.
func (c *reader) nextLine() bool {
	if c.again {
		c.again = false
		return true
	}
	if c.afterCR && c.have(1) && c.rest[0] == '\n' {
		c.skip(1)
	}
	c.at = Place{Offset: c.offset, Line: c.at.Line + 1}
	end := 0
	for more := true; more && end <= maxLine && c.have(end+1); more = end == len(c.rest) {
		end += textenc.LineEnd(c.rest[end:])
	}
	if end > maxLine {
		c.errorf("the line is longer than %d MiB, which is the limit", maxLine>>20)
		c.rest = nil
		c.ended = true
		c.broken = true
	}
	if len(c.rest) == 0 || c.broken && end == len(c.rest) {
		return false
	}
	c.line = bytes.TrimSpace(c.rest[:end])
	c.afterCR = end < len(c.rest) && c.rest[end] == '\r'
	c.skip(min(end+1, len(c.rest)))
	if len(c.line) > 0 && (c.line[0] == 0xef || c.line[0] == 0x1a) {
		c.line = bytes.Trim(c.line, textenc.Mark+textenc.CtrlZ+" \t")
	}
	return true
}

func isComment(line []byte) bool {
	return len(line) == 0 || line[0] == ';' || line[0] == '#' || bytes.HasPrefix(line, []byte("//"))
}

type recordingKind uint8

const (
	noRecording recordingKind = iota
	aSimulation
	interfaceTrace // EDIABAS's own
	libraryTrace   // EdiabasLib's
	hexFrames
	binaryFrames
)

var (
	sectionLine   = lazyregexp.New(`(?i)^\[ *(\w+\.)?(REQUEST|RESPONSE|KEYBYTES|POWERSUPPLY|IGNITION) *\]`)
	interfaceLine = lazyregexp.New(`^\S+\s+(\[ *\d+\]\s*)?(>>>>|OPEN\b|SENDECUTEL|SETECUCOMM|INPUT:)`)
	libraryLine   = lazyregexp.New(`\((Send|Resp)\):|^executeJob\(`)
)

// recognise reads up to the first line that shows what the recording is.
func (c *reader) recognise(s *session) recordingKind {
	const telling, object = 16, "@EDIABAS OBJECT"
	for i := 0; i < telling && c.have(i+1); i++ {
		switch b := c.rest[i]; {
		case bytes.HasPrefix(c.rest, []byte(object)) && i >= len(object)-1:
			s.host.Report(Problem{Text: "this is a compiled EDIABAS object file (.prg or .grp), not a recording"})
			return noRecording
		case b < ' ' && bytes.IndexByte([]byte("\t\n\r\f\x1a"), b) < 0, i == 0 && b >= 0x80 && b != 0xef:
			return binaryFrames
		}
	}
	var stray *Place
	for ; c.nextLine(); c.again = false {
		frame, isHex := appendHex(nil, uncommented(c.line))
		c.again = true
		switch {
		case isComment(c.line):
		case sectionLine().Match(c.line):
			return aSimulation
		case interfaceLine().Match(c.line):
			return interfaceTrace
		case libraryLine().Match(c.line):
			return libraryTrace
		case isHex && len(frame) > 2 && (stray == nil || s.framing != anyFraming || anyFraming.byLength(frame) != unframed):
			if stray != nil {
				s.host.Report(Problem{At: stray, Text: notHex})
			}
			return hexFrames
		case stray == nil:
			stray = new(c.at)
		}
	}
	if stray == nil || c.broken {
		return hexFrames // of which there are none
	}
	const unknown = "this is no recording: not a .sim file, an ifh.trc trace, or frames in binary or as lines of hex"
	s.host.Report(Problem{At: stray, Text: unknown})
	return noRecording
}

const notHex = "expected bytes in hex"

func uncommented(line []byte) []byte {
	if i := bytes.IndexAny(line, ";#/"); i >= 0 && isComment(line[i:]) {
		return bytes.TrimSpace(line[:i])
	}
	return line
}

// nibbles has each hex digit's value plus 1.
var nibbles = func() (t [256]byte) {
	for i := range byte(16) {
		t["0123456789abcdef"[i]], t["0123456789ABCDEF"[i]] = i+1, i+1
	}
	return t
}()

func hexByte(text []byte) (b byte, ok bool) {
	if len(text) < 2 {
		return 0, false
	}
	high, low := nibbles[text[0]], nibbles[text[1]]
	return (high-1)<<4 | (low - 1), high != 0 && low != 0
}

// appendHex reads pairs of digits, which may have 0x before them and marks between.
func appendHex(dst, text []byte) (all []byte, ok bool) {
	for len(text) > 0 {
		if b, ok := hexByte(text); ok {
			dst = append(dst, b)
			text = text[2:]
			continue
		}
		switch c := text[0]; {
		case c == ' ' || c == ',' || c == '\t' || c == ':':
			text = text[1:]
		case c == '0' && len(text) > 2 && text[1]|0x20 == 'x':
			text = text[2:]
		default:
			return dst, false
		}
	}
	return dst, true
}
