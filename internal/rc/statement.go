package rc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"strings"

	"bdec/internal/bmessage"
	"bdec/internal/diag"
	"bdec/schema"
	"bdec/schema/rdef"
)

// Each resource and each value has a list of forms, of which the first is the one
// that rc prints. The first that compiles back to the same bytes is taken.

const maxScript = diag.MaxSourceSize

// A script is being written.
type script struct {
	text, enum bytes.Buffer
	autoNames  bool
	symbols    map[string]bool
}

// compile returns the one resource of a statement, or a zero one.
func compile(statement string) (r bmessage.Resource, ok bool) {
	var d schema.Diagnostics
	s := rdef.Parse(&d, &schema.Source{Text: statement + ";"}, rdef.Options{Piped: true})
	if s == nil || len(s.Resources) != 1 {
		return r, false
	}
	return s.Resources[0].Resource, true
}

func compilesTo(statement string, want bmessage.Resource) bool {
	got, ok := compile(statement)
	return ok && got.Key == want.Key && got.Name == want.Name && bytes.Equal(got.Data, want.Data)
}

func (s *script) add(r bmessage.Resource) {
	for _, value := range specialForms(r) {
		for _, id := range []string{"", fmt.Sprintf("(%d)", r.ID)} {
			if statement := "resource" + id + " " + value; compilesTo(statement, r) {
				fmt.Fprintf(&s.text, "\n%s;\n", statement)
				return
			}
		}
	}
	fmt.Fprintf(&s.text, "\nresource(%s) %s;\n", s.label(r), formOf(r.Code, r.Data, 0).with(""))
}

func (s *script) label(r bmessage.Resource) string {
	symbol := r.Name
	if code, ok := r.Code.Characters(); len(symbol) <= 2 || !strings.HasPrefix(symbol, "R_") {
		if !ok || !rdef.IsIdentifier("_"+code) {
			code = fmt.Sprint(uint32(r.Code))
		}
		symbol = "R_" + code + "_" + r.Name
	}
	switch {
	case r.Name == "":
		return fmt.Sprint(r.ID)
	case !s.autoNames || !rdef.IsIdentifier(r.Name) || s.symbols[symbol]:
		return fmt.Sprintf("%d, %s", r.ID, quoteName(r.Name))
	}
	s.symbols[symbol] = true
	fmt.Fprintf(&s.enum, "\t%s = %d,\n", symbol, r.ID)
	if symbol == r.Name {
		return symbol
	}
	return symbol + ", " + quoteName(r.Name)
}

// includeOrEnum returns what gives a script the enum in a header beside it.
func includeOrEnum(header, enum string) string {
	if name := filepath.Base(header); !strings.ContainsAny(name, " \t\n\"") {
		return "\n#include \"" + name + "\"\n"
	}
	return enum
}

// specialForms returns those of a resource that has a built-in type's code and name.
func specialForms(r bmessage.Resource) []string {
	icon := func(name string, perLine int) []string { return []string{name + " " + hexBody(r.Data, perLine, 0)} }
	switch r.Code.String() + " " + r.Name {
	case "MIMS BEOS:APP_SIG":
		short, _ := quotePiece(r.Data, 2*len(r.Data))
		return []string{"app_signature " + short, "app_signature " + quoteText(bytes.TrimSuffix(r.Data, []byte{0}))}
	case "VICN BEOS:ICON":
		return icon("vector_icon", hexPerLine)
	case "PNG  BEOS:ICON":
		return icon("png_icon", hexPerLine)
	case "ICON BEOS:L:STD_ICON":
		return icon("large_icon", hexPerLine)
	case "MICN BEOS:M:STD_ICON":
		return icon("mini_icon", hexPerLine/2)
	case "MSGG BEOS:FILE_TYPES":
		return []string{"file_types " + formOf(r.Code, r.Data, 0).with("")}
	case "APPF BEOS:APP_FLAGS":
		return flagsForms(r.Data)
	case "APPV BEOS:APP_VERSION":
		return versionForms(r.Data)
	}
	return nil
}

func flagsForms(data []byte) []string {
	if len(data) != 4 {
		return nil
	}
	flags := binary.LittleEndian.Uint32(data)
	var names []string
	if mode := flags & 3; int(mode) < len(rdef.LaunchModes) {
		names = append(names, rdef.LaunchModes[mode])
		flags &^= 3
	}
	for i, name := range rdef.LaunchFlags {
		if bit := uint32(4) << i; flags&bit != 0 {
			names = append(names, name)
			flags &^= bit
		}
	}
	if flags != 0 {
		names = append(names, fmt.Sprintf("0x%X", flags))
	}
	return []string{"app_flags " + strings.Join(names, " | ")}
}

func versionForms(data []byte) []string {
	const shortAt, longAt, size = 20, 84, 340
	if len(data) != size {
		return nil
	}
	word := func(i int) uint32 { return binary.LittleEndian.Uint32(data[4*i:]) }
	variety := fmt.Sprint(word(3))
	if word(3) < uint32(len(rdef.Varieties)) {
		variety = rdef.Varieties[word(3)]
	}
	// What follows a text's NUL is kept too, unless it is all zeros.
	info := func(text []byte) string { return quoteText(bytes.TrimRight(text, "\x00")) }
	return []string{fmt.Sprintf(
		"app_version {\n\tmajor  = %d,\n\tmiddle = %d,\n\tminor  = %d,\n\n"+
			"\tvariety = %s,\n\tinternal = %d,\n\n\tshort_info = %s,\n\tlong_info = %s\n}",
		word(0), word(1), word(2), variety, word(4), info(data[shortAt:longAt]), info(data[longAt:]),
	)}
}
