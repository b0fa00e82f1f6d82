package trace

import (
	"bytes"

	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

// A lineScanner matches the fields of a line in one instruction, or as many of them as it takes to
// know the count of an array. It puts each word's place and length in a pair of registers.
type lineScanner struct {
	rules         *words.Rules
	steps         []lineStep
	opens, closes bool          // the line
	unless        *nextLineTest // what the line must not start with, or nil
	bits          []bitWord
	way           *words.Way // a faster twin for a plain line, which ends after it; or nil

	from, lines term
	start       term     // of the line, unless it opens that
	first       register // gets the place after the fields; the next gets the count of line ends so far
	startTo     register // gets the start of the line, unless it closes that
	countTo     register // gets the length of an array that has the rest of the line; without one, that is 0 and this is regZero
}

// A lineStep is a field that needs care, or else a stretch of words that are cut at blanks.
type lineStep struct {
	places register
	field  *words.Field

	syntaxes []schema.Syntax
	least    int      // so many must be there; the others are an array's
	runsOn   []bool   // for each: it may be on a later line
	literals [][]byte // for each: what it must be, or nil
}

// A bitWord is a word whose value, which is 0 or 1, goes to a register.
type bitWord struct{ place, to register }

// bitAt returns the register for the value of the word with a place, or regZero.
func (s *lineScanner) bitAt(place register) register {
	for _, bit := range s.bits {
		if bit.place == place {
			return bit.to
		}
	}
	return regZero
}

// A textCursor is a place in the lines of an element.
type textCursor struct {
	tracer    *Tracer
	rules     *words.Rules
	data      []byte
	at, start int // start is the line's
	lines     uint64
}

// mostPassed bounds the blank lines and comments in a row that a trace looks at.
const mostPassed = 64

// findWay completes the scanner.
func (s *lineScanner) findWay() {
	if !s.opens || !s.closes || len(s.steps) != 1 || len(s.bits) > 1 || !words.HasWays() {
		return
	}
	step := &s.steps[0]
	if step.field != nil || step.literals != nil {
		return
	}
	var mayStart *[256]bool
	if s.unless != nil {
		mayStart = s.unless.may
	}
	s.way = s.rules.LineWay(step.syntaxes, step.least, mayStart)
	s.way.Places, s.way.After, s.way.More = uint8(step.places), uint8(s.first), uint8(s.countTo)
	for _, bit := range s.bits {
		s.way.HasBit = true
		s.way.BitFrom, s.way.BitTo = uint8(bit.place), uint8(bit.to)
	}
	s.way.Next = []*words.Way{{}}
}

func (s *lineScanner) run(t *Tracer, r *registers, data []byte) bool {
	var end [1]uint32
	if s.way != nil && s.rules.Follow(s.way, data, s.from.in(r), r[:], end[:]) == 1 {
		r[s.first+1] += s.lines.in(r)
		return true
	}
	if !s.scan(t, r, data) {
		return false
	}
	for _, bit := range s.bits {
		r[bit.to] = uint64(data[r[bit.place]] & 1)
	}
	return true
}

// scan leaves a byte order mark, and a last line with no end, to the careful way.
func (s *lineScanner) scan(t *Tracer, r *registers, data []byte) bool {
	c := textCursor{tracer: t, rules: s.rules, data: data, at: int(s.from.in(r)), start: int(s.start.in(r)), lines: s.lines.in(r)}
	if s.unless != nil {
		if holds, ok := c.startsWith(s.unless); holds || !ok {
			return false
		}
	}
	if s.opens && !s.open(&c) {
		return false
	}
	closes := s.closes
	var line words.Line // once a field has needed it
	for i := range s.steps {
		step := &s.steps[i]
		if step.field != nil {
			if !c.take(step.field, &line, r[step.places:]) {
				return false
			}
			continue
		}
		start := c.start
		n, ok := c.takeUsual(step, r[step.places:])
		if !ok {
			return false
		}
		if c.start != start {
			line.Text = nil
		}
		if step.least < len(step.syntaxes) {
			r[s.countTo] = uint64(n - step.least)
			closes = n < len(step.syntaxes) // or else the array is too long for a trace
		}
	}
	if closes && !s.close(&c, &line) {
		return false
	}
	if !s.closes {
		r[s.startTo] = uint64(c.start)
	}
	r[s.first], r[s.first+1] = uint64(c.at), c.lines
	return true
}

func (s *lineScanner) open(c *textCursor) bool {
	if f := s.steps[0].field; f != nil && f.Cut == schema.WholeLine {
		c.start = c.at
		return !bytes.HasPrefix(c.data[c.at:], []byte(textenc.Mark))
	}
	return c.toLine()
}

func (s *lineScanner) close(c *textCursor, line *words.Line) bool {
	if last := len(s.steps) - 1; last >= 0 && s.steps[last].field != nil && s.steps[last].field.Cut == schema.InColumns {
		c.at = c.start + len(line.Text)
	}
	c.at = c.rules.PastGaps(c.data, c.at)
	return c.endLine()
}

// toLine goes from the start of a line to that of the next one which counts.
func (c *textCursor) toLine() bool {
	for range mostPassed {
		c.start = c.at
		if first := c.rules.PastGaps(c.data, c.at); first < len(c.data) && c.rules.SurelyCounts(c.data[first]) {
			return true
		}
		text, ok := c.text()
		if !ok || bytes.HasPrefix(text, []byte(textenc.Mark)) {
			return false
		}
		if c.rules.Counts(text) {
			return true
		}
		c.at += len(text)
		if !c.endLine() {
			return false
		}
	}
	return false
}

// text returns the current line, if it is all in memory.
func (c *textCursor) text() ([]byte, bool) {
	end := c.at + textenc.LineEnd(c.data[c.at:])
	if end == len(c.data) {
		c.tracer.wantsInput = true
		return nil, false
	}
	return c.data[c.start:end], true
}

// endLine moves past a line's end, if there is one here.
func (c *textCursor) endLine() bool {
	switch rest := c.data[c.at:]; {
	case len(rest) == 0, len(rest) == 1 && rest[0] == '\r':
		c.tracer.wantsInput = true
		return false
	case rest[0] == '\r' && rest[1] == '\n':
		c.at++
	case rest[0] != '\n' && rest[0] != '\r':
		return false
	}
	c.at++
	c.lines++
	return true
}

// take keeps the current line in line, for the next field.
func (c *textCursor) take(f *words.Field, line *words.Line, places []uint64) bool {
	if line.Text == nil {
		text, ok := c.text()
		if !ok {
			return false
		}
		*line = c.rules.Line(text)
	}
	line.At = c.at - c.start
	value, outcome := line.Take(f)
	places[0], places[1] = uint64(c.start+value.From), uint64(value.To-value.From)
	c.at = c.start + line.At
	return outcome == words.Taken
}

// takeUsual returns how many words there were.
func (c *textCursor) takeUsual(step *lineStep, places []uint64) (n int, ok bool) {
	for {
		more, next := c.rules.Usual(c.data, c.at, step.syntaxes[n:], places[2*n:])
		n += more
		if next == len(c.data) {
			c.tracer.wantsInput = true
			return 0, false
		}
		c.at = next
		if n >= step.least {
			break
		}
		if !step.runsOn[n] || !c.endLine() || !c.toLine() {
			return 0, false
		}
	}
	for i, literal := range step.literals {
		if literal != nil && !bytes.Equal(c.data[places[2*i]:][:places[2*i+1]], literal) {
			return 0, false
		}
	}
	return n, true
}

// A nextLineTest is a schema.NextLine, with what words.Rules.MayStart says of it.
type nextLineTest struct {
	literals []string
	may      *[256]bool
}

func (c textCursor) startsWith(test *nextLineTest) (holds, ok bool) {
	if first := c.rules.PastGaps(c.data, c.at); first < len(c.data) && !test.may[c.data[first]] {
		return false, true
	}
	if !c.toLine() {
		return false, false
	}
	text, ok := c.text()
	return c.rules.StartsWith(text, test.literals), ok
}
