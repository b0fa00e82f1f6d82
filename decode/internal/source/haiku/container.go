package haiku

import (
	"errors"
	"io"
	"slices"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/engine"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/outline"
	"bdec/decode/internal/source"
	"bdec/decode/rsrc"
	"bdec/internal/record"
	"bdec/schema"
)

// The members of a record that is a resource.
const (
	typeKey  = "type"
	idKey    = "id"
	nameKey  = "name"
	sizeKey  = "size"
	valueKey = "value"
)

// A container is the source whose records are the resources in a file.
type container struct {
	source.Plain
	layouts *table
	// These are runs, but for the key of the value.
	code, id, name, size *record.Node
	noCode, noID, noName *record.Node
	value                *record.Node
}

// NewContainer compiles a schema whose Tags say that the input is a container.
func NewContainer(s *schema.Schema, o analysis.Options) (source.Source, error) {
	if o.Once || o.Repeat || o.Each != "" || o.Walk != "" {
		return nil, errors.New("the records are the resources, so --once, --repeat, --whole, --each and --walk do not apply; " +
			"--root names a type to decode instead")
	}
	b := analysis.NewBuilder(s, o)
	b.Root = &schema.Def{Name: "resource"}
	b.Reachable = slices.DeleteFunc(slices.Clone(s.Defs), func(d *schema.Def) bool { return d.Name == "" })
	b.Mode, b.ModeReason = analysis.Synthesized, analysis.Reason{Text: "one for each resource in the container"}
	b.Jumps(analysis.Reason{Text: "the types and names come after the data"})

	compiler := engine.NewCompiler(b.Analysis)
	null := func(key string) *record.Node { return compiler.LeafRun(analysis.Named(key), record.Null()) }
	unsigned := record.Node{Kind: record.Computed, Width: 32}
	c := &container{
		layouts: newTable(compiler),
		code:    compiler.TextRun(analysis.Named(typeKey)),
		id:      compiler.LeafRun(analysis.Named(idKey), record.Node{Kind: record.Computed, Width: 32, Signed: true}),
		name:    compiler.TextRun(analysis.Named(nameKey)),
		size:    compiler.LeafRun(analysis.Named(sizeKey), unsigned),
		noCode:  null(typeKey), noID: null(idKey), noName: null(nameKey),
		value: compiler.Node(record.Node{Key: valueKey, Keyed: true}),
	}
	if o.Numeric {
		c.code = compiler.LeafRun(analysis.Named(typeKey), unsigned)
	}
	c.Compiled = compiler.Finish()
	return c, nil
}

func (*container) Traits() source.Traits  { return source.Traits{} }
func (*container) Header() record.Outline { return nil }
func (*container) Outer() record.Outline  { return nil }

func (c *container) Records() record.Outline {
	return outline.OfLayouts(c.Compiled.Analysis).Records(record.ObjectOf(
		outline.OfRun(c.code), outline.OfRun(c.id), outline.OfRun(c.name), outline.Always(outline.OfRun(c.size)),
		record.Member{Key: valueKey, Outline: record.Outline{{Unknown: true}}},
	))
}

// A wholeReader reads an input from where decoding starts.
type wholeReader struct{ m *engine.Machine }

func (r wholeReader) ReadAt(p []byte, offset int64) (n int, err error) {
	job := r.m.Job
	for n < len(p) && err == nil {
		var got int
		got, err = job.Input.ReadAt(p[n:], job.At+uint64(offset)+uint64(n))
		n += got
	}
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (c *container) Run(m *engine.Machine) {
	if !m.Prepare() {
		return
	}
	index := readIndex(m)
	if index == nil {
		return
	}
	for _, f := range index.Faults {
		at := m.Job.At + f.Offset
		m.Report(record.Note{
			Kind: record.Nonconforming, Record: record.NoRecord, Offset: at, At: at, Text: f.Text, Only: len(index.Entries) == 0,
		})
	}
	for _, e := range index.Entries {
		m.Pos = m.Job.At + e.Offset
		if !m.Synthesize(func() bool { return c.resource(m, e, index) }) {
			return
		}
	}
}

// readIndex returns nil after a fault.
func readIndex(m *engine.Machine) *rsrc.Index {
	end, err := m.Job.Input.End()
	if err != nil {
		m.FailToRead(err)
		return nil
	}
	if end == m.Job.Base {
		m.Fail(fault.Refused, nil, "the input is empty")
		return nil
	}
	index, err := rsrc.Read(wholeReader{m}, end-min(end, m.Job.At), m.Options.MaxRecord)
	if err != nil {
		m.FailToRead(err)
		return nil
	}
	return &index
}

func (c *container) resource(m *engine.Machine, e rsrc.Entry, index *rsrc.Index) bool {
	c.putLabel(m, e)
	m.PutValues(c.size, m.Pos, nil, e.Size)
	data, ok := m.Need(e.Size, nil)
	if !ok {
		return false
	}
	m.Record.Work.Progress = e.Size
	if index.Big {
		data = e.Code.LittleEndian(data)
	}
	m.PutKey(c.value)
	m.Path.Push(&c.value.Key, m.Pos)
	ok = c.layouts.put(m, value{own: c.layouts.byKey[e.Key], code: e.Code, addr: m.Pos, data: data})
	m.Path.Pop()
	m.EndKey()
	m.Pos += e.Size
	return ok
}

func (c *container) putLabel(m *engine.Machine, e rsrc.Entry) {
	switch {
	case !e.Labelled:
		m.PutValues(c.noCode, m.Pos, nil)
		m.PutValues(c.noID, m.Pos, nil)
	case m.Options.Numeric:
		m.PutValues(c.code, m.Pos, nil, uint64(e.Code))
		m.PutValues(c.id, m.Pos, nil, uint64(e.ID))
	default:
		m.PutCopy(c.code, m.Pos, []byte(e.Code.String()))
		m.PutValues(c.id, m.Pos, nil, uint64(e.ID))
	}
	if e.Name == "" {
		m.PutValues(c.noName, m.Pos, nil)
	} else {
		m.PutCopy(c.name, m.Pos, []byte(e.Name))
	}
}
