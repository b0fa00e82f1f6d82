package ecu

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"bdec/internal/lazyregexp"
	"bdec/internal/textenc"
	"bdec/schema"
)

// A simLine is a key and its value in a section.
type simLine struct {
	simKey
	terms []term
	open  bool
	at    Place
}

// A simReader has the lines so far.
type simReader struct {
	*reader
	sim      *simulation
	section  string
	unit     int
	requests []simLine
	replies  map[simKey]simLine
	failed   bool
}

var anySection = lazyregexp.New(`^\[ *(?:([0-9A-F]{1,4})\.)?(.*?) *\]`)

// readSimulation returns nil after reporting what is wrong with the file.
func readSimulation(c *reader, limit uint64) *simulation {
	r := &simReader{reader: c, sim: &simulation{literal: map[simKey]*simEntry{}}, replies: map[simKey]simLine{}}
	r.sim.supply = supply{{assumedVoltage, true}, {assumedVoltage, true}}
	// A byte of the file takes up to 8 in memory.
	for c.nextLine() {
		if c.offset > max(limit/8, maxLine) {
			c.errorf("a simulation is held in memory, and this one needs more than the limit of %d bytes (--max-record)", limit)
			return nil
		}
		if !isComment(c.line) {
			r.take(strings.ToUpper(string(c.line)))
		}
	}
	r.pair()
	if r.failed || c.broken {
		return nil
	}
	return r.sim
}

func (r *simReader) failf(format string, args ...any) {
	r.errorf(format, args...)
	r.failed = true
}

func (r *simReader) take(line string) {
	if m := anySection().FindStringSubmatch(line); m != nil {
		r.section, r.unit = m[2], noUnit
		if unit, err := strconv.ParseUint(m[1], 16, 16); err == nil {
			r.unit = int(unit)
		}
		return
	}
	line, _, _ = strings.Cut(line, ";")
	key, value, isPair := strings.Cut(line, "=")
	key = strings.TrimSpace(key)
	value = strings.TrimSpace(value)
	switch r.section {
	case "REQUEST", "RESPONSE", "KEYBYTES":
		if !isPair {
			r.failf("expected a key, an equals sign and bytes")
			return
		}
		r.telegram(key, value)
	case "POWERSUPPLY", "IGNITION":
		which := slices.Index(supplyNames[:], key)
		if mV, ok := schema.ReadInteger(value); which >= 0 && ok {
			r.sim.supply[which] = measurement{int32(mV), true}
		} else if which >= 0 {
			r.failf("expected a number after %s", key)
		}
	}
}

func (r *simReader) telegram(key, value string) {
	l := simLine{simKey: simKey{r.unit, key}, at: r.at}
	isRequest := r.section == "REQUEST"
	if isRequest {
		value, l.open = strings.CutSuffix(value, "..")
	}
	if value == "" && !l.open {
		r.failf("%s has no bytes; an empty telegram is written _", key)
	}
	for text := range strings.SplitSeq(strings.TrimRight(value, ", \t"), ",") {
		if value == "_" || value == "" {
			break
		}
		t, ok := parseTerm([]byte(strings.TrimSpace(text)), isRequest)
		l.terms = append(l.terms, t)
		if !ok {
			r.failf("%q is no byte of a %s", textenc.UTF8(text), strings.ToLower(r.section))
			break
		}
	}
	switch _, repeated := r.replies[l.simKey]; {
	case isRequest:
		r.requests = append(r.requests, l)
	case r.section == "KEYBYTES":
		i := slices.IndexFunc(r.sim.keys, func(e *simEntry) bool { return e.unit == r.unit })
		if i < 0 {
			i = len(r.sim.keys)
			r.sim.keys = append(r.sim.keys, &simEntry{unit: r.unit})
		}
		r.sim.keys[i].replies = append(r.sim.keys[i].replies, simReply{l.terms, l.at})
	case !repeated:
		r.replies[l.simKey] = l
	}
}

// term = nibble nibble [ operator ( hex | "[" hex "]" | "$" hex | "#" hex ) ] | "I" hex
func parseTerm(text []byte, isRequest bool) (t term, ok bool) {
	if len(text) < 2 {
		return t, false
	}
	// Older files have I1 for 00|[01].
	if text[0] == 'I' && !isRequest {
		text = fmt.Appendf(nil, "00|[%s]", text[1:])
	}
	for _, c := range text[:2] {
		t.value, t.mask = t.value<<4, t.mask<<4
		if nibbles[c] != 0 {
			t.value |= nibbles[c] - 1
			t.mask |= 0xf
		} else if c != 'X' || !isRequest {
			return t, false
		}
	}
	text = bytes.TrimSpace(text[2:])
	if len(text) == 0 {
		return t, true
	}
	t.op = text[0]
	text = bytes.TrimSpace(text[1:])
	if inner, closed := bytes.CutSuffix(text, []byte("]")); closed && bytes.HasPrefix(inner, []byte("[")) {
		t.source, text = '[', inner[1:]
	} else if len(text) > 0 && (text[0] == '$' || text[0] == '#') {
		t.source, text = text[0], text[1:]
	}
	n, err := strconv.ParseUint(string(text), 16, 16)
	_, known := simOperators[t.op]
	t.operand = int(n)
	switch t.source {
	case 0:
		ok = n <= 0xff && (n > 0 || t.op != '/')
	case '$':
		ok = !isRequest && (t.op == '+' || t.op == '^')
	default:
		ok = t.source == '[' || n <= 1
	}
	return t, ok && known && err == nil
}

// pair gives each request its reply. Equal requests become one entry.
func (r *simReader) pair() {
	patterns := map[simKey]*simEntry{}
	for _, l := range r.requests {
		reply, answered := r.replies[l.simKey]
		if !answered {
			r.at = l.at
			r.failf("the request %s has no response", l.request)
			continue
		}
		known := r.sim.literal
		key := simKey{unit: l.unit}
		isPattern := l.open || !allLiteral(l.terms)
		if isPattern {
			known = patterns
			key.request = fmt.Sprint(l.terms, l.open)
		} else {
			request := make([]byte, len(l.terms))
			for i, t := range l.terms {
				request[i] = t.value
			}
			key.request = string(request)
		}
		if known[key] == nil {
			known[key] = &simEntry{unit: l.unit, request: l.terms, open: l.open}
			if isPattern {
				r.sim.patterns = append(r.sim.patterns, known[key])
			}
		}
		known[key].replies = append(known[key].replies, simReply{reply.terms, reply.at})
	}
}
