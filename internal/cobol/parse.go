package cobol

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"bdec/internal/codec"
)

// The level numbers with a meaning of their own.
const (
	recordLevel    = 1
	deepestLevel   = 49
	renamesLevel   = 66
	loneLevel      = 77
	constantLevel  = 78
	conditionLevel = 88
)

// An entry is one sentence that starts with a level number.
type entry struct {
	start token // its name, or else its level
	level int
	name  string // "" for FILLER
	text  string // as it is written, without its values, for comments

	picture       token
	usage         usage
	sign          codec.SignPlace
	isSynced      bool
	blankWhenZero bool
	redefines     token
	occurs        *occurs

	values  []valueRange // of a condition
	renames []reference  // the first item, and perhaps the last
}

type occurs struct {
	least, most token
	dependingOn *reference
}

// A reference is a name, with those of the groups around it from the inside out.
type reference struct {
	start token
	names []string
}

// A valueRange has one value, or two with THRU between them.
type valueRange []value

type value struct {
	token
	isRepeated bool // by ALL
}

// A parser reads the entries of a copybook, or of a program's data division.
type parser struct {
	cursor
	entries      []*entry
	constants    map[string]string
	commaIsPoint bool
}

func parse(tokens []token) *parser {
	p := &parser{cursor: cursor{rest: withoutListingControls(tokens)}, constants: map[string]string{}}
	p.skipProgramHead()
	for p.peek().kind != endToken {
		switch {
		case p.peek().kind == periodToken:
			p.next()
		case p.at("FD", "SD", "RD", "CD"):
			p.skipSentence()
		case p.at("EXEC"):
			p.skipEmbedded()
		case p.ahead(1).word() == "SECTION" && !isDigits(p.peek().text):
			p.section()
		default:
			p.entry()
		}
	}
	return p
}

func withoutListingControls(tokens []token) (rest []token) {
	for i := 0; i < len(tokens); i++ {
		startsLine := i == 0 || tokens[i-1].line != tokens[i].line
		isTitle := tokens[i].word() == "TITLE" && i+1 < len(tokens) && tokens[i+1].kind == literalToken
		switch {
		case startsLine && isTitle:
			i++
		case startsLine && slices.Contains([]string{"EJECT", "SKIP1", "SKIP2", "SKIP3"}, tokens[i].word()):
		default:
			rest = append(rest, tokens[i])
		}
	}
	return rest
}

// skipProgramHead moves past DATA DIVISION, if the text has that.
func (p *parser) skipProgramHead() {
	commaIsPoint := false
	for i, t := range p.rest {
		commaIsPoint = commaIsPoint || t.word() == "DECIMAL-POINT"
		if t.word() == "DATA" && p.ahead(i+1).word() == "DIVISION" {
			p.commaIsPoint = commaIsPoint
			p.rest = p.rest[i+2:]
			return
		}
	}
}

func (p *parser) skipEmbedded() {
	start := p.next()
	isInclude := p.ahead(1).word() == "INCLUDE"
	for !p.accept("END-EXEC") && p.err == nil {
		if p.next().kind == endToken {
			p.fail(start, "this EXEC has no END-EXEC")
		}
	}
	if p.peek().kind == periodToken {
		p.next()
	}
	if level, _ := strconv.Atoi(p.peek().word()); isInclude && recordLevel < level && level <= deepestLevel {
		p.fail(start, "this includes a part of a record, and only COPY is followed; write that in its place")
	}
}

// section passes a heading, and the whole of a section whose entries describe no storage.
func (p *parser) section() {
	describesPages := p.at("REPORT", "SCREEN")
	p.skipSentence()
	for describesPages && p.peek().kind != endToken && p.ahead(1).word() != "SECTION" {
		p.next()
	}
}

// level [name | FILLER] clause... .
func (p *parser) entry() {
	written := p.rest
	level, err := strconv.Atoi(p.peek().word())
	isSpecial := slices.Contains([]int{renamesLevel, loneLevel, constantLevel, conditionLevel}, level)
	if err != nil || len(p.peek().text) > 2 || !isSpecial && (level < recordLevel || level > deepestLevel) {
		p.failExpecting("a level number")
		return
	}
	e := &entry{start: p.next(), level: level}
	if p.atName() {
		e.start = p.name()
		if e.start.word() != "FILLER" {
			e.name = e.start.text
		}
	}
	if level == constantLevel || p.at("CONSTANT") {
		p.constant(e)
		return
	}
	for p.isInSentence() {
		p.clause(e)
	}
	e.text = summary(written[:max(len(written)-len(p.rest), 1)], level)
	p.next()
	switch {
	case level == conditionLevel && e.values == nil:
		p.fail(e.start, "a condition needs a VALUE")
	case level == renamesLevel && e.renames == nil:
		p.fail(e.start, "level 66 needs RENAMES")
	case level != renamesLevel && e.renames != nil:
		p.fail(e.start, "RENAMES is for level 66")
	}
	p.entries = append(p.entries, e)
}

// summary returns the start of an entry, on one line.
func summary(tokens []token, level int) string {
	const mostWords = 16
	var words []string
	for _, t := range tokens {
		if len(words) == mostWords || t.word() == "VALUE" && level != conditionLevel && len(words) > 2 {
			return strings.Join(append(words, "..."), " ")
		}
		words = append(words, t.text)
	}
	return strings.Join(words, " ")
}

// constant keeps a value that is one token. No other can be a size or a count here.
func (p *parser) constant(e *entry) {
	for p.accept("CONSTANT", "VALUE", "IS", "GLOBAL", "AS") {
	}
	if !p.isInSentence() {
		p.failExpecting("a value")
	}
	first := p.next()
	if !p.isInSentence() {
		p.constants[canonical(e.name)] = first.text
	}
	p.skipSentence()
}

// atName reports whether a name follows a level. Copybooks that no compiler has seen use keywords as names.
func (p *parser) atName() bool {
	_, isUsage := usages()[p.peek().word()]
	precedesPicture := slices.Contains([]string{"PIC", "PICTURE"}, p.ahead(1).word())
	return p.isInSentence() && !isUsage && (!p.atClause() || precedesPicture)
}

func (p *parser) name() token {
	if !isName(p.peek().word()) {
		p.failExpecting("a name")
	}
	return p.next()
}

// isName allows the marks of a prefix that is meant to be replaced, as in :TAG:-DATE.
func isName(word string) bool {
	isStray := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_:()#@$", r)
	}
	return strings.ContainsFunc(word, unicode.IsLetter) && !strings.ContainsFunc(word, isStray)
}

// name [OF name]...
func (p *parser) reference() reference {
	r := reference{start: p.name()}
	r.names = []string{r.start.text}
	for p.accept("OF", "IN") {
		r.names = append(r.names, p.name().text)
	}
	return r
}
