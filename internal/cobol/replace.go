package cobol

import (
	"slices"
	"strings"
)

// A replacement is one pair of REPLACING or REPLACE.
type replacement struct {
	old, with []token
	end       string // LEADING or TRAILING, if it is for that end of a word
}

// ([LEADING | TRAILING] operand BY operand)...
func (in *cursor) replacements() (all []replacement) {
	for in.isInSentence() {
		var r replacement
		start := in.peek()
		if in.accept("LEADING", "TRAILING") {
			r.end = start.word()
		}
		r.old = in.replacingOperand()
		if !in.accept("BY") {
			in.failExpecting("BY")
		}
		r.with = in.replacingOperand()
		if r.end != "" {
			r.old = joinGlued(r.old)
			r.with = joinGlued(r.with)
		}
		switch {
		case len(r.old) == 0:
			in.fail(start, "there is no text to replace")
		case r.end != "" && (len(r.old) > 1 || len(r.with) > 1):
			in.fail(start, "%s replaces a part of one word", r.end)
		}
		all = append(all, r)
	}
	return all
}

func (in *cursor) replacingOperand() (text []token) {
	first := in.next()
	if first.kind != pseudoTextToken {
		text = append(text, first)
		for in.peek().kind == wordToken && in.peek().isGlued {
			text = append(text, in.next())
		}
		return text
	}
	for in.peek().kind != pseudoTextToken {
		if in.peek().kind == endToken {
			in.fail(first, "this == has no second one to close it")
			return nil
		}
		text = append(text, in.next())
	}
	in.next()
	return text
}

// match returns how many tokens the replacement takes from the start of a text, and what it gives for them.
func (r replacement) match(text []token) (taken int, with []token) {
	if r.end == "" {
		if len(text) >= len(r.old) && slices.EqualFunc(r.old, text[:len(r.old)], isSameText) {
			return len(r.old), r.with
		}
		return 0, nil
	}
	word, part, added := text[0], r.old[0].text, ""
	if len(r.with) > 0 {
		added = r.with[0].text
	}
	kept := len(word.text) - len(part)
	switch {
	case word.kind != wordToken || kept < 0:
		return 0, nil
	case r.end == "LEADING" && strings.EqualFold(word.text[:len(part)], part):
		word.text = added + word.text[len(part):]
	case r.end == "TRAILING" && strings.EqualFold(word.text[kept:], part):
		word.text = word.text[:kept] + added
	default:
		return 0, nil
	}
	if word.text == "" {
		return 1, nil
	}
	return 1, []token{word}
}

func isSameText(a, b token) bool {
	return a.text == b.text || a.kind == wordToken && strings.EqualFold(a.text, b.text)
}

// replace makes one pass. New text has the place of the old, so that messages cite the entry.
func (c *copier) replace(text []token, replacements []replacement) (all []token, err *fault) {
	if len(replacements) == 0 {
		return text, nil
	}
	for _, r := range replacements {
		c.comparisons += len(r.old) * len(text)
	}
	if c.comparisons > maxComparisons {
		return nil, faultAt(replacements[0].old[0].pos, "replacing takes more than %d comparisons of words", maxComparisons)
	}
	for len(text) > 0 {
		taken, with := firstMatch(text, replacements)
		if taken == 0 {
			all = append(all, text[0])
			text = text[1:]
			continue
		}
		old := text[0]
		text = text[taken:]
		for i, t := range with {
			t.pos = old.pos
			t.line = old.line
			if i == 0 {
				t.isGlued = old.isGlued
			}
			if err := c.spend(old.pos, len(t.text), 1); err != nil {
				return nil, err
			}
			all = append(all, t)
		}
		if len(with) == 0 && len(text) > 0 && !old.isGlued {
			text[0].isGlued = false
		}
	}
	return all, nil
}

func firstMatch(text []token, replacements []replacement) (taken int, with []token) {
	for _, r := range replacements {
		if taken, with := r.match(text); taken > 0 {
			return taken, with
		}
	}
	return 0, nil
}

// REPLACE (OFF | replacement...) . holds up to the next one.
func (c *copier) applyReplaceStatements(tokens []token) (all []token, err *fault) {
	var replacements []replacement
	for {
		n := 0
		for n < len(tokens) && !startsStatement(tokens[n:], "REPLACE") {
			n++
		}
		replaced, err := c.replace(tokens[:n], replacements)
		all = append(all, replaced...)
		if err != nil || n == len(tokens) {
			return all, err
		}
		in := &cursor{rest: tokens[n:]}
		in.next()
		in.accept("OFF")
		replacements = in.replacements()
		in.expectPeriod("REPLACE")
		if in.err != nil {
			return nil, in.err
		}
		tokens = in.rest
	}
}
