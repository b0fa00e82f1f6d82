package rsrc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"bdec/internal/bmessage"
)

// An Index says what a container holds that can be read, and what is wrong with it.
type Index struct {
	Entries      []Entry
	Faults       []Fault
	Big          bool // the data is big-endian
	InExecutable bool
}

// An Entry is a resource, without its data.
type Entry struct {
	bmessage.Key
	Name         string
	Offset, Size uint64 // in the file
	Labelled     bool   // the table of names has given its key and name, as a damaged one may not

	readable bool // its data lies in the file, and outside the index
}

// A Fault is something wrong with a container.
type Fault struct {
	Offset    uint64
	Text      string
	Tolerated bool // Haiku reads the file all the same
}

type reader struct {
	Index
	from        io.ReaderAt
	size, limit uint64
	blockStart  uint64 // where the block starts in the file
	order       binary.ByteOrder
	pastEnd     bool // a read has passed the end of the file
	err         error
}

// Read finds the resources in a file of that size. It holds no part larger than
// limit. An error is from reading.
func Read(from io.ReaderAt, size, limit uint64) (Index, error) {
	r := &reader{from: from, size: size, limit: limit}
	if r.locate() && r.header() {
		r.table(r.entries())
	}
	r.Entries = slices.DeleteFunc(r.Entries, func(e Entry) bool { return !e.readable })
	return r.Index, r.err
}

func (r *reader) bytes(at, n uint64) []byte {
	if at > r.size || n > r.size-at {
		r.pastEnd = true
		return nil
	}
	data := make([]byte, n)
	if got, err := r.from.ReadAt(data, int64(at)); got < len(data) && r.err == nil {
		r.err = err
	}
	return data
}

func (r *reader) number(at, size uint64) (v uint64) {
	data := r.bytes(at, size)
	if r.order == binary.LittleEndian {
		slices.Reverse(data)
	}
	for _, b := range data {
		v = v<<8 | uint64(b)
	}
	return v
}

func (r *reader) word(offset uint64) uint64 { return r.number(r.blockStart+offset, 4) }

// fault takes an offset in the block, once that is found.
func (r *reader) fault(offset uint64, format string, args ...any) {
	r.Faults = append(r.Faults, Fault{Offset: r.blockStart + offset, Text: fmt.Sprintf(format, args...)})
}

func (r *reader) tolerate(offset uint64, format string, args ...any) {
	r.fault(offset, format, args...)
	r.Faults[len(r.Faults)-1].Tolerated = true
}

func (r *reader) header() bool {
	r.order = binary.LittleEndian
	switch magic := uint32(r.word(0)); {
	case magic == bits.ReverseBytes32(blockMagic):
		r.order, r.Big = binary.BigEndian, true
	case magic == blockMagic:
	case r.InExecutable:
		r.fault(0, "what follows the executable is not resources")
		return false
	case !r.pastEnd:
		r.fault(0, "the magic number of the resources is %#08x, not %#08x", magic, blockMagic)
	}
	r.word(entriesAt - 4)
	if r.pastEnd {
		r.fault(0, "the file ends inside the header of the resources")
	}
	return !r.pastEnd
}

// checkWords returns the end of the index. Four words give it, so one that is wrong is outvoted.
func (r *reader) checkWords() uint64 {
	votes := []uint64{indexEnd(r.word(atCount)), r.word(atIndexEnd), r.word(atIndexSize) + headerSize, r.word(atUnusedStart)}
	end := votes[0]
	if votes[1] == votes[2] || votes[1] == votes[3] {
		end = votes[1]
	}
	for _, w := range []struct {
		name     string
		at, want uint64
	}{
		{"offset of the index", atIndexStart, headerSize},
		{"end of the index", atIndexEnd, end},
		{"offset that the index gives for itself", atOwnStart, headerSize},
		{"size of the index", atIndexSize, end - headerSize},
		{"offset of the section after the index", atUnusedStart, end},
		{"size of the section after the index", atUnusedSize, unusedSize},
	} {
		if got := r.word(w.at); got != w.want {
			r.fault(w.at, "the %s is %d, and should be %d", w.name, got, w.want)
		}
	}
	return end
}

// entries reads the index, and returns where the data ends.
func (r *reader) entries() (dataEnd uint64) {
	end := r.checkWords()
	count := r.word(atCount)
	room := r.size - r.blockStart
	index := r.bytes(r.blockStart, min(end, room, max(r.limit, indexEnd(MostForHaiku))))
	at := uint64(entriesAt)
	for dataEnd = end + unusedSize; at+entrySize <= uint64(len(index)); at += entrySize {
		offset := r.order.Uint32(index[at:])
		size := r.order.Uint32(index[at+4:])
		n := uint64(len(r.Entries))
		e := Entry{Offset: r.blockStart + uint64(offset), Size: uint64(size), readable: uint64(offset)+uint64(size) <= room}
		isFiller := offset == filler(at) && size == filler(at+4) && r.order.Uint32(index[at+8:]) == filler(at+8)
		if isFiller || !e.readable && n >= count {
			break
		}
		switch {
		case !e.readable:
			r.fault(at, "entry %d of the index has %d bytes at offset %d, past the end of the file at %d",
				n+1, e.Size, e.Offset, r.size)
		case uint64(offset) < end && size > 0:
			e.readable = false
			r.fault(at, "entry %d of the index has its data at offset %d, which is inside the index", n+1, e.Offset)
		default:
			dataEnd = max(dataEnd, uint64(offset)+e.Size)
		}
		r.Entries = append(r.Entries, e)
	}
	if found := uint64(len(r.Entries)); found != count {
		r.fault(atCount, "the header counts %d resources, and the index has %d", count, found)
		// Haiku trusts the index, but only if the count gives that its size.
		r.Faults[len(r.Faults)-1].Tolerated = indexEnd(count) == end && count <= MostForHaiku
	}
	return dataEnd
}

// findTable returns where the table of names is: where the index says, unless
// that is wrong and the right place is plain.
func (r *reader) findTable(dataEnd uint64) (start, size uint64) {
	start = r.word(atTableStart)
	size = r.word(atTableSize)
	room := r.size - r.blockStart
	// Writers put it straight after the data, at the end of the file.
	fitsAfterData := dataEnd+size == room
	switch rest := room - start; {
	case start+size > room:
		r.fault(atTableStart, "the table of names has %d bytes at offset %d, past the end of the file at %d",
			size, r.blockStart+start, r.size)
		if fitsAfterData {
			start = dataEnd
		}
		size = room - min(start, room)
	case start != dataEnd && fitsAfterData && !r.hasGoodChecksum(start, size) && r.hasGoodChecksum(dataEnd, size):
		r.fault(atTableStart, "the offset of the table of names is %d, and should be %d", start, dataEnd)
		start = dataEnd
	case size < rest && size+trailerSize != rest && !r.hasGoodChecksum(start, size) && r.hasGoodChecksum(start, rest):
		r.fault(atTableSize, "the size of the table of names is %d, and should be %d", size, rest)
		size = rest
	}
	return start, size
}

// table gives the entries their keys and names.
func (r *reader) table(dataEnd uint64) {
	before := len(r.Faults)
	start, size := r.findTable(dataEnd)
	if size > max(r.limit, 1<<20) {
		r.fault(atTableSize, "the table of names has %d bytes, over the limit of %d (--max-record)", size, r.limit)
		return
	}
	body, stored, hasTrailer := r.split(r.bytes(r.blockStart+start, size))
	if sum := checksum(body); hasTrailer && sum != stored {
		r.fault(start+uint64(len(body)), "the checksum of the table of names is %#08x, and its bytes give %#08x", stored, sum)
	}
	r.records(body, start)
	if len(r.Faults) > before {
		return
	}
	for i := range r.Entries {
		if e := &r.Entries[i]; !e.Labelled {
			r.tolerate(entriesAt+entrySize*uint64(i), "entry %d of the index is not in the table of names", i+1)
		}
	}
}

// split parts a table from its trailer, which is optional.
func (r *reader) split(table []byte) (body []byte, sum uint32, hasTrailer bool) {
	n := len(table) - trailerSize
	if n < 0 || r.order.Uint32(table[n+4:]) != 0 {
		return table, 0, false
	}
	return table[:n], r.order.Uint32(table[n:]), true
}

// hasGoodChecksum reports whether a table with a good checksum lies there.
func (r *reader) hasGoodChecksum(start, size uint64) bool {
	if size > r.limit {
		return false
	}
	body, sum, hasTrailer := r.split(r.bytes(r.blockStart+start, size))
	return hasTrailer && bytes.HasSuffix(body, endOfRun) && sum == checksum(body) // zeros alone would add up
}

func (r *reader) records(body []byte, start uint64) {
	const fixedPart = 10
	var code bmessage.Code
	for rest, inRun := body, false; len(rest) > 0; {
		at := start + uint64(len(body)-len(rest))
		switch {
		case bytes.HasPrefix(rest, endOfRun) && (inRun || len(rest) == len(endOfRun)):
			rest = rest[len(endOfRun):]
			inRun = false
			continue
		case !inRun && len(rest) >= 4:
			code = bmessage.Code(r.order.Uint32(rest))
			rest = rest[4:]
		}
		if len(rest) < fixedPart || len(rest) < fixedPart+int(r.order.Uint16(rest[8:])) {
			r.fault(at, "the table of names ends inside a record")
			return
		}
		id := int32(r.order.Uint32(rest))
		position := uint64(r.order.Uint32(rest[4:]))
		end := fixedPart + int(r.order.Uint16(rest[8:]))
		name, _, _ := bytes.Cut(rest[fixedPart:end], []byte{0})
		rest, inRun = rest[end:], true
		switch {
		case position-1 >= uint64(len(r.Entries)):
			r.tolerate(at, "the table of names gives %s %d the entry %d, and the index has %d",
				code, id, position, len(r.Entries))
		case r.Entries[position-1].Labelled:
			r.fault(at, "the table of names gives %s %d the entry %d, which is another's", code, id, position)
		default:
			e := &r.Entries[position-1]
			e.Code = code
			e.ID = id
			e.Name = string(name)
			e.Labelled = true
		}
	}
}
