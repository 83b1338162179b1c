#include "textflag.h"
#include "go_asm.h"
#include "macros_amd64.h"

#define ZERO(at, y) VPXOR y, y, y

// The shuffle reads the low four bits of each triple: its first two letters.
#define PENALISE(at, y) VPSHUFB at(AX), Y10, Y8; VPADDUSB Y8, y, y

#define PASSED(at, y) \
	VPCMPEQB  Y14, y, y; \
	VPMOVMSKB y, AX; \
	NOTL      AX; \
	MOVL      AX, (at/8)(DI)

// Sums saturate at 255, which marks a position as lost.
//
// func scoreAVX2(out *Tile, triples []byte, groups []Group) uint64
TEXT ·scoreAVX2(SB), NOSPLIT, $0-64
	MOVQ     out+0(FP), DI
	MOVQ     triples_base+8(FP), SI
	MOVQ     groups_base+32(FP), R8
	MOVQ     groups_len+40(FP), R9
	IMULQ    $Group__size, R9
	ADDQ     R8, R9
	VPCMPEQB Y14, Y14, Y14
	VPXOR    Y15, Y15, Y15
	XORL     R11, R11
	XORL     CX, CX

block:
	EACH8(ZERO)
	MOVQ R8, BX

group:
	VBROADCASTI128 Group_Penalty(BX), Y10
	MOVQ           Group_Offset(BX), AX
	ADDQ           SI, AX
	EACH8(PENALISE)
	ADDQ           $Group__size, BX
	CMPQ           BX, R9
	JLT            group

	FOLD8(VPAND)
	VPTEST Y14, Y8
	JCC    passed
	ADDQ   $4, CX

next:
	ADDQ $256, SI
	ADDQ $32, DI
	CMPQ CX, $64
	JLT  block
	MOVQ R11, ret+56(FP)
	VZEROUPPER
	RET

passed:
	EACH8(PASSED)
	VMOVDQU (DI), Y0
	FILLED(Y0)
	JMP next

#define ZERO512(at, z) VPXORQ z, z, z

#define PENALISE512(at, z) VMOVDQU8 at(AX), Z8; VPERMB Z10, Z8, Z8; VPADDUSB Z8, z, z

#define PASSED512(at, z) \
	VPCMPB $4, Z14, z, K1; \
	KMOVQ  K1, AX; \
	MOVQ   AX, (at/8)(DI); \
	NEGQ   AX; \
	RCRQ   $1, R11

// The mask of filled words is shifted in from the top.
//
// func scoreAVX512(out *Tile, triples []byte, groups []Group) uint64
TEXT ·scoreAVX512(SB), NOSPLIT, $0-64
	MOVQ       out+0(FP), DI
	MOVQ       triples_base+8(FP), SI
	MOVQ       groups_base+32(FP), R8
	MOVQ       groups_len+40(FP), R9
	IMULQ      $Group__size, R9
	ADDQ       R8, R9
	VPTERNLOGQ $0xff, Z14, Z14, Z14
	XORL       R11, R11
	MOVL       $8, CX

block:
	EACH8Z(ZERO512)
	MOVQ R8, BX

group:
	VMOVDQU8 Group_Penalty(BX), Z10
	MOVQ     Group_Offset(BX), AX
	ADDQ     SI, AX
	EACH8Z(PENALISE512)
	ADDQ     $Group__size, BX
	CMPQ     BX, R9
	JLT      group

	VPANDQ     Z0, Z1, Z8
	VPTERNLOGQ $0x80, Z2, Z3, Z8
	VPTERNLOGQ $0x80, Z4, Z5, Z8
	VPTERNLOGQ $0x80, Z6, Z7, Z8
	VPCMPD     $4, Z14, Z8, K1
	KORTESTW   K1, K1
	JNZ        passed
	SHRQ       $8, R11

next:
	ADDQ $512, SI
	ADDQ $64, DI
	DECL CX
	JNZ  block
	MOVQ R11, ret+56(FP)
	VZEROUPPER
	RET

passed:
	EACH8Z(PASSED512)
	JMP next
