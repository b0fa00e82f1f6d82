package main

import (
	"archive/tar"
	"bufio"
	"time"
)

func archive(w *bufio.Writer, _ *rng, mebibytes int) {
	members := []tar.Header{
		{Name: "before", Size: 100},
		{Name: "large", Size: int64(mebibytes) << 20},
		{Name: "after", Size: 100},
	}
	zeros := make([]byte, 1<<20)
	t := tar.NewWriter(w)
	for _, h := range members {
		h.Format, h.Mode, h.ModTime = tar.FormatGNU, 0o644, time.Unix(1_700_000_000, 0)
		must(t.WriteHeader(&h))
		for left := h.Size; left > 0; left -= int64(len(zeros)) {
			_, err := t.Write(zeros[:min(left, int64(len(zeros)))])
			must(err)
		}
	}
	must(t.Close())
}
