//go:build !purego

package emit

import (
	"unsafe"

	"golang.org/x/sys/cpu"

	"bdec/schema"
)

var bestKernel = portable + kernel(schema.Truth(cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2))

// handlers has the address of the code for each kind of op, and for numbers by
// their byte order, their sign, and whether they are simple.
var handlers [opKinds][8]uintptr

func (o *op) link() {
	if opFloat <= o.kind && o.kind <= opTime {
		o.handler = handlers[opOther][0]
		return
	}
	simple := o.kind <= opDigits20 && o.base == 0 && o.length <= 16
	o.handler = handlers[o.kind][4*schema.Truth(simple)+2*schema.Truth(o.sign != 0)+schema.Truth(o.big)]
}

// runInAssembly is runPortably, as threaded code: each op's handler ends in a jump
// to the next one's. It also stops at a number with more digits than the op's kind has.
//
//go:noescape
func runInAssembly(c *cursor)

// putColumn appends an op's text and its integer to each row of a band.
//
//go:noescape
func putColumn(b *band, slots unsafe.Pointer, o *op, rows unsafe.Pointer, stride int)

// joinBand writes each row of a band and the text of end, and returns their size.
//
//go:noescape
func joinBand(b *band, slots unsafe.Pointer, end *op, out unsafe.Pointer) int
