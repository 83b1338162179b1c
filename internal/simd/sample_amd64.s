#include "textflag.h"
#include "go_asm.h"
#include "macros_amd64.h"

// TRY steps back one sample, and shifts the filter's bit for it into R11.
// The gathers of AVX2 are hardly faster, and on some processors far slower.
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

// SIXTEEN spreads the bytes of 16 samples over the lanes, and gathers their bits.
#define SIXTEEN(i) \
	VMOVDQU8   (SI), Z0; \
	VPERMT2B   64(SI), Z15, Z0; \
	VPSRLVD    Z14, Z0, Z0; \
	VPMULLD    Z13, Z0, Z0; \
	VPSRLVD    Z12, Z0, Z0; \
	VPSRLD     $5, Z0, Z1; \
	KXNORW     K0, K0, K1; \
	VPXORD     Z2, Z2, Z2; \
	VPGATHERDD (R10)(Z1*4), K1, Z2; \
	VPRORVD    Z0, Z2, Z2; \
	VPTESTMD   Z11, Z2, K2; \
	KMOVW      K2, (2*i)(DI); \
	ADDQ       DX, SI

// The top half of the multiplier hashes an n-gram of 32 bits just as the whole does.
//
// func gatherAVX512(passed []uint64, codes []byte, bit, step int, f *Filter)
TEXT ·gatherAVX512(SB), NOSPLIT, $0-72
	MOVQ         passed_base+0(FP), DI
	MOVQ         passed_len+8(FP), CX
	MOVQ         codes_base+24(FP), SI
	MOVQ         bit+48(FP), AX
	VPBROADCASTD AX, Z14
	MOVQ         f+64(FP), BX
	MOVQ         Filter_Bits(BX), R10
	VPBROADCASTD (Filter_Multiplier+4)(BX), Z13
	MOVQ         Filter_Shift(BX), AX
	SUBL         $32, AX
	VPBROADCASTD AX, Z12
	SPLAT(1, X11, Z11)

	// Lane i takes the four bytes from i*step on.
	MOVQ         step+56(FP), DX
	IMUL3L       $0x01010101, DX, AX
	VPBROADCASTD AX, Z15
	VPMOVZXBD    ·lanes(SB), Z0
	VPMULLD      Z0, Z15, Z15
	SPLAT(0x03020100, X0, Z0)
	VPADDD       Z0, Z15, Z15
	SHLQ         $4, DX

word:
	SIXTEEN(0)
	SIXTEEN(1)
	SIXTEEN(2)
	SIXTEEN(3)
	ADDQ $8, DI
	DECQ CX
	JNZ  word
	VZEROUPPER
	RET
