package cobol

import (
	"maps"
	"slices"
	"strings"

	"bdec/internal/codec"
	"bdec/internal/diag"
)

var clauseWords = []string{
	"PIC", "PICTURE", "USAGE", "SIGN", "LEADING", "TRAILING", "OCCURS", "REDEFINES", "RENAMES", "VALUE", "VALUES",
	"SYNC", "SYNCHRONIZED", "SYNCHRONISED", "BLANK", "JUST", "JUSTIFIED", "IS", "GLOBAL", "EXTERNAL", "BASED", "VOLATILE",
	"GROUP-USAGE", "ASCENDING", "DESCENDING", "INDEXED", "DEPENDING", "CONSTANT",
}

func (p *parser) atClause() bool {
	_, isUsage := usages()[p.peek().word()]
	return isUsage || p.at(clauseWords...)
}

func (p *parser) clause(e *entry) {
	_, isUsage := usages()[p.peek().word()]
	switch {
	case isUsage || p.accept("USAGE", "GROUP-USAGE"):
		p.usage(e)
	case p.accept("PIC", "PICTURE"):
		p.picture(e)
	case p.at("SIGN", "LEADING", "TRAILING"):
		p.sign(e)
	case p.accept("OCCURS"):
		p.occurs(e)
	case e.occurs != nil && p.accept("DEPENDING"):
		p.accept("ON")
		e.occurs.dependingOn = new(p.reference())
	case p.accept("ASCENDING", "DESCENDING", "INDEXED"):
		p.skipKeys()
	case p.accept("REDEFINES"):
		e.redefines = p.name()
	case p.accept("RENAMES"):
		e.renames = []reference{p.reference()}
		if p.accept("THRU", "THROUGH") {
			e.renames = append(e.renames, p.reference())
		}
	case p.accept("VALUE", "VALUES"):
		p.values(e)
	case p.accept("SYNC", "SYNCHRONIZED", "SYNCHRONISED"):
		p.accept("LEFT", "RIGHT")
		e.isSynced = true
	case p.accept("BLANK"):
		p.accept("WHEN")
		if !p.accept("ZERO", "ZEROS", "ZEROES") {
			p.failExpecting("ZERO")
		}
		e.blankWhenZero = true
	case p.accept("JUST", "JUSTIFIED"):
		p.accept("RIGHT")
	case p.accept("IS", "GLOBAL", "EXTERNAL", "BASED", "VOLATILE"):
	default:
		p.failAtClause()
	}
}

func (p *parser) failAtClause() {
	switch t := p.peek(); {
	case t.kind == wordToken && isDigits(t.text) && t.line != p.last.line:
		p.fail(p.last, "a period must end this entry")
	case t.kind == wordToken:
		known := slices.AppendSeq(slices.Clone(clauseWords), maps.Keys(usages()))
		p.fail(t, "expected a clause or a period, found %.40q%s", t.text, diag.DidYouMean(t.word(), slices.Values(known)))
	default:
		p.failExpecting("a clause or a period")
	}
}

func (p *parser) usage(e *entry) {
	p.accept("IS")
	u, isKnown := usages()[p.peek().word()]
	switch {
	case !isKnown:
		p.failExpecting("a usage, such as COMP-3")
	case e.usage != inheritedUsage:
		p.fail(p.peek(), "this entry has a usage already")
	}
	p.next()
	e.usage = u
	if u.hasOwnSize() && p.accept("SIGNED", "UNSIGNED") && p.last.word() == "UNSIGNED" {
		e.sign = codec.NoSign
	}
}

// picture takes blanks around a count too, as in X (10).
func (p *parser) picture(e *entry) {
	p.accept("IS")
	switch {
	case p.peek().kind != wordToken:
		p.failExpecting("a picture")
	case e.picture.text != "":
		p.fail(p.peek(), "this entry has a picture already")
	}
	e.picture = p.next()
	const mostParts = 32
	for range mostParts {
		isOpen := strings.Count(e.picture.text, "(") > strings.Count(e.picture.text, ")")
		if p.peek().kind != wordToken || !isOpen && !strings.HasPrefix(p.peek().text, "(") {
			return
		}
		e.picture.text += p.next().text
	}
}

// [SIGN [IS]] (LEADING | TRAILING) [SEPARATE [CHARACTER]]
func (p *parser) sign(e *entry) {
	p.accept("SIGN")
	p.accept("IS")
	isLeading := p.at("LEADING")
	if !p.accept("LEADING", "TRAILING") && !p.at("SEPARATE") {
		p.failExpecting("LEADING or TRAILING")
	}
	isSeparate := p.accept("SEPARATE")
	p.accept("CHARACTER")
	switch {
	case isLeading && isSeparate:
		e.sign = codec.LeadingSeparateSign
	case isLeading:
		e.sign = codec.LeadingSign
	case isSeparate:
		e.sign = codec.TrailingSeparateSign
	default:
		e.sign = codec.TrailingSign
	}
}

// [count TO] count [TIMES]
func (p *parser) occurs(e *entry) {
	e.occurs = &occurs{most: p.count()}
	if p.accept("TO") {
		e.occurs.least = e.occurs.most
		e.occurs.most = p.count()
	}
	p.accept("TIMES")
}

func (p *parser) count() token {
	if p.peek().kind != wordToken || p.atClause() {
		p.failExpecting("a number")
	}
	return p.next()
}

// skipKeys passes the names of keys and indexes, which take no room in a record.
func (p *parser) skipKeys() {
	p.accept("KEY", "BY")
	p.accept("IS")
	for isName(p.peek().word()) && !p.atClause() {
		p.next()
	}
}

// values keeps those of a condition, which alone can have several.
func (p *parser) values(e *entry) {
	p.accept("IS", "ARE")
	if e.level != conditionLevel {
		p.value()
		return
	}
	for e.values == nil || p.isInSentence() && !p.at("WHEN", "FALSE") {
		first := p.value()
		if p.accept("THRU", "THROUGH") {
			e.values = append(e.values, valueRange{first, p.value()})
		} else {
			e.values = append(e.values, valueRange{first})
		}
	}
	if p.isInSentence() {
		for p.accept("WHEN", "SET", "TO", "FALSE", "IS") {
		}
		p.value()
	}
}

func (p *parser) value() value {
	isRepeated := p.accept("ALL")
	t := p.peek()
	_, isConstant := p.constants[canonical(t.text)]
	_, isFigurative := figuratives[t.word()]
	isNumber := t.kind == wordToken && strings.Trim(t.word(), "0123456789+-.,E") == ""
	// A name may be a constant from another file. After a number, it starts the next entry, and a period is missing.
	mayBeConstant := isName(t.word()) && !p.atClause() && !isDigits(p.last.text)
	if t.kind != literalToken && !isConstant && !isFigurative && !isNumber && !mayBeConstant {
		p.failExpecting("a value or a period")
	}
	v := value{p.next(), isRepeated}
	for p.accept("&") {
		p.next()
		v.kind = unclosedToken // the parts are not joined, so no condition can use it
	}
	return v
}
