#include "textflag.h"
#include "macros_amd64.h"

// Each round copies 64 bytes, and then copies again from behind each line end,
// one byte lower. No load waits for an earlier round, whatever the line width.
//
// func squeezeAVX2(dst, src []byte) (written, read int)
TEXT ·squeezeAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), DX
	LEAQ -128(SI)(DX*1), DX
	SPLAT(0x41414141, X15, Y15)

round:
	CMPQ      SI, DX
	JGT       done
	VMOVDQU   (SI), Y0
	VMOVDQU   32(SI), Y1
	VMOVDQU   Y0, (DI)
	VMOVDQU   Y1, 32(DI)
	VPCMPGTB  Y0, Y15, Y0
	VPCMPGTB  Y1, Y15, Y1
	VPMOVMSKB Y0, AX
	VPMOVMSKB Y1, BX
	SHLQ      $32, BX
	ORQ       BX, AX
	JZ        next

special:
	TZCNTQ AX, CX
	CMPB   (SI)(CX*1), $'\n'
	JEQ    drop
	CMPB   (SI)(CX*1), $'\r'
	JNE    stop

drop:
	VMOVDQU 1(SI)(CX*1), Y0
	VMOVDQU 33(SI)(CX*1), Y1
	VMOVDQU Y0, (DI)(CX*1)
	VMOVDQU Y1, 32(DI)(CX*1)
	DECQ    DI
	BLSRQ   AX, AX
	JNZ     special

next:
	ADDQ $64, SI
	ADDQ $64, DI
	JMP  round

stop:
	ADDQ CX, SI
	ADDQ CX, DI

done:
	SUBQ dst_base+0(FP), DI
	SUBQ src_base+24(FP), SI
	MOVQ DI, written+48(FP)
	MOVQ SI, read+56(FP)
	VZEROUPPER
	RET

// func squeezeAVX512(dst, src []byte) (written, read int)
TEXT ·squeezeAVX512(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), DX
	LEAQ -128(SI)(DX*1), DX
	SPLAT(0x40404040, X15, Z15)
	SPLAT(0x0a0a0a0a, X14, Z14)
	SPLAT(0x0d0d0d0d, X13, Z13)

round:
	CMPQ          SI, DX
	JGT           done
	VMOVDQU8      (SI), Z0
	VPCMPGTB      Z15, Z0, K1
	VPCMPEQB      Z14, Z0, K2
	VPCMPEQB      Z13, Z0, K3
	VPCOMPRESSB.Z Z0, K1, Z1
	VMOVDQU8      Z1, (DI)
	KMOVQ         K1, AX
	KORQ          K2, K3, K2
	KORTESTQ      K1, K2
	JCC           stop
	POPCNTQ       AX, AX
	ADDQ          AX, DI
	ADDQ          $64, SI
	JMP           round

stop:
	KMOVQ   K2, CX
	ORQ     AX, CX
	NOTQ    CX
	TZCNTQ  CX, CX
	BZHIQ   CX, AX, AX
	POPCNTQ AX, AX
	ADDQ    AX, DI
	ADDQ    CX, SI

done:
	SUBQ dst_base+0(FP), DI
	SUBQ src_base+24(FP), SI
	MOVQ DI, written+48(FP)
	MOVQ SI, read+56(FP)
	VZEROUPPER
	RET

// QUARTER flags 32 letters, and leaves in each double word of y twice their packed byte.
#define QUARTER(i, y) \
	VMOVDQU    (32*i)(SI), y; \
	VPSHUFB    y, Y15, Y4; \
	VPAND      y, Y14, Y5; \
	VPCMPEQB   Y4, Y5, Y4; \
	VPMOVMSKB  Y4, AX; \
	NOTL       AX; \
	MOVL       AX, (4*i)(BX); \
	ORL        AX, CX; \
	VPAND      y, Y13, y; \
	VPMADDUBSW Y12, y, y; \
	VPMADDWD   Y11, y, y

// func packAVX2(codes, unknown, letters []byte) bool
TEXT ·packAVX2(SB), NOSPLIT, $0-73
	MOVQ           codes_base+0(FP), DI
	MOVQ           unknown_base+24(FP), BX
	MOVQ           letters_base+48(FP), SI
	MOVQ           letters_len+56(FP), DX
	VBROADCASTI128 ·baseByNibble(SB), Y15
	SPLAT(0xdfdfdfdf, X14, Y14)
	SPLAT(0x06060606, X13, Y13)
	SPLAT(0x04010401, X12, Y12)
	SPLAT(0x00100001, X11, Y11)
	MOVQ           $0x0703060205010400, AX // undoes the packs' interleaving of lanes
	VMOVQ          AX, X10
	VPMOVZXBD      X10, Y10
	XORL           CX, CX

round:
	QUARTER(0, Y0)
	QUARTER(1, Y1)
	QUARTER(2, Y2)
	QUARTER(3, Y3)
	VPACKUSDW Y1, Y0, Y0
	VPACKUSDW Y3, Y2, Y2
	VPSRLW    $1, Y0, Y0
	VPSRLW    $1, Y2, Y2
	VPACKUSWB Y2, Y0, Y0
	VPERMD    Y0, Y10, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $128, SI
	ADDQ      $32, DI
	ADDQ      $16, BX
	SUBQ      $128, DX
	JNZ       round
	TESTL     CX, CX
	SETNE     ret+72(FP)
	VZEROUPPER
	RET

#define HALF512(i, z) \
	VMOVDQU8   (64*i)(SI), z; \
	VPSHUFB    z, Z15, Z4; \
	VPANDQ     z, Z14, Z5; \
	VPCMPB     $4, Z4, Z5, K1; \
	KMOVQ      K1, (8*i)(BX); \
	KORQ       K1, K2, K2; \
	VPANDQ     z, Z13, z; \
	VPMADDUBSW Z12, z, z; \
	VPMADDWD   Z11, z, z

// func packAVX512(codes, unknown, letters []byte) bool
TEXT ·packAVX512(SB), NOSPLIT, $0-73
	MOVQ            codes_base+0(FP), DI
	MOVQ            unknown_base+24(FP), BX
	MOVQ            letters_base+48(FP), SI
	MOVQ            letters_len+56(FP), DX
	VBROADCASTI32X4 ·baseByNibble(SB), Z15
	SPLAT(0xdfdfdfdf, X14, Z14)
	SPLAT(0x06060606, X13, Z13)
	SPLAT(0x04010401, X12, Z12)
	SPLAT(0x08000080, X11, Z11) // leaves the packed byte second in its double word
	VMOVDQU         ·secondBytes(SB), Y10
	KXORQ           K2, K2, K2

round:
	HALF512(0, Z0)
	HALF512(1, Z1)
	VPERMT2B Z1, Z10, Z0
	VMOVDQU  Y0, (DI)
	ADDQ     $128, SI
	ADDQ     $32, DI
	ADDQ     $16, BX
	SUBQ     $128, DX
	JNZ      round
	KORTESTQ K2, K2
	SETNE    ret+72(FP)
	VZEROUPPER
	RET

// func translateAVX2(b []byte, table *NibbleTable)
TEXT ·translateAVX2(SB), NOSPLIT, $0-32
	MOVQ           b_base+0(FP), DI
	MOVQ           b_len+8(FP), DX
	MOVQ           table+24(FP), AX
	VBROADCASTI128 (AX), Y15
	VBROADCASTI128 16(AX), Y14
	SPLAT(0x0f0f0f0f, X13, Y13)

round:
	VMOVDQU (DI), Y0
	VPSRLW  $4, Y0, Y1
	VPAND   Y0, Y13, Y0
	VPAND   Y1, Y13, Y1
	VPSHUFB Y0, Y15, Y0
	VPSHUFB Y1, Y14, Y1
	VPOR    Y1, Y0, Y0
	VMOVDQU Y0, (DI)
	ADDQ    $32, DI
	SUBQ    $32, DX
	JGT     round
	VZEROUPPER
	RET
