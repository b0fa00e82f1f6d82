package main

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"

	"golang.org/x/text/encoding/charmap"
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

// loans writes the records of layouts/loans.cpy.
func loans(w *bufio.Writer, r *rng, n int) {
	names := strings.Fields("ABARA BERG CASTELLANOS DUBOIS ERIKSEN FONG GRZYBOWSKI HALE")
	towns := strings.Fields("LEEDS AARHUS PORTO GRAZ THESSALONIKI CORK")
	ebcdic := charmap.CodePage037.NewEncoder()
	text := func(format string, args ...any) {
		b, err := ebcdic.String(fmt.Sprintf(format, args...))
		must(err)
		w.WriteString(b)
	}
	for i := range n {
		text("%010d%-20s%-16s  ", 4_000_000_000+i, names[r.below(len(names))], towns[r.below(len(towns))])
		w.Write(be.AppendUint16(w.AvailableBuffer(), uint16(r.below(3000))))
		w.Write(packed(r.below(90_000_000), 6))
		text("%05d", r.below(12_000))
		for range 6 {
			w.Write(packed(r.below(200_000)-1000, 4))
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
