package decode

import (
	"bytes"

	"bdec/internal/textenc"
	"bdec/schema"
)

// textState is the machine's part in decoding lines.
type textState struct {
	line uint64 // how many have ended before the current address

	// The line that is being matched, with the address of its start, and of the
	// blank lines before it.
	spec          *schema.Block
	start, before uint64
	atEnd         bool // of the input, so that there is no such line

	counted countedRecords // the latest to end
	head    []byte         // the start of the input; see suspectTitle
}

const byteOrderMark = textenc.Mark

// isBlank includes the form feed and the Ctrl-Z that old programs write.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == 0x1a }

// nextWord returns the bounds of the first word in text. They are equal if there is none.
func nextWord(text []byte) (from, to int) {
	for from < len(text) && isBlank(text[from]) {
		from++
	}
	for to = from; to < len(text) && !isBlank(text[to]); {
		to++
	}
	return from, to
}

func splitWords(text []byte) [][]byte {
	return bytes.FieldsFunc(text, func(r rune) bool { return r < 0x80 && isBlank(byte(r)) })
}

// readLine returns the line that starts here, and the size of its end: 0 at the
// end of the input, 1 for LF or CR, or 2 for both.
func (m *machine) readLine(pos *schema.Pos) (line []byte, end uint64, ok bool) {
	data, n := m.buffered(m.pos), 0
	for ended := false; ; {
		for n < len(data) && data[n] != '\n' && data[n] != '\r' {
			n++
		}
		switch limit := m.plan.opts.MaxRecord; {
		case uint64(n) > limit:
			return nil, 0, m.fail(badData, pos, "the line is longer than the limit of %d bytes (--max-record)", limit)
		case bytes.HasPrefix(data[n:], []byte("\r\n")):
			return data[:n], 2, true
		case ended || n+1 < len(data) || n < len(data) && data[n] == '\n':
			return data[:n], uint64(min(len(data)-n, 1)), true
		}
		have := len(data)
		if data = m.load(m.pos, uint64(have)+1); m.failed {
			return nil, 0, false
		}
		ended = len(data) <= have
	}
}

// nextLine moves to the next line that is not blank, and returns it. At the end
// of the input it is empty.
func (m *machine) nextLine(pos *schema.Pos) (line []byte, end uint64, ok bool) {
	for {
		if line, end, ok = m.readLine(pos); !ok {
			return nil, 0, false
		}
		// Files that are joined together have a mark at the start of each.
		if bytes.HasPrefix(line, []byte(byteOrderMark)) {
			m.pos += uint64(len(byteOrderMark))
			line = line[len(byteOrderMark):]
		}
		if from, to := nextWord(line); from < to {
			return line, end, true
		}
		if m.pos += uint64(len(line)) + end; end == 0 {
			return nil, 0, true
		}
		m.text.line++
	}
}

// line runs the words of a line, in a window that contains no fault.
func line(spec *schema.Block, words step) step {
	return func(m *machine) bool {
		before := m.pos
		text, end, ok := m.nextLine(&spec.Pos)
		if !ok || !m.affords(uint64(len(text)), &spec.Pos) {
			return false
		}
		t := &m.text
		t.spec, t.start, t.before, t.atEnd = spec, m.pos, before, text == nil
		m.limit = m.pos + uint64(len(text))
		if ok = words(m); ok {
			if from, to := nextWord(m.restOfLine()); from < to {
				ok = m.mismatch(nil, from, to)
			}
		}
		if ok {
			m.pos = m.limit + end
			t.line += min(end, 1)
		}
		m.limit = Nowhere
		return ok
	}
}

func (m *machine) restOfLine() []byte { return m.buffered(m.pos)[:m.room()] }

// endOfText matches the end of the input, as a line of no words.
func endOfText(pos schema.Pos) step {
	return line(&schema.Block{Pos: pos}, func(*machine) bool { return true })
}

func (p *planner) wordNode(f *schema.Field, k key) *Node {
	n := k.on(Node{Kind: Bytes, Field: f, Size: Variable, Format: f.Format, Wide: f.Word.Syntax == schema.IntegerWord})
	if f.Word.Syntax == schema.Verbatim {
		n.Constant = []byte(f.Word.Literal)
	}
	return p.node(n)
}

func (p *planner) word(f *schema.Field, k key, wanted bool) step {
	run, literal := p.runOf(p.wordNode(f, k)), splitWords([]byte(f.Word.Literal))
	return func(m *machine) bool {
		text := m.restOfLine()
		from, to := nextWord(text)
		ok := from < to && f.Word.Syntax.Accepts(text[from:to])
		for i, at := 0, from; i < len(literal); i++ {
			start, end := nextWord(text[at:])
			ok = ok && schema.FromWindows(string(text[at+start:at+end])) == string(literal[i])
			if at += end; start < end {
				to = at
			}
		}
		if !ok {
			return m.mismatch(f, from, to)
		}
		if wanted {
			m.last = slot{m.keepWord(text[from:to], m.text.line+1), m.pos + uint64(from), ready}
		}
		m.putValues(run, m.pos+uint64(from), text[from:to])
		m.pos += uint64(to)
		return true
	}
}
