package rdef_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"bdec/schema"
	"bdec/schema/rdef"
)

func parse(text string) (*rdef.Script, string) {
	var d schema.Diagnostics
	s := rdef.Parse(&d, &schema.Source{Name: "t", Text: text}, rdef.Options{Piped: true})
	return s, d.String()
}

func TestValues(t *testing.T) {
	for text, want := range map[string]string{
		`017`:                            "LONG 0f000000",
		`089`:                            "LONG 59000000",
		`0b101`:                          "LONG 05000000",
		`(uint64) 99999999999999999999`:  "ULLG ffffffffffffffff",
		`'aéb'`:                          "LONG 62a9ffff",
		`'a\nb'`:                         "LONG 626e5c61",
		`#4294967297 true`:               "0x00000001 01",
		`(#0xC8) false`:                  "0x000000c8 00",
		`(int64) -3`:                     "LLNG fdffffffffffffff",
		`(int64) (-3)`:                   "LLNG fdffffff00000000",
		`(int16) ((int8) -1)`:            "SHRT ff00",
		`(int8) -1 + 0`:                  "LONG ff000000",
		`(raw) 1`:                        "RAWT 0100000000000000",
		`(raw) (1)`:                      "RAWT 01000000",
		`(double) (0.1)`:                 "DBLE 000000a09999b93f",
		`1.e1`:                           "FLOT 00002041",
		`-7 / 2`:                         "LONG fdffffff",
		`-7 % 2`:                         "LONG ffffffff",
		`-2147483648 / -1`:               "LONG 00000080",
		`1 | 2 ^ 3 & 4 + 5 * 6`:          "LONG 01000000",
		`8 - 2 - 1`:                      "LONG 05000000",
		`~~5`:                            "LONG 05000000",
		`(int8)(B_ARGV_ONLY)`:            "BYTE 08",
		`B_APPV_FINAL + 1`:               "LONG 06000000",
		`"\01\12\x4\777\0X41"`:           "CSTR 003131327834ff4100",
		"\"a\rb\"\r\n \"c\"":             "CSTR 610d626300",
		`$"0a" $"" $"Ff"`:                "RAWT 0aff",
		`array { "a", (int8) 1, array }`: "RAWT 610001",
		`rgb_color { blue = 3, 1, 2 }`:   "RGBC 010203ff",
		`point { 1, x = 2 }`:             "BPNT 0000004000000000",
		`int32`:                          "LONG ",
	} {
		s, messages := parse("resource() " + text + ";")
		if s == nil {
			t.Errorf("%s: %s", text, messages)
		} else if got := fmt.Sprintf("%s %x", s.Resources[0].Code, s.Resources[0].Data); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	doubling := "type t0 { raw r[1000] };"
	for i := range 40 {
		doubling += fmt.Sprintf("type t%d { t%d a, t%[2]d b };", i+1, i)
	}
	for text, want := range map[string]string{
		`resource "abc`:                           "1:10: string not terminated",
		"resource \"a\\\nb\";":                    "1:10: string not terminated",
		"resource $\"00\r\n":                      "1:10: raw data not terminated",
		`resource $"0";`:                          "1:10: number of characters must be even",
		`resource $"0 0";`:                        "1:13: invalid character in raw data",
		`/* /* */ */`:                             "1:10: syntax error",
		`resource 1; /* `:                         "1:13: forgot to close",
		`#include <x.h>`:                          "1:1: error in include statement",
		`#include "x.h"`:                          "1:1: cannot open include x.h",
		`#ifdef X`:                                "1:1: syntax error: the only directive is #include",
		"resource 1; \xe9":                        "1:13: the byte 0xe9",
		"resource 1;\x00":                         "1:12: the byte 0x00",
		"resource\v1;":                            "1:9: syntax error",
		`resource "a""b";`:                        `1:13: syntax error: expected ";"`,
		`resource "a" /**/ "b";`:                  `1:19: syntax error`,
		`resource 0x11112222333344445;`:           `1:28: syntax error`,
		`resource 'abc';`:                         "1:10: syntax error: a code",
		`resource (#'TEST') 1;`:                   "1:11: syntax error",
		`resource (int8) 1;`:                      "1:11: unknown symbol int8; the first parentheses",
		`resource() (B_ARGV_ONLY);`:               "1:13: unknown type B_ARGV_ONLY",
		`resource B_APPV_FINAL - 1;`:              "1:10: unknown type B_APPV_FINAL",
		`resource() (int8)(int16)1;`:              "1:25: syntax error",
		`resource() (int8) ~1;`:                   "1:19: syntax error",
		`resource B_APPV_BETTA;`:                  `1:10: unknown define B_APPV_BETTA; did you mean "B_APPV_BETA"?`,
		`enum { A }; resource A;`:                 "1:22: unknown define A; a symbol",
		`enum { A, A };`:                          "1:11: duplicate symbol A",
		`enum { , };`:                             "1:8: syntax error",
		`enum { A,, };`:                           "1:10: syntax error",
		`type point { bool b };`:                  "1:6: duplicate type point",
		`type t { };`:                             "1:10: syntax error",
		`type t { raw r[0] };`:                    "1:16: invalid size 0",
		`type t { raw r[0xffffffffffff] };`:       "take more than 1024 MiB",
		`resource() (int32) 1.5;`:                 "1:20: cannot cast to this type",
		`resource() (bool) 1;`:                    "1:19: cannot cast to this type",
		`resource 1 + true;`:                      "1:14: cannot cast to this type",
		`resource 1 % 0;`:                         "1:10: division by zero",
		`resource int32 5;`:                       "1:16: too many fields",
		`resource point { z = 1 };`:               "1:18: unknown field z",
		`resource array { 1, };`:                  "1:21: syntax error",
		`resource archive() A { "a" = 1 };`:       "1:18: syntax error",
		`resource archive A { };`:                 "1:22: syntax error",
		`resource import "nothing";`:              "1:17: cannot import nothing",
		`;`:                                       "1:1: syntax error",
		"resource 1\n\n":                          "1:11: syntax error: expected \";\", found the end of the script",
		"resource " + strings.Repeat("~", 100000): "values nest more than 1000 deep",
		doubling:                                  "take more than 1024 MiB",
	} {
		if s, messages := parse(text); s != nil || !strings.Contains(messages, want) {
			t.Errorf("%.80q gives %.300s, want %s", text, messages, want)
		}
	}
}

func TestUnusedDefaultsAreNotMade(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s, messages := parse("type a { raw r[100000000] }; type b { a x, a y };")
	runtime.ReadMemStats(&after)
	if made := after.TotalAlloc - before.TotalAlloc; s == nil || made > 10_000_000 {
		t.Errorf("%d bytes were allocated: %s", made, messages)
	}
}
