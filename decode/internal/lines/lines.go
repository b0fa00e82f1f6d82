// Package lines matches the words of a text's lines, compares them, and says why a line does not match.
package lines

import (
	"bytes"

	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/record"
	"bdec/internal/textenc"
	"bdec/schema"
)

// A Matcher is one thread's place among the lines.
type Matcher struct {
	spec    *schema.Block // of the line that is being matched
	start   uint64        // its address
	before  uint64        // the address of the blank lines before it
	endSize uint64        // of its line end
	atEnd   bool          // of the input, so that there is no such line

	counted Counted // the latest such array to end
}

// isBlank includes the form feed and the Ctrl-Z that old programs write.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0x1a }

// nextWord returns the bounds of the first word in text. They are equal if there is none.
func nextWord(text []byte) (from, to int) {
	for from < len(text) && isBlank(text[from]) {
		from++
	}
	to = from
	for to < len(text) && !isBlank(text[to]) {
		to++
	}
	return from, to
}

// Split returns the words of a text.
func Split(text []byte) [][]byte {
	return bytes.FieldsFunc(text, func(r rune) bool { return r < 0x80 && isBlank(byte(r)) })
}

// readLine returns the line that starts here, and the size of its end: 0 at the
// end of the input, 1 for LF or CR, or 2 for both.
func readLine(in *reader.Reader, pos *schema.Pos) (line []byte, endSize uint64, ok bool) {
	data, n := in.In.From(in.Pos), 0
	for ended := false; ; {
		for n < len(data) && data[n] != '\n' && data[n] != '\r' {
			n++
		}
		// A CR at the end of the buffer may yet be followed by LF.
		endIsWhole := n+1 < len(data) || n < len(data) && data[n] == '\n'
		switch limit := in.Options.MaxRecord; {
		case uint64(n) > limit:
			return nil, 0, in.Fail(fault.BadData, pos, "the line is longer than the limit of %d bytes (--max-record)", limit)
		case bytes.HasPrefix(data[n:], []byte("\r\n")):
			return data[:n], 2, true
		case ended || endIsWhole:
			return data[:n], uint64(min(len(data)-n, 1)), true
		}
		have := len(data)
		data = in.Load(in.Pos, uint64(have)+1)
		if in.Failed {
			return nil, 0, false
		}
		ended = len(data) <= have
	}
}

// Next moves to the next line that is not blank, and returns it. At the end of the input it is nil.
func Next(in *reader.Reader, pos *schema.Pos) (line []byte, endSize uint64, ok bool) {
	for {
		line, endSize, ok = readLine(in, pos)
		if !ok {
			return nil, 0, false
		}
		// Files that are joined together have a mark at the start of each.
		if bytes.HasPrefix(line, []byte(textenc.Mark)) {
			in.Pos += uint64(len(textenc.Mark))
			line = line[len(textenc.Mark):]
		}
		if from, to := nextWord(line); from < to {
			return line, endSize, true
		}
		in.Pos += uint64(len(line)) + endSize
		if endSize == 0 {
			return nil, 0, true
		}
		in.Line++
	}
}

// Begin makes the next line a window, which contains no fault. If it succeeds, End must follow.
func (m *Matcher) Begin(in *reader.Reader, spec *schema.Block) bool {
	before := in.Pos
	text, endSize, ok := Next(in, &spec.Pos)
	if !ok || !in.Affords(uint64(len(text)), &spec.Pos) {
		return false
	}
	m.spec = spec
	m.start, m.before = in.Pos, before
	m.endSize = endSize
	m.atEnd = text == nil
	in.Limit = in.Pos + uint64(len(text))
	return true
}

// End moves past the line if its words have matched and none is left over, and reports whether so.
func (m *Matcher) End(in *reader.Reader, matched bool) bool {
	if matched {
		if from, to := nextWord(restOfLine(in)); from < to {
			matched = m.mismatch(in, nil, from, to)
		}
	}
	if matched {
		in.Pos = in.Limit + m.endSize
		in.Line += min(m.endSize, 1)
	}
	in.Limit = record.Nowhere
	return matched
}

// ExpectedEnd reports whether the latest line to be matched was the end of the text.
func (m *Matcher) ExpectedEnd() bool { return m.spec != nil && len(m.spec.Items) == 0 }

func restOfLine(in *reader.Reader) []byte { return in.In.From(in.Pos)[:in.Room()] }

// Word moves past a field's word, or past all the words of its literal, and returns them with their address.
func (m *Matcher) Word(in *reader.Reader, f *schema.Field, literal [][]byte) (word []byte, addr uint64, ok bool) {
	text := restOfLine(in)
	from, to := nextWord(text)
	ok = from < to && f.Word.Syntax.Accepts(text[from:to])
	at := from
	for _, want := range literal {
		start, end := nextWord(text[at:])
		ok = ok && textenc.UTF8(string(text[at+start:at+end])) == string(want)
		at += end
		if start < end {
			to = at
		}
	}
	if !ok {
		return nil, 0, m.mismatch(in, f, from, to)
	}
	addr = in.Pos + uint64(from)
	in.Pos += uint64(to)
	return text[from:to], addr, true
}
