//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define REPEAT(word, X) \
	MOVQ       $word, AX \
	MOVQ       AX, X     \
	PUNPCKLQDQ X, X

// DIGITS turns the nibbles in X into characters. It uses X3.
#define DIGITS(X) \
	MOVO    X, X3  \
	PCMPGTB X5, X3 \
	PAND    X7, X3 \
	PADDB   X6, X  \
	PADDB   X3, X

// func putHex(to, from unsafe.Pointer, size int)
TEXT ·putHex(SB), NOSPLIT, $0-24
	MOVQ to+0(FP), DI
	MOVQ from+8(FP), SI
	MOVQ size+16(FP), CX
	REPEAT(0x0f0f0f0f0f0f0f0f, X4)
	REPEAT(0x0909090909090909, X5)
	REPEAT(0x3030303030303030, X6) // '0'
	REPEAT(0x2727272727272727, X7) // from past '9' to 'a'

loop:
	MOVOU     (SI), X2
	MOVO      X2, X0
	PSRLQ     $4, X0
	PAND      X4, X0
	PAND      X4, X2
	DIGITS(X0)
	DIGITS(X2)
	MOVO      X0, X1
	PUNPCKLBW X2, X0
	PUNPCKHBW X2, X1
	MOVOU     X0, (DI)
	MOVOU     X1, 16(DI)
	ADDQ      $16, SI
	ADDQ      $32, DI
	SUBQ      $16, CX
	JGT       loop
	RET

// func copyPlainRow(ops []copyOp, out unsafe.Pointer, at int, data, values unsafe.Pointer, special *[3]uint64) int
TEXT ·copyPlainRow(SB), NOSPLIT, $0-72
	MOVQ       ops_base+0(FP), BX
	MOVQ       ops_len+8(FP), R8
	MOVQ       out+24(FP), R9
	MOVQ       at+32(FP), DI
	ADDQ       R9, DI
	MOVQ       data+40(FP), SI
	MOVQ       values+48(FP), R10
	MOVQ       special+56(FP), AX
	MOVQ       (AX), X4
	MOVQ       8(AX), X5
	MOVQ       16(AX), X6
	PUNPCKLQDQ X4, X4
	PUNPCKLQDQ X5, X5
	PUNPCKLQDQ X6, X6
	REPEAT(0x2020202020202020, X7)

next:
	MOVQ  copyOp_at(BX), AX
	MOVQ  copyOp_size(BX), CX
	MOVQ  (R10)(AX*1), AX
	MOVQ  (R10)(CX*1), CX
	CMPQ  CX, $const_maxWritten
	JHI   care
	MOVOU copyOp_text(BX), X0
	MOVOU copyOp_text+16(BX), X1
	MOVOU X0, (DI)
	MOVOU X1, 16(DI)
	ADDQ  copyOp_length(BX), DI
	MOVOU (SI)(AX*1), X0
	MOVOU X0, (DI)
	ADDQ  CX, DI
	CMPQ  copyOp_check(BX), $0
	JEQ   plain

	// As signed bytes, those above ASCII are below a blank too.
	MOVO     X7, X1
	PCMPGTB  X0, X1
	MOVO     X0, X2
	MOVO     X0, X3
	PCMPEQB  X4, X0
	PCMPEQB  X5, X2
	PCMPEQB  X6, X3
	POR      X1, X0
	POR      X2, X3
	POR      X3, X0
	PMOVMSKB X0, AX
	MOVL     $-1, DX
	SHLL     CX, DX
	NOTL     DX
	TESTL    DX, AX
	JNE      care

plain:
	ADDQ $copyOp__size, BX
	DECQ R8
	JNE  next
	SUBQ R9, DI
	MOVQ DI, ret+64(FP)
	RET

care:
	MOVQ $-1, ret+64(FP)
	RET
