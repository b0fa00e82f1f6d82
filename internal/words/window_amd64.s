//go:build !purego

#include "funcdata.h"
#include "go_asm.h"
#include "textflag.h"

// TABLES loads the constants, and the gaps of a classTable.
#define TABLES(T) \
	VBROADCASTI128 lowHalf<>(SB), Y7          \
	VBROADCASTI128 byLow<>(SB), Y8            \
	VBROADCASTI128 byHigh<>(SB), Y9           \
	VBROADCASTI128 classTable_gapRows(T), Y10 \
	VBROADCASTI128 rowBits<>(SB), Y11         \
	VPXOR          Y12, Y12, Y12

// CLASSES turns 32 bytes into their classes, in place. A class but the gaps is all pairs of some
// low halves and some high halves, so it is the AND of a lookup of each. OTHERS has 0xff for what is no gap.
#define CLASSES(BYTES, OTHERS) \
	VPSRLW   $4, BYTES, Y6      \
	VPAND    Y7, Y6, Y6         \
	VPSHUFB  BYTES, Y10, OTHERS \
	VPSHUFB  BYTES, Y8, BYTES   \
	VPSHUFB  Y6, Y9, Y5         \
	VPSHUFB  Y6, Y11, Y6        \
	VPAND    Y5, BYTES, BYTES   \
	VPAND    Y6, OTHERS, OTHERS \
	VPCMPEQB Y12, OTHERS, OTHERS

// TOP gathers the top bit of each byte of two vectors.
#define TOP(LOW, HIGH, TO) \
	VPMOVMSKB LOW, TO  \
	VPMOVMSKB HIGH, AX \
	SHLQ      $32, AX  \
	ORQ       AX, TO

// BOTH gathers the next lower class, and FIRST does that for the first 32 bytes alone.
#define BOTH(TO) \
	VPADDB Y0, Y0, Y0 \
	VPADDB Y1, Y1, Y1 \
	TOP(Y0, Y1, TO)

#define FIRST(TO) \
	VPADDB    Y0, Y0, Y0 \
	VPMOVMSKB Y0, TO

// GATHER leaves a mask in a register for each class, in the order of their bits.
#define GATHER(NEXT) \
	NEXT(CX)  /* NULs */                     \
	NEXT(DX)  /* line ends */                \
	NEXT(R8)  /* the letters of exponents */ \
	NEXT(R9)  /* signs */                    \
	NEXT(R10) /* points */                   \
	NEXT(R11) /* bits */                     \
	NEXT(R13) /* digits */

// PAST moves each mark that is on a byte of a set on by one.
#define PAST(SET, MARKS) \
	MOVQ MARKS, AX \
	ANDQ SET, AX   \
	ADDQ AX, MARKS

#define PAST_DIGITS(MARKS, TO) \
	LEAQ  (MARKS)(R13*1), AX \
	ANDNQ AX, R13, TO

// WINDOW takes what GATHER has left, and in BX what is no gap. It fills the window at W.
#define WINDOW(W) \
	BLSIQ DX, DX                                \
	MOVQ  DX, window_lineEnd(W)                 \
	DECQ  DX                                    \
	ANDQ  DX, BX                /* in a word */ \
	LEAQ  (BX)(BX*1), DX                        \
	ANDNQ BX, DX, SI                            \
	MOVQ  SI, window_starts(W)                  \
	ANDNQ DX, BX, DX                            \
	MOVQ  DX, window_ends(W)                    \
	ANDQ  BX, CX                                \
	MOVQ  CX, window_doubts(W)    /* AnyWord */  \
	MOVQ  CX, window_doubts+8(W)  /* Verbatim */ \
	ANDQ  SI, R11                               \
	ANDNQ BX, R11, R11                          \
	MOVQ  R11, window_doubts+32(W) /* BitWord */ \
	ANDQ  BX, R8                                \
	ANDQ  BX, R9                                \
	ANDQ  BX, R10                               \
	ANDQ  BX, R13                               \
	PAST(R9, SI)             /* the mantissa */ \
	PAST_DIGITS(SI, DX)    /* the whole part */ \
	ANDNQ SI, R13, SI                           \
	MOVQ  DX, CX                                \
	ANDQ  BX, CX                                \
	ORQ   SI, CX                                \
	MOVQ  CX, window_doubts+16(W) /* IntegerWord */ \
	MOVQ  R13, CX                               \
	SHRQ  $1, CX                                \
	ANDQ  R10, CX                               \
	ANDNQ SI, CX, SI                            \
	PAST(R10, DX)                               \
	PAST_DIGITS(DX, DX)      /* the fraction */ \
	ANDQ  DX, R8                                \
	JEQ   unscaled                              \
	XORQ  R8, DX                                \
	ADDQ  R8, R8                                \
	PAST(R9, R8)                /* the power */ \
	PAST_DIGITS(R8, CX)                         \
	ORQ   CX, DX                                \
	ANDNQ R8, R13, R8                           \
	ORQ   R8, SI                                \
unscaled:                                       \
	ANDQ  BX, DX                                \
	ORQ   DX, SI                                \
	MOVQ  SI, window_doubts+24(W) /* FractionWord */

// PLACE puts the first word of the starts in SI and the ends in DX at an offset from R12. The window is at the index DI.
#define PLACE(offset) \
	TZCNTQ SI, AX               \
	TZCNTQ DX, CX               \
	BLSRQ  SI, SI               \
	SUBQ   AX, CX               \
	ADDQ   DI, AX               \
	MOVQ   AX, (offset)(R12)    \
	MOVQ   CX, (offset+8)(R12)  \
	BLSRQ  DX, DX

// func classifyInAssembly(t *classTable, w *window, text *[windowSize]byte)
TEXT ·classifyInAssembly(SB), NOSPLIT, $0-24
	MOVQ    t+0(FP), AX
	MOVQ    w+8(FP), DI
	MOVQ    text+16(FP), SI
	TABLES(AX)
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1
	CLASSES(Y0, Y2)
	CLASSES(Y1, Y3)
	TOP(Y2, Y3, BX)
	GATHER(BOTH)
	VZEROUPPER
	WINDOW(DI)
	RET

// The frame of followInAssembly has a window, and then these. R14 is the way, and DI the index in the record.
#define TEXT_LEFT   (window__size)(SP)
#define RECORD      (window__size+8)(SP)
#define VALUES      (window__size+16)(SP)
#define LAST_VALUES (window__size+24)(SP)
#define LINES       (window__size+32)(SP)
#define FOUND       (window__size+40)(SP)

// func followInAssembly(t *classTable, first *Way, text []byte, at uint64, values []uint64, ends []uint32) (n int)
TEXT ·followInAssembly(SB), NOSPLIT, $136-104
	NO_LOCAL_POINTERS
	MOVQ t+0(FP), AX
	TABLES(AX)
	MOVQ text_base+16(FP), AX
	MOVQ AX, RECORD
	MOVQ text_len+24(FP), AX
	SUBQ $(const_windowSize+1), AX // a CR at a window's end may have an LF after it
	MOVQ AX, TEXT_LEFT
	MOVQ values_base+48(FP), AX
	MOVQ values_len+56(FP), CX
	MOVQ AX, VALUES
	LEAQ (-8*const_RecordValues)(AX)(CX*8), CX
	MOVQ CX, LAST_VALUES
	MOVQ $-1, window_doubts+8*const_noMore(SP)
	MOVQ at+40(FP), DI
	XORL CX, CX

record:
	// AX has its values, and CX the number of those before it.
	MOVQ CX, FOUND
	CMPQ CX, ends_len+80(FP)
	JGE  done
	CMPQ AX, LAST_VALUES
	JHI  done
	MOVQ $0, (AX)
	MOVQ $0, LINES
	MOVQ first+8(FP), R14
	MOVQ Way_syntaxes(R14), R15

line:
	MOVBLZX Way_Places(R14), R12
	LEAQ    (AX)(R12*8), R12

look:
	CMPQ      DI, TEXT_LEFT
	JGT       done
	MOVQ      RECORD, SI
	VMOVDQU   (SI)(DI*1), Y0
	CLASSES(Y0, Y2)
	VPSLLW    $2, Y0, Y1
	VPMOVMSKB Y1, AX
	TESTL     AX, AX
	JEQ       long           // no line ends in these
	VPMOVMSKB Y2, BX
	GATHER(FIRST)

gathered:
	WINDOW(SP)
	MOVQ  window_starts(SP), SI
	MOVQ  window_ends(SP), DX
	XORL  R8, R8                // the bits up to the end of the word before
	TESTQ DX, DX
	JEQ   placed

word:
	MOVBLZX (R15), AX
	BLSMSKQ DX, R9
	XORQ    R9, R8
	TESTQ   R8, window_doubts(SP)(AX*8)
	JNE     done
	MOVQ    R9, R8
	INCQ    R15
	ADDQ    $16, R12
	PLACE(-16)
	JNE     word

placed:
	TZCNTQ window_lineEnd(SP), AX
	JCS    further
	ADDQ   AX, DI
	MOVQ   RECORD, SI
	CMPW   (SI)(DI*1), $0x0a0d
	JNE    ended                  // a file has one kind of line end, so the next line need not wait for this
	INCQ   DI

ended:
	INCQ    DI
	MOVQ    VALUES, AX
	SUBQ    Way_syntaxes(R14), R15
	JEQ     done                      // a blank line
	SUBQ    Way_least(R14), R15
	JLT     done
	MOVBLZX Way_Places(R14), CX
	MOVQ    (AX)(CX*8), CX
	MOVBLZX (SI)(CX*1), CX
	ADDQ    Way_suspect(R14), CX
	CMPB    (CX), $0
	JNE     done
	MOVBLZX Way_More(R14), CX
	MOVQ    R15, (AX)(CX*8)
	MOVQ    LINES, DX
	INCQ    DX
	MOVQ    DX, LINES
	MOVBLZX Way_After(R14), CX
	MOVQ    DI, (AX)(CX*8)
	MOVQ    DX, 8(AX)(CX*8)
	CMPB    Way_HasBit(R14), $0
	JEQ     pick
	MOVBLZX Way_BitFrom(R14), CX
	MOVQ    (AX)(CX*8), CX
	MOVBLZX (SI)(CX*1), DX
	ANDL    $1, DX
	MOVBLZX Way_BitTo(R14), CX
	MOVQ    DX, (AX)(CX*8)

pick:
	MOVBLZX Way_On(R14), CX
	MOVQ    Way_Next+8(R14), DX
	DECQ    DX
	CMPQ    DX, (AX)(CX*8)
	CMOVQHI (AX)(CX*8), DX
	MOVQ    Way_Next(R14), CX
	MOVQ    (CX)(DX*8), R14
	TESTQ   R14, R14
	JEQ     done
	MOVQ    Way_syntaxes(R14), R15
	TESTQ   R15, R15
	JNE     line

	ADDQ DI, RECORD
	SUBQ DI, TEXT_LEFT
	XORL DI, DI
	MOVQ Way_Values(R14), CX
	LEAQ (AX)(CX*8), AX
	MOVQ AX, VALUES
	MOVQ FOUND, CX
	MOVQ ends_base+72(FP), DX
	MOVL Way_ID(R14), BX
	MOVL BX, (DX)(CX*4)
	INCQ CX
	JMP  record

further:
	TZCNTQ SI, SI
	JEQ    done   // a word fills the window
	ADDQ   SI, DI
	JMP    look

long:
	VMOVDQU 32(SI)(DI*1), Y1
	CLASSES(Y1, Y3)
	TOP(Y2, Y3, BX)
	GATHER(BOTH)
	JMP     gathered

done:
	MOVQ FOUND, AX
	MOVQ AX, n+96(FP)
	VZEROUPPER
	RET

// EDGES lists at R12 the bits of the low byte of SI, each plus what Y13 has, and moves on to the next byte.
#define EDGES \
	MOVBLZX SI, AX                 \
	ADDL    AX, AX                 \
	VPADDW  (R14)(AX*8), X13, X0   \
	VMOVDQU X0, (R12)              \
	POPCNTL AX, AX                 \
	LEAQ    (R12)(AX*2), R12       \
	VPADDW  X14, X13, X13          \
	SHRQ    $8, SI

// PAIRS turns the edges of two words at an offset from SI into their places, at four times that offset from R12.
#define PAIRS(offset) \
	VPMOVZXWQ (offset)(SI), Y0 \
	VPSLLDQ   $8, Y0, Y1       \
	VPSUBQ    Y1, Y0, Y0       \
	VMOVDQU   Y0, (4*offset)(R12)

// The frame of alikeInAssembly has a window, and then a list of where words start and end, in 16 bits each.
#define EDGE_LIST (window__size)(SP)

// func alikeInAssembly(t *classTable, text []byte, syntax schema.Syntax, most int, places *uint64) (n int)
TEXT ·alikeInAssembly(SB), 0, $1280-64
	NO_LOCAL_POINTERS
	MOVQ    t+0(FP), AX
	TABLES(AX)
	VMOVDQU eights<>(SB), X14
	LEAQ    ·bitsOfByte(SB), R14
	XORL    DI, DI
	XORL    R15, R15 // the words so far

look:
	LEAQ    const_windowSize(DI), AX
	CMPQ    AX, text_len+16(FP)
	JGT     listed
	MOVQ    text_base+8(FP), SI
	VMOVDQU (SI)(DI*1), Y0
	VMOVDQU 32(SI)(DI*1), Y1
	CLASSES(Y0, Y2)
	CLASSES(Y1, Y3)
	TOP(Y2, Y3, BX)

	// The next window starts at the last end of a word. Found from the gaps alone, it need not wait for the checks.
	VMOVD        DI, X13
	VPBROADCASTW X13, X13
	LEAQ         (BX)(BX*1), AX
	ANDNQ        AX, BX, AX
	LZCNTQ       AX, AX
	ADDQ         $63, DI
	SUBQ         AX, DI

	GATHER(BOTH)
	WINDOW(SP)
	MOVQ    window_starts(SP), SI
	MOVQ    window_ends(SP), DX

	// A last word that the window cuts is for the next one.
	POPCNTQ DX, R8
	JEQ     listed
	LZCNTQ  DX, R9
	XORQ    $63, R9
	MOVBLZX syntax+32(FP), AX
	TZCNTQ  window_doubts(SP)(AX*8), AX
	CMPQ    AX, R9
	JLE     listed

	// How many words a window has is not predictable, so no branch may depend on it.
	ORQ  DX, SI
	LEAQ EDGE_LIST, R12
	LEAQ (R12)(R15*4), R12
	EDGES
	EDGES
	EDGES
	EDGES
	EDGES
	EDGES
	EDGES
	EDGES

	ADDQ R8, R15
	CMPQ window_lineEnd(SP), $0
	JNE  listed
	CMPQ R15, most+40(FP)
	JLT  look

listed:
	CMPQ    R15, most+40(FP)
	CMOVQGT most+40(FP), R15
	MOVQ    R15, n+56(FP)
	LEAQ    EDGE_LIST, SI
	MOVQ    places+48(FP), R12

place:
	PAIRS(0)
	PAIRS(8)
	PAIRS(16)
	PAIRS(24)
	ADDQ $32, SI
	ADDQ $128, R12
	SUBQ $8, R15
	JGT  place
	VZEROUPPER
	RET

#define CONSTANT(name, low, high) \
	DATA name<>(SB)/8, $low    \
	DATA name<>+8(SB)/8, $high \
	GLOBL name<>(SB), RODATA|NOPTR, $16

CONSTANT(lowHalf, 0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f)
CONSTANT(byLow, 0x0101111101010343, 0x0004280008200101)
CONSTANT(byHigh, 0x00100010030c0060, 0)
CONSTANT(rowBits, 0x8040201008040201, 0)
CONSTANT(eights, 0x0008000800080008, 0x0008000800080008)
