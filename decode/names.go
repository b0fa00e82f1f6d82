package decode

import (
	"slices"
	"strconv"

	"bdec/schema"
)

// The names of the members that the engine adds.
const (
	ErrorKey   = "_error"
	InvalidKey = "_invalid"
	fileKey    = "_file"
	recordKey  = "_record"
	offsetKey  = "_offset"
	HeaderKey  = "_header"
	TrailerKey = "_trailer"
	ptrKey     = "ptr"
	toKey      = "to"
	seenKey    = "seen"
)

// A key is what a value is called in its object. The zero key is none, as for
// an array's element.
type key struct {
	text  string
	keyed bool
	// rivals is set if the data decides how many fields of this name come
	// before; the value then has no key of its own.
	rivals *rivals
}

// rivals are fields of one name, which take their keys in turn.
type rivals struct {
	slot int // counts the keys taken
	keys []*Node
}

func named(text string) key { return key{text: text, keyed: true} }

func (k key) on(n Node) Node {
	n.Key, n.Keyed = k.text, k.keyed
	return n
}

// nameFields gives the second printed field of a name the key name_2, and so on.
func (p *planner) nameFields(info *defInfo) {
	reserved := map[string]bool{ErrorKey: true, InvalidKey: true}
	if p.opts.Meta {
		reserved[fileKey], reserved[recordKey], reserved[offsetKey] = true, true, true
	}
	info.keys = make([]key, len(info.def.Fields))
	groups := map[string][]*schema.Field{}
	var names []string
	for i, f := range info.def.Fields {
		name := schema.UTF8Name(f.Name)
		if info.keys[i] = named(name); p.shows(f) {
			if groups[name] == nil {
				names = append(names, name)
			}
			groups[name] = append(groups[name], f)
		}
	}
	var most map[string]int
	if len(names) < len(info.def.Fields) {
		most = p.mostAtOnce(info.def.Body.Items)
	}
	for _, name := range names {
		group := groups[name]
		var keys []string
		for n := 1; len(keys) < max(most[name], 1); n++ {
			text := name
			if n > 1 {
				text += "_" + strconv.Itoa(n)
			}
			if !reserved[text] && (n == 1 || groups[text] == nil) {
				keys, reserved[text] = append(keys, text), true
			}
		}
		p.shareKeys(info, group, keys)
	}
}

func (p *planner) shareKeys(info *defInfo, group []*schema.Field, keys []string) {
	settled := true
	for _, f := range group[:len(group)-1] {
		settled = settled && !f.Conditional && (f.Valid == nil || f.Checks) && f.Needs == f.Index
	}
	if settled || len(keys) == 1 {
		for i, f := range group {
			info.keys[f.Index].text = keys[min(i, len(keys)-1)]
		}
		return
	}
	r := &rivals{slot: info.slots}
	info.slots++
	for _, text := range keys {
		r.keys = append(r.keys, p.node(Node{Key: text, Keyed: true}))
	}
	for _, f := range group {
		info.keys[f.Index] = key{text: keys[0], rivals: r}
	}
}

// mostAtOnce counts how many printed fields of each name one decoding can have.
func (p *planner) mostAtOnce(items []schema.Item) map[string]int {
	total := map[string]int{}
	for _, item := range items {
		var part map[string]int
		switch item := item.(type) {
		case *schema.Field:
			if p.shows(item) {
				total[schema.UTF8Name(item.Name)]++
			}
		case *schema.Block:
			part = p.mostAtOnce(item.Items)
		case *schema.Choice:
			part = map[string]int{}
			for _, arm := range item.Arms {
				for name, n := range p.mostAtOnce(arm.Items) {
					part[name] = max(part[name], n)
				}
			}
		}
		for name, n := range part {
			total[name] += n
		}
	}
	return total
}

// withNextKey has a value take the next of the rivals' keys, if it is printed.
func (r *rivals) withNextKey(value step) step {
	return func(m *machine) bool {
		if m.voice != loud {
			return value(m)
		}
		m.key = r.keys[m.slots[m.fp+r.slot].v]
		ok := value(m)
		if m.key == nil {
			m.slots[m.fp+r.slot].v++
		}
		m.key = nil
		return ok
	}
}

// inPath has messages name a field by the key that is next.
func (r *rivals) inPath(field step, pos *schema.Pos) step {
	sites := make([]site, len(r.keys))
	for i, k := range r.keys {
		sites[i] = site{k.Key, pos}
	}
	return func(m *machine) bool {
		m.path = append(m.path, pathPart{site: &sites[m.slots[m.fp+r.slot].v], addr: m.pos})
		ok := field(m)
		m.path = m.path[:len(m.path)-1]
		return ok
	}
}

// reorder hands the keys round among one object's members, after the first of
// them has been printed out of turn and so has taken the last key.
func (r *rivals) reorder(members []Entry) {
	depth, latest := 0, &members[0]
	for i := 1; i < len(members); i++ {
		switch e := &members[i]; {
		case e.Kind == Open:
			depth++
		case e.Kind == Close:
			depth--
		case e.Kind == Key && depth == 0 && slices.Contains(r.keys, e.Node):
			latest.Node, e.Node, latest = e.Node, latest.Node, e
		}
	}
}

// extras are the nodes of the members that the engine adds.
type extras struct {
	errorText, invalid, path *Node
	file, numbers            *Node
	wrapper, header, trailer *Node
	seen                     *Node
}

func (p *planner) newExtras() extras {
	number := func(name string, index int, show schema.Show) *Node {
		return p.node(named(name).on(Node{Kind: Computed, Value: index, Width: 64, Format: schema.Format{Show: show}}))
	}
	position := []*Node{number(recordKey, 0, schema.ShowInteger), number(offsetKey, 1, schema.ShowInteger)}
	return extras{
		errorText: p.textRun(named(ErrorKey)),
		invalid:   p.node(named(InvalidKey).on(Node{Kind: Array})),
		path:      p.textRun(key{}),
		file:      p.textRun(named(fileKey)),
		numbers:   p.node(Node{Kind: Run, Members: position, Value: len(position)}),
		wrapper:   p.node(Node{Kind: Object}),
		header:    p.node(named(HeaderKey).on(Node{Kind: Object})),
		trailer:   p.node(named(TrailerKey).on(Node{Kind: Object})),
		seen:      p.runOf(number(seenKey, 0, schema.ShowBool)),
	}
}
