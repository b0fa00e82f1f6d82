package betext

import (
	"fmt"
	"strings"

	"bdec/internal/diag"
)

// A When says that an item is printed only if a condition holds, which is a typed expression.
type When struct {
	Item, Condition string
	Origin          diag.Origin
}

// ParseWhens reads the values of --when.
func ParseWhens(values []string) ([]When, error) {
	var all []When
	for _, text := range values {
		item, condition, _ := strings.Cut(text, ":")
		w := When{Item: strings.TrimSpace(item), Condition: strings.TrimSpace(condition)}
		if w.Item == "" || w.Condition == "" {
			return nil, fmt.Errorf("--when takes an item, a colon and a condition, as in \"PERSON: KIND=='P'\", not %q", text)
		}
		w.Origin = diag.Origin{File: "--when " + w.Item}
		all = append(all, w)
	}
	return all, nil
}

// Rewrite returns a condition with its names replaced. Outside quotes, replace is given the rest of the
// condition wherever a word starts that does not follow a dot. It returns how many bytes of that it
// takes, with their replacement; or 0, to leave the word as it is.
func Rewrite(condition string, replace func(rest string) (taken int, with string)) string {
	var out strings.Builder
	for rest := condition; rest != ""; {
		n := tokenLength(rest)
		followsDot := strings.HasSuffix(condition[:len(condition)-len(rest)], ".")
		taken, with := 0, ""
		if isNameByte(rest[0]) && !followsDot {
			taken, with = replace(rest)
		}
		if taken == 0 {
			taken, with = n, rest[:n]
		}
		out.WriteString(with)
		rest = rest[taken:]
	}
	return out.String()
}

// tokenLength returns that of the word, the hex buffer or the quoted text that a text starts with; or else 1.
func tokenLength(text string) int {
	n := 1
	switch first := text[0]; {
	case first == '\'' || first == '"':
		for n < len(text) && text[n] != first {
			if text[n] == '\\' {
				n++
			}
			n++
		}
		return min(n+1, len(text))
	case first == '@' || isNameByte(first):
		n += len(FirstWord(text[1:]))
	}
	return n
}

// FirstWord returns the letters, digits and underscores that a text starts with.
func FirstWord(text string) string {
	n := 0
	for n < len(text) && isNameByte(text[n]) {
		n++
	}
	return text[:n]
}
