package emit

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"bdec/decode"
)

// quads holds "0000" to "9999", first digit in the low byte.
var quads = func() (t [10000]uint32) {
	var pairs [100]uint32
	for i := range pairs {
		pairs[i] = 0x3030 | uint32(i/10) | uint32(i%10)<<8
	}
	for i, high := range pairs {
		for j, low := range pairs {
			t[100*i+j] = high | low<<16
		}
	}
	return t
}()

// eightDigits returns v, which is below 10^8, with leading zeros.
func eightDigits(v uint32) uint64 {
	high := v / 10000
	return uint64(quads[high]) | uint64(quads[v-high*10000])<<32
}

// dropZeros returns the digits without their leading zeros, and their number.
func dropZeros(digits uint64) (uint64, int) {
	zeros := bits.TrailingZeros64(digits&0x0f0f0f0f0f0f0f0f|1<<56) & 56
	return digits >> zeros, 8 - zeros>>3
}

// appendWord appends the first n bytes of a word.
func appendWord(dst []byte, word uint64, n int) []byte {
	return binary.LittleEndian.AppendUint64(dst, word)[:len(dst)+n]
}

func appendUint(dst []byte, v uint64) []byte {
	if v < 1e8 {
		word, n := dropZeros(eightDigits(uint32(v)))
		return appendWord(dst, word, n)
	}
	return appendWord(appendUint(dst, v/1e8), eightDigits(uint32(v%1e8)), 8)
}

func appendInt(dst []byte, v uint64, signed bool) []byte {
	if signed && int64(v) < 0 {
		return appendUint(append(dst, '-'), -v)
	}
	return appendUint(dst, v)
}

// appendPadded appends v as exactly n digits, at most 16.
func appendPadded(dst []byte, v uint64, n int) []byte {
	if n > 8 {
		dst, v, n = appendPadded(dst, v/1e8, n-8), v%1e8, 8
	}
	return appendWord(dst, eightDigits(uint32(v))>>(64-8*n), n)
}

func toDecimal(v uint64, signed bool) decode.Decimal {
	if signed && int64(v) < 0 {
		return decode.Decimal{Low: -v, Negative: true}
	}
	return decode.Decimal{Low: v}
}

// appendDecimal appends d with all its places, and so many more.
func appendDecimal(dst []byte, d decode.Decimal, places int) []byte {
	if d.Negative {
		dst = append(dst, '-')
	}
	start := len(dst)
	dst = append128(dst, d.High, d.Low)
	if places += d.Places; places <= 0 {
		for ; places < 0 && d.High|d.Low != 0; places++ {
			dst = append(dst, '0')
		}
		return dst
	}
	// Move the last digits up, to make room for the point and any zeros before them.
	digits := len(dst) - start
	added := 1 + max(places+1-digits, 0)
	dst = slices.Grow(dst, added)[:len(dst)+added]
	for i, from := len(dst)-1, start+digits-1; i >= start && i > from; i-- {
		switch {
		case i == len(dst)-1-places:
			dst[i] = '.'
		case from >= start:
			dst[i], from = dst[from], from-1
		default:
			dst[i] = '0'
		}
	}
	return dst
}

func append128(dst []byte, high, low uint64) []byte {
	if high == 0 {
		return appendUint(dst, low)
	}
	low, rest := bits.Div64(high%1e16, low, 1e16)
	return appendPadded(append128(dst, high/1e16, low), rest, 16)
}

const hexDigits = "0123456789abcdef"

// hexWord spreads four bytes, first in the low byte, over eight hex digits.
func hexWord(four uint32) uint64 {
	v := uint64(four)
	v = (v | v<<16) & 0x0000ffff0000ffff
	v = (v | v<<8) & 0x00ff00ff00ff00ff
	v = (v>>4 | v<<8) & 0x0f0f0f0f0f0f0f0f
	letters := (v + 0x0606060606060606) >> 4 & 0x0101010101010101
	return v + 0x3030303030303030 + letters*('a'-'0'-10)
}

func appendHex(dst, src []byte) []byte {
	start := len(dst)
	dst = slices.Grow(dst, 2*len(src))[:start+2*len(src)]
	out := dst[start:]
	for len(src) >= 8 && len(out) >= 16 {
		v := binary.LittleEndian.Uint64(src)
		binary.LittleEndian.PutUint64(out, hexWord(uint32(v)))
		binary.LittleEndian.PutUint64(out[8:], hexWord(uint32(v>>32)))
		src, out = src[8:], out[16:]
	}
	for i, b := range src {
		out[2*i], out[2*i+1] = hexDigits[b>>4], hexDigits[b&15]
	}
	return dst
}
