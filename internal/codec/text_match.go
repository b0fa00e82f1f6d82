package codec

import "bytes"

// A TextMatcher tests whether stored text is printed as one literal, without converting it.
type TextMatcher struct {
	Text
	form  []byte
	blank byte
}

// Matcher returns nil if the literal may be stored in several ways, apart from its padding.
func (t Text) Matcher(literal []byte) *TextMatcher {
	form := t.OnlyStoredForm(literal)
	blank := Text{Charset: t.Charset}.OnlyStoredForm([]byte(" "))
	hasNoShifts := !charsets[t.Charset].IsIndivisible
	if form == nil || blank == nil || !hasNoShifts {
		return nil
	}
	return &TextMatcher{t, form, blank[0]}
}

// Matches reports whether AppendPrinted would give the literal.
func (m *TextMatcher) Matches(stored []byte) bool {
	if !bytes.HasPrefix(stored, m.form) {
		return false
	}
	for _, b := range stored[len(m.form):] {
		if b == 0 && m.Zterm {
			return true
		}
		if !m.Trim || b != 0 && b != m.blank {
			return false
		}
	}
	return true
}
