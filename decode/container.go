package decode

import (
	"errors"
	"io"
	"slices"

	"bdec/decode/rsrc"
	"bdec/schema"
)

// A container has the nodes of a record that is a resource.
type container struct {
	tags                 *tagTable
	code, id, name, size *Node
	noCode, noID, noName *Node
	value                *Node
	valueSite            site
}

func (p *planner) planContainer() (*Plan, error) {
	if o := p.opts; o.Once || o.Repeat || o.Each != "" || o.Walk != "" {
		return nil, errors.New("the records are the resources, so --once, --repeat, --whole, --each and --walk do not apply; --root names a type to decode instead")
	}
	p.Root, p.planner, p.Mode = &schema.Def{Name: "resource"}, p, Made
	p.ModeReason = Reason{Text: "one for each resource in the container"}
	p.jumps("the types and names come after the data", schema.Pos{})
	p.extras = p.newExtras()
	null := func(name string) *Node { return p.runOf(p.node(named(name).on(Null()))) }
	c := &container{
		tags: p.tagTable(), valueSite: site{key: "value"}, value: p.node(named("value").on(Node{})),
		code: p.textRun(named("type")), id: p.numberRun(named("id"), 32, true), name: p.textRun(named("name")), size: p.numberRun(named("size"), 32, false),
		noCode: null("type"), noID: null("id"), noName: null("name"),
	}
	if p.opts.Numeric {
		c.code = p.numberRun(named("type"), 32, false)
	}
	p.made = ObjectOf(
		leafMember("type", c.code.Members[0].Format.Show), leafMember("id", schema.ShowInteger), leafMember("name", schema.ShowText),
		leafMember("size", schema.ShowInteger), Member{"value", Outline{{Unknown: true}}},
	)
	p.start = c.resources
	p.compileBodies()
	p.reachable = slices.DeleteFunc(slices.Clone(p.Schema.Defs), func(d *schema.Def) bool { return d.Name == "" })
	return p.Plan, nil
}

// wholeReader reads an input from where decoding starts.
type wholeReader struct{ m *machine }

func (r wholeReader) ReadAt(p []byte, offset int64) (n int, err error) {
	for got := 0; n < len(p) && err == nil; n += got {
		got, err = r.m.in.ReadAt(p[n:], r.m.job.At+uint64(offset)+uint64(n))
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (c *container) resources(m *machine) bool {
	end, err := m.in.End()
	if err != nil {
		return m.failRead(err)
	}
	if end == m.job.Base {
		return m.fail(refused, nil, "the input is empty")
	}
	index, err := rsrc.Read(wholeReader{m}, end-min(end, m.job.At), m.plan.opts.MaxRecord)
	if err != nil {
		return m.failRead(err)
	}
	for _, f := range index.Faults {
		at := m.job.At + f.Offset
		m.report(Note{Kind: Nonconforming, Record: noRecord, Offset: at, At: at, Text: f.Text, Only: len(index.Entries) == 0})
	}
	for _, e := range index.Entries {
		m.pos = m.job.At + e.Offset
		if !m.madeRecord(func() bool { return c.resource(m, e, index.Big) }) {
			return false
		}
	}
	return true
}

func (c *container) resource(m *machine, e rsrc.Entry, big bool) bool {
	switch {
	case !e.Labelled:
		m.putValues(c.noCode, m.pos, nil)
		m.putValues(c.noID, m.pos, nil)
	case m.plan.opts.Numeric:
		m.putValues(c.code, m.pos, nil, uint64(e.Code))
	default:
		m.putCopy(c.code, m.pos, []byte(e.Code.String()))
	}
	if e.Labelled {
		m.putValues(c.id, m.pos, nil, uint64(e.ID))
	}
	if e.Name == "" {
		m.putValues(c.noName, m.pos, nil)
	} else {
		m.putCopy(c.name, m.pos, []byte(e.Name))
	}
	m.putValues(c.size, m.pos, nil, e.Size)
	data, ok := m.need(e.Size, nil)
	if !ok {
		return false
	}
	if m.rec.progress = e.Size; big {
		data = e.Code.LittleEndian(data)
	}
	m.nameNext(c.value)
	m.path = append(m.path, pathPart{site: &c.valueSite, addr: m.pos})
	ok = c.tags.value(m, c.tags.byKey[e.Key], e.Code, m.pos, data)
	m.path, m.pos = m.path[:0], m.pos+e.Size
	return ok
}
