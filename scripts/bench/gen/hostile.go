package main

import "bufio"

// zeros writes n NULs, each of which takes six bytes in JSON.
func zeros(w *bufio.Writer, _ *rng, n int) {
	for range n {
		w.WriteByte(0)
	}
}

// falseLength starts a frame of layouts/framed.ini that claims all of the n bytes of noise after it.
func falseLength(w *bufio.Writer, r *rng, n int) {
	w.Write(le.AppendUint32([]byte{0x7e}, uint32(n)))
	zeros(w, r, n+1)
}
