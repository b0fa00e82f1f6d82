package ecu

import (
	"bytes"
	"slices"

	"bdec/schema"
)

// A simulation answers requests from a table.
type simulation struct {
	session  *session
	literal  map[simKey]*simEntry
	patterns []*simEntry
	keys     []*simEntry
	supply   supply

	pending []byte // the frames of the latest reply that the job has not fetched
	at      Place
}

// A simKey is a request, or its key, with the address of its section or noUnit.
type simKey struct {
	unit    int
	request string
}

const noUnit = -1

// A simEntry is a request with its replies, which take turns.
type simEntry struct {
	unit    int
	request []term
	open    bool // any bytes may follow
	replies []simReply
	turn    int
}

type simReply struct {
	terms []term
	at    Place
}

// A term is a byte: a constant, perhaps combined with another.
type term struct {
	value   byte
	mask    byte // the nibbles of value that are not X
	op      byte // the operator's character, or 0
	source  byte // where the other byte comes from: '[', '$', '#', or 0 for a constant
	operand int  // that constant, or the number after the source's mark
}

func (t term) isLiteral() bool { return t.mask == 0xff && t.op == 0 }

func allLiteral(all []term) bool {
	return !slices.ContainsFunc(all, func(t term) bool { return !t.isLiteral() })
}

func (e *simEntry) isPattern() bool { return e.open || !allLiteral(e.request) }

// apply returns v combined with the other byte, given the request and the reply so far.
func (t term) apply(v byte, unit int, request, reply []byte) (byte, bool) {
	other := byte(t.operand)
	switch t.source {
	case '[':
		if t.operand >= len(request) {
			return 0, false
		}
		other = request[t.operand]
	case '#':
		other = byte(unit >> (8 * t.operand))
	case '$':
		if t.operand > 0 {
			reply = reply[:min(t.operand, len(reply))]
		}
		other = ds2.checksum(reply)
		if t.op == '+' {
			other = bmwFast.checksum(reply)
		}
	}
	if t.op == 0 {
		return v & t.mask, true
	}
	result, ok := simOperators[t.op].Apply(uint64(v&t.mask), uint64(other))
	return byte(result), ok
}

var simOperators = map[byte]schema.Op{
	'&': schema.BitAnd, '|': schema.BitOr, '^': schema.BitXor, '+': schema.Add, '-': schema.Sub, '*': schema.Mul, '/': schema.Div,
}

func (e *simEntry) matches(request []byte) bool {
	if len(request) < len(e.request) || len(request) > len(e.request) && !e.open {
		return false
	}
	for i, t := range e.request {
		want, ok := t.apply(t.value, e.unit, request, nil)
		if got, _ := t.apply(request[i], e.unit, request, nil); !ok || got != want {
			return false
		}
	}
	return true
}

// answer returns the reply whose turn it is, or nil if that needs what the request lacks.
func (e *simEntry) answer(request []byte, unit int, f framing) (reply []byte, at Place) {
	r := e.replies[e.turn]
	e.turn = (e.turn + 1) % len(e.replies)
	for _, t := range r.terms {
		b, ok := t.apply(t.value, unit, request, reply)
		if !ok {
			return nil, r.at
		}
		reply = append(reply, b)
	}
	if f != bmwFast && (f != anyFraming || anyFraming.byLength(request) != bmwFast) {
		return reply, r.at
	}
	// Where a computed BMW-FAST frame needs its sum, real files write an XOR, any
	// constant or nothing; and in the reply to a pattern, 00.
	for start, n := 0, 0; ; start += n {
		n = bmwFast.size(reply[start:])
		if n == 0 || start+n-1 > len(reply) {
			return reply, r.at
		}
		last := start + n - 1
		computed := !allLiteral(r.terms[start:min(last+1, len(reply))])
		if last == len(reply) && !computed {
			return reply, r.at
		} else if last == len(reply) {
			reply = append(reply, 0)
		}
		if computed || reply[last] == 0 && e.isPattern() {
			reply[last] = bmwFast.checksum(reply[start:last])
		}
	}
}

// unitOf returns the address that picks a section.
func (sim *simulation) unitOf(request []byte, f framing) int {
	if unit, _ := f.unit(request); unit >= 0 {
		return unit
	}
	return sim.session.protocol.unit
}

func (sim *simulation) find(request []byte, unit int) *simEntry {
	for _, unit := range [...]int{unit, noUnit} {
		if e := sim.literal[simKey{unit, string(request)}]; e != nil {
			return e
		}
		for _, e := range sim.patterns {
			if e.unit == unit && e.matches(request) {
				return e
			}
		}
	}
	return nil
}

func (sim *simulation) send(request []byte, f framing) (a answer) {
	if len(request) > 0 || sim.pending == nil {
		unit := sim.unitOf(request, f)
		e := sim.find(request, unit)
		if e == nil && sim.session.protocol.ownChecksum && f.checksumFits(request) {
			e = sim.find(request[:len(request)-1], unit)
		}
		sim.pending = nil
		if e == nil {
			return answer{}
		}
		sim.pending, sim.at = e.answer(request, unit, f)
	}
	a.at = sim.at
	a.frame, sim.pending = f.next(sim.pending)
	return a
}

func (sim *simulation) keyBytes() []byte {
	for _, unit := range [...]int{sim.session.protocol.unit, noUnit} {
		if i := slices.IndexFunc(sim.keys, func(e *simEntry) bool { return e.unit == unit }); i >= 0 {
			keys, _ := sim.keys[i].answer(nil, unit, unframed)
			return bytes.Clone(keys)
		}
	}
	return nil
}

func (sim *simulation) voltage(which supplyKind) measurement { return sim.supply[which] }

// simulate runs each job once. As in EDIABAS, none runs unless the first has succeeded.
func (s *session) simulate(sim *simulation) {
	sim.session = s
	s.link = sim
	s.sim = sim
	var o Outcome
	run := func(j *schema.Job) bool {
		if j == nil {
			return true
		}
		sim.pending = nil
		s.runJob(s.routines[j], &o)
		return s.report(&o) && (j != s.first || !o.failed)
	}
	s.reinitialise = true
	started := false
	for _, j := range s.Jobs {
		if j != s.chosen && s.needsArguments(j) {
			continue
		}
		if s.reinitialise {
			s.reinitialise = false
			if !run(s.first) {
				return
			}
		}
		if !isAutomatic(j) && !run(j) {
			return
		}
		started = true
	}
	if !started && len(s.Jobs) > 0 {
		s.warnf(nil, "every job needs arguments, so none has run; give --job and --job-args")
	}
	if started || run(s.first) {
		run(s.last)
	}
}
