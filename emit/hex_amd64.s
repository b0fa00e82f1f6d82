//go:build !purego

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
