package ecu

import (
	"fmt"
	"strconv"

	"bdec/internal/lazyregexp"
	"bdec/schema"
)

// A code is one of EDIABAS's errors: a family, plus a number.
type code int

// The families.
const (
	ifh code = 10000 * (iota + 1) // of the interface
	bip                           // of the interpreter
	run                           // of a job's own choosing
)

const (
	noReply    = ifh + 9
	outOfRange = bip + 1
	badTable   = bip + 10
	badReal    = bip + 11
)

func (c code) String() string {
	return fmt.Sprintf("%s-%04d", [...]string{"", "IFH", "BIP", "RUN"}[c/ifh], int(c%ifh))
}

var interpreterBits = map[code]uint{bip + 2: 2, bip + 6: 6, badReal: 8, bip + 9: 9, badTable: 10}

// bit returns the code's place in a trap mask. Those with none of their own share 0.
func (c code) bit() uint {
	if ifh < c && c <= ifh+16 {
		return uint(c-ifh) + 10
	}
	return interpreterBits[c]
}

func codeOfBit(bit int64) code {
	if 11 <= bit && bit <= 26 {
		return ifh + code(bit-10)
	}
	for c, own := range interpreterBits {
		if int64(own) == bit {
			return c
		}
	}
	return bip
}

var recordedNumber = lazyregexp.New(`IFH.(\d{1,4})`)

// recordedCode reads the error of a trace.
func recordedCode(text []byte) code {
	if m := recordedNumber().FindSubmatch(text); m != nil {
		n, _ := strconv.Atoi(string(m[1]))
		return ifh + code(n)
	}
	return ifh
}

// tolerates reports whether the trap mask lets the job go on after an error, which it then notes.
func (s *session) tolerates(c code) bool {
	if s.mask>>c.bit()&1 == 0 {
		return false
	}
	s.trapped = c
	return true
}

// raise ends the job, unless it tolerates the error. It returns 0 for the call to give.
func (s *session) raise(c code, format string, args ...any) uint64 {
	if !s.tolerates(c) {
		s.fail("%v: %s", c, fmt.Sprintf(format, args...))
	}
	return 0
}

var errorFunctions = functions{
	"set_trap_mask": func(s *session, a *args) uint64 { s.mask = uint32(a.ints[0]); return 1 },
	"get_trap_mask": func(s *session, _ *args) uint64 { return uint64(int32(s.mask)) },
	"clear_error":   func(s *session, _ *args) uint64 { s.trapped = 0; return 1 },
	"get_error": func(s *session, a *args) uint64 {
		return schema.Truth(s.trapped != 0 && (a.ints[0] == 0 || a.ints[0] == int64(s.trapped.bit())))
	},
	"make_error": func(s *session, a *args) uint64 {
		s.fail("%v: the job has called make_error(%d)", codeOfBit(a.ints[0]), a.ints[0])
		return 0
	},
	"userbreak": func(s *session, _ *args) uint64 { return s.raise(bip+8, "the job has called userbreak") },
	"generateRunError": func(s *session, a *args) uint64 {
		const first, count = 250, 100
		if n := a.ints[0] - first; 0 <= n && n < count {
			return s.raise(run+code(n), "the job has called generateRunError(%d)", a.ints[0])
		}
		return s.raise(outOfRange, "generateRunError takes %d to %d, not %d", first, first+count-1, a.ints[0])
	},
	"(refuse)": func(s *session, a *args) uint64 {
		s.fail("%s", a.arrays[0])
		return 0
	},
}
