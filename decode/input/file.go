package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

const (
	pageSize    = 1 << 10  // small, since what a pointer leads to is mostly small
	cacheBits   = 11       // 2,048 pages: 2 MiB
	cachedRead  = pageSize // longer reads bypass the cache
	sysFileSize = 4 << 10  // what the files of /sys claim to have
)

// A file is a stretch of an operating-system file, read in place.
type file struct {
	f     *os.File
	start int64
	size  uint64
	cache []*page // direct-mapped; made on first use
}

// A page is a cached part of a file. It is short if the file was when it was
// read.
type page struct {
	number uint64
	data   []byte
}

// inPlace returns the rest of f as a file, or nil if f must be read as a
// stream.
func inPlace(f *os.File) (*file, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	kind := info.Mode().Type()
	switch {
	case kind == fs.ModeDir:
		return nil, errors.New("is a directory")
	case kind == fs.ModeNamedPipe:
		EnlargePipe(f)
		return nil, nil
	case kind != 0 && kind != fs.ModeDevice:
		return nil, nil
	}
	start, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, nil // it cannot seek, but may well be readable
	}
	end := info.Size()
	if kind == fs.ModeDevice { // a disk tells its size only by seeking
		end, err = f.Seek(0, io.SeekEnd)
		if err != nil {
			return nil, nil
		}
		if _, err := f.Seek(start, io.SeekStart); err != nil {
			return nil, err
		}
	}
	if end == 0 { // as the files of /proc claim to be
		return nil, nil
	}
	rest := &file{f: f, start: start, size: uint64(max(end-start, 0))}
	if end == sysFileSize {
		// A short read corrects the size. An error is left for the next read to meet.
		_, _ = rest.pread(make([]byte, rest.size), 0)
	}
	return rest, nil
}

// compressed reports whether the file needs a decompressor.
func (f *file) compressed(format string) (bool, error) {
	var head [longestMagic]byte
	n, err := f.readAt(head[:], 0)
	switch {
	case errors.Is(err, io.EOF):
		return false, nil
	case err != nil:
		return false, err
	case isAuto(format):
		format, _ = sniff(head[:n])
	}
	return format != none, nil
}

func (f *file) reader() io.Reader {
	return io.NewSectionReader(f.f, f.start, int64(f.size))
}

func (f *file) readAt(p []byte, off uint64) (int, error) {
	if off >= f.size {
		return 0, io.EOF
	}
	p = clip(p, f.size-off)
	if len(p) > cachedRead {
		return f.pread(p, off)
	}
	done := 0
	for done < len(p) {
		data, err := f.cached(off + uint64(done))
		if err != nil {
			if done == 0 {
				return 0, err
			}
			break
		}
		done += copy(p[done:], data)
	}
	return done, nil
}

func (f *file) pread(p []byte, off uint64) (int, error) {
	n, err := f.f.ReadAt(p, f.start+int64(off))
	if errors.Is(err, io.EOF) { // shorter than it claimed, or cut since
		f.size = off + uint64(n)
	}
	if n > 0 {
		return n, nil
	}
	return 0, err
}

// cached returns the bytes from off to the end of its page, at least one.
func (f *file) cached(off uint64) ([]byte, error) {
	number, within := off/pageSize, int(off%pageSize)
	pg := f.slot(number)
	if pg.number != number || within >= len(pg.data) {
		if off >= f.size {
			return nil, io.EOF
		}
		first := number * pageSize
		n, err := f.pread(clip(pg.data[:pageSize], f.size-first), first)
		pg.number, pg.data = number, pg.data[:n]
		if err != nil {
			return nil, err
		}
		if within >= n {
			return nil, io.EOF
		}
	}
	return pg.data[within:], nil
}

// slot returns the place in the cache for a page of the file.
func (f *file) slot(number uint64) *page {
	if f.cache == nil {
		f.cache = make([]*page, min(f.size/pageSize+1, 1<<cacheBits))
	}
	i := number % uint64(len(f.cache))
	if len(f.cache) == 1<<cacheBits {
		// Fibonacci hashing keeps tables at round addresses from sharing a slot.
		i = number * 0x9e3779b97f4a7c15 >> (64 - cacheBits)
	}
	if f.cache[i] == nil {
		f.cache[i] = &page{data: make([]byte, 0, pageSize)}
	}
	return f.cache[i]
}

// clip shortens p to at most n bytes.
func clip(p []byte, n uint64) []byte {
	return p[:min(uint64(len(p)), n)]
}
