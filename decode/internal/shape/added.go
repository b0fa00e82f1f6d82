package shape

import (
	"bdec/decode/internal/analysis"
	"bdec/internal/record"
	"bdec/schema"
)

// Added has the nodes of what decoding adds to a schema's own members.
type Added struct {
	Record          *record.Node // the object that is a record, where no field is
	Header, Trailer *record.Node
	Error           *record.Node // a run
	Invalid         *record.Node // an array of InvalidPath
	InvalidPath     *record.Node // a run
	File            *record.Node // a run
	Position        *record.Node // a run of _record and _offset
	Seen            *record.Node // a run
}

// Added makes those nodes.
func (m *Maker) Added() *Added {
	container := func(kind record.NodeKind, name string) *record.Node {
		return m.Node(analysis.Named(name).On(record.Node{Kind: kind}))
	}
	number := func(name string, index int, show schema.Show) *record.Node {
		n := record.Node{Kind: record.Computed, Value: index, Width: 64, Format: schema.Format{Show: show}}
		return m.Node(analysis.Named(name).On(n))
	}
	position := []*record.Node{number(record.RecordKey, 0, schema.ShowInteger), number(record.OffsetKey, 1, schema.ShowInteger)}
	return &Added{
		Record:      m.Node(record.Node{Kind: record.Object}),
		Header:      container(record.Object, record.HeaderKey),
		Trailer:     container(record.Object, record.TrailerKey),
		Error:       m.TextRun(analysis.Named(record.ErrorKey)),
		Invalid:     container(record.Array, record.InvalidKey),
		InvalidPath: m.TextRun(analysis.Key{}),
		File:        m.TextRun(analysis.Named(record.FileKey)),
		Position:    m.Node(record.Node{Kind: record.Run, Members: position, Value: len(position)}),
		Seen:        m.RunOf(number(record.SeenKey, 0, schema.ShowBool)),
	}
}
