package codec

import (
	"iter"
	"maps"
	"sync"
)

// A Stage is what a chain of codecs has made of a field so far. Stages are bits, so that a rule can take several.
type Stage uint8

// The stages.
const (
	Bytes Stage = 1 << iota
	Characters
	Integer
	Object
	Finished
)

var stageNames = map[Stage]string{Bytes: "a buffer", Characters: "text", Integer: "a number", Object: "a definition"}

// String names the lowest stage of a set, which is the usual one.
func (s Stage) String() string { return stageNames[s&-s] }

// A Rule is what the checker needs of a row: where the codec fits, and what it does to a Format.
type Rule struct {
	Name     string
	From     Stage
	To       Stage // zero keeps the stage
	Apply    func(*Format)
	Argument *Argument // nil if it takes none
	Once     bool      // a chain cannot have it twice

	Size    int    // the bytes that it needs, or 0
	MaxSize int    // the most bytes that it reads, or 0
	Widths  []int  // the bits that it needs, or nil
	Noun    string // what has those Widths, for messages
}

// An Argument is the number or the name in brackets after a codec's name.
type Argument struct {
	Usage string // the message if there is none
	Range string // the message if it is out of range, unless Usage says that too
	Set   func(f *Format, value uint64) (inRange bool)

	// These are set, in the place of Set, if it is a name in quotes.
	SetName func(f *Format, name string) (isKnown bool)
	Names   func() []string
}

// Lookup returns the rule of the codec that has a name.
func Lookup(name string) (rule Rule, ok bool) {
	rule, ok = rules()[name]
	return rule, ok
}

// Names lists the codecs, in no order.
func Names() iter.Seq[string] { return maps.Keys(rules()) }

var rules = sync.OnceValue(func() map[string]Rule {
	byName := map[string]Rule{}
	for _, rule := range allRules() {
		if rule.Name != "" {
			byName[rule.Name] = rule
		}
	}
	return byName
})

func allRules() (all []Rule) {
	for i, row := range packings {
		all = append(all, row.rule(Packing(i)))
	}
	for i, row := range charsets[:firstNamedCharset] {
		all = append(all, row.rule(Charset(i)))
	}
	for i, row := range numerals {
		all = append(all, row.rule(Numeral(i)))
	}
	for i, row := range floats {
		all = append(all, row.rule(Float(i)))
	}
	for i, row := range shows {
		all = append(all, row.rule(Show(i)))
	}
	for _, rule := range modifiers {
		all = append(all, *rule)
	}
	return all
}
