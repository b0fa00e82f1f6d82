// Package rsrc reads and writes the containers in which Haiku and BeOS keep resources.
//
// Each holds a block: a header, an index of where the data lies, a section that
// nobody uses, the data, and a table of types, IDs and names. Offsets in a block
// count from its start.
package rsrc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"bdec/internal/bmessage"
)

const (
	fileMagic  = "RS\x00\x00"
	blockMagic = 0x444f1000

	headerSize  = 68
	entriesAt   = 200
	entrySize   = 12
	indexUnit   = 1536
	unusedSize  = 360
	trailerSize = 8

	// Offsets of the words in the header and at the start of the index.
	atCount, atIndexStart, atIndexEnd                    = 4, 8, 12
	atOwnStart, atIndexSize, atUnusedStart, atUnusedSize = 68, 72, 80, 84
	atTableStart, atTableSize                            = 188, 192

	// MostForHaiku is how many resources Haiku reads from one file.
	MostForHaiku = 10_000
)

var endOfRun = bytes.Repeat([]byte{0xff}, 8)

// indexEnd returns where the index of so many resources ends.
func indexEnd(count uint64) uint64 {
	return headerSize + (entriesAt-headerSize+entrySize*count+indexUnit-1)/indexUnit*indexUnit
}

// filler returns the word that stands at an offset which has no use.
func filler(offset uint64) uint32 { return [...]uint32{0xffffffff, 0x3e9, 0}[offset/4%3] }

func checksum(table []byte) (sum uint32) {
	for group := range slices.Chunk(table, 4) {
		var word uint32
		for _, b := range group {
			word = word<<8 | uint32(b)
		}
		sum += word
	}
	return sum
}

// File returns a .rsrc file. No name may be longer than bmessage.MaxName.
func File(resources []bmessage.Resource) ([]byte, error) {
	le := binary.LittleEndian
	count := uint64(len(resources))
	unusedStart := indexEnd(count)
	table := tableOf(resources)
	tableStart := unusedStart + unusedSize
	for _, r := range resources {
		tableStart += uint64(len(r.Data))
	}
	size := uint64(len(fileMagic)) + tableStart + uint64(len(table))
	if size > math.MaxInt32 {
		return nil, errors.New("the resources take more than the 2 GiB that a file can hold")
	}
	out := append(append(make([]byte, 0, size), fileMagic...), make([]byte, headerSize)...)
	for at := uint64(headerSize); at < unusedStart+unusedSize; at += 4 {
		out = le.AppendUint32(out, filler(at))
	}
	put := func(at, v uint64) { le.PutUint32(out[uint64(len(fileMagic))+at:], uint32(v)) }
	for at, v := range map[uint64]uint64{
		0: blockMagic, atCount: count, atIndexStart: headerSize, atIndexEnd: unusedStart,
		atOwnStart: headerSize, atIndexSize: unusedStart - headerSize, atUnusedStart: unusedStart, atUnusedSize: unusedSize,
		atTableStart: tableStart, atTableSize: uint64(len(table)),
	} {
		put(at, v)
	}
	for i, r := range resources {
		at := entriesAt + entrySize*uint64(i)
		put(at, uint64(len(out)-len(fileMagic)))
		put(at+4, uint64(len(r.Data)))
		put(at+8, 0)
		out = append(out, r.Data...)
	}
	return append(out, table...), nil
}

// tableOf lists neighbours of one type as a run.
func tableOf(resources []bmessage.Resource) (table []byte) {
	le := binary.LittleEndian
	for i, r := range resources {
		if i > 0 && r.Code != resources[i-1].Code {
			table = append(table, endOfRun...)
		}
		if i == 0 || r.Code != resources[i-1].Code {
			table = le.AppendUint32(table, uint32(r.Code))
		}
		name := r.Name
		if name != "" {
			name += "\x00"
		}
		table = le.AppendUint32(le.AppendUint32(table, uint32(r.ID)), uint32(i+1))
		table = append(le.AppendUint16(table, uint16(len(name))), name...)
	}
	table = append(table, endOfRun...)
	return le.AppendUint64(table, uint64(checksum(table)))
}
