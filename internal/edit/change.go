package edit

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"

	"bdec/decode"
	"bdec/emit"
	"bdec/emit/query"
	"bdec/internal/buffers"
	"bdec/internal/fieldbytes"
	"bdec/internal/jsonscan"
	"bdec/schema"
)

// A changer writes the changes of one record at a time, and can undo them.
type changer struct {
	*Options
	patch     *patcher
	converter *fieldbytes.Converter
	parser    jsonscan.Reader
	finder    partFinder
	uses      *fieldUses
	summed    []addressRange // what checksums in the header cover

	edits []edit
	frame *openFrame // that the latest change lies in, or nil
	// The edits of a large document's elements are too many to list. The patcher has nothing else then,
	// apart from the checksums at these addresses.
	hasElementEdits bool
	fixedAt         map[uint64]bool
	fixedInFrames   map[site]bool // the record's checksums there
}

// A site is where a checksum lies: at an offset in the frame with an address, or at an address in noFrame.
type site struct{ frame, offset uint64 }

const noFrame = decode.Nowhere

type addressRange struct{ from, to uint64 }

func (r addressRange) overlaps(other addressRange) bool {
	return r.from < other.to && other.from < r.to
}

// An edit is a change of one field's bytes.
type edit struct {
	addr        uint64
	old         []byte
	fingerprint uint64 // of the new value
	part        int32  // in the record's partList, or noPart for a checksum
	inside      []edit // of a frame, those of its parts
}

func (e edit) extent() addressRange { return addressRange{e.addr, e.addr + uint64(len(e.old))} }

func newChanger(o *Options, patch *patcher) *changer {
	return &changer{
		Options:   o,
		patch:     patch,
		converter: fieldbytes.NewConverter(o.Values),
		uses:      newFieldUses(o.Plan),
		fixedAt:   map[uint64]bool{},

		fixedInFrames: map[site]bool{},
	}
}

// protect has changes in a range refused, outside the header.
func (c *changer) protect(from, to uint64) {
	const most = 1000
	if len(c.summed) < most {
		c.summed = append(c.summed, addressRange{from, to})
	}
}

func (c *changer) hasEdits() bool { return len(c.edits) > 0 || c.hasElementEdits }

// extent returns the addresses that the listed edits lie between.
func (c *changer) extent() (from, to uint64) {
	from = decode.Nowhere
	for _, e := range c.edits {
		from = min(from, e.addr)
		to = max(to, e.extent().to)
	}
	return from, to
}

// forget leaves the bytes as they are now, for good.
func (c *changer) forget() {
	clear(c.edits)
	clear(c.fixedInFrames)
	c.edits = c.edits[:0]
	c.hasElementEdits = false
}

// endElement takes the edits of an element off the list.
func (c *changer) endElement() {
	c.hasElementEdits = c.hasEdits()
	c.edits = c.edits[:0]
}

// undo gives the record its old bytes. The edits stay listed, as the decoder must read their range again.
func (c *changer) undo() {
	for _, e := range slices.Backward(c.edits) {
		c.patch.write(e.old, e.addr)
	}
	c.undoElements()
}

// undoElements drops all the changes in a large document, which is the only record.
func (c *changer) undoElements() {
	if c.hasElementEdits {
		c.patch.reset()
		c.hasElementEdits = false
	}
}

// overlayOld is patcher.overlay without the record's changes.
func (c *changer) overlayOld(b []byte, addr uint64) {
	c.patch.overlay(b, addr)
	for _, e := range slices.Backward(c.edits) {
		if e.extent().overlaps(addressRange{addr, addr + uint64(len(b))}) {
			from := max(addr, e.addr)
			copy(b[from-addr:], e.old[from-e.addr:])
		}
	}
}

// apply makes an update's changes in the parts of a list, whose root lies at a path in the record.
func (c *changer) apply(list *partList, root []query.Step, u query.Update) error {
	c.finder = partFinder{partList: list, cursors: c.finder.cursors[:0]}
	var err error
	if u.All != nil {
		err = c.changeEach(root, u.All)
	} else {
		for i := 0; i < len(u.Changes) && err == nil; i++ {
			err = c.changeAt(root, u.Changes[i])
		}
	}
	if err == nil {
		err = c.leaveFrame(list, root)
	}
	if err != nil {
		c.frame = nil
		return err
	}
	return checkOverlaps(list, root, c.edits, c.patch.read)
}

// checkOverlaps refuses changes that have undone each other, as those in the members of a union can.
func checkOverlaps(list *partList, root []query.Step, edits []edit, read func(addr, size uint64) []byte) error {
	// Nothing has come after the last.
	for _, e := range edits[:max(len(edits)-1, 0)] {
		p := &list.parts[e.part]
		if list.fingerprint(p, read(p.addr, p.size)) != e.fingerprint {
			path := slices.Concat(root, list.pathTo(e.part))
			return &refusal{path: path, text: "another member has the same bytes, and is changed in another way"}
		}
	}
	return nil
}

func (c *changer) changeEach(root []query.Step, changes iter.Seq[query.Change]) error {
	for change := range changes {
		if err := c.changeAt(root, change); err != nil {
			return err
		}
	}
	return nil
}

// changeAt makes a change in the part that its path leads to.
func (c *changer) changeAt(root []query.Step, change query.Change) error {
	if len(change.Path) < len(root) {
		return &refusal{path: change.Path, text: lengthIsFixed}
	}
	list, path := c.finder.partList, change.Path[len(root):]
	i := c.finder.find(path)
	if i == noPart {
		return &refusal{path: change.Path, text: noSuchMember + c.finder.didYouMean(path)}
	}
	if c.frame != nil && !list.holds(c.frame.part, i) {
		if err := c.leaveFrame(list, root); err != nil {
			return err
		}
	}
	if err := c.change(list, i, change, len(path)); err != nil {
		return &refusal{path: change.Path, field: list.parts[i].node.Field, text: err.Error()}
	}
	return nil
}

// change gives its new value to the part that the finder has just found, so many steps down.
func (c *changer) change(list *partList, i int32, change query.Change, depth int) error {
	if change.JSON == nil {
		return needsEncode("a member cannot be removed")
	}
	if len(change.JSON) >= buffers.Costly {
		c.saveMemory() // the query's values are free by now
		defer func() { c.parser = jsonscan.Reader{} }()
	}
	p := &list.parts[i]
	v, err := c.parser.Parse(change.JSON)
	if err != nil {
		return err
	}
	var holder *part // or nil
	h, stepsInside := c.finder.unpackedFrom(i, depth)
	if h != noPart {
		holder = &list.parts[h]
	}
	if err := c.mayChange(p, holder, list.number, v); err != nil {
		return err
	}
	if p.medium != inInput {
		if err := c.enterFrame(list, h, change.Path[:len(change.Path)-stepsInside]); err != nil {
			return err
		}
		return c.changeInFrame(list, i, v, change)
	}
	old := c.patch.readUncopied(p.addr, p.size)
	if old == nil || c.Plan.Mode == decode.Made && firstBytes(old) != p.firstBytes {
		return errNotInInput
	}
	now, err := c.newBytesInPlace(list, p, old, v, change)
	if err == nil && !bytes.Equal(now, old) {
		c.edits = append(c.edits, edit{addr: p.addr, old: old, fingerprint: list.fingerprint(p, now), part: i})
		c.patch.write(now, p.addr)
	}
	return err
}

// newBytes returns a part's bytes with the value v, which a change gives it.
func (c *changer) newBytes(list *partList, p *part, old []byte, v jsonscan.Value, change query.Change) ([]byte, error) {
	leaf := p.node
	if leaf.IsNullNumeral() {
		leaf = decode.Leaf(leaf.Field, leaf.Big)
	}
	if change.Rounded {
		text, err := intendedIn(leaf, old, change)
		if err != nil {
			return nil, err
		}
		v, _ = c.parser.Parse(text) // it is a number or a string
	}
	if list.inBits {
		return c.converter.ReplaceBits(p.node.Field, p.bitSpan(), old, v)
	}
	return c.converter.Replace(leaf, old, v)
}

// newBytesInPlace is newBytes for bytes that must end where the old ones do.
func (c *changer) newBytesInPlace(list *partList, p *part, old []byte, v jsonscan.Value, change query.Change) ([]byte, error) {
	now, err := c.newBytes(list, p, old, v, change)
	switch {
	case err != nil:
		return nil, err
	case len(now) != len(old):
		return nil, wrongSize(p.node.Field, len(now), len(old))
	}
	return now, checkTerm(p.node.Field, now)
}

// checkTerm refuses new bytes that the field's terminator would end early.
func checkTerm(f *schema.Field, now []byte) error {
	if f.Term != nil && f.IndexTerm(slices.Concat(now, f.Term)) != len(now) {
		return fmt.Errorf("the new value has the terminator, @%x, in it", f.Term)
	}
	return nil
}

// mayChange returns why a part of a record cannot be given a value, if it cannot. The holder is
// the innermost part that unpacks to it, or nil.
func (c *changer) mayChange(p, holder *part, record int, v jsonscan.Value) error {
	own := addressRange{p.addr, p.addr + p.size}
	if p.medium == inFrame {
		own = addressRange{holder.addr, holder.addr + holder.size}
	}
	isListed := func(e edit) bool { return e.extent().overlaps(own) }
	switch f := p.node.Field; {
	case p.node.Kind == decode.Array && v.Kind() == jsonscan.Array:
		return errors.New(lengthIsFixed)
	case p.node.Kind == decode.Array:
		return fieldbytes.WrongType(v, jsonscan.Array.String())
	case emit.IsContainer(p.node):
		return fieldbytes.WrongType(v, jsonscan.Object.String())
	case f == nil || f.Kind == schema.Computed || f.Kind == schema.Message:
		return errors.New("this is computed, and has no bytes of its own; change what it comes from, or use bdec encode")
	case f.Kind == schema.Word && (p.node.IsNull() || v.Kind() == jsonscan.Null && f.Word.MayBeNull()):
		return needsEncode("blank columns cannot be filled, nor a number made blank")
	case f.Kind == schema.Word && p.medium == inUnpacked:
		return needsEncode("this has doubled quotes in it")
	case p.medium == inUnpacked:
		return whyUnreachable(holder)
	case record == decode.HeaderRecord && c.uses.sizing[f]:
		return needsEncode("a size or a count depends on this")
	case !c.isDecodedAgain(record) && c.uses.decides(f):
		return needsEncode("a size, a condition or a checksum may depend on this, and that cannot be checked here")
	case record >= 0 && slices.ContainsFunc(c.summed, own.overlaps):
		return errors.New("a checksum in the header covers this; use --whole")
	case c.hasElementEdits && c.patch.isPatched(own) && !slices.ContainsFunc(c.edits, isListed):
		return errors.New("an array's element has the same bytes, and is changed too")
	}
	return nil
}

func wrongSize(f *schema.Field, needs, has int) error {
	why := "its size cannot change, but " + useEncode
	if fieldbytes.HasFixedSize(f) {
		why = "that is all the schema has room for"
	}
	return fmt.Errorf("the new value takes %s, and the field has %d; %s", fieldbytes.Plural(uint64(needs), "byte"), has, why)
}

// fixChecksum gives a checksum a value, unless the update has set it. It reports whether that has changed it.
func (c *changer) fixChecksum(n *decode.Node, addr, value uint64) bool {
	own := addressRange{addr, addr + uint64(n.Size)}
	isUsers := func(e edit) bool { return e.part != noPart && e.extent().overlaps(own) }
	if slices.ContainsFunc(c.edits, isUsers) || c.hasElementEdits && c.patch.isPatched(own) && !c.fixedAt[addr] {
		return false
	}
	old := c.writeNumber(n, addr, value)
	switch {
	case old == nil:
		return false
	case c.hasElementEdits:
		c.fixedAt[addr] = true
	default:
		c.edits = append(c.edits, edit{addr: addr, old: old, part: noPart})
	}
	return true
}

// writeNumber returns the bytes that it has replaced, or nil if it has changed nothing.
func (c *changer) writeNumber(n *decode.Node, addr, value uint64) (old []byte) {
	old = c.patch.readUncopied(addr, uint64(n.Size))
	if old == nil {
		return nil
	}
	now := fieldbytes.ReplaceNumber(n, old, value)
	if now == nil || bytes.Equal(now, old) {
		return nil
	}
	c.patch.write(now, addr)
	return old
}
