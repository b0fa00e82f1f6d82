package ecu

import (
	"bytes"
	"slices"

	"bdec/schema"
)

// fits reports whether an array can have so many bytes, and raises an error if not.
func (s *session) fits(size int64) bool {
	if limit := s.job.In.MaxArray; size > int64(limit) {
		s.raise(outOfRange, "an array would have %d bytes, and holds %d; #pragma arraysize raises that", size, limit)
		return false
	}
	return true
}

// within checks a position and a count, which may reach past the end of an array but not past its limit.
func (s *session) within(pos, n int64) bool {
	if pos < 0 || n < 0 {
		s.raise(outOfRange, "a position or a count is %d", min(pos, n))
		return false
	}
	return s.fits(pos + n)
}

func (s *session) set(dst *[]byte, b []byte) uint64 {
	if !s.fits(int64(len(b))) {
		return 0
	}
	*dst = append((*dst)[:0], b...)
	return 1
}

func (s *session) setText(dst *[]byte, b []byte) uint64 {
	if !s.fits(int64(len(b)) + 1) {
		return 0
	}
	*dst = append(append((*dst)[:0], b...), 0)
	return 1
}

// put writes at a position, and fills any gap before it with zeros.
func (s *session) put(dst *[]byte, pos int64, b []byte) uint64 {
	if !s.within(pos, int64(len(b))) {
		return 0
	}
	if more := int(pos) + len(b) - len(*dst); more > 0 {
		*dst = append(*dst, make([]byte, more)...)
	}
	copy((*dst)[pos:], b)
	return 1
}

// clip returns what there is of n bytes from a position, or nil after an error.
func (s *session) clip(b []byte, pos, n int64) []byte {
	if !s.within(min(pos, 0), min(n, 0)) {
		return nil
	}
	return b[min(pos, int64(len(b))):min(pos+n, int64(len(b)))]
}

// padded is clip with zeros for what is missing, as reading the elements would give.
func (s *session) padded(b []byte, pos, n int64) []byte {
	if !s.within(pos, n) {
		return nil
	}
	part := s.clip(b, pos, n)
	if len(part) == int(n) {
		return part
	}
	return append(slices.Clip(part), make([]byte, int(n)-len(part))...)
}

func (s *session) erase(b []byte, pos, n int64) []byte {
	if part := s.clip(b, pos, n); len(part) > 0 {
		return slices.Delete(b, int(pos), int(pos)+len(part))
	}
	return b
}

// insert does nothing at or past the end of dst.
func (s *session) insert(dst *[]byte, b []byte, pos int64) uint64 {
	if !s.within(min(pos, 0), int64(len(*dst)+len(b))) {
		return 0
	}
	if pos < int64(len(*dst)) {
		*dst = slices.Insert(*dst, int(pos), b...)
	}
	return 1
}

func differ(a, b []byte) uint64 { return schema.Truth(!bytes.Equal(a, b)) }

var arrayFunctions = functions{
	"[]": func(s *session, a *args) (v uint64) {
		b := a.arrays[0]
		pos := a.ints[0] * a.ints[1]
		size := a.ints[1]
		if uint64(pos) < uint64(len(b)) && size == 1 {
			return uint64(b[pos])
		}
		for i, c := range s.padded(b, pos, size) {
			v |= uint64(c) << (8 * i)
		}
		return v
	},
	"[]=": func(s *session, a *args) uint64 {
		v := a.ints[2]
		s.put(a.dst, a.ints[0]*a.ints[1], []byte{byte(v), byte(v >> 8), byte(v >> 16), byte(v >> 24)}[:a.ints[1]])
		return uint64(v)
	},
	"=": func(s *session, a *args) uint64 { return s.set(a.dst, a.arrays[0]) },

	"datalen":   func(_ *session, a *args) uint64 { return uint64(len(a.arrays[0])) },
	"dataclear": func(s *session, a *args) uint64 { return s.set(a.dst, nil) },
	"datacopy": func(s *session, a *args) uint64 {
		s.set(a.dst, s.clip(a.arrays[0], a.ints[0], a.ints[1]))
		return uint64(len(*a.dst))
	},
	"datacat":    func(s *session, a *args) uint64 { return s.put(a.dst, int64(len(*a.dst)), a.arrays[0]) },
	"datacmp":    func(_ *session, a *args) uint64 { return differ(a.arrays[0], a.arrays[1]) },
	"dataerase":  func(s *session, a *args) uint64 { *a.dst = s.erase(*a.dst, a.ints[0], a.ints[1]); return 1 },
	"datainsert": func(s *session, a *args) uint64 { return s.insert(a.dst, a.arrays[0], a.ints[0]) },
	"datarevers": func(_ *session, a *args) uint64 { slices.Reverse(*a.dst); return 1 },
}

var stringFunctions = functions{
	"strlen":  func(_ *session, a *args) uint64 { return uint64(len(text(a.arrays[0]))) },
	"strcmp":  func(_ *session, a *args) uint64 { return differ(text(a.arrays[0]), text(a.arrays[1])) },
	"strcpy":  func(s *session, a *args) uint64 { return s.setText(a.dst, text(a.arrays[0])) },
	"strncpy": func(s *session, a *args) uint64 { return s.setText(a.dst, s.clip(text(a.arrays[0]), 0, a.ints[0])) },
	"strcat": func(s *session, a *args) uint64 {
		joined := append(text(*a.dst), text(a.arrays[0])...)
		return s.setText(a.dst, joined[:min(len(joined), s.job.In.MaxArray-1)])
	},
	"strcut": func(s *session, a *args) uint64 {
		old := text(*a.dst)
		return s.setText(a.dst, old[:len(old)-len(s.clip(old, 0, a.ints[0]))])
	},
	"strrevers": func(_ *session, a *args) uint64 { slices.Reverse(text(*a.dst)); return 1 },
	"strerase":  func(s *session, a *args) uint64 { return s.setText(a.dst, s.erase(text(*a.dst), a.ints[0], a.ints[1])) },
	"strinsert": func(s *session, a *args) uint64 {
		s.setText(a.dst, text(*a.dst))
		return s.insert(a.dst, text(a.arrays[0]), a.ints[0])
	},
	"get_token": func(s *session, a *args) uint64 {
		rest := text(a.arrays[0])
		marks := text(a.arrays[1])
		for k := a.ints[0]; k > 0; k-- {
			end := slices.IndexFunc(rest, func(c byte) bool { return bytes.IndexByte(marks, c) >= 0 })
			switch {
			case k == 1 && end >= 0:
				return s.setText(a.dst, rest[:end])
			case k == 1:
				return s.setText(a.dst, rest)
			case end < 0:
				k = 0
			}
			rest = rest[end+1:]
		}
		*a.dst = (*a.dst)[:0]
		return 0
	},
}
