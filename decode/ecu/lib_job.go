package ecu

import (
	"maps"
	"math"
	"strings"
	"time"

	"bdec/schema"
)

// A store has bytes that outlive a job. It never changes, so a trial can be undone.
type store struct{ values map[string]string }

const maxShared = 1000

var jobFunctions = functions{
	"/": func(s *session, a *args) uint64 {
		quotient, _ := s.divide(a)
		return uint64(quotient)
	},
	"%": func(s *session, a *args) uint64 {
		_, remainder := s.divide(a)
		return uint64(remainder)
	},

	"(argument)": func(s *session, a *args) uint64 {
		text, _ := s.argument(int(a.ints[0]))
		v, _ := s.job.Arguments[a.ints[0]].Read(text)
		return v
	},
	"(array argument)": func(s *session, a *args) uint64 {
		text, _ := s.argument(int(a.ints[0]))
		if s.job.Arguments[a.ints[0]].Show == schema.ShowText {
			text += "\x00"
		}
		return s.set(a.dst, []byte(text))
	},
	"(given)": func(s *session, a *args) uint64 {
		_, given := s.argument(int(a.ints[0]))
		return schema.Truth(given)
	},
	"parcount": func(s *session, _ *args) uint64 {
		if !s.hasArguments() {
			return 0
		}
		return uint64(len(s.arguments))
	},

	"(wanted)": func(s *session, a *args) uint64 { return schema.Truth(s.wants(s.job.Results[a.ints[0]].Name)) },
	"(result)": func(s *session, a *args) uint64 {
		s.publish(declared(s.job.Results[a.ints[0]], uint64(a.ints[1])), nil)
		return 1
	},
	"(array result)": func(s *session, a *args) uint64 {
		s.publish(declared(s.job.Results[a.ints[0]], 0), a.arrays[0])
		return 1
	},
	"(status)": func(s *session, a *args) uint64 {
		s.out.Status = append(s.out.Status[:0], text(a.arrays[0])...)
		return 1
	},
	"new_set_of_results": func(s *session, _ *args) uint64 { s.closeSet(); return 1 },
	"var_result_long": func(s *session, a *args) uint64 {
		return s.publishComputed(a.arrays[0], schema.ShowInteger, uint64(a.ints[0]), nil)
	},
	"var_result_real": func(s *session, a *args) uint64 {
		return s.publishComputed(a.arrays[0], schema.ShowFloat, math.Float64bits(a.reals[0]), nil)
	},
	"var_result_string": func(s *session, a *args) uint64 {
		return s.publishComputed(a.arrays[0], schema.ShowText, 0, a.arrays[1])
	},
	"var_result_data": func(s *session, a *args) uint64 {
		return s.publishComputed(a.arrays[0], schema.ShowBytes, 0, a.arrays[1])
	},

	"shdataset": func(s *session, a *args) uint64 { s.share(string(s.upperCase(a.arrays[0])), a.arrays[1]); return 1 },
	"shdataget": func(s *session, a *args) uint64 {
		s.job.readsShared = s.job.readsShared || s.probing
		return s.set(a.dst, []byte(s.shared.values[string(s.upperCase(a.arrays[0]))]))
	},

	"getCfgInt": func(s *session, a *args) uint64 { return schema.Truth(s.setting(a.arrays[0]) == "1") },
	"getCfgString": func(s *session, a *args) uint64 {
		return s.setText(a.dst, []byte(s.setting(a.arrays[0])))
	},
	"getdate": func(s *session, a *args) uint64 {
		now := time.Now()
		_, week := now.ISOWeek()
		weekday := byte(now.Weekday()+6)%7 + 1 // from Monday
		return s.set(a.dst, []byte{byte(now.Day()), byte(now.Month()), byte(now.Year() % 100), byte(week), weekday})
	},
	"gettime": func(s *session, a *args) uint64 {
		hour, minute, second := time.Now().Clock()
		return s.set(a.dst, []byte{byte(hour), byte(minute), byte(second)})
	},
	"doNewInit":  func(s *session, _ *args) uint64 { s.reinitialise = s.job.Job != s.first; return 1 },
	"updateInfo": nothing, "setProgressRange": nothing, "incProgressPos": nothing,
}

func (s *session) divide(a *args) (quotient, remainder int64) {
	if a.ints[1] == 0 {
		s.raise(bip+7, "division by zero")
		return 0, 0
	}
	return schema.DivideDown(a.ints[0], a.ints[1])
}

func (s *session) setting(name []byte) string {
	switch strings.ToUpper(string(text(name))) {
	case "SIMULATION":
		if s.sim != nil {
			return "1"
		}
		return "0"
	case "BIPECUFILE":
		return s.description.Bytes(s.description.Name)
	}
	return ""
}

func (s *session) share(key string, value []byte) {
	if s.shared.values[key] == string(value) {
		return
	}
	values := map[string]string{}
	maps.Copy(values, s.shared.values)
	values[key] = string(value)
	if len(values) > maxShared {
		s.fail("the shared data has more than %d keys, which is the limit", maxShared)
	}
	s.shared = &store{values}
}
