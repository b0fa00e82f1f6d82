// Package symfile reads symbol files: linkers' lists, the output of nm, and
// the tables of ELF files.
package symfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"bdec/schema"
)

// Formats lists the formats of text files. The first is the default.
var Formats = []string{"arm", "ksyms", "ksyms_R", "ksyms_Rsmp_", "ksyms_R2gig_", "ksyms_Rsmp2gig_", "aix_nm", "nm"}

// Read returns the defined symbols of a file, with bias added to each address
// modulo 2^64. An ELF file is recognised whatever the format. Where a name or
// an address repeats, the symbol to prefer comes first.
func Read(path, format string, bias uint64) ([]schema.Symbol, error) {
	if format == "" {
		format = Formats[0]
	}
	if !slices.Contains(Formats, format) {
		return nil, fmt.Errorf("unknown symbol format %q; use one of %s", format, strings.Join(Formats, ", "))
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	list, err := read(f, format)
	err = errors.Join(err, f.Close())
	if err != nil {
		return nil, err
	}
	for i := range list {
		list[i].Addr += bias
	}
	return list, nil
}

func read(f *os.File, format string) ([]schema.Symbol, error) {
	// An ELF file may be mostly debugging data, so it is read in place if it can be.
	var head [len(elfMagic)]byte
	if _, err := f.ReadAt(head[:], 0); err == nil && string(head[:]) == elfMagic {
		return readELF(f, f.Name())
	}
	data, err := readText(f)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte(elfMagic)) {
		return readELF(bytes.NewReader(data), f.Name())
	}
	return parse(decodeText(data), f.Name(), format)
}

const maxText = 256 << 20

// readText reads all of f, unless it begins as neither text nor ELF does: a
// dump given by mistake may be very large.
func readText(f *os.File) ([]byte, error) {
	var b bytes.Buffer
	if _, err := b.ReadFrom(io.LimitReader(f, 4096)); err != nil {
		return nil, err
	}
	if !bytes.HasPrefix(b.Bytes(), []byte(elfMagic)) && strings.Contains(decodeText(b.Bytes()), "\x00") {
		return nil, fmt.Errorf("%s: neither text nor an ELF file; give the output of nm, with -Y nm", f.Name())
	}
	data, err := io.ReadAll(io.LimitReader(io.MultiReader(&b, f), maxText+1))
	if len(data) > maxText {
		return nil, fmt.Errorf("%s: it has more than %d MiB, which is the limit", f.Name(), maxText>>20)
	}
	return data, err
}

// A table puts global symbols before local ones, so that they win.
type table struct{ global, local []schema.Symbol }

func (t *table) add(s schema.Symbol, local bool) {
	if local {
		t.local = append(t.local, s)
	} else {
		t.global = append(t.global, s)
	}
}

func (t *table) symbols() []schema.Symbol { return append(t.global, t.local...) }
