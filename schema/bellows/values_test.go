package bellows_test

import (
	"cmp"
	"encoding/json"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// This file has random words, and what the manual says that they are worth.

func (m *maker) digits() string {
	n := 1 + m.IntN(8)
	if m.oneIn(40) {
		n = 1 + m.IntN(80)
	}
	text := make([]byte, n)
	for i := range text {
		text[i] = byte('0' + m.IntN(10))
	}
	return string(text)
}

func (m *maker) integer() string {
	if m.oneIn(3) {
		return m.pick("0", "1", "-3", "+1", "007", "-0", "18446744073709551616", "18446744073709551617")
	}
	return m.pick("", "", "-") + m.digits()
}

func (m *maker) float() string {
	switch m.IntN(16) {
	case 0, 1:
		return m.integer()
	case 2, 3:
		return m.pick("0.5", ".5", "1.", "1.000", "-3.0", "-.25", "5e-1", "1E+0", "1.e2", "00.50", "0.0", "18446744073709551616.0001")
	case 4:
		return m.pick("1.0D+03", "5d-1", "-.3D1", "1.0+100", "1.-100", "+0.5+000", "NaN", "nan", "-NAN", "Inf", "-inf", "+INFINITY", "-Infinity")
	case 5:
		return m.integer() + "." + m.digits() + m.pick("e", "E-", "e+", "D+", "d") + strconv.Itoa(m.IntN(300))
	}
	return m.integer() + "." + m.digits()
}

// word has neither blanks nor separators.
func (m *maker) word() string {
	word := m.pick("a", "b", "ab", "café", "€5", `q"\`, "<&>", "=1", "eightchr", "9:30", "it's", "7÷2", "a\u00a0b", "#1x", "5%", "REMARK", "-1.5")
	switch m.IntN(24) {
	case 0:
		word = strings.Repeat("w", 1+m.IntN(140)) + word
	case 1:
		if len(m.keywords) > 0 {
			word = strings.Fields(oneOf(m, m.keywords))[0] + "x" // which no test must take for the keyword
		}
	case 2:
		if len(m.comments) == 1 { // in some files only, so that others fit Windows-1252
			word = "日本😀"
		}
	}
	return strings.Map(func(c rune) rune {
		if strings.ContainsRune(m.separators, c) {
			return '_'
		}
		return c
	}, word)
}

// phrase may have blanks inside it, and separators after its start.
func (m *maker) phrase() string {
	text := m.word()
	for m.oneIn(2) {
		text += m.pick(" ", "  ", ", ", " · ", `"`, "''") + m.word()
	}
	return text + m.pick("", "", "", ",", ";")
}

var numberParts = regexp.MustCompile(`^\+?(-?)0*(\d*)(?:(\.\d+)|\.?)(?:([eE])|[dD]?)(.*)$`)

// jsonNumber returns a json.Number, or a string for one that is not finite.
func jsonNumber(word string) any {
	switch strings.ToLower(strings.TrimPrefix(word, "+")) {
	case "nan", "-nan":
		return "NaN"
	case "inf", "infinity":
		return "Infinity"
	case "-inf", "-infinity":
		return "-Infinity"
	}
	parts := numberParts.FindStringSubmatch(word)
	text := parts[1] + cmp.Or(parts[2], "0") + parts[3]
	if power := parts[5]; power != "" {
		text += cmp.Or(parts[4], "e") + power
	}
	return json.Number(text)
}

// exactly returns nil for NaN. An infinity becomes a number that is larger than any in the files.
func exactly(word string) *big.Rat {
	text := ""
	switch v := jsonNumber(word).(type) {
	case json.Number:
		text = string(v)
	case string:
		text = strings.Replace(v, "Infinity", "1e2000", 1)
	}
	value, _ := new(big.Rat).SetString(text)
	return value
}

func meets(order int, op string) bool {
	return map[string]bool{"==": order == 0, "!=": order != 0, "<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}[op]
}

func numbersMeet(a, op, b string) bool {
	x, y := exactly(a), exactly(b)
	if x == nil || y == nil {
		return op == "!="
	}
	return meets(x.Cmp(y), op)
}
