package main

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
)

// amounts writes records of 30 packed numbers, each of which is blank with a chance of so many in 100.
func amounts(percentBlank int) func(*bufio.Writer, *rng, int) {
	const ebcdicBlank = 0x40
	return func(w *bufio.Writer, r *rng, n int) {
		for range 30 * n {
			number := packed(r.below(2_000_000)-1_000_000, 4)
			if r.below(100) < percentBlank {
				number = bytes.Repeat([]byte{ebcdicBlank}, len(number))
			}
			w.Write(number)
		}
	}
}

func packed(v, size int) []byte {
	sign := 'c'
	if v < 0 {
		v, sign = -v, 'd'
	}
	b, err := hex.DecodeString(fmt.Sprintf("%0*d%c", 2*size-1, v, sign))
	must(err)
	return b
}
