package be

import (
	"bdec/schema"
	"bdec/schema/internal/syntax"
)

// A stream supplies the parser's tokens, with directives obeyed and macros
// expanded. It reads no token until asked, so that what a declaration does is
// in force for the very next one.
type stream struct {
	*schema.Loader
	*input
	defined  map[string]bool // by $define
	macros   map[string]*macro
	expanded int  // bytes that macros have produced
	verbatim bool // macros are not expanded
	stopped  bool // a fault has ended the compilation, not just the current item
}

// An input is the state of one file, argument or quoted text.
type input struct {
	scanner
	branches []branch
	// Both are stacks, with the next token last.
	pending []token // scanned or substituted, but not yet examined
	ready   []token // examined, but not yet taken by the parser
	last    token   // the latest one taken
	taken   int     // how many the parser has taken, by which recovery tells that it has moved on
}

func (s *stream) scannerFor(src *schema.Source) scanner {
	return scanner{log: &s.Diagnostics, text: src.Text, locate: src.Range}
}

// reading runs parse on another text, and then returns to the current one.
func (s *stream) reading(text scanner, parse func()) {
	outer := s.input
	defer func() { s.input = outer }()
	s.input = &input{scanner: text}
	parse()
}

// peekRaw returns the next token as it is written, even if it is a directive
// or a macro's name. Keywords are still names.
func (s *stream) peekRaw() token {
	if len(s.pending) == 0 {
		s.pending = append(s.pending, s.scan())
	}
	return s.pending[len(s.pending)-1]
}

func (s *stream) concatFollows() bool {
	t := s.peekRaw()
	return t.isWord() && t.text == "concat"
}

// unexpanded takes the next token that directives let through.
func (s *stream) unexpanded() token {
	for {
		t := s.peekRaw()
		s.pending = s.pending[:len(s.pending)-1]
		if t.kind == tEnd {
			s.closeBranches()
		}
		if t.kind != tDirective {
			return t
		}
		s.directive(t)
	}
}

func (s *stream) peek() token {
	for len(s.ready) == 0 {
		t := s.unexpanded()
		if t.isWord() {
			if m := s.macros[t.text]; m != nil && !s.verbatim && s.expand(m, t) {
				continue
			}
			// A keyword may be the first part of a joined name.
			t.kind = tName
			if keywords[t.text] && !s.concatFollows() {
				t.kind = tKeyword
			}
		}
		s.ready = append(s.ready, t)
	}
	return s.ready[len(s.ready)-1]
}

func (s *stream) next() token {
	t := s.peek()
	if t.kind != tEnd {
		s.ready = s.ready[:len(s.ready)-1]
		s.last = t
		s.taken++
	}
	return t
}

// unread makes t the next token.
func (s *stream) unread(t token) { s.ready = append(s.ready, t) }

// accept takes the next token if it is that keyword or punctuation.
func (s *stream) accept(text string) bool {
	if !s.peek().is(text) {
		return false
	}
	s.next()
	return true
}

// since returns the range from start to the latest token taken.
func (s *stream) since(start schema.Pos) schema.Pos { return span(start, s.last.pos) }

// stop reports a fault after which there is no point in going on.
func (s *stream) stop(pos schema.Pos, message string) {
	s.Errorf(pos, "%s", message)
	s.stopped = true
	syntax.Unwind()
}
