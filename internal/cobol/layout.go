package cobol

import (
	"slices"

	"bdec/internal/codec"
	"bdec/internal/diag"
)

const maxRecord = 1 << 30

func tooLarge(at token) *fault {
	return faultAt(at.pos, "this makes a record of more than %d MiB", maxRecord>>20)
}

// inherit takes the clauses of a group that hold for all in it.
func (it *item) inherit(group *item) {
	if it.usage == inheritedUsage {
		it.usage = group.usage
	}
	if it.groupSign == codec.AnySign {
		it.groupSign = group.signInForce()
	}
	it.isInSyncedGroup = group.isSynced || group.isInSyncedGroup
}

func (it *item) signInForce() codec.SignPlace {
	if it.sign != codec.AnySign {
		return it.sign
	}
	return it.groupSign
}

// isInAlternative reports whether the item's bytes may be those of another.
func (it *item) isInAlternative() bool {
	return it != nil && (it.isAlternative() || it.parent.isInAlternative())
}

func (t *translator) layOutRecord(root *item) *fault {
	root.endsRecord = t.recfm.hasLengthWords()
	for it := range root.all() {
		if err := t.settle(it); err != nil {
			return err
		}
	}
	if err := t.place(root, 0); err != nil {
		return err
	}
	if root.size == 0 {
		return faultAt(root.start.pos, "this record takes no bytes")
	}
	t.warnOfLayout(root)
	return nil
}

// settle finds all that does not depend on an item's offset. Its group comes before it.
func (t *translator) settle(it *item) (err *fault) {
	if group := it.parent; group != nil {
		it.inherit(group)
		it.endsRecord = group.endsRecord && !group.isTable() && it.slot == group.slots[len(group.slots)-1]
	}
	if !it.isGroup() {
		it.storage, err = t.storageOf(it)
	}
	if err != nil {
		return err
	}
	// GnuCOBOL ignores SYNC on a group.
	if !it.isSynced && (!it.isInSyncedGroup || t.binarySizes == gnuSizes) {
		it.alignment = 0
	}
	it.most = 1
	if it.isTable() {
		return t.settleTable(it)
	}
	return nil
}

func (t *translator) settleTable(it *item) (err *fault) {
	it.most, err = t.number(it.occurs.most)
	if err == nil && it.occurs.least.text != "" {
		it.least, err = t.number(it.occurs.least)
	}
	counter := it.occurs.dependingOn
	switch {
	case err != nil:
		return err
	case it.least > it.most:
		return faultAt(it.occurs.least.pos, "the least number of elements is above the greatest")
	case counter == nil:
		return nil
	case t.names.has(counter.names[0]):
		it.counter, err = t.names.findItem(counter.names, it)
		if err != nil {
			return faultAt(counter.start.pos, "%s", err.text)
		}
		it.countVaries = t.slides || it.endsRecord
	case it.endsRecord:
		it.countVaries = true // the length word tells
	default:
		t.warnings.Warnf(counter.start.pos, "the record has no %s, so all %d elements are printed%s", counter.names[0], it.most, t.names.near(counter.names[0]))
	}
	return nil
}

// place gives an item its offset, and a group its size.
func (t *translator) place(it *item, offset int) *fault {
	it.offset = offset
	it.leastSize = it.size
	if it.isGroup() {
		if err := t.placeMembers(it); err != nil {
			return err
		}
	}
	if it.most > 0 && it.size > (maxRecord-offset)/it.most {
		return tooLarge(it.start)
	}
	return nil
}

func (t *translator) placeMembers(group *item) *fault {
	slots := group.slots
	group.slots = nil
	for _, s := range slots {
		t.addSlack(group, slackFor(group.offset+group.size, t.alignmentBefore(s.items[0])))
		s.offset = group.offset + group.size
		for _, it := range s.items {
			if err := t.place(it, s.offset); err != nil {
				return err
			}
			s.size = max(s.size, it.totalSize())
			s.varies = s.varies || it.varies() && len(s.items) == 1 || it.endsRecord && (len(s.items) > 1 || it.whens != nil)
			group.alignment = max(group.alignment, it.alignment)
		}
		group.slots = append(group.slots, s)
		group.size += s.size
		group.leastSize += s.leastSize()
		group.sizeVaries = group.sizeVaries || s.varies
	}
	if slack := slackFor(group.size, group.alignment); slack > 0 && group.most > 1 {
		t.addSlack(group, slack)
		if t.binarySizes == gnuSizes {
			t.warnings.Warnf(group.start.pos, "slack bytes are taken to end each element of this table, as IBM's compiler has them, but "+
				"GnuCOBOL 3.1 puts them before the last item or leaves them out; write them as FILLER in the place of SYNC")
		}
	}
	return nil
}

// leastSize returns the fewest bytes in which anything can be printed of the slot.
func (s *slot) leastSize() int {
	if !s.varies {
		return s.size
	}
	least := s.size
	for _, it := range s.items {
		if it.whens != nil {
			return 0
		}
		least = min(least, it.leastTotalSize())
	}
	return least
}

func (it *item) leastTotalSize() int {
	if it.countVaries {
		return 0
	}
	return it.leastSize * it.most
}

// alignmentBefore returns what an item's offset must be a multiple of, or 0. IBM's compiler
// puts slack bytes after the elementary item before, and so outside a group that starts with them.
func (t *translator) alignmentBefore(it *item) int {
	for it.isGroup() && t.isEBCDIC {
		it = it.slots[0].items[0]
	}
	return it.alignment
}

func slackFor(offset, alignment int) int {
	if alignment == 0 {
		return 0
	}
	return (alignment - offset%alignment) % alignment
}

func (t *translator) addSlack(group *item, size int) {
	if size == 0 {
		return
	}
	slack := &item{entry: entry{start: group.start, text: "slack bytes for SYNC"}, storage: t.plainText(size), most: 1}
	slack.offset = group.offset + group.size
	slack.leastSize = size
	group.append(slack)
	slack.slot.offset = slack.offset
	slack.slot.size = size
	group.size += size
	group.leastSize += size
}

// warnOfLayout speaks where the data could be misread with no fault.
func (t *translator) warnOfLayout(root *item) {
	items := slices.Collect(root.all())
	isFollowed := func(it *item) bool { return it.counter != nil && it.isFollowed() }
	if i := slices.IndexFunc(items, isFollowed); i >= 0 && t.isEBCDIC && !t.slides && !t.slideIsGiven {
		t.warnings.Warnf(items[i].start.pos, "what follows this table is read after room for all its %d elements, but IBM's compiler "+
			"puts it after the last one in use; give -D ODOSLIDE for that, or -D NOODOSLIDE to confirm this", items[i].most)
	}
	if i := slices.IndexFunc(items, func(it *item) bool { return it.isBinary }); i >= 0 && t.recfm == lineRecords {
		t.warnings.Warnf(items[i].start.pos, "this is not stored as text, so with --recfm lines one of its bytes may be taken for a line end")
	}
}

// warnOfLargerRecord is for a record of fixed size that --when has made of some records of level 01. The file may hold the others too.
func (t *translator) warnOfLargerRecord(root *item, others []*item) {
	if t.recfm != fixedRecords {
		return
	}
	for _, other := range others {
		quiet := &translator{dialect: t.dialect, warnings: &diag.Diagnostics{}, constants: t.constants, names: indexOf(other)}
		if other.level == recordLevel && quiet.layOutRecord(other) == nil && other.totalSize() > root.size {
			t.warnings.Warnf(other.start.pos, "records are taken to have %d bytes, and this one, which no --when names, has %d; "+
				"if the file has it too, add --when '%s: 0'", root.size, other.totalSize(), other.member())
			return
		}
	}
}

// isFollowed reports whether anything that is printed comes after the item.
func (it *item) isFollowed() bool {
	for ; it.parent != nil; it = it.parent {
		later := it.parent.slots[slices.Index(it.parent.slots, it.slot)+1:]
		if it.parent.most > 1 || slices.ContainsFunc(later, func(s *slot) bool { return len(s.items) > 1 || !s.items[0].isFiller() }) {
			return true
		}
	}
	return false
}
