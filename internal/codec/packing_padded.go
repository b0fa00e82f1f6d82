package codec

import (
	"bytes"
	"strconv"
)

const maxPadded = 1 << 16

// paddedRow is for data whose last zeros were left off.
var paddedRow = PackingRow{
	Name: "padded",
	argument: &Argument{
		Usage: "padded needs the full size, of up to " + strconv.Itoa(maxPadded) + " bytes, as in padded(32)",
		Set:   setPadTo,
	},
	newUnpack: func() unpackFunc { return restoreZeros },
	pack:      dropZeros,
	isPadded:  func(f *Format, r Room) bool { return r.Size <= f.PadTo },
}

func setPadTo(f *Format, size uint64) bool {
	if size > maxPadded {
		return false
	}
	f.PadTo = int(size)
	return true
}

func restoreZeros(dst, src []byte, b Bounds) ([]byte, error) {
	dst = append(dst, src...)
	return append(dst, make([]byte, max(b.PadTo-len(src), 0))...), nil
}

func dropZeros(data []byte, f *Format) []byte {
	if len(data) > f.PadTo {
		return data
	}
	return bytes.TrimRight(data, "\x00")
}
