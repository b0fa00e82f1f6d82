package printer

import (
	"fmt"

	"bdec/decode/internal/analysis"
	"bdec/decode/internal/fault"
	"bdec/decode/internal/state"
	"bdec/internal/record"
	"bdec/schema"
)

// maxInvalid is how many paths one _invalid lists.
const maxInvalid = 1000

// ResetRecord starts the account of a record that would begin here.
func (p *Printer) ResetRecord(number int64) {
	r := &p.Record
	invalid := r.Invalid[:0]
	*r = state.Record{}
	r.Number = number
	r.Start = p.Pos
	r.Work.Origin = p.Pos
	r.Invalid = invalid
	r.FirstEntry = len(p.Tape.Entries)
	r.FirstValue = len(p.Tape.Values)
}

// PutBegin starts a record on the tape. The number may be record.HeaderRecord or its like.
func (p *Printer) PutBegin(number int) {
	if p.Effect == state.Printed {
		p.Put(record.Begin, nil, p.Record.Start, nil, number, 0)
		p.Record.MetaDue = p.Options.Meta && number >= 0
	}
}

// PutEnd ends a record on the tape, whatever its checks have said.
func (p *Printer) PutEnd(addr uint64) { p.Put(record.End, nil, addr, nil, len(p.Tape.Values), 0) }

// MarkInvalid notes that the current field, which lies at addr, has failed its check.
func (p *Printer) MarkInvalid(f *schema.Field, addr uint64) bool {
	if p.Skim {
		return true
	}
	pos := new(f.Valid.Position())
	return p.markInvalid(f, addr, pos, "check failed: "+pos.Excerpt())
}

// MarkBadNumeral is MarkInvalid for a nullable numeral that is neither blank nor a number.
func (p *Printer) MarkBadNumeral(f *schema.Field, addr uint64, cause string) bool {
	return p.Skim || p.markInvalid(f, addr, &f.Pos, cause)
}

func (p *Printer) markInvalid(f *schema.Field, addr uint64, pos *schema.Pos, cause string) bool {
	if p.Options.OnInvalid == analysis.Stop && p.Record.Number == record.NoRecord {
		p.Fail(fault.Refused, pos, fault.Literal(cause))
		p.Fault.Addr, p.Fault.EndsRun = addr, true
		return false
	}
	p.Remark(record.Nonconforming, &f.Pos, addr, cause)
	p.Record.InvalidCount++
	if len(p.Record.Invalid) < maxInvalid {
		p.Record.Invalid = append(p.Record.Invalid, p.PathInRecord().String())
	}
	return true
}

// EndRecord completes the record on the tape, or takes it off if it is invalid
// and such records are not wanted. It reports whether decoding goes on.
func (p *Printer) EndRecord() bool {
	invalid := len(p.Record.Invalid) > 0
	if invalid && p.Options.OnInvalid != analysis.Mark {
		p.DiscardRecord()
		if p.Options.OnInvalid == analysis.Stop {
			p.Halt()
			p.Fault.EndsRun = true
		}
		return !p.Failed
	}
	if invalid && p.Effect == state.Printed {
		p.putInvalid()
	}
	p.PutEnd(p.Pos)
	return true
}

// putInvalid opens the record's object again, if it is one, to add _invalid.
func (p *Printer) putInvalid() {
	last := p.Tape.Last(record.Close)
	if last == nil {
		return
	}
	object := last.Node
	p.Tape.DropLast()
	p.Open(p.Added.Invalid)
	for _, path := range p.Record.Invalid {
		p.PutCopy(p.Added.InvalidPath, p.Pos, []byte(path))
	}
	if more := p.Record.InvalidCount - maxInvalid; more > 0 && len(p.Record.Invalid) == maxInvalid {
		p.PutCopy(p.Added.InvalidPath, p.Pos, fmt.Appendf(nil, "… and %d more", more))
	}
	p.Close(p.Added.Invalid)
	p.Close(object)
}

// DiscardRecord takes the current record off the tape.
func (p *Printer) DiscardRecord() {
	p.Tape.Truncate(p.Record.FirstEntry)
	p.Tape.Values = p.Tape.Values[:p.Record.FirstValue]
}

// Synthesize prints an object that starts here as the next record, and reports whether
// more are wanted. A fault in the data costs only this record.
func (p *Printer) Synthesize(members func() bool) bool {
	if p.Next >= p.Job.First {
		p.ResetRecord(int64(p.Next))
		p.PutBegin(int(p.Next))
		p.Open(p.Added.Record)
		if p.CloseAfter(p.Added.Record, members()) {
			p.PutEnd(p.Pos)
		} else {
			p.DiscardRecord()
			if !p.Fault.Kind.IsInData() {
				return false
			}
			p.Failed = false
			p.AddNote(p.Fault.Note())
		}
	}
	p.Next++
	return p.Deliver() && (p.Next < p.End || p.Halt())
}

// BeginOuter starts the record that has the header or the trailer, as record.HeaderRecord or record.TrailerRecord says.
func (p *Printer) BeginOuter(which int) {
	p.ResetRecord(record.NoRecord)
	p.PutBegin(which)
	p.Open(p.Added.Record)
	p.Open(p.outerNode(which))
}

// OuterIsEmpty reports whether nothing has come since BeginOuter, which left so many entries.
func (p *Printer) OuterIsEmpty(entries int) bool {
	return len(p.Tape.Entries) <= entries && len(p.errorTexts) == 0 && len(p.Record.Invalid) == 0
}

// EndOuter ends and delivers what BeginOuter started.
func (p *Printer) EndOuter(which int) bool {
	p.putErrors(0)
	p.Close(p.outerNode(which))
	p.Close(p.Added.Record)
	ok := p.EndRecord()
	if !p.shardHas(which) {
		p.DiscardRecord() // and no more, as a program's last records may still be on the tape
	}
	return ok && p.Deliver()
}

func (p *Printer) outerNode(which int) *record.Node {
	if which == record.HeaderRecord {
		return p.Added.Header
	}
	return p.Added.Trailer
}

func (p *Printer) shardHas(which int) bool {
	switch s := p.Job.Shard; {
	case s == nil:
		return true
	case which == record.HeaderRecord:
		return s.Header
	default:
		return s.From <= p.Pos && p.Pos < s.To
	}
}

// ReachShard starts the count of records that --skip and -n go by, and forgets the notes about earlier ones.
func (p *Printer) ReachShard() {
	j := p.Job
	j.BeforeShard = false
	j.RecordsBeforeShard = p.Next
	j.First = schema.AddSizes(p.Next, j.Skip)
	j.End = schema.AddSizes(j.First, j.Limit)
	p.End = j.End
	p.Notes = p.Notes[:0]
}
