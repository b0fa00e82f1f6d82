package bellows_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file makes random programs. written_test.go writes files for them.

type field struct {
	name, kind string // a literal's kind is "", and its name its text
	isArray    bool
	count      *count // of an array, unless it has the rest of its line
	isSmall    bool   // it is always there, from 0 to 5, so a count can use it
	isLength   bool   // it counts the stream
	starts     string // what its text must start with, for a test of the next line

	// In a line with columns each field has some, though only those inColumns are told of them.
	from, to            int
	inColumns, overlaps bool
	isOpenEnded         bool
}

func (f field) isText() bool { return f.kind == "String" || f.kind == "Quoted" || f.kind == "Rest" }

// A statement is a line of fields, an `if` or an `each`.
type statement struct {
	fields []field
	// mustCount keeps a line from being absent, blank or a comment, as something looks at it.
	mustCount bool
	isFound   bool // a test of the next line has just passed over the lines before it

	test []string // of an `if`: two operands with their operator
	next []string // the literals of `if next` or `until`

	record, plural string
	times          *count
	untilEnd       bool
	isStream       bool // it has as many records as the test asks for

	body []statement
}

func (s statement) hasColumns() bool { return s.fields[0].from > 0 }

func (s statement) isWholeLine() bool {
	return len(s.fields) == 1 && s.fields[0].kind == "Rest" && !s.hasColumns()
}

// A formula is the text of a count, and the same in Go.
type formula struct {
	text  string
	value func(n, m int) int
}

// A count is a formula with fields for its N and M.
type count struct {
	formula
	n, m string
}

func (c *count) String() string { return strings.NewReplacer("N", c.n, "M", c.m).Replace(c.text) }

var (
	justN       = formula{"N", func(n, _ int) int { return n }}
	smallCounts = []formula{
		justN, justN,
		{"0", func(_, _ int) int { return 0 }},
		{"3", func(_, _ int) int { return 3 }},
		{"N- -1", func(n, _ int) int { return n + 1 }},
		{"(N-7)/2+3", func(n, _ int) int { return (n-7)/2 + 3 }},
		{"(10 - N - M) / 3", func(n, m int) int { return (10 - n - m) / 3 }},
		{"24/(N+1)/5", func(n, _ int) int { return 24 / (n + 1) / 5 }},
	}
	largeCounts = []formula{
		{"N+2*M", func(n, m int) int { return n + 2*m }},
		{"N*(N-1)/2", func(n, _ int) int { return n * (n - 1) / 2 }},
		{"-(N-M)*(M-N)", func(n, m int) int { return (n - m) * (n - m) }},
		{"14+N", func(n, _ int) int { return 14 + n }},
		{"62+N", func(n, _ int) int { return 62 + n }},
		{"N*M*32+N", func(n, m int) int { return n*m*32 + n }},
	}
)

type maker struct {
	*rand.Rand
	names      int
	comments   []string
	separators string
	keywords   []string
	// isPlain keeps to the lines that the fastest way takes.
	isPlain bool
}

func newMaker(seed uint64) *maker {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 1))}
	m.isPlain = m.oneIn(3)
	m.separators = m.pick("", "", "", ",", ":;|", "·", ",·")
	m.comments = oneOf(m, [][]string{nil, nil, {"#"}, {"%", "//"}, {"§", "REM "}})
	return m
}

func oneOf[T any](m *maker, choices []T) T { return choices[m.IntN(len(choices))] }

func (m *maker) pick(choices ...string) string { return oneOf(m, choices) }

func (m *maker) oneIn(n int) bool { return m.IntN(n) == 0 }

func (m *maker) name() string {
	m.names++
	return fmt.Sprint(m.pick("f", "é_", "Z"), m.names)
}

// keyword returns a literal that no other line starts with.
func (m *maker) keyword() string {
	m.names++
	word := fmt.Sprintf(m.pick("END%d", "$S%dx", "-90817263%d", "É%d", "%%%%M%d", "#%d", "ab %d"), m.names)
	m.keywords = append(m.keywords, word)
	return word
}

func (m *maker) field() field {
	switch {
	case !m.isPlain && m.oneIn(12):
		return field{name: m.pick("v2", "Prix  café", "a<b & c")}
	case !m.isPlain && m.oneIn(6):
		return field{name: m.name(), kind: "Quoted"}
	case m.oneIn(6):
		return field{name: m.name(), kind: "Integer", isSmall: true}
	}
	f := field{name: m.name(), kind: m.pick("String", "Integer", "Float", "Float", "NumBool")}
	f.isSmall = f.kind == "NumBool"
	return f
}

func (m *maker) count(known []field, formulas []formula) *count {
	small := slices.DeleteFunc(slices.Clone(known), func(f field) bool { return !f.isSmall })
	if len(small) == 0 {
		return &count{formula: formula{"2", func(_, _ int) int { return 2 }}}
	}
	return &count{oneOf(m, formulas), oneOf(m, small).name, oneOf(m, small).name}
}

func (m *maker) array(c *count) field {
	return field{name: m.name(), kind: m.pick("String", "Quoted", "Integer", "Float", "Float", "NumBool"), isArray: true, count: c}
}

// words returns a line to which more fields can be added.
func (m *maker) words(known []field) (s statement) {
	n := 1 + m.IntN(4)
	if m.oneIn(20) {
		n = 20
	}
	for range n {
		f := m.field()
		if !m.isPlain && m.oneIn(7) {
			f = m.array(m.count(slices.Concat(known, s.fields), slices.Concat(smallCounts, largeCounts)))
		}
		s.fields = append(s.fields, f)
	}
	return s
}

func (m *maker) line(known []field) statement {
	s := m.words(known)
	rest := field{name: m.name(), kind: "Rest"}
	switch n := m.IntN(12); {
	case n == 0:
		s.fields = append(s.fields[:m.IntN(len(s.fields))], m.array(nil))
	case m.isPlain:
	case n == 1:
		s.fields = append(s.fields, rest)
	case n == 2:
		s.fields = []field{rest}
	case n <= 4:
		return m.lineInColumns()
	}
	return s
}

func (m *maker) countingLine(known []field) statement {
	s := m.line(known)
	s.mustCount = true
	// A line of nothing but counted arrays may be absent.
	if s.fields[0].count != nil {
		s.fields = slices.Insert(s.fields, 0, m.field())
	}
	return s
}

// foundLine returns one that starts with a keyword.
func (m *maker) foundLine(keyword string, known []field) statement {
	s := statement{fields: []field{{name: keyword}}, isFound: true}
	switch m.IntN(3) {
	case 0:
		s.fields = []field{{name: m.name(), kind: "Rest", starts: keyword}}
	case 1:
		s.fields = append(s.fields, m.words(known).fields...)
	}
	return s
}

// A block is some statements, and the fields that are in scope after them.
type block struct {
	body  []statement
	known []field
}

func (b *block) add(s statement) {
	b.body = append(b.body, s)
	b.known = slices.Concat(b.known, testable(s.fields))
	if s.record != "" {
		return
	}
	for _, inner := range s.body {
		for _, f := range testable(inner.fields) {
			f.isSmall = false
			b.known = append(b.known, f)
		}
	}
}

func testable(fields []field) []field {
	return slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return f.kind == "" || f.isArray })
}

// inner returns a random block that starts with some statements.
func (m *maker) inner(depth int, known []field, first ...statement) []statement {
	b := &block{known: known}
	for _, s := range first {
		b.add(s)
	}
	for range 1 - len(first) + m.IntN(3) {
		m.addStatement(b, depth)
	}
	return b.body
}

func (m *maker) addStatement(b *block, depth int) {
	switch n := m.IntN(6); {
	case depth == 0 || n > 2:
		b.add(m.line(b.known))
	case n == 0 && len(b.known) > 0:
		b.add(statement{test: m.test(b.known), body: m.inner(depth-1, b.known)})
	case n == 1:
		// This line keeps the test from finding the line of a later record.
		b.add(m.countingLine(b.known))
		next := []string{m.keyword(), m.keyword()}[:1+m.IntN(2)]
		b.add(statement{next: next, body: m.inner(depth-1, b.known, m.foundLine(oneOf(m, next), b.known))})
		b.add(m.lineAfterTest(b.known))
	default:
		m.addEach(b, depth, statement{})
	}
}

// lineAfterTest is no Rest alone, whose line would depend on how the test came out.
func (m *maker) lineAfterTest(known []field) statement {
	for {
		if s := m.countingLine(known); !s.isWholeLine() {
			return s
		}
	}
}

func (m *maker) addEach(b *block, depth int, s statement) statement {
	s.record = m.name()
	if m.oneIn(3) {
		s.plural = m.name()
	}
	switch n := m.IntN(3); {
	case n == 0 || s.untilEnd:
		s.body = m.inner(depth-1, b.known, m.countingLine(b.known))
		if s.untilEnd {
			b.add(s)
			return s
		}
		s.next = []string{m.keyword(), m.keyword()}[:1+m.IntN(2)]
		b.add(s)
		b.add(m.foundLine(oneOf(m, s.next), b.known))
		return s
	case n == 1 && !s.isStream:
		s.times = m.count(b.known, smallCounts)
	default:
		line := m.words(b.known)
		line.fields = append(line.fields, field{name: "#" + s.record, kind: "Integer", isLength: s.isStream})
		b.add(line)
		if m.oneIn(3) {
			b.add(m.line(b.known))
		}
	}
	s.body = m.inner(depth-1, b.known)
	b.add(s)
	return s
}

func (s statement) arrayName() string {
	if s.plural != "" {
		return s.plural
	}
	return s.record + "s"
}

func (m *maker) test(known []field) []string {
	f, other := oneOf(m, known), oneOf(m, known)
	operand := m.pick("0", "1", "1.0", "-3", "0.5", "18446744073709551616")
	if f.isText() {
		operand = m.pick("'a'", "'b'", "'café'", "''")
	}
	if f.isText() == other.isText() && m.oneIn(3) {
		operand = other.name
	}
	if m.oneIn(4) {
		return []string{operand, m.pick("==", "<", ">="), f.name}
	}
	return []string{f.name, m.pick("==", "!=", "<", "<=", ">", ">="), operand}
}

// A shape says what the records of a file are.
type shape uint64

const (
	oneDocument shape = iota
	repeatedDocuments
	streamOfRecords
	streamOfWords
	shapes
)

// document returns a program's statements, and the name of its stream if it has one.
func (m *maker) document(records shape) (body []statement, stream string) {
	b := &block{}
	for _, s := range m.inner(3-min(int(records), 2), nil, m.countingLine(nil)) {
		b.add(s)
	}
	switch records {
	case streamOfRecords:
		stream = m.addEach(b, 1+m.IntN(3), statement{isStream: true, untilEnd: m.oneIn(3)}).arrayName()
	case streamOfWords:
		length := field{name: m.name(), kind: "Integer", isLength: true}
		array := m.array(&count{formula: justN, n: length.name})
		if m.oneIn(3) {
			array.count = nil
			array.isLength = true
		}
		b.add(statement{fields: []field{length, array}})
		b.add(m.line(b.known))
		stream = array.name
	}
	return b.body, stream
}

func quoted(literals []string) string { return "'" + strings.Join(literals, "' '") + "'" }

func (m *maker) program(body []statement) string {
	text := "doc::Name"
	if m.comments != nil {
		text += " comments " + quoted(m.comments)
	}
	if m.separators != "" {
		text += " separators '" + m.separators + "'"
	}
	return text + "\n" + source(body)
}

func (f field) String() string {
	text := f.name + "::" + f.kind
	if f.kind == "" {
		text = "'" + f.name + "'"
	}
	switch {
	case f.count != nil:
		return fmt.Sprintf("%s[%s]", text, f.count)
	case f.isArray:
		return text + "[]"
	case !f.inColumns:
		return text
	case f.isOpenEnded:
		return fmt.Sprintf("%s@%d-", text, f.from)
	case f.from == f.to:
		return fmt.Sprintf("%s@%d", text, f.from)
	}
	return fmt.Sprintf("%s@%d-%d", text, f.from, f.to)
}

func (s statement) eachLine() string {
	text := "each " + s.record
	if s.plural != "" {
		text += " as " + s.plural
	}
	switch {
	case s.times != nil:
		text += " times " + s.times.String()
	case s.next != nil:
		text += " until " + quoted(s.next)
	case s.untilEnd:
		text += " until end"
	}
	return text + " // a comment\n"
}

func source(body []statement) (text string) {
	for _, s := range body {
		for _, f := range s.fields {
			text += f.String() + " "
		}
		switch {
		case s.record != "":
			text += s.eachLine() + source(s.body) + "chae"
		case s.next != nil:
			text += "if next " + quoted(s.next) + "\n" + source(s.body) + "fi"
		case s.body != nil:
			text += "if " + strings.Join(s.test, " ") + "\n" + source(s.body) + "fi"
		}
		text += "\n"
	}
	return text
}
