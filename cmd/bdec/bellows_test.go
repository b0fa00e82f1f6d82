package main

import (
	"regexp"
	"strings"
	"testing"

	"bdec/internal/need"
)

// The manual's table has lost its line breaks, so they are put back after so many words.
func TestBellowsManualExample(t *testing.T) {
	manual := string(readFile(t, need.Shared(t, "manuals/bellows.txt")))
	cells := regexp.MustCompile(`<pre>(.*?)</pre>`).FindAllStringSubmatch(manual, 2)
	broken := func(text string, counts ...int) []byte {
		var b []byte
		words := strings.Fields(text)
		for _, n := range counts {
			b, words = append(b, strings.Join(words[:n], " ")+"\n"...), words[n:]
		}
		return b
	}
	program := writeFile(t, t.TempDir(), "times", broken(cells[0][1], 1, 2, 1, 1, 2, 3, 4, 4, 1, 1, 1))
	want := regexp.MustCompile("(?s)```\n(<.*?)```").FindStringSubmatch(manual)[1]
	if got := runBdec(t, broken(cells[1][1], 2, 1, 1, 3, 3, 4, 3, 1), "-s", program); got != (outcome{stdout: want}) {
		t.Errorf("got %v\nwant %s", got, want)
	}
}

const ordersProgram = `orders::Name
'Order book'
#order
each order
  who #part
  each part
    sku qty::Integer kg::Float ok::NumBool
  chae
chae
clerk
`

// In the inputs, ";" stands for a line end.
func TestBellowsMismatches(t *testing.T) {
	program := writeFile(t, t.TempDir(), "p.blw", []byte(ordersProgram))
	const head = "Order book;1;ann 1;"
	for input, want := range map[string]string{
		"":                               "line 1: literal: expected 'Order book', found end of input",
		"Order list":                     `line 1, column 1: literal: expected 'Order book', found "Order list" (`,
		"ORDER BOOK":                     "they differ only in letter case",
		"Export;;" + head + "a 1 2 0;bo": "the text fits from line 3 on; if what stands above it is a title",
		head + "é x 2 0":                 `line 4, column 3: orders[0].parts[0].qty: expected Integer, found "x" (`,
		head + "a 1":                     "line 4, column 4: orders[0].parts[0].kg: expected Float, found end of line",
		head + "a 1 2 0 more":            `line 4, column 9: orders[0].parts[0]: unexpected field "more"`,
		head + "hex nut 1 2 0":           "the line has 5 fields for 4, and a value cannot have a blank in it",
		head + "a 1 2,5 0":               "a decimal comma must be written as a point",
		head + "a 1,000 2 0":             "marks between its thousands",
		head + "a 1.0 2 0":               "it has a fraction or an exponent",
		head + "a −1 2 0":                "its minus sign is not the plain one",
		head + `a "1" 2 0`:               "a number cannot stand in quotes",
		head + "a 1 N/A 0":               `expected Float, found "N/A"`,
		head + "a 1 2 yes":               "it must be 0 or 1",
		head + "a,1,2,0":                 "only blanks and tabs part fields",
		head + "a\u00a01 2 0":            "no-break space",
		head + "a\x00 1 2 0":             "holds a NUL byte",
		head + "a \x1b[2J 2 0":           `4 | a \x1b[2J 2 0`,

		"Order book;1;ann 9;a 1 2 0":      "line 5: orders[0].parts[1].sku: expected String, found end of input; #part promised 9 records, and 1 came (",
		"Order book;2;ann 0;bo":           "#order promised 2 records, and 1 came before this line",
		head + "a 1 2 0;b 1 2 0;bo":       "this follows the 1 record that #order promised",
		"Order book;0;bo;Order book":      `line 4, column 1: expected the end of the input, found "Order"; if the input holds several documents, use --repeat`,
		"Order book;0;bo;Order book;0;bo": "use --repeat",
		head + "a 1 x 0 0":                "a value cannot have a blank in it, even in quotes (",
		"Order book;0;Bo Berg":            "a value cannot have a blank in it",
		"Order book;;-1;bo":               `line 3: orders: #order is "-1", and a count cannot be negative`,
		"Order book;9223372036854775808":  "promises more records than any file holds",
	} {
		text := strings.ReplaceAll(input, ";", "\n") + "\n"[:min(len(input), 1)]
		o := runBdec(t, []byte(text), "-s", program)
		if o.status != statusNonconforming || !strings.Contains(o.stderr, want) || strings.Count(o.stdout, "<_error>") != 1 {
			t.Errorf("%q: status %d\n%s%swant %s", input, o.status, o.stdout, o.stderr, want)
		}
		if strings.Contains(o.stderr, "title") != strings.Contains(want, "title") {
			t.Errorf("%q is said to have a title: %s", input, o.stderr)
		}
		runPeer(t, []byte(o.stdout), "xmllint", "--noout", "-")
	}
}
