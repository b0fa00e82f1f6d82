package ctypes

import (
	"debug/dwarf"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// mostListed is how many lines a list in a message has.
const mostListed = 100

func listed(lines []string) string {
	if len(lines) > mostListed {
		lines = append(lines[:mostListed:mostListed], fmt.Sprintf("and %d more", len(lines)-mostListed))
	}
	return "\n  " + strings.Join(lines, "\n  ")
}

// A nearness says how likely a name is to be the user's own.
type nearness int

const (
	inSystemHeader nearness = iota
	inProject
	inNamedFile
)

// listCandidates returns the error that names what --root could be: the nearest types, and the nearest variables.
func (info *debugInfo) listCandidates(path string) error {
	var types, variables [inNamedFile + 1][]string
	for _, name := range slices.Sorted(maps.Keys(info.byName)) {
		if e := info.firstType(name); e != nil {
			near := info.nearness(e, path)
			types[near] = append(types[near], cite(info.spell(e.Offset), info.origin(placeOf(e))))
		}
		if e := info.firstVariable(name); e != nil {
			declarations := info.declarations(e)
			e = declarations[len(declarations)-1]
			near := info.nearness(e, path)
			variables[near] = append(variables[near], cite(name, info.origin(placeOf(e))))
		}
	}
	text := "say with --root what to decode."
	if lines := nearest(types[:]); lines != nil {
		text += "\nA type repeats to the end of the input:" + listed(lines)
	}
	if lines := nearest(variables[:]); lines != nil {
		text += "\nA variable is decoded at its address:" + listed(lines)
	}
	return errors.New(text)
}

func nearest(byNearness [][]string) []string {
	for _, lines := range slices.Backward(byNearness) {
		if lines != nil {
			return lines
		}
	}
	return nil
}

func (info *debugInfo) nearness(e *dwarf.Entry, path string) nearness {
	file := info.origin(placeOf(e)).File
	switch {
	case filepath.Base(file) == filepath.Base(path):
		return inNamedFile
	case file == "" || strings.HasPrefix(file, "/usr/") || strings.HasPrefix(file, "<") || strings.HasPrefix(nameOf(e), "__"):
		return inSystemHeader
	}
	return inProject
}

// firstType returns a struct or a union of some name, or a typedef of one; or nil.
func (info *debugInfo) firstType(name string) *dwarf.Entry {
	types := withTag(info.byName[name], isType)
	if len(types) == 0 {
		return nil
	}
	tags := info.aliasChain(types[0].offset)
	if !tags[dwarf.TagStructType] && !tags[dwarf.TagClassType] && !tags[dwarf.TagUnionType] {
		return nil
	}
	e, _ := info.entryAt(types[0].offset) // the index has read it
	return e
}

// firstVariable returns one of some name that has an address, or nil.
func (info *debugInfo) firstVariable(name string) *dwarf.Entry {
	for _, d := range withTag(info.byName[name], isVariable) {
		e, err := info.entryAt(d.offset)
		if err != nil {
			continue
		}
		if _, err := info.addressOf(e); err == nil {
			return e
		}
	}
	return nil
}
