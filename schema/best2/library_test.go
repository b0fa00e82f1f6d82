package best2_test

import (
	"strings"
	"testing"

	"bdec/decode/ecu"
	"bdec/schema"
)

var libraryCases = [][2]string{
	{"N = open_communication() + stop_frequent() + set_repeat_counter(2) + set_answer_length({-1, 0}) + wait(600) + waitex(600000) + close_communication();", "N:7"},
	{"set_communication_pars(WORDS); b = {9}; send_and_receive(b, ASK); D = b;", "D:1206a00bb807"},
	{"send_and_receive(b, {0x12, 4, 0});", "J: IFH-0009: there is no reply; request 12 04 00 (unit.b2v:12)"},
	{"set_communication_pars(LONGS); send_and_receive(b, ASK);", "line 8: J: IFH-0009: the reply is not a whole BMW-FAST frame; request 12 05 0B 03, reply 12 06 A0 0B B8 07..."},
	{"set_communication_pars({0x10F, 1, 0, 0, 0, 0, 0, 3}); send_and_receive(D, ASK);", "D:1206a00bb807"},
	{"set_communication_pars({6, 1, 0, 0, 0, 0, 0, 0, 0, 0}); send_and_receive(D, {0x12, 0x05, 0x0B, 0x03, 0x1F});", "D:1206a00bb807"},
	{"send_frequent(ASK); recv_frequent(D);", "D:1206a00bb807"}, {"recv_keybytes(D);", "D:018a"},
	{"N = get_battery_voltage(); I = get_ignition_voltage(); iftype(S);", "N:13800,I:12000,S:OBD"},
	{"ifreset();", "J: ifreset needs the hardware..."}, {`fopen("x");`, "J: fopen is refused: a job cannot open files..."},

	{`N = datalen("AB"); I = strlen("AB"); a = ASK; dataclear(a); C = datalen(a);`, "N:3,I:2,C:0"},
	{"a = {9, 9, 9}; N = datacopy(a, ASK, 1, 2); D = a; I = datacopy(a, ASK, 3, 9);", "N:2,D:050b,I:1"},
	{"a = {1}; datacat(a, {0, 2}); datacat(a, a); D = a;", "D:010002010002"}, {"a[1000] = 1; datacat(a, a);", "J: BIP-0001..."},
	{"N = datacmp({1, 0}, {1, 0}); I = datacmp({1}, {1, 0}); C = datacmp({2}, {1});", "N:0,I:1,C:1"},
	{"a = ASK; dataerase(a, 1, 1); dataerase(a, 2, 50); dataerase(a, 9, 1); D = a;", "D:120b"}, {"dataerase(a, -1, 1);", "J: BIP-0001..."},
	{"a = {1, 2}; datainsert(a, {7, 8}, 1); datainsert(a, {9}, 4); D = a;", "D:01070802"}, {`a = "AB"; datarevers(a); D = a;`, "D:004241"},

	{`a = {65}; strcat(a, "B"); strcat(a, a); D = a;`, "D:4142414200"}, {`a = "x"; while (i++ < 11) strcat(a, a); N = strlen(a);`, "N:1022"},
	{`N = strcmp("a", {97, 0, 5}); I = strcmp("a", "A"); C = strcmp("a", "b");`, "N:0,I:1,C:1"},
	{`a = "abcd"; strcut(a, 1); S = a; strcut(a, 9); D = a;`, "S:abc,D:00"}, {`a = "abc"; strrevers(a); D = a;`, "D:63626100"},
	{`S = "abcde"; strerase(S, 1, 2); strinsert(S, "XY", 1); strinsert(S, "!", 5);`, "S:aXYde!"},
	{`N = get_token(S, "a,;b c", ",;", 3); I = get_token(D, "a,;b", ",;", 2);`, "S:b c,N:1,D:00,I:1"},
	{`a = "x"; N = get_token(a, "a,b", ",", 3); I = get_token(b, "a", ",", 0); D = a;`, "N:0,I:0,D:"},
	{`strcpy(D, {65, 0, 66}); strncpy(S, "abc", 2);`, "D:4100,S:ab"},

	{`N = atoi("0x1F") + atoi("0y11") + atoi("-4.9") + atoi("10,5"); I = atoi("0xXY") + atoi("1z"); U = atoi("0xFFFFFFFF");`, "N:40,I:0,U:4294967295"},
	{"itoad(S, -26);", "S:-26"}, {"uitoad(S, -1);", "S:4294967295"}, {"itoax(S, 26);", "S:0x0000001A"},
	{"bcd2ascii(S, {9, 0x07, 0x4F}, 1, 2);", "S:074*"}, {"a = {1, 0xAB}; hex2ascii(a, a, 0, 2); S = a;", "S:01AB"},
	{`a = {1, 2}; N = ascii2hex(a, "aB0c", 1); I = ascii2hex(a, "zz", 0); D = a;`, "N:1,I:0,D:01ab0c"}, {`atoy(D, "01 a2,FF;3 x 04");`, "D:01a2ff03"},

	{`ator(R, "0,1");`, "R:0.1"}, {`ator(R, "-2.5e3");`, "R:-2500"}, {`ator(R, "nan");`, "R:0"}, {"N = itor(r, -7); R = r;", "N:1,R:-7"},
	{`ator(r, "-2.9"); N = rtoi(r);`, "N:-2"}, {`ator(r, "1e20"); N = rtoi(r);`, "J: BIP-0011..."},
	{`ator(r, "1234.567"); N = rtoa(S, r, 5);`, "S:1234.6,N:7"}, {`ator(r, "1234.567"); rtoa(S, r, 2);`, "S:1200"},
	{"itor(r, 6); itor(q, 4); realadd(r, q); realmul(r, q); realsub(r, q); realdiv(r, q); R = r;", "R:9"}, {"itor(r, 1); realdiv(r, q);", "J: BIP-0011..."},
	{"itor(r, 1); N = realcomp(q, r); I = realcomp(r, r); C = realcomp(r, q);", "N:-1,I:0,C:1"},
	{"data_to_real(R, {9, 0, 0, 0xC0, 0x3F}, 1, 0, 0);", "R:1.5"}, {"data_to_real(R, {0xC0, 4, 0, 0, 0, 0, 0, 0}, 0, 1, 1);", "R:-2.5"},
	{`ator(r, "1.5"); real_to_data(D, r, 1, 0, 1); real_to_data(D, r, 5, 1, 0);`, "D:003fc00000000000000000f83f"},

	{`tabset("GEAR"); N = tabseek("text", "dRIVE"); tabget(S, "Code");`, "N:1,S:0x0A"}, {`tabset("Gear"); N = tabseek("TEXT", "RÜCKWÄRTS");`, "N:1"},
	{`tabset("Gear"); N = tabseek("CODE", "0x1"); tabget(S, "TEXT");`, "N:0,S:unknown"},
	{`tabset("Gear"); N = tabseeku("CODE", 2); tabset("gear"); tabget(S, "TEXT");`, "N:1,S:rückwärts"},
	{`tabset("Gear"); N = tab_suche_index("CODE", 10); I = tab_suche_index("CODE", 2); C = tab_suche_unsigned("CODE", 2);`, "N:1,I:0,C:1"},
	{`tabset("Gear"); N = tabline(1); tab2fix(l, "CODE"); I = l; C = tabline(4); tabget(S, "TEXT");`, "N:1,I:10,C:0,S:unknown"},
	{`N = tabrows() + tabcolumns(); tabsetext("UNIT", "Gear"); I = tabrows(); C = tabcolumns(); tabget(S, "TEXT");`, "N:0,I:4,C:2,S:"},
	{`tabset("None");`, `J: BIP-0010: there is no table "None"...`}, {`tabget(a, "TEXT");`, "J: BIP-0010..."}, {`tabset("Gear"); tabseek("X", "1");`, "J: BIP-0010..."},

	{"new_set_of_results(); N = 1; new_set_of_results(); new_set_of_results(); I = 2;", "N:1 | I:2"}, {"N = parcount();", "N:0"},
	{`a = "V"; itor(r, 2); var_result_real(a, r); a = "W"; var_result_string(a, "x"); a = "w"; var_result_long(a, -1); var_result_data("Z", {1});`, "V:2,w:-1,Z:01"},
	{`I = 1; a = "i"; var_result_long(a, 40000);`, "I:-25536"},
	{`shdataset({1, 2}); shdataset("Key", "v"); shdataget(D); shdataget("KEY", S); b = {1}; shdataget("other", b); N = datalen(b);`, "D:0102,S:v,N:0"},
	{`N = getCfgInt("Simulation"); getCfgString(S, "BipEcuFile");`, "N:1,S:unit"},
	{"getdate(a); gettime(b); N = datalen(a); I = datalen(b); C = a[1] >= 1 && a[1] <= 12 && a[4] >= 1 && a[4] <= 7 && b[0] < 24;", "N:5,I:3,C:1"},
	{`N = doNewInit() + updateInfo("x") + setProgressRange(5) + incProgressPos(1);`, "N:4"},

	{"set_trap_mask(0x180000); a = {1}; send_and_receive(a, {1}); N = get_trap_mask(); I = get_error(19) + 2 * get_error(20) + 4 * get_error(0); D = a;", "N:1572864,I:5,D:"},
	{`set_trap_mask(1 << 10); tabset("None"); N = get_error(10); clear_error(); I = get_error(0); send_and_receive(a, {1});`, "J: IFH-0009..."},
	{`set_trap_mask(1); N = 1 / l; I = get_error(0); clear_error(); C = get_error(0);`, "N:0,I:1,C:0"},
	{"set_trap_mask(-1); make_error(10);", "J: BIP-0010..."}, {"make_error(20);", "J: IFH-0010..."}, {"make_error(8);", "J: BIP-0011..."}, {"make_error(3);", "J: BIP-0000..."},
	{"userbreak();", "J: BIP-0008..."}, {"generateRunError(252);", "J: RUN-0002..."},
}

func TestLibrary(t *testing.T) { check(t, libraryCases, ecu.Options{}) }

func TestEveryFunctionHasACase(t *testing.T) {
	var all strings.Builder
	for _, c := range libraryCases {
		all.WriteString(" " + c[0])
	}
	for name := range schema.Library {
		if name[0] >= 'a' && !strings.Contains(all.String(), " "+name+"(") {
			t.Errorf("no case calls %s", name)
		}
	}
}
