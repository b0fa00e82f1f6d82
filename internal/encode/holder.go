package encode

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"bdec/decode"
)

// heldInMemory is the size from which a holder uses a temporary file, if it can make one.
const heldInMemory = 4 << 20

// A holder keeps bytes for later.
type holder struct {
	limit, size uint64
	chunks      [][]byte // the bytes before those in the file
	file        *os.File
	triedFile   bool
}

func (h *holder) Write(p []byte) (int, error) {
	h.size += uint64(len(p))
	if h.size > h.limit {
		return 0, fmt.Errorf("they pass the limit of %d bytes (--max-record)", h.limit)
	}
	if h.size > heldInMemory && !h.triedFile {
		h.triedFile = true
		if f, err := os.CreateTemp("", "bdec-held-"); err == nil {
			h.file = f
			_ = os.Remove(f.Name()) // where an open file cannot be removed, close does it
		}
	}
	if h.file == nil {
		h.chunks = append(h.chunks, bytes.Clone(p))
		return len(p), nil
	}
	n, err := h.file.Write(p)
	if err != nil {
		err = fmt.Errorf("their temporary file fails (TMPDIR says where): %w", err)
	}
	return n, err
}

func (h *holder) kindOfFault() decode.NoteKind {
	if h.size > h.limit {
		return decode.Nonconforming
	}
	return decode.ReadFailure
}

func (h *holder) copyTo(w io.Writer) error {
	for _, chunk := range h.chunks {
		if _, err := w.Write(chunk); err != nil {
			return err
		}
	}
	if h.file == nil {
		return nil
	}
	_, err := io.Copy(w, io.NewSectionReader(h.file, 0, int64(h.size)))
	return err
}

func (h *holder) close() {
	if h.file != nil {
		_ = h.file.Close() // nothing in it is needed any more
		_ = os.Remove(h.file.Name())
	}
}
