package cobol

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"bdec/internal/diag"
)

const (
	maxText        = 8 << 20
	maxCopies      = 1000
	maxComparisons = 1 << 26
)

// A copier carries out COPY and REPLACE. Its budgets are for all files together, as each can double the one before.
type copier struct {
	dirs []string
	open []os.FileInfo

	bytes, copies, tokens, comparisons int
}

func newCopier(include []string) *copier {
	c := &copier{}
	for _, list := range include {
		c.dirs = append(c.dirs, filepath.SplitList(list)...)
	}
	return c
}

// expand returns the words of a file and of all that it copies.
func (c *copier) expand(source *diag.Source) ([]token, *fault) {
	tokens, err := c.file(source)
	if err == nil {
		tokens, err = c.applyReplaceStatements(tokens)
	}
	return joinGlued(tokens), err
}

func (c *copier) spend(pos diag.Pos, bytes, tokens int) *fault {
	c.bytes += bytes
	c.tokens += tokens
	switch {
	case c.bytes > maxText:
		return faultAt(pos, "the copybook has more than %d MiB of text, with all that is copied and replaced", maxText>>20)
	case c.tokens > maxTokens:
		return faultAt(pos, "the copybook has more than %d words, with all that are copied and replaced", maxTokens)
	}
	return nil
}

func (c *copier) file(source *diag.Source) (all []token, err *fault) {
	if err := c.spend(diag.Pos{}, len(source.Text), 0); err != nil {
		return nil, err
	}
	in := &cursor{rest: beforeProcedures(scan(source.FromWindows()))}
	if err := c.spend(diag.Pos{}, 0, len(in.rest)); err != nil {
		return nil, err
	}
	for len(in.rest) > 0 {
		if !startsStatement(in.rest, "COPY") {
			all = append(all, in.next())
			continue
		}
		copied, err := c.copyStatement(in)
		if err != nil {
			return nil, err
		}
		all = append(all, copied...)
	}
	return all, nil
}

// startsStatement reports whether the first token is a keyword, and not a part of a longer word.
func startsStatement(tokens []token, keyword string) bool {
	isAlone := !tokens[0].isGlued && len(tokens) > 1 && !tokens[1].isGlued
	return isAlone && strings.EqualFold(tokens[0].text, keyword)
}

// beforeProcedures cuts a program off where its data ends.
func beforeProcedures(tokens []token) []token {
	for i := 1; i < len(tokens); i++ {
		if tokens[i].word() == "DIVISION" && tokens[i-1].word() == "PROCEDURE" {
			return tokens[:i-1]
		}
	}
	return tokens
}

// withoutCopies puts a stand-in for each COPY and REPLACE, so that one file can be parsed alone.
func withoutCopies(tokens []token) (rest []token) {
	tokens = beforeProcedures(tokens)
	isInStatement, isInPseudoText := false, false
	for i, t := range tokens {
		switch {
		case !isInStatement && (startsStatement(tokens[i:], "COPY") || startsStatement(tokens[i:], "REPLACE")):
			isInStatement = true
		case !isInStatement:
			rest = append(rest, t)
		case t.kind == pseudoTextToken:
			isInPseudoText = !isInPseudoText
		case isInPseudoText:
		case t.kind == periodToken:
			isInStatement = false
			rest = append(rest, t)
		case isSequenceNumber(t, tokens[i-1]):
			rest = append(rest, t)
		}
	}
	return rest
}

func isSequenceNumber(t, before token) bool {
	return t.line != before.line && len(t.text) >= indicatorColumn-1 && isDigits(t.text)
}

// COPY name [OF library] [SUPPRESS] [REPLACING replacement...] .
func (c *copier) copyStatement(in *cursor) ([]token, *fault) {
	in.next()
	name := in.next()
	names := []string{unquoted(name)}
	if in.accept("OF", "IN") {
		names = []string{filepath.Join(unquoted(in.next()), names[0]), names[0]}
	}
	in.accept("SUPPRESS")
	in.accept("PRINTING")
	var replacements []replacement
	if in.accept("REPLACING") {
		replacements = in.replacements()
	}
	in.expectPeriod("COPY")
	if in.err != nil {
		return nil, in.err
	}
	tokens, err := c.copied(name, names)
	if err != nil {
		return nil, err
	}
	return c.replace(tokens, replacements)
}

func (c *copier) copied(name token, spellings []string) ([]token, *fault) {
	path, info := c.find(spellings, filepath.Dir(name.pos.Source.Name))
	c.copies++
	switch {
	case info == nil:
		return nil, faultAt(name.pos, "cannot find the copybook %s; -I can name its directory", name.text)
	case slices.ContainsFunc(c.open, func(open os.FileInfo) bool { return os.SameFile(open, info) }):
		return nil, faultAt(name.pos, "%s copies itself", path)
	case c.copies > maxCopies:
		return nil, faultAt(name.pos, "more than %d files are copied", maxCopies)
	}
	source, err := diag.ReadSource(path)
	if err != nil {
		return nil, faultAt(name.pos, "%v", err)
	}
	c.open = append(c.open, info)
	defer func() { c.open = c.open[:len(c.open)-1] }()
	return c.file(source)
}

// Endings are those of a copybook's name.
var Endings = []string{".cpy", ".cob", ".cbl", ".copybook"}

// find takes only a regular file, since a device or a pipe might never end.
func (c *copier) find(names []string, ownDir string) (string, os.FileInfo) {
	for _, dir := range slices.Concat([]string{ownDir}, c.dirs, []string{"."}) {
		for _, name := range spellingsOf(names) {
			if !filepath.IsAbs(name) {
				name = filepath.Join(dir, name)
			}
			if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
				return name, info
			}
		}
	}
	return "", nil
}

func spellingsOf(names []string) (all []string) {
	for _, name := range names {
		for _, ending := range append([]string{""}, Endings...) {
			for _, base := range []string{name, strings.ToUpper(name), strings.ToLower(name)} {
				all = append(all, base+ending, base+strings.ToUpper(ending))
			}
		}
	}
	return all
}
