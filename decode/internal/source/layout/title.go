package layout

import (
	"bytes"
	"fmt"

	"bdec/decode/input"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/sched"
	"bdec/decode/internal/state"
	"bdec/internal/record"
	"bdec/internal/textenc"
	"bdec/internal/words"
	"bdec/schema"
)

const (
	headSize   = 8 << 10 // how much of a text's start is kept, to look for a title in
	mostTitles = 8       // lines
)

// runWithHints decodes a text and, if its very start does not match, looks for a title above it.
func (l *layout) runWithHints(m *engine.Machine) {
	var head []byte
	revise := m.AfterRead
	m.AfterRead = func(data []byte, addr uint64) {
		if revise != nil {
			revise(data, addr)
		}
		if len(head) < headSize && addr-m.Job.At == uint64(len(head)) {
			head = append(head, data[:min(len(data), headSize)]...)
		}
	}
	if !l.whole(m) && m.Fault.Text.Column > 0 && m.Fault.Record <= 0 {
		m.Fault.Hint = l.suspectTitle(m, head)
	}
}

type textLines struct {
	all   [][]byte
	rules *words.Rules
}

// countNonBlank counts the lines in a range that are neither blank nor comments.
func (t textLines) countNonBlank(from, to int) (n int) {
	for _, line := range t.all[from:min(to, len(t.all))] {
		if len(bytes.Fields(line)) > 0 && !t.rules.IsComment(line) {
			n++
		}
	}
	return n
}

// suspectTitle looks for a later first line from which the schema gets further, and words a hint or returns "".
func (l *layout) suspectTitle(m *engine.Machine, head []byte) string {
	lines := textLines{bytes.SplitAfter([]byte(textenc.UnixLines(string(head))), []byte("\n")), m.Lines.Rules}
	matched := lines.countNonBlank(0, int(min(m.Fault.Text.Line-1, headSize)))
	if matched > mostTitles || matched > 0 && l.startsWithAnyRecords() {
		return ""
	}
	for skip := 1; skip < min(len(lines.all), mostTitles+1); skip++ {
		if m.Lines.ExpectedEnd() && lines.countNonBlank(0, skip) >= matched {
			break // that is a whole document, not a title
		}
		fitting, whole := l.try(lines.all[skip:])
		got := lines.countNonBlank(skip, skip+max(fitting, 0))
		if lines.countNonBlank(skip, skip+1) == 1 && got > 0 && (whole || got >= matched+2) {
			const hint = "the text fits from line %d on; if what stands above it is a title, remove that, as with tail -n +%[1]d"
			return fmt.Sprintf(hint, skip+1)
		}
	}
	return ""
}

// startsWithAnyRecords reports whether the schema starts with records that have no count. The text
// then fits from after any bad one, so good ones before that are no title.
func (l *layout) startsWithAnyRecords() bool {
	f, isField := l.Compiled.Schema.Defs[0].Body.Items[0].(*schema.Field)
	return isField && f.Endless
}

// try returns how many of some lines match, and whether that is all of them.
func (l *layout) try(lines [][]byte) (fitting int, whole bool) {
	trial := *l
	trial.isTrial = true
	in, _ := input.Open(bytes.NewReader(bytes.Join(lines, nil)), input.Options{Decompress: "none"}) // it is in memory
	fitting, whole = len(lines), true
	sched.Decode(&trial, sched.Job{
		Job:    state.Job{Input: in, Limit: engine.FreeSteps},
		Output: record.Discard{},
		Report: func(n record.Note) { fitting, whole = int(n.Line)-1, false },
	})
	return fitting, whole
}
