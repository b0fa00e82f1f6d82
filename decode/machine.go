package decode

import (
	"math"
	"slices"

	"bdec/schema"
)

// Nowhere is the address that stands for none, and for no limit and no hold.
const Nowhere = math.MaxUint64

// A step decodes one piece of a schema. It returns false after a fault.
type step func(*machine) bool

// An expr evaluates an expression. Its result counts only if m.failed is clear.
type expr func(*machine) uint64

// A voice says how much of what is decoded has an effect.
type voice uint8

const (
	loud   voice = iota
	hidden       // nothing goes on the tape, and no pointer is followed
	inert        // nor is anything checked or kept: only the layout counts
)

// A machine is the state of one thread's decoding. The planner compiles a
// schema to closures over it, with every name resolved to a slot.
type machine struct {
	*decoding
	window
	scope

	pos     uint64 // the current address
	high    uint64 // the highest address that the current block has left behind
	limit   uint64 // the end of the innermost `within`, or Nowhere
	hold    uint64 // input from here on may be read again, or Nowhere
	here    uint64 // the address of the field whose value or test is evaluated
	next    uint64 // the number of the next record
	end     uint64 // the first record that this machine is not to decode
	element slot   // the element that an `until` is testing
	last    slot   // the latest element, for the step that stores it

	voice    voice
	skim     bool // only the end of the record is wanted
	lazy     bool // computed fields wait until something reads them
	noFollow bool
	restart  bool // for a Reviser
	noWait   bool // fail as starved instead of reading

	tape      Tape
	encoder   Encoder
	report    func(Note)
	key       *Node // names the next member
	pins      int   // while above zero, a document's tape cannot be written yet
	deferred  []deferral
	traces    traces
	host      *host     // for a program
	extraRead int       // see worker.balance
	handover  *handover // the encoder, or nil

	failed      bool
	fault       fault
	path        []pathPart
	windows     int      // how many windows would contain a fault here
	guards      int      // how many pointers would
	spoils      []string // the _error texts of the open objects
	notes       []Note
	noteFlushes int

	rec      record
	spine    spine
	text     textState
	pointers pointerState
	unpack   unpackState
	noNUL    [3]searchedRange // for bytes, and for pairs at even and odd addresses
	scratch  []byte
	crcs     map[crcTableKey]*crcModel
	saved    []slot // kept values at each open checkpoint
}

func newMachine(s *decoding, at uint64) *machine {
	m := &machine{decoding: s, pos: at, limit: Nowhere, hold: Nowhere, end: s.end}
	m.base = at
	m.frames = []frame{{def: &defInfo{}, outer: -1}}
	m.kept = make([]slot, s.plan.kept)
	m.rec.reset(m, noRecord)
	return m
}

// put adds an entry to the tape, if the voice is loud.
func (m *machine) put(kind EntryKind, n *Node, addr uint64, data []byte, values, count int) {
	if m.voice != loud {
		m.tape.Values = m.tape.Values[:values]
		return
	}
	if m.key != nil {
		m.tape.Entries = append(m.tape.Entries, Entry{Kind: Key, Node: m.key})
		m.key = nil
	}
	// Filling the entry in place is measurably faster than appending a value.
	i := len(m.tape.Entries)
	if i == cap(m.tape.Entries) {
		m.tape.Entries = slices.Grow(m.tape.Entries, 16)
	}
	m.tape.Entries = m.tape.Entries[:i+1]
	e := &m.tape.Entries[i]
	e.Node, e.Data, e.Addr, e.Values, e.Count = n, data, addr, values, int32(count)
	e.Kind, e.Unpacked, e.owned = kind, m.unpack.depth > 0, false
	m.rec.held += uint64(len(data))
	if len(data) > largeBuffer {
		m.tape.holdsLarge = true
	}
}

// putValues adds a run of one field, whose data starts at addr.
func (m *machine) putValues(run *Node, addr uint64, data []byte, values ...uint64) {
	first := len(m.tape.Values)
	m.tape.Values = append(m.tape.Values, values...)
	m.put(Fields, run, addr, data, first, 1)
}

// putCopy adds a run of one buffer, whose bytes are not the input's.
func (m *machine) putCopy(run *Node, addr uint64, data []byte) {
	if m.voice == loud {
		m.putOwned(run, addr, m.tape.own(data))
	}
}

// putOwned is putCopy for bytes that nothing will overwrite.
func (m *machine) putOwned(run *Node, addr uint64, data []byte) {
	if m.voice == loud {
		m.putValues(run, addr, data)
		e := &m.tape.Entries[len(m.tape.Entries)-1]
		e.owned, e.Unpacked = true, true
	}
}

func (m *machine) open(n *Node) {
	m.put(Open, n, m.pos, nil, len(m.tape.Values), 0)
	if m.rec.metaDue {
		m.putMeta()
	}
}

// close ends a container. One that a fault left empty is dropped, so that it
// cannot pass for a value.
func (m *machine) close(n *Node, ok bool) bool {
	if m.voice != loud {
		return ok
	}
	if last := len(m.tape.Entries) - 1; !ok && last >= 0 && m.tape.Entries[last].Kind == Open {
		if last > 0 && m.tape.Entries[last-1].Kind == Key {
			last--
			m.key = m.tape.Entries[last].Node // it is free again
		}
		m.tape.truncate(last)
		return false
	}
	m.put(Close, n, m.pos, nil, len(m.tape.Values), 0)
	return ok
}

// inVoice runs s in a voice that is no louder than v.
func (m *machine) inVoice(v voice, s step) bool {
	was := m.voice
	m.voice = max(was, v)
	ok := s(m)
	m.voice = was
	return ok
}

// A checkpoint can undo the decoding of an element.
type checkpoint struct {
	pos, high, held, line           uint64
	entries, values, notes, invalid int
	deferred, saved, seen           int
	scope                           scopeMark
}

// checkpoint must be paired with commit or rollback.
func (m *machine) checkpoint() checkpoint {
	c := checkpoint{
		m.pos, m.high, m.rec.held, m.text.line,
		len(m.tape.Entries), len(m.tape.Values), len(m.notes), len(m.rec.invalid),
		len(m.deferred), len(m.saved), len(m.pointers.order), m.mark(),
	}
	if len(m.kept) > 0 {
		m.saved = append(m.saved, m.kept...)
	}
	return c
}

func (m *machine) commit(c *checkpoint) { m.saved = m.saved[:c.saved] }

func (m *machine) rollback(c *checkpoint) {
	m.pos, m.high, m.rec.held, m.failed = c.pos, c.high, c.held, false
	m.text.line = c.line
	m.tape.truncate(c.entries)
	m.tape.Values, m.notes = m.tape.Values[:c.values], m.notes[:c.notes]
	m.rec.invalid = m.rec.invalid[:min(c.invalid, len(m.rec.invalid))]
	m.dropDeferred(c.deferred)
	m.pointers.forget(c.seen)
	m.release(c.scope)
	copy(m.kept, m.saved[c.saved:])
	m.commit(c)
}

// descend counts a level of nesting, which the caller takes off again.
func (m *machine) descend(pos *schema.Pos) bool {
	if m.depth >= schema.MaxNesting {
		return m.fail(badData, pos, "definitions nest more than %d deep, which is the limit", schema.MaxNesting)
	}
	if !m.tick(pos) {
		return false
	}
	m.depth++
	return true
}
