package cobol

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strings"

	"bdec/internal/betext"
	"bdec/internal/codec"
	"bdec/internal/lazyregexp"
)

// A figurative constant fills an item with one character, or with one byte in any character set.
type figurative struct {
	character string
	fill      byte
}

var figuratives = map[string]figurative{
	"ZERO": {character: "0"}, "ZEROS": {character: "0"}, "ZEROES": {character: "0"},
	"SPACE": {character: " "}, "SPACES": {character: " "}, "QUOTE": {character: `"`}, "QUOTES": {character: `"`},
	"LOW-VALUE": {}, "LOW-VALUES": {}, "NULL": {}, "NULLS": {}, "HIGH-VALUE": {fill: 0xff}, "HIGH-VALUES": {fill: 0xff},
}

const (
	maxConditionValues = 2000
	maxComparedBytes   = 4096
)

// conditionFor returns what a name of level 88 stands for.
func (t *translator) conditionFor(user *item, s subject, condition *entry) (string, *fault) {
	var tests []string
	for _, values := range t.separated(condition.values) {
		test, err := t.testFor(user, s, values)
		if err != nil {
			return "", err
		}
		tests = append(tests, test)
	}
	if len(tests) > maxConditionValues {
		return "", faultAt(condition.start.pos, "this condition has more than %d values", maxConditionValues)
	}
	return "(" + strings.Join(tests, " || ") + ")", nil
}

// separated parts numbers that have only a comma between them, as in 1,2,5 THRU 9.
func (t *translator) separated(ranges []valueRange) (all []valueRange) {
	for _, values := range ranges {
		for i, v := range values {
			texts := []string{v.text}
			if v.kind == wordToken && !t.commaIsPoint {
				texts = strings.FieldsFunc(v.text, func(r rune) bool { return r == ',' })
			}
			for j, text := range texts {
				v.text = text
				if last := len(all) - 1; i > 0 && j == 0 && last >= 0 {
					all[last] = append(all[last][:1], v)
				} else {
					all = append(all, valueRange{v})
				}
			}
		}
	}
	return all
}

// testFor compares values where it can. Otherwise it compares bytes, which also gives a range the order of the character set.
func (t *translator) testFor(user *item, s subject, values valueRange) (test string, err *fault) {
	var literals []string
	for _, v := range values {
		literals = append(literals, t.valueLiteral(s, v))
	}
	if slices.Contains(literals, "") || len(values) > 1 && !s.class().isNumber() {
		s.asBytes = true
		for i, v := range values {
			literals[i], err = t.bytesLiteral(s, v)
			if err != nil {
				return "", err
			}
		}
	}
	o, err := t.operandFor(user, s)
	if len(values) == 1 {
		return o.orDefault + "==" + literals[0], err
	}
	return o.orDefault + ">=" + literals[0] + " && " + o.orDefault + "<=" + literals[1], err
}

var numericLiteral = lazyregexp.New(`^(?:\+|(-))?0*(\d*)(?:[.,](\d+))?$`)

// resolved returns the literal that a constant's name stands for, and any other value as it is.
func (t *translator) resolved(v value) value {
	if text, isConstant := t.constants[canonical(v.text)]; isConstant && v.kind == wordToken {
		v.text = text
		if len(text) > 1 && isQuote(rune(text[len(text)-1])) {
			v.kind = literalToken
		}
	}
	return v
}

func (v value) isHex() bool {
	return v.kind == literalToken && strings.ContainsAny(v.text[:strings.IndexAny(v.text, `'"`)], "XxHh")
}

// valueLiteral returns a number or a text in BE, or "" if the value must be compared as bytes.
func (t *translator) valueLiteral(s subject, v value) string {
	v = t.resolved(v)
	text := unquoted(v.token)
	switch {
	case s.class().isNumber() && figuratives[v.word()].character == "0":
		return "0"
	case v.isRepeated || v.isHex() || v.kind == unclosedToken:
	case s.class().isNumber() && strings.ContainsAny(text, "0123456789") && numericLiteral().MatchString(text):
		parts := numericLiteral().FindStringSubmatch(text)
		return strings.TrimSuffix(parts[1]+max(parts[2], "0")+"."+parts[3], ".")
	case s.class() == textClass && (v.kind == literalToken || isDigits(text)) && strings.TrimRight(text, " ") != "":
		return betext.Text(strings.TrimRight(text, " "))
	}
	return ""
}

func (t *translator) bytesLiteral(s subject, v value) (string, *fault) {
	v = t.resolved(v)
	size := s.size()
	if size > maxComparedBytes {
		return "", faultAt(v.pos, "this value is compared with more than %d bytes", maxComparedBytes)
	}
	charset := codec.Text{Charset: t.charset, Big: true}
	if s.isElementary() && strings.Contains(s.first.beType, "utf16") {
		charset.Charset = codec.UTF16
	}
	var stored []byte
	var err error
	f, isFigurative := figuratives[v.word()]
	switch {
	case isFigurative && f.character == "":
		stored = []byte{f.fill}
	case isFigurative:
		stored, err = charset.Append(nil, []byte(f.character), codec.Room{})
	case v.isHex():
		stored, err = hex.DecodeString(unquoted(v.token))
	case v.kind == literalToken || isDigits(v.word()):
		stored, err = charset.Append(nil, []byte(unquoted(v.token)), codec.Room{})
	}
	if err != nil || len(stored) == 0 || size == 0 {
		return "", faultAt(v.pos, "cannot compare %s with this value", s.first.member())
	}
	filler := stored
	if !isFigurative && !v.isRepeated {
		filler, _ = charset.Append(nil, []byte(" "), codec.Room{}) // every charset has it
	}
	filled := append(bytes.Clone(stored), bytes.Repeat(filler, size)...)
	return "@" + hex.EncodeToString(filled[:size]), nil
}
