package codec

import (
	"encoding/binary"
	"encoding/hex"
	"strings"
)

const uuidSize = 16

// A GUID is a UUID whose first three groups are stored with the low byte first.
var (
	uuidRow = ShowRow{Name: "uuid", from: Bytes, Size: uuidSize, Noun: "a UUID", Print: printUUID, Parse: parseUUID}
	guidRow = ShowRow{Name: "guid", from: Bytes, Size: uuidSize, Noun: "a UUID", Print: printGUID, Parse: parseGUID}
)

func printUUID(dst, b []byte) []byte {
	const blank = "00000000-0000-0000-0000-000000000000"
	const places = "\x00\x02\x04\x06\x09\x0b\x0e\x10\x13\x15\x18\x1a\x1c\x1e\x20\x22" // of each byte's digits
	start := len(dst)
	dst = append(dst, blank...)
	text := dst[start:]
	for i, v := range b[:uuidSize] {
		at := int(places[i])
		text[at+1] = hexDigits[v&15]
		text[at] = hexDigits[v>>4]
	}
	return dst
}

func parseUUID(text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, "-", ""))
	if err != nil {
		return nil
	}
	return b
}

func printGUID(dst, b []byte) []byte {
	id := [uuidSize]byte(b)
	swapGroups(&id)
	return printUUID(dst, id[:])
}

func parseGUID(text string) []byte {
	b := parseUUID(text)
	if len(b) == uuidSize {
		swapGroups((*[uuidSize]byte)(b))
	}
	return b
}

func swapGroups(id *[uuidSize]byte) {
	binary.BigEndian.PutUint32(id[0:], binary.LittleEndian.Uint32(id[0:]))
	binary.BigEndian.PutUint16(id[4:], binary.LittleEndian.Uint16(id[4:]))
	binary.BigEndian.PutUint16(id[6:], binary.LittleEndian.Uint16(id[6:]))
}
