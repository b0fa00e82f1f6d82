package cobol

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bdec/internal/betext"
	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/be"
)

// codeOf returns the translation of a text without its comments and its layout, or else the messages.
func codeOf(text string, o Options) string {
	var d diag.Diagnostics
	source := Translate(&d, &diag.Source{Name: "t.cpy", Text: text}, o)
	if source == nil {
		return d.String()
	}
	var words []string
	for line := range strings.Lines(source.Text) {
		code, _, _ := strings.Cut(line, "//")
		words = append(words, strings.Fields(code)...)
	}
	return strings.Join(words, " ")
}

func card(sequence, text, identification string) string {
	return sequence + text + strings.Repeat(" ", marginColumn-len(sequence)-len(text)) + identification + "\n"
}

func TestSourceAsItIsFound(t *testing.T) {
	library := t.TempDir()
	for name, text := range map[string]string{
		"TAGGED.cpy": "000100     05 :T:-NAME PIC X(4).\n000200     COPY 'sum.txt' REPLACING LEADING ==X== BY ==A==.\n",
		"sum.txt":    "05 X-SUM PIC S9(SIZE) USAGE-HERE.",
	} {
		if err := os.WriteFile(filepath.Join(library, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	const want = `defm R_members buf 4 ebc as trim "A_NAME" buf 3 as packed nullable "A_SUM" endm`
	for name, text := range map[string]string{
		"free":       "01 R.\n        05 A-NAME PIC X(4). *> it's a name\n        05 A-SUM PIC S9(5) COMP-3.\n",
		"one line":   "1 R. 2 A-NAME picture is x(4), value 'a. b'; just. 2 A-SUM usage is packed-decimal pic s99999",
		"tabs":       "\t01 R.\n\t\t05\tA-NAME\tPIC X (4).\n\t\t\t\t\t\t\t\t\t05 A-SUM PIC S9(5) COMP-3.\n",
		"sequence":   "000100 01 R.\n000200* don't\nAB0300     05 A-NAME PIC X(4).\n000400/\n000450D    05 B PIC X.\n000500     05 A-SUM PIC S9(5) COMP-3.\n",
		"margin":     card("000100", " 01 R.", "R0000010") + card("      ", " 05 A-NAME PIC X(4).", "00000020") + card("      ", " 05 A-SUM PIC S9(5) COMP-3.", "COMP"),
		"past 72":    "000100 01 R.\n000200 05 A-NAME PIC X(4).\n" + card("000300", " 05 A-SUM PIC S9(5)", "COMP-3."),
		"continued":  "       01 R.\n       05 A-NA\n      -    ME PIC X(4) VALUE 'a. \n      * between\n      -    'b'.\n       EJECT\n       05 A-SUM PIC S9(5) COMP-3.\n",
		"constant":   "78 N VALUE 4.\n01 R COMP-3.\n05 A-NAME PIC X(N) DISPLAY.\n05 A-SUM PIC S9(5).",
		"copy":       "01 R.\nCOPY tagged REPLACING ==:T:== BY ==A== SIZE BY 5\n ==USAGE-HERE== BY ==USAGE COMP-3==.",
		"replace":    "REPLACE ==(P)== BY ==A==.\n01 R.\n05 (P)-NAME PIC X(4).\nREPLACE OFF.\n05 A-SUM PIC S9(5) COMP-3.",
		"in program": "ID DIVISION.\nAUTHOR. O'NEIL.\nDATA DIVISION.\nFILE SECTION.\nFD F.\n01 R.\n05 A-NAME PIC X(4).\n05 A-SUM PIC S9(5) COMP-3.\nWORKING-STORAGE SECTION.\n77 I PIC 9.\nEXEC SQL A.B END-EXEC.\nPROCEDURE DIVISION.\nSTOP RUN.",
	} {
		if got := codeOf(text, Options{Include: []string{library}}); !strings.Contains(got, want) {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestStorage(t *testing.T) {
	for _, c := range []struct{ clauses, flags, want string }{
		{"PIC S9(2) COMP", "", `n16 signed "A"`},
		{"PIC S9(2) COMP", "ascii", `n8 signed "A"`},
		{"PIC S9(2) COMP", "ascii IBMCOMP", `n16 signed "A"`},
		{"PIC S9(5) COMP", "ascii NOIBMCOMP", `n24 signed "A"`},
		{"PIC 9(3)PP COMP-5", "", `n16 as fixed(-2) "A"`},
		{"PIC X(3) COMP-X", "ascii", `n24 "A"`},
		{"COMP-2", "", `n64 as ibm_float "A"`},
		{"PIC N(3)", "", `buf 6 as utf16 as trim "A"`},
		{"PIC S99 NATIONAL SIGN LEADING SEPARATE", "", `buf 6 as utf16 as picture("+99") nullable "A"`},
		{"PIC 99/99/9999", "", `buf 10 ebc as trim "A"`},
		{"PIC 9999-99-99", "cp500", `buf 10 as charset("cp500") as trim "A"`},
		{"PIC 999B9999", "", `buf 8 ebc as trim "A"`},
		{"PIC XXBXX", "", `buf 5 ebc as trim "A"`},
		{"PIC Z.ZZ9,99", "ascii DECIMAL-POINT-IS-COMMA", `buf 8 as picture("Z.ZZ9,99 decimal-point is comma") nullable "A"`},
		// IBM aligns a doubleword to 4, and fills each element up to its strictest member.
		{"PIC X. 05 B PIC 9(18) COMP SYNC", "", `"A" buf 3 suppress "FILLER" n64 "B"`},
		{"OCCURS 2. 10 B PIC X. 10 C PIC 9(5) COMP SYNC. 10 D PIC X", "", `"B" buf 3 suppress "FILLER" n32 "C" buf 1 ebc as trim "D" buf 3 suppress "FILLER" }`},
	} {
		var o Options
		if flags := strings.Fields(c.flags); len(flags) > 0 {
			o = Options{Charset: flags[0], Defines: flags[1:]}
		}
		if got := codeOf("01 R. 05 A "+c.clauses+".", o); !strings.Contains(got, c.want) {
			t.Errorf("%s with %q: got %s", c.clauses, c.flags, got)
		}
	}
}

func TestMessagesCiteTheLine(t *testing.T) {
	for third, want := range map[string]string{
		"05 B PIC X\n000400 05 C PIC X.":      "a period must end this entry",
		"05 B PIC 9 OCURS 2.":                 `did you mean "OCCURS"?`,
		"05 B PIC X(.":                        "bracket in this picture is not closed",
		"05 B PIC 9Q.":                        "no symbol of a picture",
		"05 B PIC 9Z.":                        "no picture of a number",
		"05 B PIC X COMP-3.":                  "needs a picture of S, 9, V and P",
		"05 B PIC Z.ZZ9,99.":                  "-D DECIMAL-POINT-IS-COMMA",
		"05 B.":                               "B needs a picture, or items under it",
		"10 B PIC X.":                         "lies in A, which has a picture",
		"05 B REDEFINES C PIC X.":             "which is A",
		"05 B PIC X VALUE 'a.":                "no closing quote",
		"55 B PIC X.":                         "expected a level number",
		"05 B PIC X OCCURS 3 DEPENDING ON A.": "A is no whole number",
		"COPY NOWHERE.":                       "cannot find the copybook NOWHERE",
	} {
		got := codeOf("000100 01 R.\n000200 05 A PIC X.\n000300 "+third+"\n", Options{})
		if !strings.HasPrefix(got, "t.cpy:3:") || !strings.Contains(got, want) {
			t.Errorf("%s: got %s", third, got)
		}
	}
}

// FuzzTranslate requires that what the importer takes, BE takes too. Only a condition may be wrong there.
func FuzzTranslate(f *testing.F) {
	const seed = `000100 01 R.
000200 05 H. 10 K PIC X. 88 C VALUE 'A' THRU 'C' SPACE. 10 N PIC S9 SIGN LEADING. 88 D VALUE 1,2.
000300 05 A. 10 E PIC $$9.99CR. 10 T OCCURS 1 TO 3 DEPENDING ON N OF H. 15 F COMP-1 SYNC.
000400 05 FILLER REDEFINES A. 10 B PIC 9(3)P COMP-3 OCCURS 1. 10 Z PIC N.
000500 66 W RENAMES K THRU N.`
	for recfm := range byte(8) {
		f.Add(seed, "A: C && D || W=='x' || Z==''", recfm)
		f.Add("REPLACE ==:A:== BY ==B==.\n05 :A:-C PIC X(2) VALUE 'a''b'.", "", recfm)
	}
	f.Fuzz(func(t *testing.T, text, when string, flags byte) {
		if strings.Contains(strings.ToUpper(text), "COPY") {
			t.Skip("it could name any file")
		}
		o := Options{Recfm: []string{"f", "v", "vb", "lines"}[flags%4], Charset: []string{"", "ascii"}[flags/4%2], AllRecords: flags&8 != 0}
		o.Whens, _ = betext.ParseWhens([]string{when})
		var l schema.Loader
		source := Translate(&l.Diagnostics, &diag.Source{Name: "t.cpy", Text: text}, o)
		if source == nil {
			return
		}
		be.CompileSource(&l, source, be.Options{})
		for _, d := range l.All() {
			if !d.Warning && o.Whens == nil {
				t.Fatalf("%s\n%s", d.Text, source.Text)
			}
		}
	})
}
