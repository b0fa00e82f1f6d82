package decode_test

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"bdec/schema"
)

// The plain evaluator is the engine's yardstick. It walks the IR over a whole
// input, builds a tree of values, and shares no code with decode or emit. This
// file has its records and faults; the other plain_ files have its layout,
// expressions and values. It knows nothing of limits, symbols or --each.

// A verdict is what a run says of its input, apart from the records.
type verdict struct {
	nonconforming, ended bool
	skipped              uint64
}

// A fault unwinds the evaluator as a panic.
type fault struct {
	cut     bool // the data ended, which no window contains
	missing bool // a read found nothing, which a default makes good
	remote  bool // behind a pointer, or in what is spoiled already
	shown   bool // an object has its _error
}

func attempt(f func()) (failure *fault) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if failure, ok = r.(*fault); !ok {
				panic(r)
			}
		}
	}()
	f()
	return nil
}

// A node is a value of the output. The zero node prints nothing.
type node struct {
	name     string
	text     string // of a leaf, as JSON
	brackets string // of a container
	members  []*node
	spoiled  bool
}

func (n *node) add(name string) *node {
	n.members = append(n.members, &node{name: name})
	return n.members[len(n.members)-1]
}

func (n *node) isThere() bool { return n.text != "" || n.brackets != "" }

// dropIfEmpty takes away a container that a fault has left with nothing.
func (n *node) dropIfEmpty() {
	if n.text == "" && !n.spoiled && !slices.ContainsFunc(n.members, (*node).isThere) {
		n.brackets = ""
	}
}

type evaluator struct {
	setup
	out     strings.Builder
	verdict verdict
	kept    map[string]*binding
	held    []held // by their handles
	number  uint64 // of the next record
	unsure  bool
	names   map[*node]*schema.Def

	// Of the current record.
	document bool
	dump     bool // it is a document with pointers
	invalid  []string
	spoiled  bool
	seen     []visit
}

// A visit is a definition that has been printed at an address.
type visit struct {
	def   *schema.Def
	space *[]byte
	addr  uint64
}

// tooLong is the size from which the engine's limits and its economy with
// memory may decide where a fault shows. The evaluator has no verdict then.
const tooLong = 1 << 16

// enough ends the evaluation when the limit on records is reached.
var enough = &fault{cut: true}

func evaluate(ir *schema.Schema, s setup, data []byte) (out string, v verdict, sure bool) {
	e := &evaluator{setup: s, kept: map[string]*binding{}, names: map[*node]*schema.Def{}}
	e.Options = s.options()
	root := &schema.Field{Kind: schema.Nested, Def: ir.Def(e.Root), Endless: true}
	c := context{data: &data, limit: math.MaxUint64, printed: true}
	failure := attempt(func() {
		switch {
		case len(data) == 0:
		case e.Once || !e.Repeat && !slices.ContainsFunc(root.Def.Fields, isStream) && hasFreePointer(root.Def, nil):
			e.once(c, root)
		case e.Repeat || !slices.ContainsFunc(root.Def.Fields, isStream):
			e.array(c, root, 0, nil)
		default:
			c.printed, c.streams = false, true
			e.element(c, root, 0, &node{})
		}
	})
	if failure != nil && failure != enough {
		e.verdict.nonconforming, e.verdict.ended = true, true
	}
	return e.out.String(), e.verdict, !e.unsure
}

func isStream(f *schema.Field) bool { return f.Endless && !f.Suppress }

func hasPointer(d *schema.Def, inside []*schema.Def) bool {
	return !slices.Contains(inside, d) && slices.ContainsFunc(d.Fields, func(f *schema.Field) bool {
		return f.Pointer != nil || f.Def != nil && hasPointer(f.Def, append(inside, d))
	})
}

// hasFreePointer leaves out the typed ones, which the random schemas have only in windows.
func hasFreePointer(d *schema.Def, inside []*schema.Def) bool {
	return !slices.Contains(inside, d) && slices.ContainsFunc(d.Fields, func(f *schema.Field) bool {
		return f.Pointer != nil && !f.Pointer.Typed || f.Def != nil && hasFreePointer(f.Def, append(inside, d))
	})
}

func (e *evaluator) once(c context, root *schema.Field) {
	record := &node{}
	e.document, e.dump = true, hasFreePointer(root.Def, nil)
	failure := attempt(func() {
		_, end := e.element(c, root, 0, record)
		if !e.dump {
			c.bytes(0, end)
		}
	})
	record.spoiled = record.spoiled || failure != nil && !failure.shown
	e.print(record, "", 0)
	if failure != nil {
		panic(failure)
	}
}

func (e *evaluator) startRecord() { e.invalid, e.spoiled, e.seen = nil, false, nil }

func (e *evaluator) print(record *node, name string, offset uint64) {
	if e.number++; e.number <= e.skip {
		return
	}
	var first, last []string
	if e.Meta {
		first = []string{`"_file":"in"`, `"_record":` + strconv.FormatUint(e.number-1, 10), `"_offset":` + strconv.FormatUint(offset, 10)}
		if record.brackets == "" {
			record = &node{brackets: "{}", members: []*node{{name: name, text: record.text}}}
		}
	}
	if e.invalid != nil {
		last = []string{`"_invalid":[` + strings.Join(e.invalid, ",") + "]"}
	}
	e.out.WriteString(e.json(record, first, last) + "\n")
}

func (e *evaluator) json(n *node, first, last []string) string {
	if n.brackets == "" {
		return n.text
	}
	parts, taken := first, map[string]bool{"_error": true, "_invalid": true}
	for _, m := range n.members {
		switch {
		case !m.isThere():
		case n.brackets == "[]":
			parts = append(parts, e.json(m, nil, nil))
		default:
			key := m.name
			for i := 2; taken[key] || key != m.name && e.hasField(e.names[n], key); i++ {
				key = m.name + "_" + strconv.Itoa(i)
			}
			taken[key] = true
			parts = append(parts, jsonString(key)+":"+e.json(m, nil, nil))
		}
	}
	if n.spoiled {
		parts = append(parts, `"_error":""`)
	}
	return n.brackets[:1] + strings.Join(append(parts, last...), ",") + n.brackets[1:]
}

func (e *evaluator) shows(f *schema.Field) bool { return !f.Suppress || e.All }

func (e *evaluator) hasField(d *schema.Def, name string) bool {
	return slices.ContainsFunc(d.Lookup(name), e.shows)
}

// spoil ends a fault in the _error of an object.
func (e *evaluator) spoil(c context, object *node) {
	e.spoiled = true
	if !c.layoutOnly {
		e.verdict.nonconforming = true
		object.brackets, object.spoiled = "{}", true
	}
}

// container fills n, and leaves it well-formed if a fault comes through.
func (e *evaluator) container(c context, n *node, brackets string, fill func()) {
	n.brackets = brackets
	failure := attempt(fill)
	if failure == nil {
		return
	}
	contained := c.behindPointers > 0 || c.inWindow && !failure.cut
	if e.document && c.printed && brackets == "{}" && !contained && !failure.shown {
		n.spoiled, failure.shown = true, true
	}
	n.dropIfEmpty()
	panic(failure)
}
