package cobol

import (
	"strings"
	"unicode"

	"bdec/internal/diag"
)

// A sourceFormat says which columns of a line are code.
type sourceFormat int

const (
	freeFormat sourceFormat = iota // all of them
	wideFormat                     // all after the indicator
	cardFormat                     // those after the indicator, up to the margin
)

const (
	indicatorColumn = 7
	marginColumn    = 72
	tabStop         = 8
	maxTokens       = 1 << 20
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	literalToken // with its prefix and its quotes
	unclosedToken
	periodToken
	pseudoTextToken  // the == around it
	conditionalToken // a line that starts conditional compilation
)

type token struct {
	text    string
	pos     diag.Pos
	line    int32
	kind    tokenKind
	isGlued bool // no blank comes before it
}

// word returns a word in capitals, and "" for any other token.
func (t token) word() string {
	if t.kind != wordToken {
		return ""
	}
	return strings.ToUpper(t.text)
}

func (t token) origin() diag.Origin { return diag.Origin{File: t.pos.Source.Name, Line: int(t.line)} }

// scan returns the tokens of a file, in the first format in which they are entries. If there is
// none, it takes the format that gets furthest, whose fault is the likeliest to be the real one.
// A wrong format makes words of sequence numbers, or cuts words off, and the grammar allows neither.
func scan(source *diag.Source) (best []token) {
	var furthest progress
	for _, format := range []sourceFormat{freeFormat, wideFormat, cardFormat} {
		tokens := scanAs(source, format)
		if len(tokens) > maxTokens {
			return tokens
		}
		p := parse(joinGlued(withoutCopies(tokens)))
		if p.err == nil {
			return tokens
		}
		if format == freeFormat || p.progress.isBeyond(furthest) {
			best = tokens
			furthest = p.progress
		}
	}
	return best
}

// A character is one column of a line.
type character struct {
	rune
	at, line int32
}

// A scanner joins each line with its continuations, and splits the result.
type scanner struct {
	source *diag.Source
	tokens []token

	code    []character
	quote   rune // that of a literal which is open at the end of code, or 0
	columns int  // of the latest line
}

func scanAs(source *diag.Source, format sourceFormat) []token {
	s := scanner{source: source}
	var at, number int32
	var columns []character
	for line := range strings.Lines(source.Text) {
		number++
		columns = appendColumns(columns[:0], strings.TrimSuffix(line, "\n"), at, number)
		at += int32(len(line))
		s.addLine(columns, format)
	}
	s.split()
	return s.tokens
}

func appendColumns(columns []character, line string, at, number int32) []character {
	for i, r := range line {
		c := character{r, at + int32(i), number}
		if unicode.IsSpace(r) || r == 0 {
			c.rune = ' '
		}
		columns = append(columns, c)
		for r == '\t' && len(columns)%tabStop != 0 && len(columns) < marginColumn {
			columns = append(columns, c)
		}
	}
	return columns
}

func (s *scanner) addLine(columns []character, format sourceFormat) {
	if format == cardFormat {
		columns = columns[:min(len(columns), marginColumn)]
	}
	if directive := conditionalIn(columns, format); directive != nil {
		s.split()
		s.tokens = append(s.tokens, s.tokenOf(directive, conditionalToken))
		return
	}
	code, indicator := columns, ' '
	if format != freeFormat {
		if len(columns) < indicatorColumn || startsWith(columns, "*>") || startsWith(columns, ">>") {
			return
		}
		code = columns[indicatorColumn:]
		indicator = columns[indicatorColumn-1].rune
		if !strings.ContainsRune(" -*/$Dd", indicator) {
			code = columns[indicatorColumn-1:] // code that starts a column early
		}
	}
	code = withoutIndent(code)
	if strings.ContainsRune("*/$Dd", indicator) || len(code) == 0 || s.isComment(code) {
		return
	}
	if indicator == '-' {
		code = s.continueWith(code)
	} else {
		s.split()
	}
	s.columns = len(columns)
	for i, c := range code {
		switch {
		case s.quote == 0 && startsWith(code[i:], "*>"):
			return
		case s.quote == 0 && isQuote(c.rune):
			s.quote = c.rune
		case s.quote == c.rune:
			s.quote = 0
		}
		s.code = append(s.code, c)
	}
}

// conditionalIn returns the mark of a directive such as >>IF, or nil if the line has none.
func conditionalIn(columns []character, format sourceFormat) []character {
	starts := [][]character{withoutIndent(columns)}
	if format != freeFormat && len(columns) >= indicatorColumn {
		starts = append(starts, withoutIndent(columns[indicatorColumn-1:]))
	}
	for _, code := range starts {
		for _, mark := range []string{">>IF", ">> IF", ">>EVALUATE", ">> EVALUATE", "$IF"} {
			if startsWith(code, mark) {
				return code[:len(mark)]
			}
		}
	}
	return nil
}

// isComment reports whether a line's code is a comment that has slipped from its column, or is for the compiler's listing.
func (s *scanner) isComment(code []character) bool {
	isPageEnd := code[0].rune == '/' && (len(code) == 1 || code[1].rune != '9')
	return code[0].rune == '*' && !s.awaitsPicture() || isPageEnd || startsWith(code, ">>") || startsWith(code, "$SET")
}

func (s *scanner) awaitsPicture() bool {
	const longestEnding = 24
	words := strings.Fields(strings.ToUpper(textOf(s.code[max(len(s.code)-longestEnding, 0):])))
	ending := " " + strings.TrimSuffix(strings.Join(words, " "), " IS")
	return strings.HasSuffix(ending, " PIC") || strings.HasSuffix(ending, " PICTURE")
}

// continueWith makes ready for a continuation line, and returns the part of it that counts.
func (s *scanner) continueWith(code []character) []character {
	if s.quote == 0 {
		for len(s.code) > 0 && s.code[len(s.code)-1].rune == ' ' {
			s.code = s.code[:len(s.code)-1]
		}
		return code
	}
	blank := s.code[len(s.code)-1]
	blank.rune = ' '
	for range marginColumn - s.columns {
		s.code = append(s.code, blank)
	}
	if code[0].rune == s.quote {
		return code[1:]
	}
	return code
}

// split turns the code that has been gathered into tokens.
func (s *scanner) split() {
	isGlued := false
	for rest := s.code; len(rest) > 0 && len(s.tokens) <= maxTokens; {
		kind, n := firstToken(rest)
		if kind != endToken {
			t := s.tokenOf(rest[:n], kind)
			t.isGlued = isGlued
			s.tokens = append(s.tokens, t)
		}
		isGlued = kind != endToken
		rest = rest[n:]
	}
	s.code = s.code[:0]
	s.quote = 0
}

func (s *scanner) tokenOf(code []character, kind tokenKind) token {
	first, last := code[0], code[len(code)-1]
	pos := s.source.Range(int(first.at), int(last.at)+len(string(last.rune)))
	pos.End = min(pos.End, int32(len(s.source.Text)))
	return token{text: textOf(code), pos: pos, line: first.line, kind: kind}
}

// firstToken gives endToken for a separator. A colon and a bracket are words, since REPLACING takes them so.
func firstToken(code []character) (kind tokenKind, length int) {
	switch first := code[0].rune; {
	case first == '.' && endsWord(code[1:]):
		return periodToken, 1
	case first == ' ', first == ';', first == ',' && (endsWord(code[1:]) || isQuote(code[1].rune)):
		return endToken, 1
	case startsWith(code, "=="):
		return pseudoTextToken, 2
	case strings.ContainsRune(":()", first):
		return wordToken, 1
	}
	const longestPrefix = 2
	for n, c := range code {
		isPunctuation := (c.rune == '.' || c.rune == ',') && endsWord(code[n+1:])
		switch {
		case isQuote(c.rune) && n <= longestPrefix:
			return literalFrom(code, n)
		case isQuote(c.rune), isPunctuation, endsWord(code[n:]), strings.ContainsRune(":();", c.rune):
			return wordToken, n
		}
	}
	return wordToken, len(code)
}

func literalFrom(code []character, opening int) (kind tokenKind, length int) {
	quote := code[opening].rune
	for n := opening + 1; n < len(code); n++ {
		if code[n].rune != quote {
			continue
		}
		n++
		if n == len(code) || code[n].rune != quote {
			return literalToken, n
		}
	}
	return unclosedToken, len(code)
}

func isQuote(r rune) bool { return r == '\'' || r == '"' }

func endsWord(code []character) bool {
	return len(code) == 0 || code[0].rune == ' ' || startsWith(code, "==")
}

func startsWith(code []character, ascii string) bool {
	for i, r := range ascii {
		if i >= len(code) || unicode.ToUpper(code[i].rune) != r {
			return false
		}
	}
	return true
}

func withoutIndent(code []character) []character {
	for len(code) > 0 && code[0].rune == ' ' {
		code = code[1:]
	}
	return code
}

func textOf(code []character) string {
	var b strings.Builder
	for _, c := range code {
		b.WriteRune(c.rune)
	}
	return b.String()
}

// joinGlued makes one word of those that have no blank between them.
func joinGlued(tokens []token) (joined []token) {
	for len(tokens) > 0 {
		t, n := tokens[0], 1
		var text strings.Builder
		for t.kind == wordToken && n < len(tokens) && tokens[n].kind == wordToken && tokens[n].isGlued {
			text.WriteString(tokens[n].text)
			if tokens[n].pos.Source == t.pos.Source {
				t.pos.End = max(t.pos.End, tokens[n].pos.End)
			}
			n++
		}
		t.text += text.String()
		joined = append(joined, t)
		tokens = tokens[n:]
	}
	return joined
}
