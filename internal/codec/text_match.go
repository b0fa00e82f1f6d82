package codec

import (
	"bytes"
	"math/bits"
)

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

// Pattern is Matches for a field of one size, if that needs only its first bytes to be as wanted in the bits of a mask.
func (m *TextMatcher) Pattern(size int) (want, mask []byte, ok bool) {
	want = bytes.Clone(m.form)
	mask = bytes.Repeat([]byte{0xff}, len(want))
	rest := size - len(want)
	switch {
	case rest == 0:
		return want, mask, true
	case rest < 0 || m.Zterm == m.Trim:
		return nil, nil, false
	case m.Zterm:
		return append(want, 0), append(mask, 0xff), true
	}
	// A blank that differs from NUL in one bit is the same as that under a mask.
	want = append(want, make([]byte, rest)...)
	mask = append(mask, bytes.Repeat([]byte{^m.blank}, rest)...)
	return want, mask, bits.OnesCount8(m.blank) == 1
}
