//go:build !purego

package words

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"bdec/schema"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// bitsOfByte lists the bits that each byte has, from the lowest.
var bitsOfByte = func() (lists [256][8]uint16) { //nolint:unused // alikeInAssembly reads it
	for b := range lists {
		for i, rest := 0, uint8(b); rest != 0; i++ {
			lists[b][i] = uint16(bits.TrailingZeros8(rest))
			rest &= rest - 1
		}
	}
	return lists
}()

// classifyInAssembly is classifyPortably, step for step.
//
//go:noescape
func classifyInAssembly(t *classTable, w *window, text *[windowSize]byte)

// followInAssembly is Rules.Follow. It gives up on any doubt, and near the end of text.
//
//go:noescape
func followInAssembly(t *classTable, first *Way, text []byte, at uint64, values []uint64, ends []uint32) (n int)

// alikeInAssembly is Rules.Alike, but stops at a window with any doubt, and near the end of text.
//
//go:noescape
func alikeInAssembly(t *classTable, text []byte, syntax schema.Syntax, most int, places *uint64) (n int)
