package cobol

import (
	"cmp"
	"slices"
	"strings"

	"bdec/internal/betext"
	"bdec/internal/codec"
	"bdec/internal/diag"
)

// A recfm says how one record is parted from the next.
type recfm string

const (
	fixedRecords    recfm = "f"
	variableRecords recfm = "v"
	blockedRecords  recfm = "vb"
	lineRecords     recfm = "lines"
)

func (r recfm) hasLengthWords() bool { return r == variableRecords || r == blockedRecords }

// binarySizes is a rule for the bytes that a binary number takes.
type binarySizes int

const (
	ibmSizes      binarySizes = iota // 2, 4 or 8
	gnuSizes                         // 1, 2, 4 or 8
	smallestSizes                    // as few as hold the digits
)

// A dialect is all that the copybook leaves to the compiler and the machine.
type dialect struct {
	recfm       recfm
	charsetName string
	charset     codec.Charset
	isEBCDIC    bool
	textType    string // the attributes of text in BE

	binarySizes  binarySizes
	slides       bool // what follows a table with DEPENDING ON lies just after its last element
	slideIsGiven bool
	commaIsPoint bool
}

const decimalCommaDirective = "DECIMAL-POINT-IS-COMMA"

var directives = []string{"ODOSLIDE", "NOODOSLIDE", "IBMCOMP", "NOIBMCOMP", decimalCommaDirective}

func dialectOf(o Options) (dialect, *fault) {
	d := dialect{recfm: recfm(strings.ToLower(cmp.Or(o.Recfm, string(fixedRecords))))}
	if d.recfm == "fb" { // its blocks leave no trace in a file
		d.recfm = fixedRecords
	}
	if !slices.Contains([]recfm{fixedRecords, variableRecords, blockedRecords, lineRecords}, d.recfm) {
		return d, faultOfFlags("--recfm must be f, v, vb or lines, not %q", o.Recfm)
	}
	if err := d.setCharset(cmp.Or(o.Charset, "cp037")); err != nil {
		return d, err
	}
	d.slides = d.recfm.hasLengthWords()
	if !d.isEBCDIC {
		d.binarySizes = gnuSizes
	}
	for _, name := range o.Defines {
		switch directive := canonical(name); directive {
		case "ODOSLIDE", "NOODOSLIDE":
			d.slides = directive == "ODOSLIDE"
			d.slideIsGiven = true
		case "IBMCOMP":
			d.binarySizes = ibmSizes
		case "NOIBMCOMP":
			d.binarySizes = smallestSizes
		case decimalCommaDirective:
			d.commaIsPoint = true
		default:
			return d, faultOfFlags("for a copybook, -D takes one of %s, not %q", strings.Join(directives, ", "), name)
		}
	}
	return d, nil
}

func (d *dialect) setCharset(name string) *fault {
	if strings.EqualFold(name, "ebcdic") {
		name = "cp037"
	}
	rule, _ := codec.Lookup("charset")
	var format codec.Format
	isKnown := rule.Argument.SetName(&format, name)
	if !isKnown {
		return faultOfFlags("unknown charset %q%s", name, diag.DidYouMean(name, slices.Values(append(codec.CharsetNames(), "ascii"))))
	}
	d.charsetName = name
	d.charset = format.Charset
	zero, err := codec.Text{Charset: d.charset}.Append(nil, []byte("0"), codec.Room{})
	if err != nil || len(zero) != 1 {
		return faultOfFlags("--charset is for PIC X, where a digit takes one byte, so it cannot be %s; PIC N is always UTF-16", name)
	}
	d.isEBCDIC = zero[0] == 0xf0
	switch {
	case d.charset == codec.CP037:
		d.textType = "ebc"
	case canonical(name) == "ASCII" || canonical(name) == "US-ASCII":
		// This takes any byte without a warning, as the alternatives of a REDEFINES need.
		d.textType = "asc"
		d.charset = codec.UTF8OrLatin1
	default:
		d.textType = "as charset(" + betext.String(name) + ")"
	}
	return nil
}

// Hint says which flags to try if the records do not fit the copybook.
func Hint(o Options) string {
	d, err := dialectOf(o)
	if err != nil {
		return ""
	}
	others := map[recfm]string{
		fixedRecords:    "--recfm v or vb if records start with a length word, --recfm lines if they end in a line end",
		variableRecords: "--recfm vb if blocks have length words too, -e if the length word is not IBM's, --recfm f or lines if there is none",
		blockedRecords:  "--recfm v if only records have length words, --recfm f or lines if they have none",
		lineRecords:     "--recfm f if records have no line ends, --recfm v or vb if they start with a length word",
	}
	charset := "--charset cp037 if the text is EBCDIC"
	if d.isEBCDIC {
		charset = "--charset ascii if the text is not EBCDIC"
	}
	return "this was read with --recfm " + string(d.recfm) + " --charset " + d.charsetName + "; try " + others[d.recfm] + ", or " + charset
}

// HintAtEnd is Hint for an input that ends inside a later record. That casts doubt only on a fixed size.
func HintAtEnd(o Options) string {
	d, err := dialectOf(o)
	if err != nil || d.recfm != fixedRecords {
		return ""
	}
	return Hint(o)
}
