package record

import "unsafe"

// InValues is the Base of a buffer that was computed. Its bytes fill the run's values from its Value on.
const InValues = -1

const (
	// MostInValues is the longest buffer that lies InValues.
	MostInValues = 256
	// SlackInValues is how many more bytes of the run's values follow its room, since outputs load whole vectors.
	SlackInValues = 32
)

// AsBytes returns the memory of some values.
func AsBytes(values []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}
