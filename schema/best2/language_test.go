package best2_test

import (
	"regexp"
	"strings"
	"testing"

	"bdec/decode/ecu"
)

// Each is tried with constants, which are folded, and with variables.
func TestOperators(t *testing.T) {
	number := regexp.MustCompile(`\b\d\w*`)
	for _, c := range [][2]string{
		{"2 + 3 * 4", "14"}, {"(2 + 3) * 4", "20"}, {"10 - 4 - 3", "3"}, {"-5", "-5"}, {"!0", "1"}, {"!7", "0"}, {"~0x0F", "-16"},
		{"7 / 2", "3"}, {"-7 / 2", "-4"}, {"7 / -2", "-4"}, {"-7 / -2", "3"}, {"-8 / 2", "-4"},
		{"7 % 3", "1"}, {"-7 % 3", "2"}, {"7 % -3", "-2"}, {"0x80000000 / -1", "-2147483648"},
		{"1 << 4", "16"}, {"1 << 31", "-2147483648"}, {"1 << 32", "0"}, {"1 << -1", "0"}, {"-16 >> 2", "-4"}, {"-1 >> 40", "-1"}, {"1 << 2 + 1", "8"},
		{"-1 < 0", "1"}, {"2 <= 2", "1"}, {"2 > 2", "0"}, {"3 >= 2", "1"}, {"3 > 2 > 1", "0"}, {"1 == 2 < 3", "1"}, {"1 != 1", "0"},
		{"12 & 10", "8"}, {"12 ^ 10", "6"}, {"12 | 10", "14"}, {"1 | 6 ^ 3 & 2", "5"}, {"2 & 2 == 2", "0"},
		{"2 && 4", "1"}, {"2 && 0", "0"}, {"0 || 4", "1"}, {"1 || 0 && 0", "1"}, {"(1, 2, 3)", "3"},
		{"0X1f + 0y101 + 0Y1 + 010", "47"}, {"0xffffffff", "-1"}, {"2147483647 + 1", "-2147483648"}, {"65536 * 65536", "0"},
	} {
		viaVariables := number.ReplaceAllString(c[0], "(l = $0)")
		check(t, [][2]string{{"N = " + c[0] + ";", "N:" + c[1]}, {"N = " + viaVariables + ";", "N:" + c[1]}}, ecu.Options{})
	}
}

func TestTypesAndAssignments(t *testing.T) {
	check(t, [][2]string{
		{`N = 'A' + '\0' + ' ';`, "N:97"}, {`N = '\';`, "N:92"}, {`N = 'ä';`, "N:228"},
		{"c = 200; N = c;", "N:-56"}, {"uc = -1; N = uc;", "N:255"}, {"i = 40000; N = i;", "N:-25536"}, {"ui = -1; N = ui;", "N:65535"},
		{"I = 40000; C = 0x180; U = -1;", "I:-25536,C:-128,U:4294967295"},
		{"uc = 1; N = uc - 2 < 0;", "N:1"}, {"ui = 1; N = ui - 2 < 0;", "N:0"}, {"ul = 1; N = ul > -1;", "N:0"},
		{"ul = 0x80000000; N = ul >> 31; U = ul / 3; I = ul % 3;", "N:1,U:715827882,I:2"}, {"l = -8; ul = 1; N = l >> ul;", "N:-4"},
		{"N = c = 0x1FF;", "N:-1"}, {"l = m = 3; N = l + m;", "N:6"},
		{"l = 7; l += 3; l -= 1; l *= 4; l /= 5; l %= 4; N = l;", "N:3"}, {"l = 12; l &= 10; l |= 3; l ^= 1; N = l;", "N:10"},
		{"l = 2; l *= 3 + 1; N = l;", "N:8"}, {"l = 5; N = l++; I = l; C = ++l;", "N:5,I:6,C:7"}, {"l = 5; N = l--; I = l; C = --l;", "N:5,I:4,C:3"},
		{"uc = 255; N = uc++; I = uc;", "N:255,I:0"}, {"a = {1, 2}; a[i++] += 5; N = a[i]++; D = a;", "N:2,D:0603"},
		{"0 && l++; 1 || l++; 1 && l++; N = l;", "N:1"},
		{"N = sizeof c; I = sizeof(unsigned int); C = sizeof(real); U = sizeof ul;", "N:1,I:2,C:8,U:4"},
		{`a = "abc"; N = sizeof a; I = sizeof(WORDS);`, "N:4,I:6"},
		{"N = ANSWER; D = WORDS; I = WORDS[1];", "N:42,D:0600ffff3412,I:-1"}, {"D = LONGS; N = LONGS[1];", "D:0f010000feffffff,N:-2"},
		{`D = {1, 'a', "bc", -1,};`, "D:01616263ff"}, {`D = "AB";`, "D:414200"}, {`S = "a\b";`, `S:a\\b`},
		{"char s[] = {0xA0}; N = s[0]; a = s; I = a[0];", "N:-96,I:160"}, {"int w[]; w[1] = -2; D = w;", "D:0000feff"},
		{"a = ASK; a[3] = 9; D = a; N = ASK[3];", "D:12050b09,N:3"}, {"N = a[100]; I = datalen(a);", "N:0,I:0"},
		{"a[1022] = 1; N = datalen(a);", "N:1023"}, {"a[1023] = 1;", "J: BIP-0001..."}, {"N = a[-1];", "J: BIP-0001..."},
		{`a = "old"; a = atoi("03"); D = a;`, "D:03"}, {"int w[] = {7, 8}; w = w[1] - 10; D = w;", "D:feff"},
		{"if (a && {1}) N = 1;", "N:1"}, {"long (x), (y[]); x = 1; y[0] = 2; N = x + sizeof y;", "N:5"},
		{"l = 1; { long l = 2; N = l; } I = l;", "N:2,I:1"}, {"{ char late[]; late[0] = 7; } N = late[0];", "N:7"},
		{"{ char x[]; x[0] = 7; } { char x[]; N = x[0]; }", "N:7"},
		{"long a234567890123456789012345678901234 = 5; N = a2345678901234567890123456789012xx;", "N:5"},
		{"itor(r, 3); q = r; R = q;", "R:3"}, {"l = -3; R = l;", "R:-3"}, {"N = 1 / l;", "J: BIP-0007..."}, {"N = 1 % 0;", "J: BIP-0007..."},
		{"N = 1; I = 2; N = 3;", "N:3,I:2"}, {`S = "Grüße €"; N = strlen("ü");`, "S:Grüße €,N:1"}, {`S = "Ω"; strcat(S, "ü");`, "S:Ωü"},
		{"S = __ECU__;", "S:Test unit, v2 (rear)"}, {"S = __ORIGIN__; strcat(S, __REVISION__); strcat(S, __AUTHOR__);", "S:first1.07last; really"},
		{"S = __ECUCOMMENT__; strcat(S, __LANGUAGE__); strcat(S, __USES__);", "S:one"},
	}, ecu.Options{})
}

func TestStatements(t *testing.T) {
	const choice = "switch (l) { case 1: case 2: m += 1; case 3: m += 10; break; default: m += 100; case ANSWER: m += 1000; } N = m;"
	const duff = "i = 2; switch (l) { case 0: do { m += 1; case 1: m += 10; if (0) { case 2: m += 100; } else { case 3: m += 1000; } } while (--i); } N = m;"
	check(t, [][2]string{
		{"if (1) if (0) N = 1; else N = 2;", "N:2"}, {"if (0) ; else if (1) N = 3;", "N:3"},
		{"if (l) N = 0;" + strings.Repeat(" else if (l) N = 0;", 2000) + " else N = 1;", "N:1"},
		{"while (i < 5) l += i++; N = l;", "N:10"}, {"do l++; while (0); N = l;", "N:1"},
		{"while (1) { if (++i > 6) break; if (i % 2) continue; l += i; } N = l;", "N:12"}, {"do { i++; continue; } while (i < 3); N = i;", "N:3"},
		{"l = 1;" + choice, "N:11"}, {"l = 3;" + choice, "N:10"}, {"l = 9;" + choice, "N:1100"}, {"l = 42;" + choice, "N:1000"},
		{"c = -1; switch (c) case -1; N = 1;", "N:1"}, {"switch (5) { N = 1; case 4: N = 2; } I = 3;", "I:3"},
		{"switch (1) { case 1: case 1: N = 1; }", "N:1"},
		{"while (i++ < 3) { switch (i) { case 2: continue; case 3: break; } l += i; } N = l;", "N:4"},
		{"switch (1) { case 1: switch (2) { case 2: l = 1; break; } l += 2; } N = l;", "N:3"},
		{"l = 0;" + duff, "N:2022"}, {"l = 1;" + duff, "N:2021"}, {"l = 2;" + duff, "N:1111"}, {"l = 3;" + duff, "N:2011"}, {"l = 4;" + duff, "N:0"},
		{"N = 1; while (1) switch (0) { default: return; } N = 2;", "N:1"}, {`N = 1; return "DONE"; N = 2;`, "N:1"},
		{"N = 1; /* N = 2; // */ I = 3; // C = 4;", "N:1,I:3"},
		{"#define TWO 1 + \\\n 1 // two\n#define FOUR TWO * 3\nN = FOUR; S = \"TWO\";\n#undef TWO\nlong TWO = 9; I = TWO;", "N:4,S:TWO,I:9"},
		{"#define l l\n#pragma runtime_version (7.3)\nN = l;", "N:0"},
		{"if (0) {\n#asm\n move L0,#'\"' ; it's {\n#endasm\n} N = 1;", "N:1"},
		{"N = 1;\n#asm\n nop\n#endasm", "J: this #asm block is BEST/1 assembly, which bdec cannot run (unit.b2v:13)"},
		{"while (1) ;", "J: no progress in 100000 steps..."}, {"while (1) send_and_receive(a, ASK);", "line 8: J: no progress in 100000 steps..."},
		{"while (1) { N = 1; new_set_of_results(); if (++l == 2) make_error(2); }", "N:1 | N:1 | J: BIP-0002..."},
	}, ecu.Options{})
}

func TestArgumentsAndResults(t *testing.T) {
	const show = "N = COUNT; S = WORD; R = SCALE; I = exist(COUNT) + 2 * exist WORD + 4 * exist(SCALE) + 8 * exist(l); C = parcount();"
	for arguments, want := range map[string]string{
		"":              "N:0,S:,R:2.5,I:8,C:0",
		"0x10;Öl;-1e2":  "N:16,S:Öl,R:-100,I:15,C:3",
		";two words":    "N:0,S:two words,R:2.5,I:10,C:2",
		"40000,9":       "N:-25536,S:,R:2.5,I:9,C:1",
		"many;;;excess": `N:0,S:,R:2.5,I:9,C:4 | --job-args: "many" is no number, so COUNT is 0 | --job-args: J declares no argument 4`,
	} {
		check(t, [][2]string{{show, want}}, ecu.Options{Arguments: arguments})
	}
	const asked = "if (N) N = 1; if (S) S = \"s\"; I = 3;"
	check(t, [][2]string{{asked, "N:1,S:s,I:3"}}, ecu.Options{})
	check(t, [][2]string{{asked, "S:s,I:3"}}, ecu.Options{Results: "s,R"})
	for _, c := range [][2]string{
		{"job(name: J; argument: B; type: data; result: D; type: data;) { D = B; }", "D:613b62"},
		{"#define D -3\njob(name: J; result: A; type: int; result: B; defrslt: D; range: 1..2; type: int;) { A = 1; new_set_of_results(); B = 5; }", "A:1,B:-3 | B:5"},
		{"#pragma arraysize (2048)\njob(name: J; result: N; type: int;) { char a[]; a[2046] = 1; N = datalen(a); }", "N:2047"},
		{"job(name: J; result: _job; type: int;) { _job = 1; }", "_job_2:1"},
		{`job(name: INITIALISIERUNG; argument: A; type: int; result: DONE; type: int;) { if (DONE && !exist(A)) DONE = 1; shdataset("K", {7}); }
		  job(name: J; argument: B; type: data; result: D; type: data;) { shdataget("k", D); }
		  job(name: ENDE;) { userbreak(); }`, "D:07 | ENDE: BIP-0008: the job has called userbreak (unit.b2v:3)"},
		{"job(name: INITIALISIERUNG; result: DONE; type: int;) { DONE = 0; } job(name: J; argument: B; type: data; result: N; type: int;) { N = 1; }",
			"INITIALISIERUNG: SYS-0010: the initialisation has failed: DONE is not 1 (unit.b2v:1)"},
	} {
		o := ecu.Options{}
		if strings.Contains(c[0], "argument: B") {
			o.Arguments = "a;b"
		}
		if got := run(t, c[0], o); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestAMacroIsPlainTextUntilItIsUsed(t *testing.T) {
	for _, text := range []string{"V 1.5", "V 12UL", "V 99999999999", "V don't", "V x'", `V "open`, `V c:\dir`, "V @ $ § #", "V(x) x"} {
		check(t, [][2]string{{"#define " + text + "\nN = 7;", "N:7"}}, ecu.Options{})
	}
	const asDefault = "#define V -1.5\njob(name: J; result: R; type: real; defrslt: V;) {}"
	if got := run(t, asDefault, ecu.Options{}); got != "R:-1.5" {
		t.Errorf("as a default: got %s", got)
	}
}

func TestErrors(t *testing.T) {
	doubling := "#define M0 1,\n"
	for i := range 26 {
		doubling += "#define M" + string(rune('a'+i)) + strings.Repeat(" M"+"0abcdefghijklmnopqrstuvwxyz"[i:i+1], 2) + "\n"
	}
	for _, c := range [][2]string{
		{inJob("datcopy(a, b, 1, 2);"), `unit.b2v:12:1: unknown function "datcopy"; did you mean "datacopy"?`},
		{inJob("datacopy(a, b);"), "datacopy takes 4 arguments (array, array, integer, integer), and has 2 here"},
		{inJob("N = CONT;"), `unknown name "CONT"; did you mean "COUNT"?`}, {inJob("{ long x; } N = x;"), `unknown name "x"`},
		{inJob("ASK[0] = 1;"), "ASK is a constant"}, {inJob("dataclear(ASK);"), "ASK is a constant"}, {inJob("const int k = 1; k++;"), "k is a constant"},
		{inJob("1 = 2;"), "only a variable"}, {inJob("l++ = 2;"), "only a variable"}, {inJob("N += 1;"), "can be assigned to but not read"},
		{inJob("R = r + q;"), "a real cannot"}, {inJob("N = r;"), "a real cannot"}, {inJob("R = 1.5;"), `ator(r, "1.5")`},
		{inJob("S = 1;"), "expected an array"}, {inJob("itor(l, 1);"), "itor sets a real variable"}, {inJob("l[0] = 1;"), "only an array has elements"},
		{inJob("break;"), "nothing around it"}, {inJob("switch (1) { case 1: continue; }"), "nothing around it"}, {inJob("case 1: ;"), "needs a switch"},
		{inJob("switch (1) { case l: ; }"), "expected a constant integer"}, {inJob("for (;;) ;"), "no for statement"}, {inJob("l = l ? 1 : 2;"), "no ?:"},
		{inJob("l = (int) 1;"), "no casts"}, {inJob("char x[4];"), "no declared size"}, {inJob("long l;"), `"l" is declared already`},
		{inJob("N = 4294967296;"), "up to 32 bits"}, {inJob(`S = "open;`), "not closed"}, {inJob("/* open"), "never closed"}, {inJob("{"), "never closed"},
		{inJob("#define V 1.5\nR = V;"), `ator(r, "1.5")`}, {inJob("#define V @\n#define W V\nN = W;"), "unexpected character"},
		{inJob("#asm"), "no #endasm"}, {inJob("#ifdef X"), "unknown directive #ifdef"}, {inJob("#define F(x) x\nN = F(1);"), "cannot have parameters"},
		{inJob(`#include "none.b2s"`), "cannot find none.b2s"}, {inJob("D = {" + strings.Repeat("1,", 1024) + "};"), "an array holds 1023"},
		{inJob("N = " + strings.Repeat("(", 5000)), "nest more than 1000"}, {inJob("N = l" + strings.Repeat("+l", 5000) + ";"), "nest more than 1000"},
		{inJob(strings.Repeat("{", 5000)), "nest more than 1000"}, {inJob(doubling + "D = {Mz};"), "macros give more than"},
		{"job(name: A; result: X;) {}", "X has no type"}, {"job(name: A;) {} job(name: a;) {}", `a job "a" already`}, {"job() {}", "has no name"},
		{"job(name: A; reslt: X;) {}", `did you mean "result"?`}, {"job(name: A; result: X; type: int; defrslt: many;) {}", `"many" is no int`},
		{`table T[2][] = {{"A", "B"}, {"1"}};`, "2 columns, and this row has 1"}, {"authr : me;", `did you mean "author"?`}, {"ecu : open", "expected a semicolon"},
		{"long L = datalen({1});", "only a job can call"}, {"long L = 1; long M = L++;", "L is a constant"},
		{"job(name: A;) { ) } job(name: B;) { x = 1; }", `unknown name "x"`},
	} {
		if _, l := compile(c[0]); !l.Failed() || !strings.Contains(l.String(), c[1]) {
			t.Errorf("%.200s\n got %.500s\nwant %s", strings.TrimPrefix(c[0], prelude), l, c[1])
		}
	}
}
