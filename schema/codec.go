package schema

import (
	"iter"
	"maps"
)

// A Codec is one conversion in a field's chain, by its name in CodecNames.
// Check reports an unknown name, a wrong argument or a chain that does not fit.
type Codec struct {
	Pos  Pos
	Name string
	Arg  *Const // nil if none is written
}

// A stage is what a chain of codecs has made of a field so far.
type stage uint8

const (
	rawBytes stage = 1 << iota
	text
	integer
	object
	finished
)

var stageNames = map[stage]string{
	rawBytes: "a buffer", text: "text", integer: "a number", object: "a definition",
}

type codecRule struct {
	from, to stage
	apply    func(*Format)
}

func unpacks(p Packing) codecRule {
	return codecRule{rawBytes | object, 0, func(f *Format) { f.Unpack = append(f.Unpack, p) }}
}

func decodes(c Charset) codecRule {
	return codecRule{rawBytes, text, func(f *Format) { f.Charset, f.Show = c, ShowText }}
}

func parses(from stage, n Numeral) codecRule {
	return codecRule{from, integer, func(f *Format) { f.Numeral, f.Show = n, ShowInteger }}
}

func shows(from stage, s Show) codecRule {
	return codecRule{from, finished, func(f *Format) { f.Show = s }}
}

// codecRules gives what each codec takes and makes. A zero `to` keeps the stage.
var codecRules = map[string]codecRule{
	"zlib":    unpacks(Zlib),
	"deflate": unpacks(Deflate),
	"gzip":    unpacks(Gzip),
	"zstd":    unpacks(Zstd),
	"padded":  unpacks(Padded),

	"utf8":   decodes(UTF8),
	"latin1": decodes(Latin1),
	"cp1252": decodes(CP1252),
	"cp437":  decodes(CP437),
	"utf16":  decodes(UTF16),
	"cp1047": decodes(CP1047),
	"cp1140": decodes(CP1140),
	"trim":   {rawBytes | text, text, func(f *Format) { f.Trim, f.Show = true, ShowText }},

	"decimal":     parses(rawBytes|text, DecimalText),
	"octal":       parses(rawBytes|text, OctalText),
	"hexadecimal": parses(rawBytes|text, HexText),
	"bcd":         parses(rawBytes, BCD),
	"packed":      parses(rawBytes, Packed),
	"zoned":       parses(rawBytes, Zoned),
	"binary":      parses(rawBytes, WideBinary),
	"leb128":      parses(rawBytes, LEB128),
	"sleb128":     parses(rawBytes, SLEB128),
	"vlq":         parses(rawBytes, VLQ),

	"zigzag":   {integer, integer, func(f *Format) { f.Zigzag = true }},
	"fixed":    shows(integer, ShowFixed),
	"float":    shows(integer, ShowFloat),
	"bool":     shows(integer, ShowBool),
	"time_ms":  shows(integer, ShowMillis),
	"time_us":  shows(integer, ShowMicros),
	"time_ns":  shows(integer, ShowNanos),
	"filetime": shows(integer, ShowFiletime),

	"ipv4": shows(rawBytes|integer, ShowIPv4),
	"mac":  shows(rawBytes|integer, ShowMAC),
	"ipv6": shows(rawBytes, ShowIPv6),
	"uuid": shows(rawBytes, ShowUUID),
	"guid": shows(rawBytes, ShowGUID),
}

// CodecNames lists the codecs, in no order.
func CodecNames() iter.Seq[string] { return maps.Keys(codecRules) }

// maxPlaces bounds the scale of a fixed-point number, either way.
const maxPlaces = 76

const maxPadded = 1 << 16

// format checks f's codecs and settles f.Format.
func (l *Loader) format(f *Field) {
	now := integer
	switch f.Kind {
	case Buffer:
		now, f.Format.Show = rawBytes, ShowBytes
	case Nested, Message:
		now, f.Format.Show = object, ShowObject
	case Word:
		if now, f.Format.Show, f.Format.Charset = finished, ShowText, UTF8OrCP1252; f.Word.Syntax.IsNumber() {
			f.Format.Show = ShowWritten
		}
	}
	if f.Display == EBCDIC {
		f.Format.Charset = CP037
	}
	for i, c := range f.Codecs {
		rule, ok := codecRules[c.Name]
		switch {
		case !ok:
			l.Errorf(c.Pos, "unknown codec %q%s", c.Name, DidYouMean(c.Name, CodecNames()))
			return
		case now == finished || c.Name == "zigzag" && f.Format.Zigzag:
			l.Errorf(c.Pos, "%s cannot follow %s", c.Name, f.Codecs[i-1].Name)
			return
		case rule.from&now == 0:
			// The lowest stage that it takes is the usual one.
			l.Errorf(c.Pos, "%s converts %s, and this is %s", c.Name, stageNames[rule.from&-rule.from], stageNames[now])
			return
		}
		rule.apply(&f.Format)
		if rule.to != 0 {
			now = rule.to
		}
		l.codecArgument(f, c)
		l.codecSize(f, c)
	}
	applyDisplay(f, now)
}

func applyDisplay(f *Field, now stage) {
	isText := f.Display == ASCII || f.Display == EBCDIC
	switch {
	case isText && (now == rawBytes || now == integer && len(f.Codecs) == 0):
		f.Format.Show = ShowText
	case now != integer:
	case f.Display == Named:
		f.Format.Show = ShowMap
	case f.Display == Seconds:
		f.Format.Show = ShowSeconds
	case f.Display == Symbolic:
		f.Format.Show = ShowSymbol
	}
}

func (l *Loader) codecArgument(f *Field, c Codec) {
	switch {
	case c.Name == "padded" && (c.Arg == nil || c.Arg.Value > maxPadded):
		l.Errorf(c.Pos, "padded needs the full size, of up to %d bytes, as in padded(32)", maxPadded)
	case c.Name == "padded":
		f.Format.PadTo = int(c.Arg.Value)
	case c.Name != "fixed":
		if c.Arg != nil {
			l.Errorf(c.Arg.Pos, "%s takes no argument", c.Name)
		}
	case c.Arg == nil:
		l.Errorf(c.Pos, "fixed needs the number of decimal places, as in fixed(2)")
	case int64(c.Arg.Value) > maxPlaces || int64(c.Arg.Value) < -maxPlaces:
		l.Errorf(c.Arg.Pos, "fixed takes from %d to %d places", -maxPlaces, maxPlaces)
	default:
		f.Format.Places = int(int64(c.Arg.Value))
	}
}

// codecSize reports a codec that cannot work on a field of this size.
func (l *Loader) codecSize(f *Field, c Codec) {
	_, width := f.Int.Bits()
	need := f.Format.Show.FixedSize()
	length, fixedLength := f.Length.(*Const)
	fixedLength = fixedLength && f.Format.Unpack == nil
	switch {
	case f.Kind == Nested && f.Within == nil:
		l.Errorf(c.Pos, "a definition that is unpacked needs `within` and the packed size")
	case f.Format.Numeral != NoNumeral && (need > 0 || c.Name == "float"):
		l.Errorf(c.Pos, "%s cannot follow a numeral", c.Name)
	case c.Name == "float" && width != 16 && width != 32 && width != 64:
		l.Errorf(c.Pos, "a float has 16, 32 or 64 bits, and this field has %d", width)
	case need > 0 && f.Kind != Buffer && int(width) != need*8:
		l.Errorf(c.Pos, "%s needs %d bits, and this field has %d", c.Name, need*8, width)
	case need > 0 && fixedLength && length.Value != uint64(need):
		l.Errorf(c.Pos, "%s needs %d bytes, and this buffer has %d", c.Name, need, length.Value)
	case c.Name == "binary" && fixedLength && length.Value > 16:
		l.Errorf(c.Pos, "binary reads up to 16 bytes, and this buffer has %d", length.Value)
	}
}

// IsNumeric reports whether an expression can read the field as a number. It
// needs only the field's kind and codecs, so it works before Check.
func (f *Field) IsNumeric() bool {
	for _, c := range f.Codecs {
		if codecRules[c.Name].to == integer {
			return true
		}
	}
	return f.Kind == Number || f.Kind == Computed
}

// HoldsText reports whether the field's bytes are characters, be they shown as
// text or read as a numeral. It works before Check.
func (f *Field) HoldsText() bool {
	for _, c := range f.Codecs {
		switch rule := codecRules[c.Name]; {
		case rule.to == text || rule.from&text != 0:
			return true
		case rule.to != 0:
			return false
		}
	}
	return f.Display == ASCII || f.Display == EBCDIC
}

// IsTerminated reports whether a buffer with no length ends at a NUL.
func (f *Field) IsTerminated() bool {
	return f.Zterm && f.Format.Unpack == nil && f.Format.Show.FixedSize() == 0
}
