package bmessage

import (
	"encoding/binary"
	"slices"
	"strconv"
)

// A Code says what type a value has. Most are four characters, the first in the top byte.
type Code uint32

// CodeOf returns the code of four characters.
func CodeOf(text string) Code { return Code(binary.BigEndian.Uint32([]byte(text))) }

// Characters returns the code's four, if all are printable ASCII.
func (c Code) Characters() (text string, ok bool) {
	b := binary.BigEndian.AppendUint32(nil, uint32(c))
	return string(b), !slices.ContainsFunc(b, func(c byte) bool { return c < ' ' || c > '~' })
}

// String returns the characters, or else the number in hex. That is never four
// characters long, so the two cannot be confused.
func (c Code) String() string {
	if text, ok := c.Characters(); ok {
		return text
	}
	digits := strconv.FormatUint(uint64(c), 16)
	return "0x" + "00000000"[len(digits):] + digits
}

// LittleEndian returns a big-endian machine's value as a little-endian one has it.
// Like Haiku, it goes by the code, and leaves all that it does not know alone.
func (c Code) LittleEndian(data []byte) []byte {
	const versionSize, versionNumbers = 340, 20
	unit := 4
	stride := len(data)
	numbers := len(data)
	switch c.String() {
	case "SHRT", "USHT":
		unit = 2
	case "LONG", "ULNG", "FLOT", "RECT", "BPNT", "MSNG":
	case "LLNG", "ULLG", "DBLE", "OFFT":
		unit = 8
	case "TIME", "SIZT", "SSZT", "PNTR":
		if len(data) == 8 {
			unit = 8
		}
	case "APPV":
		stride, numbers = versionSize, versionNumbers
	default:
		return data
	}
	swapped := append(make([]byte, 0, min(cap(data), len(data)+64)), data...)
	for start := 0; start < len(data); start += stride {
		for i := start; i+unit <= min(start+numbers, len(data)); i += unit {
			slices.Reverse(swapped[i : i+unit])
		}
	}
	return swapped
}

// A Key tells the resources of one file apart.
type Key struct {
	Code Code
	ID   int32
}

// A Resource is a value that is kept with a program.
type Resource struct {
	Key
	Name string // "" for none
	Data []byte
}
