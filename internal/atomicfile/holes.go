package atomicfile

import (
	"bytes"
	"os"
)

const blockSize = 4096

var zeroBlock [blockSize]byte

// A sparseWriter leaves out zeros, so that each whole block of them is a hole.
type sparseWriter struct {
	f    *os.File
	size int64
}

func (w *sparseWriter) Write(p []byte) (int, error) {
	for done := 0; done < len(p); {
		data := w.run(p[done:], isData)
		n, err := w.f.WriteAt(p[done:done+data], w.size)
		w.size += int64(n)
		done += n
		if err != nil {
			return done, err
		}
		zeros := w.run(p[done:], isZeros)
		w.size += int64(zeros)
		done += zeros
		// A hole at the end is there only once the size says so.
		if zeros > 0 && done == len(p) {
			return done, w.f.Truncate(w.size)
		}
	}
	return len(p), nil
}

func isZeros(p []byte) bool { return bytes.Equal(p, zeroBlock[:len(p)]) }
func isData(p []byte) bool  { return !isZeros(p) }

// run returns how much of p lies in the blocks at its start that pass a test.
func (w *sparseWriter) run(p []byte, test func([]byte) bool) (n int) {
	for n < len(p) {
		end := min(len(p), n+blockSize-int((w.size+int64(n))%blockSize))
		if !test(p[n:end]) {
			break
		}
		n = end
	}
	return n
}
