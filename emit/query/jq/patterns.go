package jq

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/itchyny/gojq"
)

// gojq keeps every regular expression that it has compiled, which for patterns
// made from the data is without end. So the prelude matches with these instead.

// patternBudget is the bytes for the compiled patterns that a query computes.
const patternBudget = 2 << 20

type patternKey struct{ text, flags string }

// A pattern is a compiled regular expression with jq's flags.
type pattern struct {
	*regexp.Regexp
	global bool
	// afterRune matches the same, straight after the first character. It is nil
	// if the pattern cannot be put in a group, as when it ends inside \Q.
	afterRune func() *regexp.Regexp
	size      int // in bytes, roughly
}

func compilePattern(key patternKey) (*pattern, error) {
	if strings.Trim(key.flags, "gim") != "" {
		return nil, fmt.Errorf("unsupported regular expression flag: %q", key.flags)
	}
	text := key.text
	if strings.Contains(key.flags, "i") {
		text = "(?i)" + text
	}
	if strings.Contains(key.flags, "m") {
		text = "(?s)" + text
	}
	compiled, err := regexp.Compile(text)
	if err != nil {
		return nil, fmt.Errorf("invalid regular expression %q: %w", text, err)
	}
	p := &pattern{Regexp: compiled, global: strings.Contains(key.flags, "g"), size: compiledSize(text) + len(key.flags)}
	if p.global {
		p.size *= 2
		p.afterRune = sync.OnceValue(func() *regexp.Regexp {
			shifted, _ := regexp.Compile(`^(?s:.)(?:` + text + `)`)
			return shifted
		})
	}
	return p, nil
}

// compiledSize goes by the program, since a short text such as \pL{900} can make a large one.
func compiledSize(valid string) int {
	const perPattern, perInstruction, perRune = 640, 160, 12
	tree, _ := syntax.Parse(valid, syntax.Perl)
	program, _ := syntax.Compile(tree.Simplify())
	size := perPattern + len(valid)
	for _, instruction := range program.Inst {
		size += perInstruction + perRune*len(instruction.Rune)
	}
	return size
}

// find returns the byte offsets of each match and of its groups.
func (p *pattern) find(text string) [][]int {
	if !p.global {
		return p.FindAllStringSubmatchIndex(text, 1)
	}
	found := p.FindAllStringSubmatchIndex(text, -1)
	all := make([][]int, 0, len(found))
	for i, match := range found {
		all = append(all, match)
		end := match[1]
		followed := i+1 < len(found) && found[i+1][0] == end
		if match[0] == end || followed {
			continue
		}
		if empty := p.emptyMatch(text, end); empty != nil {
			all = append(all, empty)
		}
	}
	return all
}

// emptyMatch looks for one at the end of another, which jq reports and Go does
// not. The search starts a character early, so that ^ and \b see what is there.
func (p *pattern) emptyMatch(text string, at int) []int {
	if p.afterRune() == nil {
		return nil
	}
	_, width := utf8.DecodeLastRuneInString(text[:at])
	match := p.afterRune().FindStringSubmatchIndex(text[at-width:])
	if match == nil || match[1] != width {
		return nil
	}
	for i := range match {
		if match[i] >= 0 {
			match[i] = at
		}
	}
	return match
}

// A patternCache holds compiled patterns for all threads. Those that the query
// or a variable spells out are only so many, and stay. The rest share a budget.
type patternCache struct {
	spelt      map[string]bool // complete before any query runs
	overflowed atomic.Bool

	mu       sync.Mutex
	constant map[patternKey]*pattern
	computed map[patternKey]*pattern
	size     int // of computed
}

func newPatternCache(q *gojq.Query) *patternCache {
	c := &patternCache{spelt: map[string]bool{}, constant: map[patternKey]*pattern{}, computed: map[patternKey]*pattern{}}
	Visitor{Term: func(t *gojq.Term) {
		if t.Str != nil {
			c.spelt[t.Str.Str] = true
		}
	}}.Walk(q)
	return c
}

// NoteConstant tells the program of a variable's value, whose strings may be
// patterns. It must not be called once a Machine has run.
func (p *Program) NoteConstant(v any) {
	switch v := v.(type) {
	case string:
		p.patterns.spelt[v] = true
	case []any:
		for _, element := range v {
			p.NoteConstant(element)
		}
	case map[string]any:
		for key, member := range v {
			p.NoteConstant(key)
			p.NoteConstant(member)
		}
	}
}

// PatternsOverflow reports whether the query has computed more patterns than are kept.
func (p *Program) PatternsOverflow() bool { return p.patterns.overflowed.Load() }

func (c *patternCache) isConstant(key patternKey) bool {
	return c.spelt[key.text] && len(key.flags) <= len("gimg") // the prelude may add a g
}

func (c *patternCache) get(key patternKey) (*pattern, error) {
	table := c.computed
	if c.isConstant(key) {
		table = c.constant
	}
	c.mu.Lock()
	p := table[key]
	c.mu.Unlock()
	if p != nil {
		return p, nil
	}
	// A slice of a record's long string would keep all of that alive.
	key = patternKey{strings.Clone(key.text), strings.Clone(key.flags)}
	p, err := compilePattern(key)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if other := table[key]; other != nil {
		return other, nil // another thread was quicker
	}
	if !c.isConstant(key) {
		c.makeRoom(p.size)
	}
	table[key] = p
	return p, nil
}

// makeRoom drops patterns at random, so that a cycle of slightly too many is not all misses.
func (c *patternCache) makeRoom(size int) {
	c.size += size
	for key, p := range c.computed {
		if c.size <= patternBudget {
			return
		}
		c.overflowed.Store(true)
		c.size -= p.size
		delete(c.computed, key)
	}
}

// pattern takes no lock for a constant that this thread has used before.
func (m *Machine) pattern(key patternKey) (*pattern, error) {
	if p := m.ownPatterns[key]; p != nil {
		return p, nil
	}
	p, err := m.patterns.get(key)
	if err == nil && m.patterns.isConstant(key) {
		m.ownPatterns[key] = p
	}
	return p, err
}
