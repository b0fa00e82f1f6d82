package be

import (
	"slices"
	"strings"

	"bdec/internal/diag"
)

// A branch is an open $ifdef or $ifndef.
type branch struct {
	start  token
	inElse bool
}

var directiveNames = []string{"$define", "$undef", "$ifdef", "$ifndef", "$else", "$endif", "$error"}

// directive obeys t, which is the last token that the scanner read.
func (s *stream) directive(t token) {
	switch t.text {
	case "define", "undef":
		for _, name := range s.directiveArguments(t) {
			s.defined[name] = t.text == "define"
		}
	case "ifdef", "ifndef":
		s.branches = append(s.branches, branch{start: t})
		fails := func(name string) bool { return s.defined[name] != (t.text == "ifdef") }
		if slices.ContainsFunc(s.directiveArguments(t), fails) {
			s.skipBranch()
		}
	case "else":
		if s.enterElse(t) {
			s.skipBranch()
		}
	case "endif":
		if len(s.branches) == 0 {
			s.Warnf(t.pos, "$endif without $ifdef is ignored")
			return
		}
		s.branches = s.branches[:len(s.branches)-1]
	case "error":
		s.stop(t.pos, strings.TrimSpace("$error "+strings.TrimSpace(s.restOfLine())))
	default:
		hint := diag.DidYouMean("$"+t.text, slices.Values(directiveNames))
		if t.text == "include" {
			hint = "; include is written without $"
		}
		s.Errorf(t.pos, "unknown directive %q%s", "$"+t.text, hint)
		s.restOfLine()
		if t.text == "if" || strings.Contains(hint, `"$if`) {
			s.branches = append(s.branches, branch{start: t}) // for its $endif
		}
	}
}

// directiveArguments = name { name }, to the end of the line
func (s *stream) directiveArguments(directive token) (names []string) {
	for s.moreOnLine() {
		t := s.scan()
		if t.kind != tName {
			s.Errorf(t.pos, "$%s takes only names, up to the end of its line; found %v", directive.text, t)
			s.restOfLine()
			return names
		}
		names = append(names, t.text)
	}
	if names == nil {
		s.Errorf(directive.pos, "$%s needs a name", directive.text)
	}
	return names
}

func (s *stream) enterElse(t token) bool {
	if len(s.branches) == 0 {
		s.Errorf(t.pos, "$else without $ifdef")
		return false
	}
	b := &s.branches[len(s.branches)-1]
	if b.inElse {
		s.Errorf(t.pos, "a second $else for one $%s", b.start.text)
		return false
	}
	b.inElse = true
	return true
}

// skipBranch moves past the $else or $endif that ends the current branch.
func (s *stream) skipBranch() {
	s.skipping = true
	defer func() { s.skipping = false }()
	for nested := 0; ; {
		switch t := s.scan(); {
		case t.kind == tEnd:
			return
		case t.kind != tDirective:
		case t.text == "ifdef" || t.text == "ifndef":
			nested++
		case t.text == "error":
			s.restOfLine()
		case t.text == "endif" && nested > 0:
			nested--
		case t.text == "endif":
			s.directive(t)
			return
		case t.text == "else" && nested == 0 && s.enterElse(t):
			return
		}
	}
}

// closeBranches is called at the end of a text. An open branch may have hidden
// any part of it, so further messages would mislead.
func (s *stream) closeBranches() {
	if n := len(s.branches); n > 0 {
		start := s.branches[n-1].start
		s.stop(start.pos, "$"+start.text+" has no $endif")
	}
}
