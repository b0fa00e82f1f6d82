package ecu

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"

	"bdec/schema"
)

func atoi(b []byte) uint64 {
	v, _ := schema.ReadInteger(string(text(b)))
	return uint64(int32(v))
}

// spellNibbles writes two digits for each of some bytes.
func spellNibbles(digits string) func(*session, *args) uint64 {
	return func(s *session, a *args) uint64 {
		s.scratch = s.scratch[:0]
		for _, c := range s.padded(a.arrays[0], a.ints[0], a.ints[1]) {
			s.scratch = append(s.scratch, digits[c>>4], digits[c&15])
		}
		return s.setText(a.dst, s.scratch)
	}
}

var conversions = functions{
	"atoi": func(_ *session, a *args) uint64 { return atoi(a.arrays[0]) },
	"itoad": func(s *session, a *args) uint64 {
		return s.setText(a.dst, strconv.AppendInt((*a.dst)[:0], a.ints[0], 10))
	},
	"uitoad": func(s *session, a *args) uint64 {
		return s.setText(a.dst, strconv.AppendUint((*a.dst)[:0], uint64(uint32(a.ints[0])), 10))
	},
	"itoax": func(s *session, a *args) uint64 {
		return s.setText(a.dst, fmt.Appendf((*a.dst)[:0], "0x%08X", uint32(a.ints[0])))
	},

	"bcd2ascii": spellNibbles("0123456789******"),
	"hex2ascii": spellNibbles("0123456789ABCDEF"),
	"ascii2hex": func(s *session, a *args) uint64 {
		b, err := hex.AppendDecode(nil, text(a.arrays[0]))
		if err != nil {
			return 0
		}
		return s.put(a.dst, a.ints[0], b)
	},
	"atoy": func(s *session, a *args) uint64 {
		var all []byte
		for rest, digits := text(a.arrays[0]), 0; len(rest) > 0; rest = rest[1:] {
			switch v := nibbles[rest[0]]; {
			case v != 0 && digits%2 == 1:
				all[len(all)-1] = all[len(all)-1]<<4 | (v - 1)
				digits = 0
			case v != 0:
				all = append(all, v-1)
				digits = 1
			case bytes.IndexByte([]byte(" ,;"), rest[0]) >= 0:
				digits = 0
			default:
				return s.set(a.dst, all)
			}
		}
		return s.set(a.dst, all)
	},
}

// finite returns a real's bits, after an error if it is no number.
func (s *session) finite(v float64) uint64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		s.raise(badReal, "a real has become %v", v)
	}
	return math.Float64bits(v)
}

var realFunctions = functions{
	"ator": func(_ *session, a *args) uint64 {
		v, _ := schema.ReadReal(string(text(a.arrays[0])))
		return math.Float64bits(v)
	},
	"itor": func(_ *session, a *args) uint64 { return math.Float64bits(float64(a.ints[0])) },
	"rtoi": func(s *session, a *args) uint64 {
		// Up to 2^32 may be meant for an unsigned long.
		if v := math.Trunc(a.reals[0]); math.MinInt32 <= v && v <= math.MaxUint32 {
			return uint64(int32(int64(v)))
		}
		return s.raise(badReal, "%v does not fit in a long", a.reals[0])
	},
	"rtoa": func(s *session, a *args) uint64 {
		const enough = 17
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(a.reals[0], 'e', int(min(max(a.ints[0], 1), enough))-1, 64), 64)
		s.setText(a.dst, strconv.AppendFloat((*a.dst)[:0], rounded, 'f', -1, 64))
		return uint64(len(*a.dst))
	},
	"realadd":  func(s *session, a *args) uint64 { return s.finite(a.reals[0] + a.reals[1]) },
	"realsub":  func(s *session, a *args) uint64 { return s.finite(a.reals[0] - a.reals[1]) },
	"realmul":  func(s *session, a *args) uint64 { return s.finite(a.reals[0] * a.reals[1]) },
	"realdiv":  func(s *session, a *args) uint64 { return s.finite(a.reals[0] / a.reals[1]) },
	"realcomp": func(_ *session, a *args) uint64 { return uint64(cmp.Compare(a.reals[0], a.reals[1])) },
	"data_to_real": func(s *session, a *args) uint64 {
		var word [8]byte
		b := word[:]
		if a.ints[1] == 0 {
			b = word[:4]
		}
		copy(b, s.padded(a.arrays[0], a.ints[0], int64(len(b))))
		if a.ints[2] != 0 {
			slices.Reverse(b)
		}
		if len(b) == 4 {
			return math.Float64bits(float64(math.Float32frombits(binary.LittleEndian.Uint32(b))))
		}
		return binary.LittleEndian.Uint64(b)
	},
	"real_to_data": func(s *session, a *args) uint64 {
		b := binary.LittleEndian.AppendUint64(nil, math.Float64bits(a.reals[0]))
		if a.ints[1] == 0 {
			b = binary.LittleEndian.AppendUint32(nil, math.Float32bits(float32(a.reals[0])))
		}
		if a.ints[2] != 0 {
			slices.Reverse(b)
		}
		return s.put(a.dst, a.ints[0], b)
	},
}
