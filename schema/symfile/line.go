package symfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"bdec/schema"
)

// An entry is what a line says. It has no name if the line defines no address.
type entry struct {
	schema.Symbol
	local bool
}

// A lineReader reads a line that is not empty and has no outer spaces.
type lineReader func(line string) (entry, error)

func lineReaderFor(format string) lineReader {
	switch format {
	case "arm":
		return readARM
	case "aix_nm":
		return readAIX
	case "nm":
		return readNM
	}
	mark := strings.TrimPrefix(format, "ksyms")
	return func(line string) (entry, error) {
		e, err := readKsyms(line)
		e.Name = cutChecksum(e.Name, mark)
		return e, err
	}
}

// readARM reads
//
//	NAME ADDRESS [anything]
func readARM(line string) (e entry, err error) {
	name, rest := firstWord(line)
	addr, _ := firstWord(rest)
	if addr == "" {
		return e, fmt.Errorf("no address after %.40q", name)
	}
	e.Name = name
	e.Addr, err = address(addr, 16)
	return e, err
}

// readKsyms reads what readNM does, and
//
//	ADDRESS NAME [anything]
func readKsyms(line string) (entry, error) {
	e, err := readNM(line)
	if !errors.Is(err, errNoType) {
		return e, err
	}
	_, rest := firstWord(line)
	e.Name, _ = firstWord(rest)
	if e.Name == "" {
		return e, fmt.Errorf("no name after %.40q", line)
	}
	return e, nil
}

var errNoType = errors.New("no type letter and name after the address")

// readNM reads these lines. With errNoType, it still gives the address.
//
//	ADDRESS [SIZE] TYPE NAME [tab anything]
//	U|w|v NAME
//	MEMBER:
func readNM(line string) (e entry, err error) {
	addr, rest := firstWord(line)
	if isType(addr) && strings.ContainsAny(addr, "Uwv") && rest != "" {
		return e, nil
	}
	e.Addr, err = address(addr, 16)
	if err != nil {
		return e, unlessHeading(line, err)
	}
	kind, name := firstWord(rest)
	if len(kind) == len(addr) && len(kind) > 1 && isHex(kind) {
		kind, name = firstWord(name)
	}
	if e.Addr == 0 && strings.EqualFold(kind, "a") {
		return e, nil // the name of a version, or of a file, which may be empty
	}
	// In "c0104000 x [module]", x is the name.
	if !isType(kind) || name == "" || name[0] == '[' {
		return e, errNoType
	}
	if strings.ContainsAny(kind, "UCcNn-?") {
		return e, nil // undefined, common, or for debuggers
	}
	name, _, _ = strings.Cut(name, "\t") // a module, or the source line of nm -l
	e.Name = unversioned(strings.TrimSpace(name))
	return e, nil
}

// readAIX reads these lines from the right, since a demangled name has spaces.
// Numbers are decimal unless they begin with 0x.
//
//	NAME TYPE[*] ADDRESS|- [SIZE]
//	MEMBER:
func readAIX(line string) (e entry, err error) {
	name, addr := lastWord(line)
	name, kind := lastWord(name)
	if !isAIXType(kind) {
		addr = kind
		name, kind = lastWord(name)
	}
	if !isAIXType(kind) || name == "" {
		return e, unlessHeading(line, errors.New("expected a name, a type letter and an address"))
	}
	if addr == "-" {
		return e, nil
	}
	e.Addr, err = address(addr, 10)
	if err != nil {
		return e, err
	}
	// Undefined, a source file, or thread-local.
	if !strings.ContainsAny(kind, "UwfLl") {
		// A variable's entry in the table of contents is a local of the same name.
		e.Name, e.local = name, kind[0] >= 'a'
	}
	return e, nil
}

// unlessHeading lets the heading of a file or an archive member pass.
func unlessHeading(line string, err error) error {
	if strings.HasSuffix(line, ":") {
		return nil
	}
	return err
}

func address(word string, base int) (uint64, error) {
	digits := word
	if len(word) > 2 && strings.EqualFold(word[:2], "0x") {
		digits, base = word[2:], 16
	}
	n, err := strconv.ParseUint(digits, base, 64)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("the address %.40q needs more than 64 bits", word)
	case base == 10:
		return 0, fmt.Errorf("%.40q is not a decimal address", word)
	}
	return 0, fmt.Errorf("%.40q is not a hexadecimal address", word)
}

// cutChecksum removes the suffix of a versioned Linux symbol: the mark, and 8
// or 16 lower-case hexadecimal digits.
func cutChecksum(name, mark string) string {
	if at := strings.LastIndex(name, mark); mark != "" && at > 0 {
		if sum := name[at+len(mark):]; (len(sum) == 8 || len(sum) == 16) && isHex(sum) {
			return name[:at]
		}
	}
	return name
}

// unversioned makes "stdout" of "stdout@GLIBC_2.2.5". It leaves Microsoft's
// decorated names alone: "_f@8", "@f@8" and "?x@@3HA".
func unversioned(name string) string {
	base, version, _ := strings.Cut(name, "@")
	version = strings.TrimPrefix(version, "@")
	if base == "" || base[0] == '?' || version == "" || !isLetter(version[0]) {
		return name
	}
	return base
}

const blanks = " \t"

func firstWord(s string) (word, rest string) {
	if i := strings.IndexAny(s, blanks); i >= 0 {
		return s[:i], strings.TrimLeft(s[i:], blanks)
	}
	return s, ""
}

func lastWord(s string) (rest, word string) {
	i := strings.LastIndexAny(s, blanks) + 1
	return strings.TrimRight(s[:i], blanks), s[i:]
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isHex(s string) bool { return strings.Trim(s, "0123456789abcdef") == "" }

func isType(s string) bool { return len(s) == 1 && (isLetter(s[0]) || s == "-" || s == "?") }

// isAIXType allows the star with which nm -l marks a weak symbol.
func isAIXType(s string) bool { return s != "-" && isType(strings.TrimSuffix(s, "*")) }
