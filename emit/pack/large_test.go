package pack_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
)

const table = `def ROW { n8 "a"  n8 if "a<200" "b"  n8 signed else "c"  n8 assert "s==xor(n8,.-2,2)" "s" }
def main { n8 "tag"  n16 "n"  n ROW "rows"  n8 "end" }`

func tableOf(tag byte, rows int, row func(i int) (a, b byte)) []byte {
	data := []byte{tag, byte(rows), byte(rows >> 8)}
	for i := range rows {
		a, b := row(i)
		data = append(data, a, b, a^b)
	}
	return append(data, 9)
}

// A small document is held whole, and a large one is not. They must give the same.
func TestEditingADocumentOfAnySize(t *testing.T) {
	same := func(i int) (a, b byte) { return byte(i % 100), 1 }
	only7 := func(a, b byte) func(int) (byte, byte) {
		return func(i int) (byte, byte) {
			if i == 7 {
				return a, b
			}
			return same(i)
		}
	}
	doubled := func(i int) (a, b byte) { return byte(i % 100), 2 }
	for _, c := range []struct {
		update  string
		tag     byte
		row     func(int) (a, b byte)
		message string
	}{
		{".tag = 5", 5, same, ""},
		{".rows[7].b = 3 | .tag += 1", 2, only7(7, 3), ""},
		{".rows[].b *= 2", 1, doubled, ""},
		{".rows |= map(.b = 2)", 1, doubled, ""},
		{"(.rows[] | select(.a == 200) | .b) = 3", 1, same, ""},
		{".rows[].b = 2 | .tag = .rows[0].b", 2, doubled, ""},
		{".rows[].b += .tag", 1, doubled, ""},
		{".rows[7].a = 200", 1, only7(200, 1), "other members"},
		{".tag = 5 | .rows[].a += 200", 1, same, "rows[56].a: 256 does not fit"},
		{".rows[].b = 2 | .tag = 256", 1, same, "tag: 256 does not fit"},
		{".rows[].b = 2 | .n = 3", 1, same, "left as it was"},
		{".rows[7].s = 0", 1, same, "would not conform"},
		{".rows[7] |= empty", 1, same, "length cannot change"},
		{".rows[7].bb = 1", 1, same, "rows[7].bb: the record has no such member"},
		{".rows[60000].b = 1", 1, same, "left as it was"},
		{`.rows[] |= if .a == 50 then error("no") else .b = 2 end`, 1, same, "no"},
	} {
		for _, rows := range []int{100, 11_000} {
			got, messages := editWhole(t, table, c.update, tableOf(1, rows, same))
			if !bytes.Equal(got, tableOf(c.tag, rows, c.row)) || !strings.Contains(messages, c.message) || c.message == "" && messages != "" {
				t.Errorf("%s, %d rows: %x… %s", c.update, rows, got[:30], messages)
			}
		}
	}
}

// Only the start of the array is in the record's layout.
func TestALongArrayInARecordIsStillChecked(t *testing.T) {
	const text = `def main { n16 "n"  n8 "x"  n n8 "a"  buf 3000-n suppress "spare" }`
	data := append([]byte{0xd0, 0x07, 1}, make([]byte, 3000)...) // 2,000
	if got, messages := edit(t, text, ".n += 1", data); !bytes.Equal(got, data) || !strings.Contains(messages, "left as it was") {
		t.Errorf("a longer array: %s", messages)
	}
	if got, messages := edit(t, text, ".x = 2", data); got[2] != 2 || messages != "" {
		t.Errorf("another field: %s", messages)
	}
}

// The arrays are long enough to be parsed again for each pass.
func TestEncodingMoreThanIsHeld(t *testing.T) {
	const count = 20_000
	var rows []string
	var body []byte
	for i := range count {
		rows = append(rows, fmt.Sprintf(`{"text":"\u00e4%d\n"}`, i))
		text := fmt.Sprintf("ä%d\n", i)
		body = append(append(body, byte(len(text))), text...)
	}
	const row = `def ROW { n8 "size"  buf size asc "text" } `
	counted := slices.Concat([]byte{count & 0xff, count >> 8}, body)
	sized := slices.Concat([]byte{byte(len(body)), byte(len(body) >> 8), byte(len(body) >> 16)}, body, []byte{7})
	for _, c := range []struct {
		schema, each, records string
		want                  []byte
	}{
		{`def main { n16 "n"  n ROW "rows" }`, "", `{"rows":[` + strings.Join(rows, ",\n") + "]}", counted},
		{`def main { n16 "n"  n ROW "rows" }`, "rows", strings.Join(rows, "\n"), counted},
		{`def main { n24 "n"  struct within n { ... ROW "rows" }  n8 "end" }`, "rows", strings.Join(rows, "\n") + `{"_trailer":{"end":7}}`, sized},
		{`def main { buf ... as leb128 "n"  n ROW "rows" }`, "rows", strings.Join(rows, "\n"), slices.Concat([]byte{0xa0, 0x9c, 0x01}, body)},
		{`def main { n16 "n"  n ROW "rows"  n16 assert "again==[n16;0]" "again" }`, "rows", strings.Join(rows, "\n"), slices.Concat(counted, counted[:2])},
	} {
		got, messages := encode(t, planOnce(t, row+c.schema, c.each), c.records)
		if !bytes.Equal(got, c.want) || messages != "" {
			t.Errorf("%s: %d bytes, %.8x; want %d; %s", c.schema, len(got), got, len(c.want), messages)
		}
	}
	rows[count-1] = `{"text":1}`
	_, messages := encode(t, planOnce(t, row+`def main { n16 "n"  n ROW "rows" }`, ""), `{"rows":[`+strings.Join(rows, ",\n")+"]}")
	if !strings.Contains(messages, "line 20000: rows[19999].text") {
		t.Errorf("got %s", messages)
	}
}

func TestTextInJSON(t *testing.T) {
	for text, want := range map[string]string{
		"é":                        "é",
		"\xe9\x80\\n":              "é€\n",
		`\ud83d\ude00\/\"\\\ufffd`: "😀/\"\\\ufffd",
		"é\x80":                    "mixes UTF-8 with the stray byte 0x80",
		"\xe9€\\t":                 "mixes UTF-8 with the stray byte 0xe9",
		`\ud83dx`:                  "half of a surrogate pair",
		`\ude00`:                   "half of a surrogate pair",
		`\u12g4`:                   "no escape",
		`\x41`:                     "no escape",
	} {
		got, messages := encode(t, planOnce(t, `def main { buf ... as utf8 "s" }`, ""), `{"s":"`+text+`"}`)
		if string(got) != want && (len(got) > 0 || !strings.Contains(messages, want)) {
			t.Errorf("%q: got %q, %s", text, got, messages)
		}
	}
}

// So many changes are not listed before they are made.
func TestEveryElementOfALongArrayInARecordChanges(t *testing.T) {
	const text = `def main { n16 "n"  n n8 "a" }`
	record := func(element byte) []byte { return append([]byte{0x10, 0x27}, bytes.Repeat([]byte{element}, 10_000)...) }
	data := slices.Concat(record(1), record(2))
	if got, messages := edit(t, text, ".a |= map(. + 1)", data); !bytes.Equal(got, slices.Concat(record(2), record(3))) || messages != "" {
		t.Errorf("all fit: %s", messages)
	}
	if got, messages := edit(t, text, ".a |= map(. + 1) | .a[9999] = 256", data); !bytes.Equal(got, data) || !strings.Contains(messages, "a[9999]: 256") {
		t.Errorf("the last does not fit: %s", messages)
	}
}
