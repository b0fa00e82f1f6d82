package cobol

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"bdec/decode"
	"bdec/emit"
	"bdec/internal/betext"
	"bdec/internal/decodetest"
	"bdec/internal/diag"
)

// A model is an item of a random copybook. An elementary one takes one byte.
type model struct {
	name     string // "" for a FILLER group
	parent   *model
	slots    [][]*model
	occurs   int // or 0
	size     int
	isNumber bool
	decider  *model // the item is printed if that is 1; or nil
}

type modeller struct {
	*rand.Rand
	all      []*model
	copybook strings.Builder
}

func (g *modeller) item(level int, parent, redefined *model) *model {
	m := &model{name: fmt.Sprint("I", len(g.all)), parent: parent, isNumber: g.IntN(2) == 0}
	g.all = append(g.all, m)
	isGroup := level == 1 || level < 4 && g.IntN(5) < 2
	clauses := ""
	if redefined != nil {
		clauses = " REDEFINES " + cmp.Or(redefined.name, "FILLER")
	}
	switch {
	case level == 1:
	case isGroup && g.IntN(4) == 0:
		m.name = ""
	case g.IntN(8) == 0:
		m.occurs = 1 + g.IntN(2)
		clauses += fmt.Sprint(" OCCURS ", m.occurs)
	}
	fmt.Fprintf(&g.copybook, "%d %s%s", level, m.name, clauses)
	if !isGroup {
		g.copybook.WriteString(map[bool]string{true: " PIC 9.\n", false: " PIC X.\n"}[m.isNumber])
		m.size = 1
		return m
	}
	g.copybook.WriteString(".\n")
	for range 1 + g.IntN(3) {
		alternatives := []*model{g.item(level+1, m, nil)}
		for g.IntN(10) < 3 {
			alternatives = append(alternatives, g.item(level+1, m, alternatives[0]))
		}
		m.slots = append(m.slots, alternatives)
		m.size += largest(alternatives)
	}
	return m
}

func largest(alternatives []*model) (size int) {
	for _, m := range alternatives {
		size = max(size, m.size*max(m.occurs, 1))
	}
	return size
}

func (m *model) holds(inner *model) bool {
	return inner != nil && (inner == m || m.holds(inner.parent))
}

// isOneFor reports whether every table around the item is around another's group too.
func (m *model) isOneFor(user *model) bool {
	return m == nil || (m.occurs == 0 || m.holds(user.parent)) && m.parent.isOneFor(user)
}

func (g *modeller) whens() (all []betext.When) {
	for range 4 {
		user, decider := g.all[1+g.IntN(len(g.all)-1)], g.all[g.IntN(len(g.all))]
		if user.name == "" || user.decider != nil || decider.slots != nil || !decider.isOneFor(user) {
			continue
		}
		user.decider = decider
		one := map[bool]string{true: "1", false: "'1'"}[decider.isNumber]
		all = append(all, betext.When{Item: user.name, Condition: decider.name + "==" + one})
	}
	return all
}

func (m *model) place(offset int, offsets map[*model]int) {
	offsets[m] = offset
	for _, alternatives := range m.slots {
		for _, inner := range alternatives {
			inner.place(offset, offsets)
		}
		offset += largest(alternatives)
	}
}

func (m *model) value(data string, offset int, offsets map[*model]int) any {
	switch text := strings.TrimSpace(data[offset : offset+1]); {
	case m.slots != nil:
	case !m.isNumber:
		return text
	case text == "":
		return nil
	default:
		return json.Number(text)
	}
	m.place(offset, offsets)
	object := map[string]any{}
	for _, alternatives := range m.slots {
		for _, inner := range alternatives {
			if inner.decider == nil || data[offsets[inner.decider]] == '1' {
				inner.addTo(object, data, offsets)
			}
		}
	}
	return object
}

func (m *model) addTo(object map[string]any, data string, offsets map[*model]int) {
	var elements []any
	for i := range max(m.occurs, 1) {
		elements = append(elements, m.value(data, offsets[m]+i*m.size, maps.Clone(offsets)))
	}
	switch {
	case m.occurs > 0:
		object[m.name] = elements
	case m.name == "":
		maps.Copy(object, elements[0].(map[string]any))
	default:
		object[m.name] = elements[0]
	}
}

func TestConditionsReadAnyItem(t *testing.T) {
	for seed := range uint64(300) {
		g := &modeller{Rand: rand.New(rand.NewPCG(seed, 0))}
		root := g.item(1, nil, nil)
		o := Options{Charset: "ascii", Recfm: []string{"f", "v", "lines"}[seed%3], Whens: g.whens()}
		var input []byte
		var want []any
		for range 20 {
			data := ""
			for range root.size {
				data += string("112 "[g.IntN(4)])
			}
			want = append(want, root.value(data, 0, map[*model]int{}))
			switch o.Recfm {
			case "v":
				input = append(input, 0, byte(len(data)+4), 0, 0)
			case "lines":
				data = strings.TrimRight(data, " ") + []string{"\n", "\r\n"}[g.IntN(2)]
			}
			input = append(input, data...)
		}
		var d diag.Diagnostics
		source := Translate(&d, &diag.Source{Name: "t.cpy", Text: g.copybook.String()}, o)
		if source == nil {
			t.Fatalf("seed %d: %s", seed, &d)
		}
		got := decodetest.Values(t, decodetest.Text(t, decodetest.Plan(t, source.Text, decode.Options{}), input, emit.NDJSON{}))
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d:\n%s\n got %v\nwant %v", seed, source.Text, got, want)
		}
	}
}
