#include "textflag.h"
#include "go_asm.h"

// TRY steps back one sample, and shifts the filter's bit for it into R11.
// Gathers could try eight at once, but are very slow on some processors.
#define TRY \
	SUBQ  DX, SI; \
	SHRXQ BX, (SI), AX; \
	IMULQ R8, AX; \
	SHRXQ R9, AX, AX; \
	SHRXQ R13, AX, R12; \
	MOVQ  (R10)(R12*8), R12; \
	BTQ   AX, R12; \
	ADCQ  R11, R11

// func sampleBMI2(passed []uint64, codes []byte, bit, step int, f *Filter)
TEXT ·sampleBMI2(SB), NOSPLIT, $0-72
	MOVQ passed_base+0(FP), DI
	MOVQ codes_base+24(FP), SI
	MOVQ bit+48(FP), BX
	MOVQ step+56(FP), DX
	MOVQ f+64(FP), AX
	MOVQ Filter_Multiplier(AX), R8
	MOVQ Filter_Shift(AX), R9
	MOVQ Filter_Bits(AX), R10
	MOVL $6, R13
	MOVQ DX, R14
	SHLQ $6, R14

word:
	ADDQ R14, SI
	MOVL $8, CX

eight:
	TRY; TRY; TRY; TRY; TRY; TRY; TRY; TRY
	DECL CX
	JNZ  eight

	MOVQ R11, (DI)
	ADDQ R14, SI
	ADDQ $8, DI
	DECQ passed_len+8(FP)
	JNZ  word
	RET
