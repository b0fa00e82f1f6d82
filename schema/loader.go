package schema

// A Loader holds what is known while a schema loads, and collects its faults.
type Loader struct {
	Diagnostics
	Symbols *Symbols // may be nil
	// ReadData evaluates a Read whose operands are all constants. If it is
	// nil, such a read is a fault in the schema.
	ReadData func(*Read) (uint64, error)
	// UseProgram is told the executable whose memory the input is, and returns how far
	// that was moved as it was loaded. If it is nil, the program was not moved.
	UseProgram func(path string) (bias uint64, err error)
}
