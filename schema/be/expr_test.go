package be_test

import (
	"math"
	"testing"

	"bdec/schema/be"
)

func TestValues(t *testing.T) {
	u, l := compile(t, `
		set six 6  set ticks 7  set crc32 9
		set gone 1  unset gone  unset never
		set A concat expr2id(1+1) concat hex 42
		map Size { "tiny" .  "huge" 0x40 : 0xf0  " next " .  "heap" 3  "twice" 1  "twice" 2 }
		map Size add { "restart" .  "after" huge+2 }
		def Pair { n8 "a"  n32 " b " }
		defm double(x) x*2 endm
		defm TEN (six+4) endm
		defm first(a, b) a endm
		defm nothing() endm`, be.Options{})
	for text, want := range map[string]uint64{
		"0b101 + 0o17 + 0x1F + 0XA + 07":   68,
		"18446744073709551615":             math.MaxUint64,
		`'PK'`:                             0x504b,
		`'\n\x7f\101\\\''`:                 0x0a7f415c27,
		`'12345678'`:                       0x3132333435363738,
		"1 /* two */ + 3 // four":          4,
		"2+3*4":                            14,
		"20-4-3":                           13,
		"7%4*2":                            6,
		"1<<2+1":                           8,
		"1<2<<3":                           1,
		"2==2<3":                           0,
		"6&3==3":                           0,
		"1|6^3&2":                          5,
		"1|0&&0":                           0,
		"1^^1&&0":                          1,
		"1||1^^1":                          1,
		"5^^7":                             0,
		"(3>=3)+(3<=2)+(3>2)+(3!=3)":       2,
		"1?2:0?3:4":                        2,
		"0?2:0?3:4":                        4,
		"1?0?5:6:7":                        6,
		"-~!+0":                            2,
		"-4/2":                             math.MaxInt64 - 1,
		"-1<0":                             0,
		"-8>>1":                            math.MaxUint64 - 3,
		"-8>>>61":                          7,
		"-8>>64":                           math.MaxUint64,
		"1<<64":                            0,
		"0&&1/0":                           0,
		"1||1/0":                           1,
		"1?2:1/0":                          2,
		"A2hex":                            42,
		"`six 1` + `gone 10`":              16,
		"`gone `never 3``":                 3,
		"`tiny 5` + `heap 5`":              0x2000,
		"ticks":                            7, // a constant before a symbol
		`addr "ti" concat @636b73`:         0x1000,
		"heap":                             0x2000, // a symbol before a maplet
		`map Size "heap"`:                  3,
		`next + map Size "next  "`:         0x82,
		"twice":                            1,
		"restart + after":                  0x42,
		`sizeof Pair`:                      5,
		`offsetof Pair id2str(b)`:          1,
		"sym_base(0x1fff)":                 0x1000,
		"sym_offset(heap+5)":               5,
		"[n8 ; [n8 2]]":                    4,
		"[n8 6 -2]":                        5,
		"[n8 crc32 (0)]":                   10,
		"double(1+2)":                      5,
		"double(double(3))":                12,
		"TEN*2":                            20,
		"first([n8,1], sum(n8,0,1))":       2,
		"first(4,) nothing()":              4,
		`addr expr2str(7) concat "" ? 1:0`: 1,
	} {
		if got := u.Eval("--at", text); got != want {
			t.Errorf("%s = %#x, want %#x", text, got, want)
		}
	}
	wantMessages(t, l, `--at:1:1: warning: unknown symbol "7"`)
}

func TestDirectives(t *testing.T) {
	for text, want := range map[string]uint64{
		"$ifdef UNIX BE64 LE\nset v 1\n$else\nset v 2\n$endif":                                   1,
		"$ifdef UNIX WIN32\nset v 1\n$else\nset v 2\n$endif":                                     2,
		"$ifndef BE WIN32\nset v 1\n$else\nset v 2\n$endif":                                      1,
		"$ifndef BE LE\n$else\nset v 2\n$endif":                                                  2,
		"$define A B // C\n$undef A\n$ifndef A C\n $ifdef B\nset v 3\n $endif\n$endif":           3,
		"set v 1\n$ifdef NO\n$ifdef LE\n+2\n$else\n+4\n$endif\n$else\n+8\n$endif":                9,
		"$ifdef NO\n it's 0z \" #\n$error /* no\n$what\n// $endif\n/*\n$else */\n$endif set v 5": 5,
		"defm m\n$ifdef X\n1\n$else\n2\n$endif\nendm\n$define X\nset v m":                        2,
	} {
		if got := clean(t, text, be.Options{}).Eval("--at", "v"); got != want {
			t.Errorf("v = %d, want %d, in\n%s", got, want, text)
		}
	}
}
