#include "textflag.h"
#include "go_asm.h"

// TRY shifts into R11 the filter's bit for the word in AX.
// Gathers could try eight at once, but are very slow on some processors.
#define TRY \
	IMULQ R8, AX; \
	SHRXQ R9, AX, AX; \
	SHRXQ R13, AX, R12; \
	MOVQ  (R10)(R12*8), R12; \
	BTQ   AX, R12; \
	ADCQ  R11, R11

#define BYTES \
	SUBQ DX, BX; \
	MOVQ (SI)(BX*1), AX; \
	TRY

#define BITS \
	SUBQ  DX, BX; \
	MOVQ  BX, AX; \
	MOVL  BX, R12; \
	SHRQ  $3, AX; \
	ANDL  $7, R12; \
	SHRXQ R12, (SI)(AX*1), AX; \
	TRY

// WORDS fills each word from its last sample to its first.
#define WORDS(sample, word, eight) \
word: \
	ADDQ R14, BX; \
	MOVL $8, CX; \
eight: \
	sample; sample; sample; sample; sample; sample; sample; sample; \
	DECL CX; \
	JNZ  eight; \
	MOVQ R11, (DI); \
	ADDQ R14, BX; \
	ADDQ $8, DI; \
	CMPQ DI, R15; \
	JLT  word; \
	RET

// func sampleBMI2(passed []uint64, codes []byte, bit, step int, f *Filter)
TEXT ·sampleBMI2(SB), NOSPLIT, $0-72
	MOVQ  passed_base+0(FP), DI
	MOVQ  passed_len+8(FP), AX
	LEAQ  (DI)(AX*8), R15
	MOVQ  codes_base+24(FP), SI
	MOVQ  bit+48(FP), BX
	MOVQ  step+56(FP), DX
	MOVQ  f+64(FP), AX
	MOVQ  Filter_Multiplier(AX), R8
	MOVQ  Filter_Shift(AX), R9
	MOVQ  Filter_Bits(AX), R10
	MOVL  $6, R13
	MOVQ  DX, R14
	SHLQ  $6, R14
	MOVQ  BX, AX
	ORQ   DX, AX
	TESTQ $7, AX
	JNZ   bits
	SHRQ  $3, BX
	SHRQ  $3, DX
	SHRQ  $3, R14
	WORDS(BYTES, bytes, eightBytes)
	WORDS(BITS, bits, eightBits)
