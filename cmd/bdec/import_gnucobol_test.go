package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A randomRecord is a copybook, with the statements that fill it and the values that they give.
type randomRecord struct {
	*rand.Rand
	prefix       string
	items        int
	copybook     strings.Builder
	hasRedefines bool
}

// A filler returns the statements that give an item a random value at some subscripts, and that value.
type filler func(subscripts []string) (moves string, value any)

func (r *randomRecord) oneOf(choices ...string) string { return choices[r.IntN(len(choices))] }

func (r *randomRecord) name() string {
	r.items++
	return fmt.Sprintf("%s-%d", r.prefix, r.items)
}

func (r *randomRecord) digits(n int) (text string) {
	zeros := r.IntN(n + 1)
	for i := range n {
		if i < zeros && zeros%2 == 0 {
			text += "0"
		} else {
			text += fmt.Sprint(r.IntN(10))
		}
	}
	return text
}

// number returns a maker of literals with so many digits on each side of the point.
func (r *randomRecord) number(whole, places int, sign string) func() any {
	return func() any {
		text := max(strings.TrimLeft(r.digits(whole), "0"), "0")
		if places > 0 {
			text += "." + r.digits(places)
		}
		if sign != "" && strings.Trim(text, "0.") != "" {
			text = r.oneOf("", "-") + text
		}
		return json.Number(text)
	}
}

func (r *randomRecord) edited(whole, places int) (string, func() any) {
	lead, sign := r.oneOf("Z", "Z", "*", "9", "$", "+", "-"), ""
	picture := strings.Repeat(lead, whole) + r.oneOf(",", "") + lead + lead + "9"
	if places > 0 {
		picture += "." + strings.Repeat("9", places)
	}
	switch lead {
	case "+", "-":
		sign = lead
		picture = lead + picture
	case "$":
		sign = r.oneOf("", "CR", "DB", "-")
		picture = lead + picture + sign
	default:
		sign = r.oneOf("", "CR", "BDB", "+", "-")
		picture = r.oneOf("", "$") + picture + sign
	}
	if lead != "*" {
		picture += r.oneOf("", " BLANK WHEN ZERO")
	}
	return "PIC " + picture, r.number(whole+3, places, sign)
}

// elementary returns clauses, and a maker of values that fit them.
func (r *randomRecord) elementary(sync string) (string, func() any) {
	whole, places, sign := 1+r.IntN(12), r.IntN(2)*r.IntN(7), r.oneOf("", "S")
	picture := fmt.Sprintf("PIC %s9(%d)", sign, whole)
	if places > 0 {
		picture += fmt.Sprintf("V9(%d)", places)
	}
	switch r.IntN(9) {
	case 0:
		return fmt.Sprintf("PIC X(%d)", whole), func() any { return "text of twelve"[:1+r.IntN(min(whole, 4))] }
	case 1:
		return r.oneOf("COMP-1", "COMP-2") + sync, func() any { return json.Number(fmt.Sprint(float64(r.IntN(999)-500) / 4)) }
	case 2:
		return picture + r.oneOf(" COMP", " BINARY", " COMP-4", " COMP-5") + sync, r.number(whole, places, sign)
	case 3:
		return picture + r.oneOf(" COMP-3", " PACKED-DECIMAL"), r.number(whole, places, sign)
	case 4:
		return fmt.Sprintf("PIC 9(%d) COMP-X", whole), r.number(whole, 0, "")
	case 5:
		return "PIC SPP99", func() any { return json.Number(fmt.Sprint(r.oneOf("", "-"), "0.00", 10+r.IntN(90))) }
	case 6, 7:
		return r.edited(1+r.IntN(4), places)
	}
	if sign != "" {
		picture += r.oneOf("", " SIGN LEADING", " LEADING SEPARATE", " SIGN IS TRAILING SEPARATE CHARACTER")
	}
	return picture, r.number(whole, places, sign)
}

func (r *randomRecord) item(name string, level int, clauses string, isInTable bool) filler {
	fmt.Fprintf(&r.copybook, "%d %s%s", level, name, clauses)
	if level == 1 || level < 4 && r.IntN(3) == 0 {
		r.copybook.WriteString(".\n")
		return r.members(level+1, isInTable)
	}
	// In a table, GnuCOBOL 3.1 puts an element's slack bytes before its last member, or has none if that is a group.
	sync := r.oneOf("", " SYNC")
	if isInTable {
		sync = ""
	}
	description, next := r.elementary(sync)
	fmt.Fprintf(&r.copybook, " %s.\n", description)
	return func(subscripts []string) (string, any) {
		value, target := next(), name
		if subscripts != nil {
			target += "(" + strings.Join(subscripts, " ") + ")"
		}
		literal, _ := json.Marshal(value)
		return fmt.Sprintf("MOVE %s TO %s\n", literal, target), value
	}
}

func repeated(count int, element filler) filler {
	return func(subscripts []string) (moves string, value any) {
		values := []any{}
		for i := range count {
			more, v := element(append(subscripts[:len(subscripts):len(subscripts)], fmt.Sprint(i+1)))
			moves += more
			values = append(values, v)
		}
		return moves, values
	}
}

func (r *randomRecord) members(level int, isInTable bool) filler {
	var names []string
	var fillers []filler
	for range 1 + r.IntN(5) {
		name := r.name()
		names = append(names, name)
		switch count := 1 + r.IntN(3); r.IntN(8) {
		case 0:
			fillers = append(fillers, repeated(count, r.item(name, level, fmt.Sprint(" OCCURS ", count), true)))
		case 1:
			r.hasRedefines = true
			base := r.name()
			fmt.Fprintf(&r.copybook, "%d %s PIC X(24).\n", level, base)
			fillers = append(fillers, r.item(name, level, " REDEFINES "+base, true))
		case 2:
			fmt.Fprintf(&r.copybook, "%d FILLER PIC X(%d).\n", level, count)
			fallthrough
		default:
			fillers = append(fillers, r.item(name, level, "", isInTable))
		}
	}
	return func(subscripts []string) (moves string, value any) {
		object := map[string]any{}
		for i, fill := range fillers {
			more, v := fill(subscripts)
			moves += more
			object[strings.ReplaceAll(names[i], "-", "_")] = v
		}
		return moves, object
	}
}

// withTable ends the record in a table with DEPENDING ON.
func (r *randomRecord) withTable(head filler) filler {
	counter, table, count := r.name(), r.name(), r.IntN(4)
	fmt.Fprintf(&r.copybook, "2 %s PIC 99 %s.\n", counter, r.oneOf("", "COMP", "COMP-3"))
	elements := repeated(count, r.item(table, 2, " OCCURS 0 TO 3 DEPENDING ON "+counter, true))
	return func([]string) (string, any) {
		moves, record := head(nil)
		more, values := elements(nil)
		record.(map[string]any)[strings.ReplaceAll(table, "-", "_")] = values
		return fmt.Sprintf("%sMOVE %d TO %s\n%s", moves, count, counter, more), record
	}
}

func TestRandomCopybooksAgreeWithGnuCOBOL(t *testing.T) {
	const count, separator = 60, "<end of record>\n"
	var all []*randomRecord
	var values []any
	var data, procedure strings.Builder
	for seed := range uint64(count) {
		r := &randomRecord{Rand: rand.New(rand.NewPCG(seed, 0)), prefix: fmt.Sprint("R", seed)}
		fill := r.item(r.prefix, 1, "", false)
		if seed%2 == 1 {
			fill = r.withTable(fill)
		}
		moves, value := fill(nil)
		data.WriteString(r.copybook.String())
		fmt.Fprintf(&procedure, "%sDISPLAY %s %q.\n", moves, r.prefix, strings.TrimSpace(separator))
		all = append(all, r)
		values = append(values, value)
	}
	dir := t.TempDir()
	source := "IDENTIFICATION DIVISION.\nPROGRAM-ID. P.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\n" + data.String() + "PROCEDURE DIVISION.\n" + procedure.String()
	program := filepath.Join(dir, "p")
	runPeer(t, nil, "cobc", "-x", "-free", "-flarger-redefines-ok", "-o", program, writeFile(t, dir, "p.cob", []byte(source)))
	stored := strings.Split(runProcess(t, nil, exec.Command(program)).stdout, separator)
	for i, r := range all {
		args := []string{"-s", writeFile(t, dir, "r.cpy", []byte(r.copybook.String())), "--charset", "ascii"}
		if i%2 == 1 {
			args = append(args, "--recfm", "v")
			stored[i] = withWord(stored[i])
		}
		o := runBdec(t, []byte(stored[i]), append(args, "--all")...)
		got := records[any](t, o.stdout)
		if o.status != statusOK || len(got) != 1 {
			t.Fatalf("%v\n%s%q", o, &r.copybook, stored[i])
		}
		if err := sameValue(got[0], values[i]); err != nil {
			t.Errorf("%v\n%s%q", err, &r.copybook, stored[i])
		}
		if back := runBdec(t, []byte(o.stdout), append(args, "encode")...); !r.hasRedefines && back.stdout != stored[i] {
			t.Errorf("%s\nencode gives %q\n     and not %q\n%s", back.stderr, back.stdout, stored[i], &r.copybook)
		}
	}
}
