package ecu

import (
	"cmp"
	"encoding/binary"
	"fmt"
)

// A protocol is what set_communication_pars has said.
type protocol struct {
	framing     framing
	unit        int  // the address to wake up, or noUnit
	ownChecksum bool // the job puts the checksum on its requests
	unchecked   bool // the checksums of frames are not checked
}

type supplyKind int

const (
	battery supplyKind = iota
	ignition
	batteryCurrent // and the rest of an Outcome's Supply
)

var supplyNames = [...]string{"UBATT", "IGNITION", "UBATTCURRENT", "UBATTHISTORY", "IGNITIONCURRENT", "IGNITIONHISTORY"}

type supply [len(supplyNames)]measurement

type measurement struct {
	value int32
	known bool
}

const assumedVoltage = 12000 // mV

func supplyOf(isIgnition bool) supplyKind {
	if isIgnition {
		return ignition
	}
	return battery
}

var linkFunctions = functions{
	"open_communication": nothing, "close_communication": nothing,
	"set_repeat_counter": nothing, "wait": nothing, "waitex": nothing,
	// A recording shows where its frames end.
	"set_answer_length": nothing,

	"set_communication_pars": func(s *session, a *args) uint64 { s.protocol = readProtocol(a.arrays[0]); return 1 },
	"send_and_receive":       func(s *session, a *args) uint64 { return s.exchange(a.dst, a.arrays[0]) },
	"send_frequent":          func(s *session, a *args) uint64 { s.frequent = string(a.arrays[0]); return 1 },
	"recv_frequent":          func(s *session, a *args) uint64 { return s.exchange(a.dst, []byte(s.frequent)) },
	"stop_frequent":          func(s *session, _ *args) uint64 { s.frequent = ""; return 1 },
	"recv_keybytes": func(s *session, a *args) uint64 {
		keys := s.link.keyBytes()
		s.set(a.dst, keys)
		if keys == nil {
			return s.raise(noReply, "the recording has no key bytes")
		}
		return 1
	},
	"get_battery_voltage":  func(s *session, _ *args) uint64 { return s.voltage(battery) },
	"get_ignition_voltage": func(s *session, _ *args) uint64 { return s.voltage(ignition) },
	"iftype":               func(s *session, a *args) uint64 { return s.setText(a.dst, []byte("OBD")) },
}

func readProtocol(pars []byte) protocol {
	// The second half of a long is 0, and no baud rate is.
	size := 2
	if len(pars) >= 4 && pars[2]|pars[3] == 0 {
		size = 4
	}
	at := func(i int) (uint16, bool) {
		if (i+1)*size > len(pars) {
			return 0, false
		}
		return binary.LittleEndian.Uint16(pars[i*size:]), true
	}
	concept, _ := at(0)
	p := protocol{framing: framingOf(concept), unit: noUnit}
	if unit, ok := at(2); ok && concept < 0x100 {
		p.unit = int(unit)
	}
	flags, has := at(9)
	if concept == 0x10f {
		flags, has = at(7)
	}
	if has && (concept == 0x10f || p.framing == ds2) {
		p.ownChecksum, p.unchecked = flags&1 == 0, flags&2 != 0
	}
	return p
}

func (s *session) framingNow() framing {
	if s.protocol.framing == unframed {
		return cmp.Or(s.framing, unframed)
	}
	return cmp.Or(s.protocol.framing, s.framing)
}

func (s *session) voltage(which supplyKind) uint64 {
	r := s.link.voltage(which)
	if r.known {
		return uint64(r.value)
	}
	if !s.probing {
		s.warnf(s.pos, "the recording has no voltage, so %d mV is assumed", assumedVoltage)
	}
	return assumedVoltage
}

func (s *session) exchange(dst *[]byte, request []byte) uint64 {
	if s.probing {
		s.job.request = append(s.job.request[:0], request...)
		s.job.framing = s.protocol.framing
		s.job.sendsNothing = false
		s.job.Abort()
	}
	o := s.out
	f := s.framingNow()
	o.request = append(o.request[:0], request...)
	o.reply = o.reply[:0]
	*dst = (*dst)[:0]
	a := s.link.send(o.request, f)
	if a.at != (Place{}) || a.frame != nil {
		o.latest = a.at
		if !o.placed {
			o.Place, o.placed = a.at, true
		}
	}
	var damage string
	if fault := s.check(a.sent, f); fault != "" {
		damage = fmt.Sprintf("the recorded request %s %s", hexText(a.sent), fault)
	}
	o.reply = append(o.reply, a.frame...)
	for f.isInterim(o.reply) {
		next := s.link.send(nil, f).frame
		if next == nil {
			s.noteWarning("the reply " + hexText(o.reply) + " says to wait for another, and none follows")
			break
		}
		o.reply = append(o.reply[:0], next...)
	}
	if fault := s.check(o.reply, f); fault != "" {
		damage = "the reply " + fault
	}
	o.offRecording = o.offRecording || a.missing
	o.unanswered = len(o.reply) == 0
	const goesOn = "; the job goes on as after a time-out"
	switch {
	case a.failure != 0:
		return s.raise(a.failure, "the recorded exchange has failed")
	case damage != "":
		s.raise(noReply, "%s", damage)
		s.noteError(damage + goesOn)
	case a.missing:
		s.raise(noReply, "the recording does not have this request next")
		s.noteWarning("the recording does not have the request " + hexText(o.request) + " next" + goesOn)
	case len(o.reply) == 0:
		s.raise(noReply, "there is no reply")
	default:
		return s.set(dst, o.reply)
	}
	return 0
}

func (s *session) check(frame []byte, f framing) string {
	if len(frame) == 0 || s.protocol.unchecked {
		return ""
	}
	return f.fault(frame)
}
