package pack

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"

	"bdec/decode"
	"bdec/schema"
)

// If a size before the records is left out, their bytes are held until it is known. Where
// they may depend on that size or on their addresses, their JSON is held instead; see collect.

// standsAlone reports whether a stream's records are the same, whatever is worked out before them.
func (c *encoder) standsAlone(s *stream) bool {
	streams := 0
	for _, isStream := range c.route {
		if isStream {
			streams++
		}
	}
	if c.packed || c.overlaps && c.rootOverlaps() || streams > 1 || s.field.While != nil {
		return false
	}
	open := map[*schema.Field]bool{}
	for _, scope := range c.scopes[:c.live] {
		for _, b := range scope.omitted {
			open[b.field.Field] = true
		}
	}
	read, alone := map[*schema.Field]bool{}, true
	look := func(x schema.Expr) {
		switch x.(type) {
		case *schema.Read, *schema.Address:
			alone = false
		}
	}
	trace(read, look, s.field.Within, s.field.Length, s.field.Until)
	inRecords := defsIn(s.field.Def, nil)
	for _, d := range inRecords {
		schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) { trace(read, look, schema.Exprs(item)...) })
	}
	for f := range read {
		alone = alone && !open[f]
	}
	// Nor may the fields around them read their bytes.
	for d := range c.defs {
		schema.WalkItems([]schema.Item{d.Body}, func(item schema.Item) {
			alone = alone && !slices.ContainsFunc(schema.Exprs(item), func(x schema.Expr) bool { return len(reads(x)) > 0 })
		})
	}
	return alone
}

// rootOverlaps reports whether a definition around the records can go back.
func (c *encoder) rootOverlaps() (found bool) {
	for f := range c.route {
		schema.WalkItems([]schema.Item{f.Owner.Body}, func(item schema.Item) {
			_, isSeek := item.(*schema.Seek)
			found = found || isSeek
		})
	}
	return found
}

// defsIn adds a definition, which may be nil, and those inside it.
func defsIn(d *schema.Def, all []*schema.Def) []*schema.Def {
	if d == nil || slices.Contains(all, d) {
		return all
	}
	all = append(all, d)
	for _, f := range d.Fields {
		all = defsIn(f.Def, all)
	}
	return all
}

// writeHeld writes a stream's records aside, then what comes before them, and then them and the rest.
// If any of it fails, nothing is written.
func (c *encoder) writeHeld(s *stream) {
	out, report, failed := c.out, c.report, false
	body := &holder{limit: c.limit}
	defer body.close()
	c.out = body
	c.report = func(n decode.Note) {
		failed = failed || n.Kind != decode.Warning
		report(n)
	}
	start := c.pos
	c.written.base, c.carried.base, c.from = start, start, start
	s.isHeld = true
	c.records(s)
	c.flush()
	bodyErr := c.err
	c.out, c.err, c.written, c.flushed = out, nil, image{}, 0
	if bodyErr != nil {
		c.note(body.kindOfFault(), c.in.line, "a size before the records is left out, so they are all held, and "+bodyErr.Error(), nil)
	}
	s.heldSize, s.keeps = c.from-start, slices.Clone(c.keeps)
	c.streams = append(c.streams, s)
	if c.takeFrame(decode.TrailerKey); failed {
		return
	}
	c.live = 0
	clear(c.keeps)
	c.converge(image{}, 0, func() { c.wholeRoot(c.frame, true) })
	if c.failure == nil {
		if _, c.err = out.Write(s.segment.data); c.err == nil {
			c.err = body.copyTo(out)
		}
	}
	c.accept()
	c.refuseRest("no record can follow the trailer")
}

// passHeld takes what a pass has written before held records for their header, and moves past them.
func (w *writer) passHeld(s *stream) {
	w.changed = w.changed || !bytes.Equal(w.data, s.segment.data)
	s.segment.data = append(s.segment.data[:0], w.data...)
	s.end = w.pos + s.heldSize
}

// heldInMemory is the size from which a holder uses a temporary file, if it can make one.
const heldInMemory = 4 << 20

// A holder keeps bytes for later.
type holder struct {
	limit, size uint64
	chunks      [][]byte // the first of them
	file        *os.File
	triedFile   bool
}

func (h *holder) Write(p []byte) (int, error) {
	if h.size += uint64(len(p)); h.size > h.limit {
		return 0, fmt.Errorf("they pass the limit of %d bytes (--max-record)", h.limit)
	}
	if h.size > heldInMemory && !h.triedFile {
		h.triedFile = true
		if f, err := os.CreateTemp("", "bdec-held-"); err == nil {
			h.file = f
			_ = os.Remove(f.Name()) // where an open file cannot be removed, close does it
		}
	}
	if h.file == nil {
		h.chunks = append(h.chunks, bytes.Clone(p))
		return len(p), nil
	}
	n, err := h.file.Write(p)
	if err != nil {
		err = fmt.Errorf("their temporary file fails (TMPDIR says where): %w", err)
	}
	return n, err
}

func (h *holder) kindOfFault() decode.NoteKind {
	if h.size > h.limit {
		return decode.Nonconforming
	}
	return decode.ReadFailure
}

func (h *holder) copyTo(w io.Writer) error {
	for _, chunk := range h.chunks {
		if _, err := w.Write(chunk); err != nil {
			return err
		}
	}
	if h.file == nil {
		return nil
	}
	_, err := io.Copy(w, io.NewSectionReader(h.file, 0, int64(h.size)))
	return err
}

func (h *holder) close() {
	if h.file != nil {
		_ = h.file.Close() // nothing in it is needed any more
		_ = os.Remove(h.file.Name())
	}
}
