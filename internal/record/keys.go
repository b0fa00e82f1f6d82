package record

// The keys of the members that decoding adds to a schema's own.
const (
	ErrorKey   = "_error"
	InvalidKey = "_invalid"
	HeaderKey  = "_header"
	TrailerKey = "_trailer"

	// For --meta.
	FileKey   = "_file"
	RecordKey = "_record"
	OffsetKey = "_offset"

	// In the object that stands for a pointer.
	PointerKey = "ptr"
	TargetKey  = "to"
	SeenKey    = "seen"
)
