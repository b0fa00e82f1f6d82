package printer

import (
	"bdec/decode/internal/fault"
	"bdec/internal/record"
	"bdec/schema"
)

// orderedDeliveries is how many of an input's first messages wait for their records to be written.
const orderedDeliveries = 32

// A Background is an encoder that returns before its work is done. The tapes that it
// has been given, and the input that they point into, must stay as they are until then.
type Background interface {
	// Wait returns when all that it has been given is done.
	Wait()
	// Exchange takes an input buffer that its tapes may point into, and returns a free one or nil.
	Exchange(buffer []byte) []byte
}

// Remark notes something about the current field, which lies at addr.
func (p *Printer) Remark(kind record.NoteKind, pos *schema.Pos, addr uint64, cause string) {
	n := record.Note{
		Kind: kind, Text: fault.Describe(p.PathInRecord(), cause, pos), Place: pos,
		Record: p.Record.Number, Offset: p.Record.Start, At: addr,
	}
	if n.Record < 0 {
		n.Offset = addr
	}
	p.AddNote(n)
}

// AddNote has a note delivered with the current record.
func (p *Printer) AddNote(n record.Note) {
	p.Notes = append(p.Notes, n)
	p.Record.NoteBytes += uint64(len(n.Text)) + record.EntrySize
}

// Drain delivers what it can of a document.
func (p *Printer) Drain() bool {
	if p.Pins > 0 {
		return true
	}
	all, filled := p.Tape.Entries, p.Tape.Filled()
	p.Tape.Entries = all[:filled]
	ok := p.Deliver()
	p.Tape.Entries = append(p.Tape.Entries, all[filled:]...)
	return ok
}

// Deliver hands the tape to the encoder, and the notes to the user.
func (p *Printer) Deliver() bool {
	var err error
	if len(p.Tape.Entries) > 0 {
		if p.Background != nil && p.UnpackDepth > 0 {
			p.Tape.Detach() // the buffer of unpacked bytes is used again
		}
		err = p.Encoder.Encode(p.Tape.Tape())
	}
	p.Tape.Reset()
	p.DeliverNotes()
	return p.CheckOutput(err)
}

// DeliverNotes reports the notes that wait.
func (p *Printer) DeliverNotes() {
	if len(p.Notes) == 0 {
		return
	}
	if !p.Job.BeforeShard {
		p.deliveries++
		if p.deliveries <= orderedDeliveries {
			_ = p.Encoder.Flush() // a failed write shows at the next
		}
		if p.Background != nil {
			p.Background.Wait()
		}
		for _, n := range p.Notes {
			p.Report(n)
		}
	}
	p.Notes = p.Notes[:0]
	p.Record.NoteBytes = 0
}

// Flush has the encoder write what it holds.
func (p *Printer) Flush() bool { return p.CheckOutput(p.Encoder.Flush()) }

// CheckOutput turns a failure of the output into a fault that outranks any other, and reports whether there was none.
func (p *Printer) CheckOutput(err error) bool {
	if err != nil {
		p.Failed = false
		p.FailWith(fault.Halted, err)
	}
	return err == nil
}
