package main

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bdec/internal/need"
)

// sameValue compares numbers by their worth. An object that is got may have more members than are wanted.
func sameValue(got, want any) error {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, member := range want {
			if err := sameValue(object[key], member); err != nil {
				return fmt.Errorf(".%s%w", key, err)
			}
		}
		return nil
	case []any:
		array, isArray := got.([]any)
		for i := 0; isArray && len(array) == len(want) && i < len(want); i++ {
			if err := sameValue(array[i], want[i]); err != nil {
				return fmt.Errorf("[%d]%w", i, err)
			}
		}
		if isArray && len(array) == len(want) {
			return nil
		}
	case json.Number:
		number, isNumber := got.(json.Number)
		a, _ := new(big.Rat).SetString(string(number))
		b, _ := new(big.Rat).SetString(string(want))
		if isNumber && a.Cmp(b) == 0 {
			return nil
		}
	default:
		if got == want {
			return nil
		}
	}
	return fmt.Errorf(" is %#v, and should be %#v", got, want)
}

func cobrixRows(t *testing.T, name string) (rows []map[string]any) {
	d := json.NewDecoder(strings.NewReader(string(readFile(t, need.Shared(t, "cobol/"+name)))))
	d.UseNumber()
	for {
		var row map[string]any
		if err := d.Decode(&row); err == io.EOF {
			return rows
		} else if err != nil {
			t.Fatal(err)
		}
		// These are columns that cobrix adds.
		for _, key := range []string{"File_Id", "Record_Id", "Record_Byte_Length", "Seg_Id0", "Seg_Id1"} {
			delete(row, key)
		}
		rows = append(rows, row)
	}
}

// byCopybook decodes a file. The translation, saved, must give the same records, and so must what they are encoded to.
func byCopybook(t *testing.T, copybook, data string, flags []string, fields ...string) []map[string]any {
	t.Helper()
	direct := slices.Concat([]string{"-s", copybook}, flags, fields)
	saved := runBdec(t, nil, append([]string{"import", copybook}, flags...)...)
	ini := writeFile(t, t.TempDir(), "saved.ini", []byte(saved.stdout))
	o := decodeFile(t, data, direct...)
	if o.status != statusOK && !strings.Contains(o.stdout, `"_invalid"`) || strings.Contains(o.stdout, `"_error"`) {
		t.Fatalf("status %d: %s", o.status, o.stderr)
	}
	got := records[map[string]any](t, o.stdout)
	sameRecords(t, records[map[string]any](t, runBdec(t, nil, append([]string{"-s", ini, data}, fields...)...).stdout), got)

	encoded := runBdec(t, []byte(runBdec(t, nil, append(direct, "--all", data)...).stdout), append([]string{"encode"}, direct...)...)
	if encoded.status != statusOK {
		t.Fatalf("encode: %.500s", encoded.stderr)
	}
	// A bad digit comes back as a blank, which is null too.
	valid := records[map[string]any](t, runBdec(t, nil, append(direct, "-q", "del(..|objects|._invalid)", data)...).stdout)
	sameRecords(t, records[map[string]any](t, runBdec(t, []byte(encoded.stdout), direct...).stdout), valid)
	return got
}

var controls = regexp.MustCompile(`\pC`)

// likeCobrix trims text at both ends, as cobrix does. Its code pages also have blanks for most control characters.
func likeCobrix(v any) any {
	switch v := v.(type) {
	case string:
		return strings.Trim(controls.ReplaceAllString(v, " "), " ")
	case map[string]any:
		for key := range v {
			v[key] = likeCobrix(v[key])
		}
	}
	return v
}

func TestCopybooksGiveTheValuesOfCobrix(t *testing.T) {
	const ownLength = `n16 suppress "zero"  n16 le suppress "size"  struct within size { %s_members }`
	var segments []string
	for i, name := range []string{"COMPANY", "DEPT", "EMPLOYEE", "OFFICE", "CUSTOMER", "CONTACT", "CONTRACT"} {
		segments = append(segments, "--when", fmt.Sprintf("%s: SEGMENT-ID==%d", name, i+1))
	}
	for _, c := range []struct {
		rows, fields string
		flags        []string
		explain      func(got, want map[string]any)
	}{
		{rows: "test3/test3.txt"},
		{
			rows: "test19/test19.txt",
			// cobrix makes null of a blank whole number, but zero of this blank one with places.
			explain: func(_, want map[string]any) {
				if want["WS_AMOUNT_FRACTION"] == json.Number("0.00") {
					want["WS_AMOUNT_FRACTION"] = nil
				}
			},
		},
		{rows: "test9/test9_cp273.txt", flags: []string{"--charset", "cp273"}},
		{rows: "test9/test9_cp500.txt", flags: []string{"--charset", "cp500"}},
		{
			rows: "test17/test17a.txt", flags: append(segments, "--recfm", "v"), fields: fmt.Sprintf(ownLength, "ENTITY"),
			// A short number there has NULs after its digits. cobrix drops them, while COBOL would take them for zeros, so they are bad digits.
			explain: func(got, want map[string]any) {
				office, _ := want["OFFICE"].(map[string]any)
				for key, size := range map[string]int{"FLOOR": 3, "ROOM_NUMBER": 4} {
					if digits, isThere := office[key].(json.Number); isThere && len(digits) < size && got["_invalid"] != nil {
						office[key] = nil
					}
				}
			},
		},
		{
			rows: "test21/test21.txt", flags: []string{"--recfm", "v", "--charset", "ascii"}, fields: `RECORD "RECORD"`,
		},
		{
			rows: "test5/test5.txt", flags: []string{"--recfm", "v"}, fields: fmt.Sprintf(ownLength, "COMPANY_DETAILS"),
			// Only the alternatives that hold the record's own values are compared. In the others, cobrix blanks
			// characters that it cannot print, makes null of a number with too many digits, and cuts a text at the record's end.
			explain: func(_, want map[string]any) {
				if want["SEGMENT_ID"] == "P" {
					delete(want, "STATIC_DETAILS")
					return
				}
				delete(want, "CONTACTS")
				taxpayer := want["STATIC_DETAILS"].(map[string]any)["TAXPAYER"].(map[string]any)
				if taxpayer["TAXPAYER_TYPE"] == "N" {
					delete(taxpayer, "TAXPAYER_STR")
				}
			},
		},
	} {
		t.Run(c.rows, func(t *testing.T) {
			dir := need.Shared(t, "cobol/"+filepath.Dir(c.rows))
			var fields []string
			if c.fields != "" {
				fields = []string{"-e", c.fields}
			}
			got := byCopybook(t, filepath.Join(dir, "copybook.cob"), filepath.Join(dir, "data.dat"), c.flags, fields...)
			for i, want := range cobrixRows(t, c.rows) {
				if c.explain != nil {
					c.explain(got[i], want)
				}
				if err := sameValue(likeCobrix(got[i]), likeCobrix(want)); err != nil {
					t.Fatalf("row %d: %v", i, err)
				}
			}
		})
	}
}

// ibmFloat works out a hexadecimal float from its bytes in hex.
func ibmFloat(t *testing.T, stored string) float64 {
	fraction := math.Ldexp(float64(number(t, stored[2:], 16)), -4*len(stored[2:]))
	head := int(number(t, stored[:2], 16))
	if head >= 0x80 {
		fraction = -fraction
	}
	return math.Ldexp(fraction, 4*(head&0x7f-64))
}

func TestCopybookOfEveryNumberType(t *testing.T) {
	got := byCopybook(t, sample(t, "numtypes.cob"), sample(t, "numtypes.ebcdic"), nil)
	for i, want := range cobrixRows(t, "test24/test24.txt") {
		// The file has IEEE floats among EBCDIC, which cobrix was told. By the copybook alone they are IBM's.
		for _, key := range []string{"FLOAT_01", "DOUBLE_01"} {
			want[key] = json.Number(fmt.Sprint(ibmFloat(t, want[key+"_debug"].(string))))
		}
		for key := range want {
			if strings.HasSuffix(key, "_debug") {
				delete(want, key)
			}
		}
		if err := sameValue(got[i], want); err != nil || len(got[i]) != len(want) {
			t.Fatalf("row %d, with %d members for %d: %v", i, len(got[i]), len(want), err)
		}
	}
}

// There are no rows from cobrix for this sample, so its values come from its bytes.
func TestCopybookOfAccounts(t *testing.T) {
	path := sample(t, "accounts.ebcdic")
	got := byCopybook(t, sample(t, "accounts.cob"), path, nil)
	for i, b := range slices.Collect(slices.Chunk(readFile(t, path), 2202)) {
		accounts := []any{}
		for a := range slices.Chunk(b[42:][:27*packedNumber(b[40:42]).Int64()], 27) {
			accounts = append(accounts, map[string]any{"ACCOUNT_NUMBER": ebcdicText(a[:24]), "ACCOUNT_TYPE_N": json.Number(packedNumber(a[24:]).String())})
		}
		want := map[string]any{
			"ID":       json.Number(fmt.Sprint(binary.BigEndian.Uint16(b))),
			"COMPANY":  map[string]any{"SHORT_NAME": ebcdicText(b[2:12])},
			"METADATA": map[string]any{"CLIENTID": ebcdicText(b[15:30]), "ACCOUNT": map[string]any{"ACCOUNT_DETAIL": accounts}},
		}
		if err := sameValue(got[i], want); err != nil {
			t.Fatalf("record %d: %v", i, err)
		}
	}
}

// withWord puts IBM's length word before a record or a block.
func withWord(parts ...string) string {
	data := strings.Join(parts, "")
	return string(binary.BigEndian.AppendUint32(nil, uint32(len(data)+4)<<16)) + data
}

func TestCopybookRecords(t *testing.T) {
	const (
		either = "05 H. 10 K PIC X. 88 IS-A VALUE 'A' 'a'. 88 UNSET VALUE LOW-VALUES. 10 N PIC 9. 88 FEW VALUE 1 THRU 3.\n" +
			"05 A PIC 999. 05 B REDEFINES A PIC X. 66 BOTH RENAMES K THRU N."
		table  = "05 N PIC 9.\n05 T PIC X OCCURS 1 TO 3 DEPENDING ON N.\n05 E PIC X."
		synced = "05 T OCCURS 2. 10 N PIC 9(4) COMP SYNC. 10 A PIC X. 05 E PIC X."
		three  = "05 K PIC 9. 05 A PIC X. 05 B REDEFINES A PIC X. 05 C REDEFINES A PIC X."
		pair   = "05 A PIC X(2).\n05 N PIC 99."
		ab12   = `{"A":"ab","N":12}`
	)
	for _, c := range []struct {
		copybook, flags, data, want string
		message                     string // with status 1 or 2
		staysTheSame                bool   // through encode
	}{
		{copybook: either, data: "B1x  ", want: `{"H":{"K":"B","N":1},"A":null,"B":"x"}`, staysTheSame: true},
		{copybook: either, flags: "--when|a: is-a && few of n|--when|B: h.k=='B'", data: "a2123B x\x00\x00", staysTheSame: true,
			want: `{"H":{"K":"a","N":2},"A":123} {"H":{"K":"B","N":null},"B":"x"}`},
		{copybook: either, flags: "--when|A: BOTH=='Q1'|--when|B: UNSET", data: "Q1123 1xxx\x001yyy",
			want: `{"H":{"K":"Q","N":1},"A":123} {"H":{"K":"","N":1}} {"H":{"K":"","N":1},"B":"y"}`},
		{copybook: either, flags: "--when|A: IS-A", data: "A1z23", want: `{"H":{"K":"A","N":1},"A":null,"B":"z","_invalid":["A"]}`, message: "bad digit"},
		{copybook: either, flags: "--when|A: IS-B", message: `--when A: the record has no IS-B; did you mean "IS-A"?`},
		{copybook: either, flags: "--when|A: N=='1'", message: "N is a number"},
		{copybook: either, flags: "--recfm|v", data: withWord("B1x") + withWord("A1123"), staysTheSame: true,
			want: `{"H":{"K":"B","N":1},"B":"x"} {"H":{"K":"A","N":1},"A":123,"B":"1"}`},
		{copybook: "05 A PIC X. 05 B REDEFINES A PIC 9. 05 G. 10 K PIC X. 10 N PIC 9.", flags: "--when|A: K=='t'|--when|B: N==1", data: "xt07n1",
			want: `{"A":"x","G":{"K":"t","N":0}} {"B":7,"G":{"K":"n","N":1}}`, staysTheSame: true},
		{copybook: either, flags: "--when|A: K=='a  '|--when|B: ' '==K", data: "a1123 1xyz",
			want: `{"H":{"K":"a","N":1},"A":123} {"H":{"K":"","N":1},"B":"x"}`},
		{copybook: either, flags: "--when|A: '1'==N", message: "N is a number"},
		{copybook: either, flags: "--when|A: K==1", message: "K is text, so put quotes"},
		{copybook: three, flags: "--when|A: K==1|--when|B: K==2|--when|C: K==3", data: "1a2b3c4d",
			want: `{"K":1,"A":"a"} {"K":2,"B":"b"} {"K":3,"C":"c"} {"K":4}`},
		{copybook: three, flags: "--when|A: K==1|--when|B: K==2|--when|C: K==1", data: "1a2b", staysTheSame: true,
			want: `{"K":1,"A":"a","C":"a"} {"K":2,"B":"b"}`},
		{copybook: three, flags: "--when|A: K==1|--when|B: K!=1|--when|C: K==2", data: "1a2b c", staysTheSame: true,
			want: `{"K":1,"A":"a"} {"K":2,"B":"b","C":"b"} {"K":null,"B":"c"}`},
		{copybook: three, flags: "--when|A: K!=1|--when|B: K==1|--when|C: K!=2", data: "1a2b3c", staysTheSame: true,
			want: `{"K":1,"B":"a","C":"a"} {"K":2,"A":"b"} {"K":3,"A":"c","C":"c"}`},
		{copybook: three, flags: "--when|A: K==1|--when|C: K==2", data: "1a2b", want: `{"K":1,"A":"a","B":"a"} {"K":2,"B":"b","C":"b"}`},
		{copybook: "01 P. 05 K PIC X. 01 Q. 05 K PIC X. 05 B PIC X.", flags: "--when|P: K=='p'", data: "p", want: `{"P":{"K":"p"}}`,
			message: "no --when names, has 2; if the file has it too, add --when 'Q: 0'"},
		{copybook: "01 P. 05 K PIC X. 01 Q. 05 K PIC X. 05 B PIC X.", flags: "--when|P: K=='p'|--when|Q: 0", data: "p.qb", want: `{"P":{"K":"p"}} {}`},
		{copybook: "05 G. 10 K PIC X. 05 H. 10 K PIC X. 05 A PIC X.", flags: "--when|A: K==''", message: "as in G.K or H.K"},
		{copybook: "01 P. 05 K PIC X. 05 A PIC X. 01 Q. 05 K PIC X. 05 B PIC 9.", flags: "--when|P: K=='p'|--when|Q: K=='q'", data: "pxq1",
			want: `{"P":{"K":"p","A":"x"}} {"Q":{"K":"q","B":1}}`, staysTheSame: true},
		{copybook: "01 P PIC X. 01 Q-R. 05 B PIC 9.", flags: "--root|q_r", data: "1", want: `{"B":1}`},
		{copybook: "01 P PIC X. 01 Q PIC X.", message: "choose one with --root"},
		{copybook: "05 FILLER. 10 A PIC X OCCURS 1. 10 PIC X. 05 Z PIC ZZ.", data: "a-  ", want: `{"A":["a"],"Z":0}`, staysTheSame: true},

		{copybook: "05 G OCCURS 1. 10 A PIC 9 OCCURS 1. 05 B REDEFINES G PIC X OCCURS 1.", data: "7", want: `{"G":[{"A":[7]}],"B":["7"]}`, staysTheSame: true},

		{copybook: "01 R.\n>>IF X = 1\n05 A PIC X.\n>>ELSE\n05 A PIC XX.\n>>END-IF", message: "t.cpy:2:1: conditional compilation"},
		{copybook: "000100 01 R. 05 A\n000200$if X defined\n000300 PIC X.\n000400$end", message: "t.cpy:2:7: conditional compilation"},
		{copybook: "000100 01 R.\n000200*>>IF X\n000300 05 A PIC X.", data: "a", want: `{"A":"a"}`},
		{copybook: "01 R. 05 A PIC X. EXEC SQL INCLUDE B END-EXEC. 05 C PIC X.", message: "only COPY is followed"},
		{copybook: "EXEC SQL INCLUDE SQLCA END-EXEC. 01 R. 05 A PIC X.", data: "a", want: `{"A":"a"}`},
		{copybook: "05 A PIC XX.", flags: "--recfm|lines", data: "a\r\r\n", want: `{"A":"a\r"}`, staysTheSame: true},

		// These bytes are GnuCOBOL 3.1's.
		{copybook: "01 R SYNC. 05 A PIC X. 05 N PIC 9(6) COMP.", data: "a\x00\x00\x00\x07", want: `{"A":"a","N":7}`},
		{copybook: "05 A PIC X. 05 N PIC 9(4) COMP-X SYNC.", data: "a.\x00\x07", want: `{"A":"a","N":7}`},
		{copybook: "05 N PIC X(3) COMP-5. 05 A PIC X.", data: "\x07\x00\x00\x00a", want: `{"N":7,"A":"a"}`},
		// These follow IBM's rules.
		{copybook: "01 R SYNC. 05 A PIC X. 05 N PIC 9(6) COMP.", flags: "--charset|cp037", data: "\x81...\x00\x00\x00\x07", want: `{"A":"a","N":7}`},
		{copybook: "05 H PIC X. " + synced, flags: "--charset|cp037|-q|[.T[].N,.E]", data: "h.\x00\x01a.\x00\x02b.\x85", want: `[1,2,"e"]`},
		{copybook: synced, flags: "-D|IBMCOMP", data: "\x00\x01a.\x00\x02b.e", want: `{"T":[{"N":1,"A":"a"},{"N":2,"A":"b"}],"E":"e"}`},
		{copybook: synced, message: "GnuCOBOL 3.1 puts them before the last item", data: "\x00\x01a.\x00\x02b.e",
			want: `{"T":[{"N":1,"A":"a"},{"N":2,"A":"b"}],"E":"e"}`},

		{copybook: table, data: "2ab.e", want: `{"N":2,"T":["a","b"],"E":"e"}`},
		{copybook: table, flags: "-D|ODOSLIDE", data: "2abe.", want: `{"N":2,"T":["a","b"],"E":"e"}`},
		{copybook: table, flags: "--recfm|v", data: withWord("2abe"), want: `{"N":2,"T":["a","b"],"E":"e"}`, staysTheSame: true},
		{copybook: table, flags: "--recfm|v|-q|.N", data: withWord("1abe"), want: "1", message: "longer than t is with these counts"},
		{copybook: table, flags: "-q|.E", data: "4abce0abcf", want: `"e" "f"`, message: "N is not from 1 to 3, as T needs (t.cpy:2)"},
		{copybook: "05 T PIC X OCCURS 9 DEPENDING ON ELSEWHERE.", flags: "--recfm|v", data: withWord("ab"), want: `{"T":["a","b"]}`},

		{copybook: pair, data: "ab12a", want: ab12, message: "try --recfm v or vb"},
		{copybook: pair, flags: "--recfm|v|-q|.N", data: withWord("ab12x"), want: "12", message: "longer than the 4 bytes"},
		{copybook: pair, flags: "--recfm|v", data: "\x00\x03\x00\x00", message: "below 4"},
		{copybook: pair, flags: "--recfm|v", data: withWord("ab12") + "\x00\x06\x01\x00ab", want: ab12, message: "spanned record"},
		{copybook: pair, flags: "--recfm|vb", data: withWord(withWord("ab12"), withWord("ab12")) + withWord(withWord("ab12")),
			want: ab12 + " " + ab12 + " " + ab12, staysTheSame: true},
		{copybook: pair, flags: "--recfm|vb", data: "\x80\x00\x00\x0c" + withWord("ab12"), want: ab12, staysTheSame: true},
		{copybook: pair, flags: "--recfm|vb", data: "\x00\x0b\x00\x00" + withWord("ab12") + "\x00", want: ab12, message: "longer than the rest of its block"},
		{copybook: pair, flags: "--recfm|vb", data: "\x00\x0b\x00\x00" + withWord("ab12"), want: ab12, message: "last record is longer than the rest of its block"},
		{copybook: pair, flags: "--recfm|vb", data: "\x00\x14\x00\x00" + withWord("ab12"), want: ab12, message: "the input ends inside a block"},
		{copybook: pair, flags: "--recfm|vb", data: "\x00\x00\x00\x00" + withWord("ab12"), message: "below 8"},
		{copybook: pair, flags: "--recfm|vb"},
		{copybook: pair, flags: "--recfm|lines", data: "ab12\nab12\n", want: ab12 + " " + ab12, staysTheSame: true},
		{copybook: pair, flags: "--recfm|lines", data: "\xef\xbb\xbfab12\r\nabc\r\nab12  \nab12", message: "bad digit",
			want: ab12 + ` {"A":"ab","N":null,"_invalid":["N"]} ` + ab12 + " " + ab12},
		{copybook: pair, flags: "--recfm|lines", data: "a\r\n\x1a", want: `{"A":"a","N":null}`},
		{copybook: pair, flags: "--recfm|lines|-q|.N", data: "ab123\nab12\n", want: "null 12", message: "5 bytes, and its layout only 4"},
		{copybook: pair, flags: "--recfm|lines|--charset|cp037", data: "\x81\x82\xf1\xf2\x15\x81\x0d\x25\x81\x82\xf1\xf2", want: ab12 + ` {"A":"a","N":null} ` + ab12},
	} {
		t.Run(c.flags, func(t *testing.T) {
			dir := t.TempDir()
			args := []string{"-s", writeFile(t, dir, "t.cpy", []byte(c.copybook))}
			if !strings.Contains(c.flags, "--charset") {
				args = append(args, "--charset", "ascii")
			}
			args = append(args, strings.FieldsFunc(c.flags, func(r rune) bool { return r == '|' })...)
			o := runBdec(t, []byte(c.data), args...)
			stderr := strings.ReplaceAll(o.stderr, dir+string(filepath.Separator), "")
			isClean := o.status == statusOK && stderr == ""
			if strings.Join(strings.Fields(o.stdout), " ") != c.want || !strings.Contains(stderr, c.message) || isClean != (c.message == "") {
				t.Fatalf("%s on %q: %v", c.copybook, c.data, o)
			}
			if c.staysTheSame {
				all := runBdec(t, []byte(c.data), append(args, "--all")...)
				if back := runBdec(t, []byte(all.stdout), append(args, "encode")...); back != (outcome{stdout: c.data}) {
					t.Errorf("%s: encode gives %#v", c.copybook, back)
				}
			}
		})
	}
}

func TestCopybookEncodesABlockForEachRecord(t *testing.T) {
	for _, size := range []int{2, 40_000} {
		copybook := writeFile(t, t.TempDir(), "t.cpy", fmt.Appendf(nil, "05 A PIC X(%d).", size))
		text := strings.Repeat("a", size)
		block := withWord(withWord(text))
		if len(block) > math.MaxInt16 {
			block = string(binary.BigEndian.AppendUint32(nil, 1<<31+uint32(len(block)))) + withWord(text)
		}
		input := strings.Repeat(`{"A":"`+text+`"}`, 2)
		o := runBdec(t, []byte(input), "encode", "-s", copybook, "--charset", "ascii", "--recfm", "vb")
		if o != (outcome{stdout: block + block}) {
			t.Errorf("with %d bytes, encode gives %.20q and says %q", size, o.stdout, o.stderr)
		}
	}
}

func TestCopybookTellsOfABadConditionOnce(t *testing.T) {
	copybook := writeFile(t, t.TempDir(), "t.cpy", []byte("05 K PIC 9. 05 A PIC X."))
	o := runBdec(t, nil, "-s", copybook, "--when", "A: K==")
	if strings.Count(o.stderr, "expected an expression") != 1 || strings.Contains(o.stderr, "macro") {
		t.Error(o)
	}
}

func TestCopybookEditsAndSigns(t *testing.T) {
	const signs = "05 U PIC 99. 05 S PIC S99. 05 L PIC S99 LEADING. 05 P PIC S9 LEADING SEPARATE. 05 F PIC 9 COMP-3. 05 E PIC Z9-."
	copybook := writeFile(t, t.TempDir(), "t.cpy", []byte(signs))
	stored := runBdec(t, []byte(`{"U":1,"S":2,"L":3,"P":4,"F":5,"E":6}`), "encode", "-s", copybook).stdout
	if got := hex.EncodeToString([]byte(stored)); got != "f0f1"+"f0c2"+"c0f3"+"4ef4"+"5f"+"40f640" {
		t.Errorf("encode gives %s", got)
	}
	edited := runBdec(t, []byte(stored), "edit", "-s", copybook, "-q", "(.S,.L,.P,.E) *= -1").stdout
	if got := hex.EncodeToString([]byte(edited)); got != "f0f1"+"f0d2"+"d0f3"+"60f4"+"5f"+"40f660" {
		t.Errorf("edit gives %s", got)
	}
	if o := runBdec(t, []byte(stored), "edit", "-s", copybook, "-q", ".F = -1"); o.stdout != stored || !strings.Contains(o.stderr, "has no sign") {
		t.Errorf("an unsigned field is made negative: %v", o)
	} else if strings.Contains(o.stderr, "--recfm") {
		t.Errorf("the flags are blamed for an update: %v", o)
	}

	copybook = writeFile(t, t.TempDir(), "t.cpy", []byte("05 N PIC S99 LEADING. 05 A PIC XX."))
	if o := runBdec(t, []byte("12ab\n"), "edit", "-s", copybook, "--charset", "ascii", "--recfm", "lines", "-q", `.A = "a\r"`); o.stdout != "12ab\n" {
		t.Errorf("edit writes a CR that a reader drops: %#v", o)
	}
	for recfm, c := range map[string][2]string{
		"f":     {"12ab", "q2ab"},
		"v":     {withWord("12ab"), withWord("q2ab")},
		"vb":    {withWord(withWord("12ab"), withWord("13ab")), withWord(withWord("q2ab"), withWord("q3ab"))},
		"lines": {"12ab\n13a\r\n14", "q2ab\nq3a\r\nq4"},
	} {
		args := []string{"-s", copybook, "--charset", "ascii", "--recfm", recfm}
		if o := runBdec(t, []byte(c[0]), append(args, "edit", "-q", ".N *= -1")...); o != (outcome{stdout: c[1]}) {
			t.Errorf("edit with --recfm %s: %#v", recfm, o)
		}
		if o := runBdec(t, []byte(c[0]), append(args, "explain", "-")...); o.status != statusOK || !strings.Contains(o.stdout, `"ab"`) {
			t.Errorf("explain with --recfm %s: %v", recfm, o)
		}
	}
}
