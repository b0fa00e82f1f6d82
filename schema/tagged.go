package schema

import "bdec/internal/bmessage"

// Tags gives layouts to the values that carry a type code and a size: resources,
// and the items of a field of the kind Message.
type Tags struct {
	// ByCode lists what a value may be. The first layout that takes exactly its bytes
	// counts, and with none it is a buffer. Text loses one final NUL.
	ByCode map[bmessage.Code][]Tagged
	// ByKey has what is tried first for certain resources.
	ByKey map[bmessage.Key]Tagged
	// Bytes is the layout of the buffer.
	Bytes Tagged
	// Container is set if the input is a container of resources, which are the records.
	Container bool
}

// A Tagged is one layout: the only field of a definition.
type Tagged struct {
	Name  string // the front end's, for messages
	Field *Field
	// Binding makes it a fault, not a plain buffer, if neither this layout nor a later one fits.
	Binding bool
}
