package fieldbytes

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"bdec/internal/jsonscan"
	"bdec/schema"
)

// FormerName returns the other spelling of a schema's name, or "" if there is none. JSON that users have stored
// may spell a name from a schema in Windows-1252 as Latin-1 does, with a control for each of € – ’ and the like.
func FormerName(name string) string {
	if utf8.ValidString(name) {
		return ""
	}
	former, _ := charmap.ISO8859_1.NewDecoder().String(name) // every byte is a character
	if former == schema.UTF8Name(name) {
		return ""
	}
	return former
}

// A nameIndex gives the entries of a map that have a name.
type nameIndex map[string][]int

func (c *Converter) indexOf(m *schema.Map) nameIndex {
	if index := c.names[m]; index != nil {
		return index
	}
	index := nameIndex{}
	for i, e := range m.Entries {
		if e.Suppress {
			continue
		}
		name := schema.UTF8Name(e.Name)
		index[name] = append(index[name], i)
		if former := FormerName(e.Name); former != "" {
			index[former] = append(index[former], i)
		}
	}
	c.names[m] = index
	return index
}

// longestName returns the entries of the longest name that text has before a bar or its end, and that name's size.
func (index nameIndex) longestName(text []byte) (entries []int, size int) {
	for size = len(text); size >= 0; size = bytes.LastIndexByte(text[:size], '|') {
		if entries := index[string(text[:size])]; entries != nil {
			return entries, size
		}
	}
	return nil, 0
}

// named reads names and hex numbers with bars between. A name may have bars too,
// and several entries: then the one counts that is next in the map.
func (c *Converter) named(n leaf, v jsonscan.Value) (bits uint64, err error) {
	m, all := n.Field.Map, lowBits(n.Width)
	index := c.indexOf(m)
	var settled uint64
	latest := -1
	for rest := v.Text(); ; {
		var part, mask uint64
		entries, size := index.longestName(rest)
		if entries != nil {
			next := slices.IndexFunc(entries, func(i int) bool { return i > latest && fitsMap(m.Entries[i], all) })
			latest = entries[max(next, 0)]
			e := m.Entries[latest]
			if !fitsMap(e, all) {
				return 0, misfit(v, n)
			}
			part, mask = e.Value&all, e.Mask&all
		} else {
			word, _, _ := bytes.Cut(rest, []byte("|"))
			number, isHex := hexNumber(string(word))
			if !isHex {
				return 0, fmt.Errorf("the map %s has no name %q%s", m.Name, word, schema.DidYouMean(string(word), maps.Keys(index)))
			}
			if number > all {
				return 0, misfit(v, n)
			}
			part, mask = number, number
			size = len(word)
		}
		if (bits^part)&settled&mask != 0 {
			return 0, fmt.Errorf("the parts of %v contradict each other", v)
		}
		bits |= part
		settled |= mask
		if size == len(rest) {
			return bits, nil
		}
		rest = rest[size+1:]
	}
}

// fitsMap reports whether an entry's value, which may be negative, fits in the bits of a mask.
func fitsMap(e schema.MapEntry, all uint64) bool { return e.Value <= all || ^e.Value <= all>>1 }

func hexNumber(text string) (uint64, bool) {
	digits, isHex := strings.CutPrefix(text, "0x")
	v, err := strconv.ParseUint(digits, 16, 64)
	return v, isHex && err == nil
}

func (c *Converter) symbolic(n leaf, v jsonscan.Value) (uint64, error) {
	addr, ok := c.address(string(v.Text()))
	switch {
	case !ok:
		return 0, fmt.Errorf("%v is no symbol of -y, and no 0x number", v)
	case addr > lowBits(n.Width):
		return 0, misfit(v, n)
	}
	return addr, nil
}

// address reads a hex number, a symbol, or a symbol plus a hex number.
func (c *Converter) address(text string) (uint64, bool) {
	if addr, ok := hexNumber(text); ok {
		return addr, true
	}
	if addr, ok := c.speller.Symbols.Lookup(text); ok {
		return addr, true
	}
	plus := strings.LastIndexByte(text, '+')
	if plus <= 0 {
		return 0, false
	}
	addr, isSymbol := c.speller.Symbols.Lookup(text[:plus])
	offset, isHex := hexNumber(text[plus+1:])
	return addr + offset, isSymbol && isHex
}
