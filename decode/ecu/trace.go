package ecu

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"strconv"
)

// A traceState is how far a reader has got in a call of EDIABAS's trace.
type traceState struct {
	call  string // the name of the call, or "" if it is of no interest
	at    Place
	field traceField
	bytes []byte // of the field so far
	bad   bool   // the field has a fault, which has been reported
}

type traceField uint8

const (
	otherField traceField = iota
	inputField
	outputField
)

const (
	sendCall     = "SENDECUTEL"
	conceptCall  = "SETECUCOMM"
	batteryCall  = "GETBATTERYVOLTAGE"
	ignitionCall = "GETIGNITIONVOLTAGE"
)

func trimLeft(b []byte) []byte {
	for len(b) > 0 && (b[0] == ' ' || b[0] == '\t') {
		b = b[1:]
	}
	return b
}

// afterPrefix returns a line without its interface and its time, which it puts in at.
func afterPrefix(line []byte, at *Place) []byte {
	end := 0
	for end < len(line) && line[end] > ' ' && line[end] != '[' {
		end++
	}
	line = trimLeft(line[end:])
	if len(line) == 0 || line[0] != '[' {
		return line
	}
	stamp, rest, _ := bytes.Cut(trimLeft(line[1:]), []byte("]"))
	if ms, err := strconv.ParseUint(string(stamp), 10, 64); err == nil {
		at.Time, at.Timed = ms, true
	}
	return trimLeft(rest)
}

// readInterfaceTrace takes a line.
func (t *traffic) readInterfaceTrace() bool {
	s := &t.trace
	if !t.in.nextLine() {
		t.endField()
		return false
	}
	if line := t.in.line; len(line) == 0 || line[0] == '#' {
		return true
	}
	at := t.in.at
	text := afterPrefix(t.in.line, &at)
	if _, ok := hexByte(text); ok && (len(text) == 2 || text[2] == ' ') {
		t.extendField(text)
		return true
	}
	t.endField()
	switch key, value, hasValue := bytes.Cut(text, []byte(":")); {
	case hasValue && string(key) == "INPUT":
		s.field = inputField
		t.extendField(trimLeft(value))
	case hasValue && string(key) == "OUTPUT":
		s.field = outputField
		t.extendField(trimLeft(value))
	case hasValue && string(key) == "ERROR":
		value = trimLeft(value)
		if s.call == sendCall && t.open != nil && string(value) != "NO ERROR" {
			t.open.failure = recordedCode(value)
			t.close()
		}
	case bytes.HasPrefix(text, []byte("I -> D")), bytes.HasPrefix(text, []byte("D -> I")):
	default:
		t.close()
		s.call, s.at = "", at
		word, _, _ := bytes.Cut(text, []byte(" "))
		for _, call := range [...]string{sendCall, conceptCall, batteryCall, ignitionCall} {
			if string(word) == call {
				s.call = call
			}
		}
	}
	return true
}

func (t *traffic) extendField(text []byte) {
	s := &t.trace
	if s.call == "" || s.field == otherField || string(text) == "--" || s.bad {
		return
	}
	var ok bool
	s.bytes, ok = appendHex(s.bytes, text)
	if !ok || len(s.bytes) > maxLine {
		t.in.errorf("%s, %d MiB at most", notHex, maxLine>>20)
		s.bad = true
	} else if s.field == outputField && s.call == sendCall && t.open != nil && t.isWhole(s.bytes) {
		// A whole frame need not wait for a line that may be long in coming.
		t.reply(s.at, s.bytes)
		s.bytes = s.bytes[:0]
	}
}

// isWhole reports whether no more of a frame can follow. The start of one in
// DS2 may pass for all of one in BMW-FAST.
func (t *traffic) isWhole(b []byte) bool {
	f := cmp.Or(t.recorded, t.session.framingNow())
	if f == anyFraming {
		f = f.byLength(t.open.request)
	}
	return f.byChecksum(b) != unframed
}

func (t *traffic) endField() {
	switch s := &t.trace; {
	case s.bad || s.field == otherField:
	case s.call == sendCall && s.field == inputField:
		t.request(s.at, s.bytes)
	case s.call == sendCall && t.open != nil && len(s.bytes) > 0:
		t.reply(s.at, s.bytes)
	case s.call == conceptCall && s.field == inputField && len(s.bytes) >= 2:
		t.recorded = framingOf(binary.LittleEndian.Uint16(s.bytes))
	case s.field == outputField && len(s.bytes) == 4 && (s.call == batteryCall || s.call == ignitionCall):
		t.supply[supplyOf(s.call == ignitionCall)] = measurement{int32(binary.LittleEndian.Uint32(s.bytes)), true}
	}
	t.trace.field = otherField
	t.trace.bytes = t.trace.bytes[:0]
	t.trace.bad = false
}

// readLibraryTrace takes a line.
func (t *traffic) readLibraryTrace() bool {
	if !t.in.nextLine() {
		return false
	}
	line := t.in.line
	if rest, ok := bytes.CutPrefix(line, []byte("executeJob(")); ok {
		t.close()
		// The line of the first job lies between that of another and its request.
		t.named[latestJob] = t.namedJob(rest)
		if t.named[latestJob] == nil || t.named[latestJob].Job != t.session.first {
			t.named[runningJob] = t.named[latestJob]
		}
		return true
	}
	before, text, _ := bytes.Cut(line, []byte("):"))
	sent := bytes.HasSuffix(before, []byte("(Send"))
	if !sent && !bytes.HasSuffix(before, []byte("(Resp")) {
		return true
	}
	var ok bool
	t.frame, ok = appendHex(t.frame[:0], text)
	switch {
	case !ok:
		t.in.errorf(notHex)
		t.close()
	case sent:
		t.request(t.in.at, t.frame)
	case len(t.frame) > 0:
		t.reply(t.in.at, t.frame)
	}
	return true
}

// namedJob returns the job in the likes of `'file.prg'): 'JOB' 'arguments'`, or nil.
func (t *traffic) namedJob(text []byte) *routine {
	_, text, _ = bytes.Cut(text, []byte("):"))
	word, _, _ := bytes.Cut(trimLeft(text), []byte(" "))
	return t.session.byName[string(bytes.ToUpper(bytes.Trim(word, `'"`)))]
}
