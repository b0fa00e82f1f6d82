package pipeline

import (
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"os"

	"bdec/decode/input"
	"bdec/internal/corefile"
)

// ErrNoProgram is wrapped by the error for a file that cannot be used as a program, whatever the input is.
var ErrNoProgram = errors.New("it is no ELF program")

// A program is what a source's address space has gained from the executable that a schema names.
type program struct {
	corefile.Map
	file *input.Piece
}

// UseProgram adds an executable's read-only data to the source's address space, and makes that the recorded
// one if the source is a core file. It returns how far the program was moved as it was loaded.
func (src *Source) UseProgram(path string) (bias uint64, err error) {
	executable, err := elf.Open(path)
	if err != nil {
		return 0, fmt.Errorf("%s: %w: %w", path, ErrNoProgram, err)
	}
	defer func() { _ = executable.Close() }() // it was only read
	in, err := src.Open()
	if err != nil {
		return 0, err
	}
	p := &program{}
	p.Map, err = corefile.Locate(executable, ownBytes{in, src.space.Base})
	if err != nil {
		return 0, fmt.Errorf("%s: %w", src.Name(), err)
	}
	if p.Core != nil && src.space.Base != 0 {
		return 0, fmt.Errorf("%s: a core file has its own addresses; leave --base out", src.Name())
	}
	p.file, err = input.OpenPiece(path, 0, input.Options{Decompress: "none"})
	if err != nil {
		return 0, err
	}
	src.program = p
	src.ownsProgram = true
	return p.Bias, p.addTo(in)
}

func (p *program) addTo(in *input.Input) error {
	if p.Core != nil {
		if err := in.Scatter(p.Core); err != nil {
			return err
		}
	}
	return in.Fill(p.file, p.Program)
}

// IsCore reports whether UseProgram has found the source to be a core file.
func (src *Source) IsCore() bool { return src.program != nil && src.program.Core != nil }

// IsCoreFile reports whether a regular file can be read, and is a core file.
func IsCoreFile(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	return corefile.IsCore(file)
}

// ownBytes is an input from its base on, as an io.ReaderAt.
type ownBytes struct {
	in   *input.Input
	base uint64
}

func (o ownBytes) ReadAt(p []byte, offset int64) (done int, err error) {
	if offset < 0 {
		return 0, io.EOF
	}
	for done < len(p) && err == nil {
		var n int
		n, err = o.in.ReadAt(p[done:], o.base+uint64(offset)+uint64(done))
		done += n
	}
	return done, err
}
