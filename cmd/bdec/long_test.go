package main

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// The later fields make the input's buffer move while the long ones wait to be printed.
func TestLongValuesInEveryOutput(t *testing.T) {
	t.Parallel()
	const fields = `n8 "k"  buf 1500000 asc "a"  buf 1500000 asc "b"  n8 "z"`
	a, b := strings.Repeat("é,", 500000), strings.Repeat(`xy"`, 500000)
	data := []byte(strings.Repeat("\x01"+a+b+"\x02", 3))
	type record struct {
		K, Z int
		A, B string
	}
	for _, flags := range [][]string{{"-j1"}, {"-j2"}, {"--once"}, {"-q", "{k, a, b: (.b + \"\"), z}"}} {
		count := 3
		if flags[0] == "--once" {
			count = 1
		}
		args := append([]string{"-e", fields}, flags...)
		sameRecords(t, records[record](t, runBdec(t, data, args...).stdout), slices.Repeat([]record{{1, 2, a, b}}, count))

		rows, err := csv.NewReader(strings.NewReader(runBdec(t, data, append(args, "-o", "csv")...).stdout)).ReadAll()
		if err != nil || len(rows) != 1+count || !slices.Equal(rows[count][:4], []string{"1", a, b, "2"}) {
			t.Errorf("%q: %d rows of CSV, the last of which is wrong: %v", flags, len(rows), err)
		}
		if xml := runBdec(t, data, append(args, "-o", "xml")...).stdout; strings.Count(xml, "<a>"+a+"</a>") != count {
			t.Errorf("%q: the XML lacks a value", flags)
		}
		if tree := runBdec(t, data, append(args, "-o", "tree")...).stdout; strings.Count(tree, `  "`+a+"\"\n") != count {
			t.Errorf("%q: the tree lacks a value", flags)
		}
	}
}

func TestATableTellsOfFormulasOnce(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	formulas := writeFile(t, dir, "formulas", []byte(strings.Repeat("=A", 200000)))
	plain := writeFile(t, dir, "plain", []byte("-1ab"))
	for _, c := range []struct {
		args []string
		want int
	}{
		{[]string{"-e", `buf 2 asc "s"`, plain, formulas, formulas}, 1},
		{[]string{"-e", `buf 2 asc "=name"`, plain}, 1},
		{[]string{"-e", `buf 2 asc "s"`, plain}, 0},
		{[]string{"-e", `buf 2 asc "s"`, "-r", formulas}, 0},
	} {
		o := runBdec(t, nil, append(c.args, "-o", "csv", "--strict")...)
		if got := strings.Count(o.stderr, "; -r leaves it"); got != c.want || o.status != statusOK {
			t.Errorf("%q: status %d, and %d notices where %d are due:\n%s", c.args, o.status, got, c.want, o.stderr)
		}
	}
}
