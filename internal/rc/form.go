package rc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"bdec/internal/bmessage"
	"bdec/schema"
	"bdec/schema/rdef"
)

const (
	hexPerLine = 32
	textWidth  = 64
	// maxDepth is how deep messages are spelt out. Each level reads all those inside it.
	maxDepth = 100
)

// A form is a way to write a value.
type form struct {
	tag, body string
	isList    bool // it is a list of strings, which as an item of a message needs the type array
}

// with returns the form as an item whose name and equals sign are given, or as a resource's value.
func (f form) with(name string) string {
	if f.isList && name != "" {
		return f.tag + "array " + name + " " + f.body
	}
	return f.tag + name + f.body
}

func codeText(code bmessage.Code) string {
	if text, ok := code.Characters(); ok {
		return "'" + text + "'"
	}
	return fmt.Sprint(uint32(code))
}

// tag returns the code, unless the value has it by itself.
func tag(code bmessage.Code, implied string) string {
	if code.String() == implied {
		return ""
	}
	return "#" + codeText(code) + " "
}

func block(lines []string, separator string, depth int) string {
	indent := strings.Repeat("\t", depth)
	if len(lines) == 0 {
		return " {\n\n" + indent + "}"
	}
	return " {\n\t" + indent + strings.Join(lines, separator+"\n\t"+indent) + "\n" + indent + "}"
}

// formOf returns the best form of a value that stands so many blocks deep.
func formOf(code bmessage.Code, data []byte, depth int) form {
	var forms []form
	perLine := hexPerLine
	switch name := code.String(); name {
	case "CSTR", "MIMS":
		forms = textForms(code, data, depth)
	case "MICN":
		perLine /= 2
	case "ICON", "VICN", "PNTR", "SIZT", "SSZT", "TIME":
	default:
		bodies, isNumeric := numericBodies(name, data)
		for _, body := range bodies {
			forms = append(forms, form{body: body})
		}
		if isNumeric {
			break
		}
		if body, ok := messageBody(data, depth); ok {
			return form{tag: tag(code, "MSGG"), body: body}
		}
		text, ended := bytes.CutSuffix(data, []byte{0})
		if ended && !slices.ContainsFunc(text, func(c byte) bool { return c < ' ' || c > '~' }) {
			forms = textForms(code, data, depth)
		}
	}
	for _, f := range forms {
		if compilesTo("resource(0) "+f.with(""), bmessage.Resource{Key: bmessage.Key{Code: code}, Data: data}) {
			return f
		}
	}
	return form{tag: tag(code, "RAWT"), body: hexBody(data, perLine, depth)}
}

func hexBody(data []byte, perLine, depth int) string {
	if len(data) <= perLine {
		return fmt.Sprintf(`$"%X"`, data)
	}
	var lines []string
	for line := range slices.Chunk(data, perLine) {
		lines = append(lines, fmt.Sprintf(`$"%X"`, line))
	}
	return "array" + block(lines, "", depth)
}

var integerCasts = map[string]string{
	"LONG": "", "BYTE": "(int8)", "SHRT": "(int16)", "LLNG": "(int64)", "OFFT": "(off_t)",
	"UBYT": "(uint8)", "USHT": "(uint16)", "ULNG": "(uint32)", "ULLG": "(uint64)",
}

// numericBodies does not mind the size, as a wrong one does not compile back.
func numericBodies(code string, data []byte) (bodies []string, isNumeric bool) {
	var padded [16]byte
	copy(padded[:], data)
	n := binary.LittleEndian.Uint64(padded[:])
	floats := func(format string, count int) (all []string) {
		for _, spell := range []func(float64, int) string{sixDigits, allDigits} {
			texts := make([]string, count)
			for i := range texts {
				texts[i] = spell(float64(math.Float32frombits(binary.LittleEndian.Uint32(padded[4*i:]))), 32)
			}
			all = append(all, fmt.Sprintf(format, strings.Join(texts, ", ")))
		}
		return all
	}
	switch cast, isInteger := integerCasts[code]; {
	case isInteger && code[0] == 'U':
		return []string{fmt.Sprint(cast, n)}, true
	case isInteger:
		return []string{fmt.Sprint(cast, int64(schema.Scalar{Bits: uint8(8 * min(len(data), 8)), Signed: true}.Wrap(n)))}, true
	case code == "BOOL":
		return []string{strconv.FormatBool(n != 0)}, true
	case code == "DBLE":
		x := math.Float64frombits(n)
		return []string{"(double)" + sixDigits(x, 64), "(double)" + allDigits(x, 64)}, true
	case code == "FLOT":
		return floats("%s", 1), true
	case code == "BPNT":
		return floats("point { %s }", 2), true
	case code == "RECT":
		return floats("rect { %s }", 4), true
	case code == "RGBC":
		colour := fmt.Sprintf("rgb_color { 0x%02X, 0x%02X, 0x%02X, 0x%02X }", padded[0], padded[1], padded[2], padded[3])
		return []string{colour}, true
	}
	return nil, false
}

// sixDigits is C's %#g.
func sixDigits(x float64, _ int) string {
	text := strconv.FormatFloat(x, 'e', 5, 64)
	_, power, _ := strings.Cut(text, "e")
	exponent, err := strconv.Atoi(power)
	if err != nil || exponent < -4 || exponent > 5 {
		return text
	}
	text = strconv.FormatFloat(x, 'f', 5-exponent, 64)
	if exponent == 5 {
		text += "." // C keeps the point even if no digit follows
	}
	return text
}

func allDigits(x float64, bits int) string {
	if math.IsInf(x, 1) {
		return "1e999"
	}
	if math.IsInf(x, -1) {
		return "-1e999"
	}
	text := strconv.FormatFloat(x, 'g', -1, bits)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

// quotePiece quotes data up to a NUL, or until the text is that wide.
func quotePiece(data []byte, width int) (text string, rest []byte) {
	out := []byte{'"'}
	for len(data) > 0 && len(out)-1 < width {
		c := data[0]
		data = data[1:]
		if c == 0 && len(data) > 0 {
			return string(out) + `",`, data
		}
		if c == 0 {
			break
		}
		out = appendEscaped(out, c)
	}
	return string(out) + `"`, data
}

func appendEscaped(dst []byte, c byte) []byte {
	if i := strings.IndexByte("\b\f\n\r\t\v\"\\", c); i >= 0 {
		return append(dst, '\\', `bfnrtv"\`[i])
	}
	if c < ' ' || c == 0x7f {
		return fmt.Appendf(dst, `\0x%02X`, c)
	}
	return append(dst, c)
}

func quoteText(text []byte) string {
	out := []byte{'"'}
	for _, c := range text {
		out = appendEscaped(out, c)
	}
	return string(out) + `"`
}

// quoteName escapes nothing, like rc, unless it must.
func quoteName(name string) string {
	if strings.ContainsAny(name, "\"\\\n") {
		return quoteText([]byte(name))
	}
	return `"` + name + `"`
}

func textForms(code bmessage.Code, data []byte, depth int) (forms []form) {
	if n := len(data); 0 < n && n <= textWidth && bytes.IndexByte(data[:n-1], 0) < 0 {
		short, _ := quotePiece(data, textWidth)
		forms = []form{{tag: tag(code, "CSTR"), body: short}}
	}
	var lines []string
	for rest := data; len(rest) > 0; {
		var line string
		line, rest = quotePiece(rest, textWidth)
		lines = append(lines, line)
	}
	return append(forms, form{tag: tag(code, ""), body: "array" + block(lines, "", depth), isList: true})
}

// messageBody spells a message out, if that gives its very bytes back.
func messageBody(data []byte, depth int) (body string, ok bool) {
	m, err := bmessage.Parse(data)
	if err != nil || depth >= maxDepth || !bytes.Equal(m.Flatten(), data) {
		return "", false
	}
	body, fields := heading(m)
	names := map[string]bool{}
	for _, f := range m.Fields {
		hasEmptyItem := slices.ContainsFunc(f.Items, func(i bmessage.Item) bool { return len(i.Data) == 0 })
		if names[f.Name] || len(f.Items) == 0 || hasEmptyItem {
			return "", false
		}
		names[f.Name] = true
	}
	var lines []string
	for _, f := range fields {
		for _, item := range f.Items {
			lines = append(lines, formOf(f.Code, item.Data, depth+1).with(quoteName(f.Name)+" = "))
		}
	}
	if lines != nil {
		body += block(lines, ",", depth)
	}
	return body, true
}

// heading returns what comes before a message's fields, and those that it does not
// stand for. An archive's class and add-on compile to the last ones.
func heading(m *bmessage.Message) (text string, fields []bmessage.Field) {
	cutLast := func(name string) (value string, ok bool) {
		if len(fields) < 2 {
			return "", false
		}
		f := fields[len(fields)-1]
		if f.Name != name || f.Code.String() != "CSTR" || len(f.Items) != 1 {
			return "", false
		}
		if data := f.Items[0].Data; bytes.IndexByte(data, 0) != len(data)-1 {
			return "", false
		}
		fields = fields[:len(fields)-1]
		return strings.TrimSuffix(string(f.Items[0].Data), "\x00"), true
	}
	fields = m.Fields
	addOn, hasAddOn := cutLast("add_on")
	class, isArchive := cutLast("class")
	what := ""
	if m.What != 0 {
		what = codeText(bmessage.Code(m.What))
	}
	switch {
	case !isArchive || !rdef.IsIdentifier(class) || rdef.IsKeyword(class):
		return "message" + around("(", what, ")"), m.Fields
	case hasAddOn:
		return "archive(" + quoteName(addOn) + around(", ", what, "") + ") " + class, fields
	}
	return "archive" + around("(, ", what, ")") + " " + class, fields
}

func around(before, text, after string) string {
	if text == "" {
		return ""
	}
	return before + text + after
}
