package jobs

import (
	"fmt"

	"bdec/decode/ecu"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/reader"
	"bdec/internal/record"
	"bdec/schema"
)

// A host gives the jobs their recording, and prints their results.
type host struct {
	m *reader.Reader
	*jobs
}

func (h *host) Load(offset, n uint64) ([]byte, bool) {
	m := h.m
	if m.Failed {
		return nil, false
	}
	m.Pos = m.Job.At + offset
	data := m.Load(m.Pos, n)
	return data, !m.Failed
}

func (h *host) Report(p ecu.Problem) {
	n := record.Note{
		Kind: record.Nonconforming, Record: record.NoRecord, Offset: record.Nowhere,
		Text: fault.Describe(nil, p.Text, p.Pos), Place: p.Pos,
	}
	if p.Warning {
		n.Kind = record.Warning
	}
	switch {
	case p.At == nil:
	case p.At.Line > 0:
		n.Line = p.At.Line
		n.Text = fmt.Sprintf("line %d: %s", n.Line, n.Text)
	default:
		n.Offset = h.m.Job.At + p.At.Offset
		n.At = n.Offset
	}
	h.m.AddNote(n)
	h.m.DeliverNotes()
}

func (h *host) putNumber(key string, v uint64) { h.m.PutValues(h.own[key], h.m.Pos, nil, v) }

func (h *host) putBytes(key string, b []byte) { h.m.PutCopy(h.own[key], h.m.Pos, b) }

func (h *host) putPlace(at ecu.Place) {
	if h.m.Options.Meta && at.Line > 0 {
		h.putNumber(lineKey, at.Line)
	}
	if h.m.Options.Meta && at.Timed {
		h.putNumber(timeKey, at.Time)
	}
}

func (h *host) beginSet(o *ecu.Outcome, number int) {
	h.putPlace(o.Place)
	h.putBytes(jobKey, []byte(o.Job.Name))
	h.putNumber(setKey, uint64(number))
}

func (h *host) Results(o *ecu.Outcome) bool {
	m := h.m
	m.Pos = m.Job.At + o.Offset
	someArePrinted := m.Next+uint64(max(len(o.Sets), 1)) > m.Job.First
	if m.Options.Header && someArePrinted && !h.putSystemSet(o) {
		return false
	}
	from := 0
	for i, to := range o.Sets {
		wantsMore := m.Synthesize(func() bool {
			h.beginSet(o, i+1)
			for r := from; r < to; r++ {
				h.putResult(o, &o.Results[r])
			}
			return true
		})
		if !wantsMore {
			return false
		}
		from = to
	}
	return true
}

func (h *host) putResult(o *ecu.Outcome, r *ecu.Result) {
	m := h.m
	if r.Show == schema.ShowBytes && m.Options.OmitBytes {
		return
	}
	run := h.declared[r.Declared]
	if r.Declared == nil {
		run = h.keyless[r.Show]
		m.PutKey(&record.Node{ID: record.Transient, Key: resultKey(r.Name), Keyed: true})
	}
	if run.Members[0].Kind == record.Bytes {
		m.PutCopy(run, m.Pos, o.Bytes(r))
	} else {
		m.PutValues(run, m.Pos, nil, r.Number)
	}
}

// putSystemSet prints set 0, as a header for the others.
func (h *host) putSystemSet(o *ecu.Outcome) bool {
	m := h.m
	m.ResetRecord(record.NoRecord)
	m.PutBegin(record.HeaderRecord)
	m.Open(m.Added.Record)
	h.beginSet(o, 0)
	for _, v := range ecu.SystemSet(h.Compiled.Root.Name, o) {
		if v.Show == schema.ShowText {
			h.putBytes(v.Name, v.Text)
		} else {
			h.putNumber(v.Name, v.Number)
		}
	}
	m.Close(m.Added.Record)
	m.PutEnd(m.Pos)
	return m.Deliver()
}

func (h *host) Unexplained(at ecu.Place, request, reply []byte) bool {
	h.m.Pos = h.m.Job.At + at.Offset
	return h.m.Synthesize(func() bool {
		h.putPlace(at)
		h.putBytes(requestKey, request)
		if len(reply) > 0 {
			h.putBytes(replyKey, reply)
		}
		return true
	})
}
