//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A column takes several short passes, each over four rows at a time. One long
// pass was slower, as the processor overlaps fewer of its turns.
//
//	R12 the band    DI the slots    CX eight times the row

#define ALL(value, Y) \
	MOVQ         $value, AX \
	VMOVQ        AX, X0     \
	VPBROADCASTQ X0, Y

#define PASS(name) \
	XORL CX, CX \
name:

#define AGAIN(name) \
	ADDL $32, CX                  \
	CMPL CX, $(8*const_bandRows)  \
	JNE  name

#define WORDS(i) (band_words+8*const_bandRows*i)(R12)(CX*1)
#define ENDS band_ends(R12)(CX*1)
#define BLANK band_blank(R12)(CX*1)

#define FOUR_ENDS \
	MOVQ (band_ends+0)(R12)(CX*1), R8   \
	MOVQ (band_ends+8)(R12)(CX*1), R9   \
	MOVQ (band_ends+16)(R12)(CX*1), R10 \
	MOVQ (band_ends+24)(R12)(CX*1), R11

#define TO_ALL_FOUR(V) \
	VMOVDQU V, (DI)(R8*1)  \
	VMOVDQU V, (DI)(R9*1)  \
	VMOVDQU V, (DI)(R10*1) \
	VMOVDQU V, (DI)(R11*1)

// GREATEST leaves in AX the greatest high half and the greatest low half of Y's words.
#define GREATEST(Y, X) \
	VEXTRACTI128 $1, Y, X0    \
	VPMAXUD      X, X0, X0    \
	VPSHUFD      $0x4e, X0, X \
	VPMAXUD      X, X0, X0    \
	VMOVQ        X0, AX

// CORRECT stores a quotient in Y1 that may be one too small, and its remainder in Y0.
// Y14 has the divisor.
#define CORRECT(i) \
	VPCMPGTQ Y0, Y14, Y2 \
	VPANDN   Y14, Y2, Y3 \
	VPSUBQ   Y3, Y0, Y0  \
	VPCMPEQQ Y7, Y2, Y2  \
	VPSUBQ   Y2, Y1, Y1  \
	VMOVDQU  Y0, WORDS(0) \
	VMOVDQU  Y1, WORDS(i)

// HALVES parts each number below 10^8 into its high four digits and its low ones.
#define HALVES \
	VPMULUDQ Y15, Y0, Y1 \
	VPSRLQ   $40, Y1, Y1 \
	VPMULUDQ Y14, Y1, Y2 \
	VPSUBQ   Y2, Y0, Y0  \
	VPSLLQ   $32, Y0, Y0 \
	VPOR     Y1, Y0, Y0

#define LOW_HALF VPSLLQ $32, Y0, Y0

// SPELL turns each word into a byte for each digit, the first in the lowest.
#define SPELL(name, i, PART) \
	PASS(name)            \
	VMOVDQU  WORDS(i), Y0  \
	PART                  \
	VPMULHUW Y13, Y0, Y1  \
	VPSRLW   $3, Y1, Y1   \
	VPMULLW  Y12, Y1, Y2  \
	VPSUBW   Y2, Y0, Y0   \
	VPSLLD   $16, Y0, Y0  \
	VPOR     Y1, Y0, Y0   \
	VPMULHUW Y11, Y0, Y1  \
	VPMULLW  Y10, Y1, Y1  \
	VPSLLW   $8, Y0, Y0   \
	VPSUBW   Y1, Y0, Y0   \
	VMOVDQU  Y0, WORDS(i)  \
	AGAIN(name)

// ZEROS leaves in Y1 eight times the number of leading zeros in V. Of the bits below
// the lowest one that is set, only those of a zero digit reach its bit 3.
#define ZEROS(V) \
	VPADDQ  Y6, V, Y2  \
	VPANDN  Y2, V, Y1  \
	VPAND   Y8, Y1, Y1 \
	VPSADBW Y7, Y1, Y1

// These count the zeros to drop from a number's only, first, middle and last word.
#define ONLY \
	VPOR Y5, Y0, Y1 \
	ZEROS(Y1)

#define FIRST \
	ZEROS(Y0)           \
	VPCMPEQQ Y7, Y0, Y2 \
	VMOVDQU  Y2, BLANK

#define MIDDLE \
	ZEROS(Y0)              \
	VPAND    BLANK, Y1, Y1 \
	VPCMPEQQ Y7, Y0, Y2    \
	VPAND    BLANK, Y2, Y2 \
	VMOVDQU  Y2, BLANK

#define LAST \
	ONLY \
	VPAND BLANK, Y1, Y1

// PLACE appends each word to its row.
#define PLACE(name, i, COUNT) \
	PASS(name)                   \
	VMOVDQU      WORDS(i), Y0     \
	FOUR_ENDS                    \
	COUNT                        \
	VPOR         Y9, Y0, Y0      \
	VPSRLVQ      Y1, Y0, Y0      \
	VPSRLQ       $3, Y1, Y1      \
	VPADDQ       ENDS, Y4, Y2    \
	VPSUBQ       Y1, Y2, Y2      \
	VMOVDQU      Y2, ENDS        \
	VEXTRACTI128 $1, Y0, X1      \
	VMOVQ        X0, (DI)(R8*1)  \
	VMOVHPS      X0, (DI)(R9*1)  \
	VMOVQ        X1, (DI)(R10*1) \
	VMOVHPS      X1, (DI)(R11*1) \
	AGAIN(name)

// SPELLING sets the constants of SPELL and PLACE.
#define SPELLING \
	VPBROADCASTQ spelling<>+0(SB), Y15  \
	VPBROADCASTQ spelling<>+8(SB), Y14  \
	VPBROADCASTQ spelling<>+16(SB), Y13 \
	VPBROADCASTQ spelling<>+24(SB), Y12 \
	VPBROADCASTQ spelling<>+32(SB), Y11 \
	VPBROADCASTQ spelling<>+40(SB), Y10 \
	VPBROADCASTQ spelling<>+48(SB), Y9  \
	VPBROADCASTQ spelling<>+56(SB), Y8  \
	VPBROADCASTQ spelling<>+64(SB), Y5  \
	VPBROADCASTQ spelling<>+72(SB), Y4  \
	VPCMPEQQ     Y6, Y6, Y6

DATA spelling<>+0(SB)/8, $109951163           // 2^40 / 10^4
DATA spelling<>+8(SB)/8, $10000
DATA spelling<>+16(SB)/8, $0x147b147b147b147b // 2^19 / 100
DATA spelling<>+24(SB)/8, $0x0064006400640064 // 100
DATA spelling<>+32(SB)/8, $0x199a199a199a199a // 2^16 / 10
DATA spelling<>+40(SB)/8, $0x09ff09ff09ff09ff // 10*256 - 1, which moves the tens to the low byte
DATA spelling<>+48(SB)/8, $0x3030303030303030 // '0'
DATA spelling<>+56(SB)/8, $0x0808080808080808
DATA spelling<>+64(SB)/8, $0x0100000000000000 // keeps the last digit
DATA spelling<>+72(SB)/8, $8
GLOBL spelling<>(SB), RODATA|NOPTR, $80

// These shuffle two words that are little-endian, and two that are big-endian.
DATA orders<>+0(SB)/8, $0x0706050403020100
DATA orders<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA orders<>+16(SB)/8, $0x0001020304050607
DATA orders<>+24(SB)/8, $0x08090a0b0c0d0e0f
GLOBL orders<>(SB), RODATA|NOPTR, $32

// func putColumn(b *band, slots unsafe.Pointer, o *op, rows unsafe.Pointer, stride int)
TEXT ·putColumn(SB), NOSPLIT, $0-40
	MOVQ b+0(FP), R12
	MOVQ slots+8(FP), DI
	MOVQ o+16(FP), BX
	MOVQ rows+24(FP), SI
	MOVQ stride+32(FP), DX
	LEAQ (DX)(DX*2), R13
	ADDQ op_offset(BX), SI

	MOVBLZX        op_big(BX), AX
	SHLL           $4, AX
	LEAQ           orders<>(SB), CX
	VBROADCASTI128 (CX)(AX*1), Y15
	MOVBLZX        op_field(BX), AX
	VMOVQ          AX, X0
	VPBROADCASTQ   X0, Y14
	VPBROADCASTQ   op_mask(BX), Y13
	VPBROADCASTQ   op_sign(BX), Y12
	VPBROADCASTQ   op_length(BX), Y11
	VMOVDQU        op_text(BX), Y10
	VPXOR          Y9, Y9, Y9
	VPXOR          Y7, Y7, Y7
	MOVQ           op_sign(BX), AX
	MOVQ           op_length(BX), BX

	// Write the literal and the signs, and gather the magnitudes.
	PASS(gather)
	VMOVQ       (SI), X0
	VMOVHPS     (SI)(DX*1), X0, X0
	VMOVQ       (SI)(DX*2), X1
	VMOVHPS     (SI)(R13*1), X1, X1
	LEAQ        (SI)(DX*4), SI
	VINSERTI128 $1, X1, Y0, Y0
	VPSHUFB     Y15, Y0, Y0
	VPSRLVQ     Y14, Y0, Y0
	VPAND       Y13, Y0, Y0
	VPADDQ      ENDS, Y11, Y2
	FOUR_ENDS
	CMPL        BX, $16
	JAE         longLiteral
	TO_ALL_FOUR(X10)

written:
	TESTQ AX, AX
	JNE   signed

magnitudes:
	VMOVDQU Y2, ENDS
	VMOVDQU Y0, WORDS(0)
	VPMAXUD Y0, Y9, Y9
	AGAIN(gather)

	GREATEST(Y9, X9)
	CMPQ AX, $100000000
	JAE  long
	SPELLING
	CMPQ AX, $10000
	JAE  upTo8
	SPELL(spell4, 0, LOW_HALF)
	JMP  only

upTo8:
	SPELL(spell8, 0, HALVES)

only:
	PLACE(placeOnly, 0, ONLY)
	VZEROUPPER
	RET

longLiteral:
	TO_ALL_FOUR(Y10)
	JMP written

signed:
	VPXOR    Y12, Y0, Y0
	VPSUBQ   Y12, Y0, Y0
	VPCMPGTQ Y0, Y7, Y1
	VPXOR    Y1, Y0, Y0
	VPSUBQ   Y1, Y0, Y0
	VPSUBQ   Y1, Y2, Y2
	JMP      magnitudes

long:
	MOVQ  $10000000000000000, CX
	CMPQ  AX, CX
	SETCC BX
	JCS   upTo16

	// AVX2 multiplies only halves, so a quotient is estimated from a number's high bits.
	ALL(3868562622, Y15)        // 2^85 / 10^16
	ALL(10000000000000000, Y14)
	VPSRLQ $32, Y14, Y13
	PASS(split16)
	VMOVDQU  WORDS(0), Y0
	VPSRLQ   $32, Y0, Y1
	VPMULUDQ Y15, Y1, Y1
	VPSRLQ   $53, Y1, Y1
	VPMULUDQ Y14, Y1, Y2
	VPMULUDQ Y13, Y1, Y3
	VPSLLQ   $32, Y3, Y3
	VPSUBQ   Y2, Y0, Y0
	VPSUBQ   Y3, Y0, Y0
	CORRECT(2)
	AGAIN(split16)

upTo16:
	ALL(2882303761, Y15) // 2^58 / 10^8
	ALL(100000000, Y14)
	PASS(split8)
	VMOVDQU  WORDS(0), Y0
	VPSRLQ   $22, Y0, Y1
	VPMULUDQ Y15, Y1, Y1
	VPSRLQ   $36, Y1, Y1
	VPMULUDQ Y14, Y1, Y2
	VPSUBQ   Y2, Y0, Y0
	CORRECT(1)
	AGAIN(split8)

	SPELLING
	SPELL(spellMiddle, 1, HALVES)
	SPELL(spellLast, 0, HALVES)
	TESTB BX, BX
	JNE   upTo20
	PLACE(placeFirst, 1, FIRST)
	JMP   last

upTo20:
	SPELL(spellTop, 2, LOW_HALF)
	PLACE(placeTop, 2, FIRST)
	PLACE(placeMiddle, 1, MIDDLE)

last:
	PLACE(placeLast, 0, LAST)
	VZEROUPPER
	RET

// func joinBand(b *band, slots unsafe.Pointer, end *op, out unsafe.Pointer) int
TEXT ·joinBand(SB), NOSPLIT, $0-40
	MOVQ    b+0(FP), R12
	MOVQ    slots+8(FP), R8
	MOVQ    end+16(FP), BX
	MOVQ    out+24(FP), DI
	VMOVDQU op_text(BX), Y10
	MOVQ    op_length(BX), BX

	// As much is copied of each slot as the longest row needs, so that the loop is predicted.
	VPXOR Y9, Y9, Y9
	PASS(measure)
	VMOVDQU ENDS, Y0
	VPSUBQ  band_starts(R12)(CX*1), Y0, Y0
	VMOVDQU Y0, WORDS(0)
	VPMAXUD Y0, Y9, Y9
	AGAIN(measure)
	GREATEST(Y9, X9)

	PASS(row)
	MOVQ band_starts(R12)(CX*1), SI
	ADDQ R8, SI
	XORL DX, DX

more:
	VMOVDQU (SI)(DX*1), Y0
	VMOVDQU Y0, (DI)(DX*1)
	ADDL    $32, DX
	CMPL    DX, AX
	JCS     more
	ADDQ    WORDS(0), DI
	VMOVDQU Y10, (DI)
	ADDQ    BX, DI
	ADDL    $8, CX
	CMPL    CX, $(8*const_bandRows)
	JNE     row

	SUBQ out+24(FP), DI
	MOVQ DI, ret+32(FP)
	VZEROUPPER
	RET
