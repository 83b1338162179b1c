#include "textflag.h"
#include "go_asm.h"
#include "macros_amd64.h"

// HALF turns 128 codes into a byte of membership bits in each word of y.
#define HALF(at, y) \
	VMOVDQU    at(SI), y; \
	VPSRLW     $4, y, Y2; \
	VPAND      y, Y13, y; \
	VPAND      Y2, Y13, Y2; \
	VPSHUFB    y, Y15, y; \
	VPSHUFB    Y2, Y14, Y2; \
	VPOR       Y2, y, y; \
	VPMADDUBSW Y12, y, y

// func membersAVX2(dst *Row, codes []byte, table *[16]byte)
TEXT ·membersAVX2(SB), NOSPLIT, $0-40
	MOVQ           dst+0(FP), DI
	MOVQ           $const_RowSize, DX
	MOVQ           codes_base+8(FP), SI
	MOVQ           table+32(FP), AX
	VBROADCASTI128 (AX), Y15
	VPSLLW         $2, Y15, Y14
	SPLAT(0x0f0f0f0f, X13, Y13)
	SPLAT(0x10011001, X12, Y12)

round:
	HALF(0, Y0)
	HALF(32, Y1)
	VPACKUSWB Y1, Y0, Y0
	VPERMQ    $0xd8, Y0, Y0
	VMOVDQU   Y0, (DI)
	ADDQ      $64, SI
	ADDQ      $32, DI
	SUBQ      $32, DX
	JGT       round
	VZEROUPPER
	RET

// NEXT takes the lowest shift from DX into AX, and leaves its row's address in DI.
#define NEXT \
	TZCNTQ DX, AX; \
	IMUL3Q $const_RowSize, AX, DI; \
	ADDQ   SI, DI

#define SLIDE(at, y) \
	VMOVDQU (at)(SI), y; \
	VMOVDQU (at+8)(SI), Y8; \
	VPSRLVQ Y15, y, y; \
	VPSLLVQ Y14, Y8, Y8; \
	VPOR    Y8, y, y; \
	VMOVDQU y, (at)(DI)

#define SLIDE2(at, y) SLIDE(at, y); SLIDE(at+256, y)

// func shiftAVX2(rows *Shifted, wanted uint64)
TEXT ·shiftAVX2(SB), NOSPLIT, $0-16
	MOVQ rows+0(FP), SI
	MOVQ wanted+8(FP), DX

row:
	NEXT
	VMOVQ        AX, X15
	VPBROADCASTQ X15, Y15
	NEGQ         AX
	ADDQ         $64, AX
	VMOVQ        AX, X14
	VPBROADCASTQ X14, Y14
	EACH8(SLIDE2)
	SLIDE(512, Y0)
	BLSRQ        DX, DX
	JNZ          row
	VZEROUPPER
	RET

// func membersAVX512(dst *Row, codes []byte, table *[16]byte)
TEXT ·membersAVX512(SB), NOSPLIT, $0-40
	MOVQ            dst+0(FP), DI
	MOVQ            $const_RowSize, DX
	MOVQ            codes_base+8(FP), SI
	MOVQ            table+32(FP), AX
	VBROADCASTI32X4 (AX), Z15
	VPSLLW          $2, Z15, Z14
	SPLAT(0x10011001, X12, Z12)

	// The table repeats every 16 bytes, so a permutation needs no mask where a shuffle would.
round:
	VMOVDQU8   (SI), Z0
	VPSRLW     $4, Z0, Z1
	VPERMB     Z15, Z0, Z0
	VPERMB     Z14, Z1, Z1
	VPORQ      Z1, Z0, Z0
	VPMADDUBSW Z12, Z0, Z0
	VPMOVWB    Z0, Y0
	VMOVDQU    Y0, (DI)
	ADDQ       $64, SI
	ADDQ       $32, DI
	SUBQ       $32, DX
	JGT        round
	VZEROUPPER
	RET

// EACH9 applies a macro to a row's offsets, the registers that hold it, and those that hold it one word on.
#define EACH9(op) \
	op(0, Z0, Z16); op(64, Z1, Z17); op(128, Z2, Z18); op(192, Z3, Z19); op(256, Z4, Z20); \
	op(320, Z5, Z21); op(384, Z6, Z22); op(448, Z7, Z23); op(512, Z8, Z24)

#define HOLD(at, z, on) VMOVDQU64 at(SI), z; VMOVDQU64 (at+8)(SI), on
#define SLIDE512(at, z, on) VMOVDQA64 z, Z9; VPSHRDVQ Z15, on, Z9; VMOVDQU64 Z9, at(DI)

// func shiftAVX512(rows *Shifted, wanted uint64)
TEXT ·shiftAVX512(SB), NOSPLIT, $0-16
	MOVQ rows+0(FP), SI
	MOVQ wanted+8(FP), DX
	EACH9(HOLD)

row:
	NEXT
	VPBROADCASTQ AX, Z15
	EACH9(SLIDE512)
	BLSRQ        DX, DX
	JNZ          row
	VZEROUPPER
	RET

#define LOAD(at, y) VMOVDQU at(AX), y
#define MEET(at, y) VPAND at(AX), y, y
#define KEEP(at, y) VMOVDQU y, at(DI); FILLED(y)

// Half a tile stays in eight registers while the probes go by.
//
// func intersectAVX2(out *Tile, rows []byte, probes []uint32, sure int) uint64
TEXT ·intersectAVX2(SB), NOSPLIT, $0-72
	MOVQ  out+0(FP), DI
	MOVQ  rows_base+8(FP), SI
	MOVQ  probes_base+32(FP), R8
	MOVQ  probes_len+40(FP), R9
	MOVQ  sure+56(FP), R10
	VPXOR Y15, Y15, Y15
	XORL  R11, R11
	XORL  CX, CX

half:
	MOVL (R8), AX
	ADDQ SI, AX
	EACH8(LOAD)
	MOVL $1, BX

probe:
	CMPQ BX, R9
	JGE  keep
	MOVL (R8)(BX*4), AX
	ADDQ SI, AX
	EACH8(MEET)
	INCQ BX
	CMPQ BX, R10
	JLT  probe
	FOLD8(VPOR)
	VPTEST Y8, Y8
	JNZ  probe
	ADDQ $32, CX
	JMP  next

keep:
	EACH8(KEEP)

next:
	ADDQ $256, SI
	ADDQ $256, DI
	CMPQ CX, $64
	JLT  half
	MOVQ R11, ret+64(FP)
	VZEROUPPER
	RET

// PLANE fills y with bit i of DX.
#define PLANE(i, x, y) \
	BTQ          $i, DX; \
	SBBQ         AX, AX; \
	VMOVQ        AX, x; \
	VPBROADCASTQ x, y

// ADD is a full adder: sum takes the sum of itself, a and b, and a the carry. It uses b and Y8.
#define ADD(sum, a, b) \
	VPXOR a, b, Y8; \
	VPAND b, a, a; \
	VPAND sum, Y8, b; \
	VPXOR Y8, sum, sum; \
	VPOR  b, a, a

#define FETCH(i, y) MOVL (4*i)(BX), AX; VMOVDQU (SI)(AX*1), y

// As tallyGo, but the fours and eights are kept inverted, so that a borrow is a plain carry.
//
// func tallyAVX2(out *Tile, rows []byte, probes []uint32, k int) uint64
TEXT ·tallyAVX2(SB), NOSPLIT, $0-72
	MOVQ     out+0(FP), DI
	MOVQ     rows_base+8(FP), SI
	MOVQ     probes_base+32(FP), R8
	MOVQ     probes_len+40(FP), R9
	LEAQ     (R8)(R9*4), R9
	MOVQ     k+56(FP), DX
	XORQ     $12, DX
	PLANE(0, X10, Y10)
	PLANE(1, X11, Y11)
	PLANE(2, X12, Y12)
	PLANE(3, X13, Y13)
	VPCMPEQB Y14, Y14, Y14
	VPXOR    Y15, Y15, Y15
	XORL     R11, R11
	XORL     CX, CX

block:
	VMOVDQA Y10, Y0
	VMOVDQA Y11, Y1
	VMOVDQA Y12, Y2
	VMOVDQA Y13, Y3
	VMOVDQA Y14, Y4
	MOVQ    R8, BX

four:
	FETCH(0, Y5)
	FETCH(1, Y6)
	ADD(Y0, Y5, Y6)
	FETCH(2, Y6)
	FETCH(3, Y7)
	ADD(Y0, Y6, Y7)
	ADD(Y1, Y5, Y6)
	VPXOR  Y14, Y5, Y5
	VPAND  Y2, Y5, Y6
	VPXOR  Y5, Y2, Y2
	VPAND  Y3, Y6, Y5
	VPXOR  Y6, Y3, Y3
	VPANDN Y4, Y5, Y4
	ADDQ   $16, BX
	CMPQ   BX, R9
	JLT    four

	KEEP(0, Y4)
	ADDQ $32, SI
	ADDQ $32, DI
	CMPQ CX, $64
	JLT  block
	MOVQ R11, ret+64(FP)
	VZEROUPPER
	RET

// ADD512 is a full adder that leaves the carry in a. The second step finds it from the new sum.
#define ADD512(sum, a, b) \
	VPTERNLOGQ $0x96, a, b, sum; \
	VPTERNLOGQ $0xd4, sum, b, a

#define FETCH512(i, z) MOVL (4*i)(BX), AX; VMOVDQU64 (SI)(AX*1), z

// func tallyAVX512(out *Tile, rows []byte, probes []uint32, k int) uint64
TEXT ·tallyAVX512(SB), NOSPLIT, $0-72
	MOVQ       out+0(FP), DI
	MOVQ       rows_base+8(FP), SI
	MOVQ       probes_base+32(FP), R8
	MOVQ       probes_len+40(FP), R9
	LEAQ       (R8)(R9*4), R9
	MOVQ       k+56(FP), DX
	PLANE(0, X10, Z10)
	PLANE(1, X11, Z11)
	PLANE(2, X12, Z12)
	PLANE(3, X13, Z13)
	VPTERNLOGQ $0xff, Z14, Z14, Z14
	XORL       R11, R11
	XORL       CX, CX

block:
	VMOVDQA64 Z10, Z0
	VMOVDQA64 Z11, Z1
	VMOVDQA64 Z12, Z2
	VMOVDQA64 Z13, Z3
	VMOVDQA64 Z14, Z4
	MOVQ      R8, BX

four:
	FETCH512(0, Z5)
	FETCH512(1, Z6)
	ADD512(Z0, Z5, Z6)
	FETCH512(2, Z6)
	FETCH512(3, Z7)
	ADD512(Z0, Z6, Z7)
	ADD512(Z1, Z5, Z6)
	VPORQ      Z2, Z5, Z6
	VPTERNLOGQ $0xc3, Z5, Z5, Z2 // xnor
	VPTERNLOGQ $0xe0, Z3, Z6, Z4 // alive &= eights | keep
	VPTERNLOGQ $0xc3, Z6, Z6, Z3
	ADDQ       $16, BX
	CMPQ       BX, R9
	JLT        four

	VMOVDQU64 Z4, (DI)
	VPTESTMQ  Z4, Z4, K1
	KMOVW     K1, AX
	SHLXQ     CX, AX, AX
	ORQ       AX, R11
	ADDQ      $64, SI
	ADDQ      $64, DI
	ADDQ      $8, CX
	CMPQ      CX, $64
	JLT       block
	MOVQ      R11, ret+64(FP)
	VZEROUPPER
	RET

#define LOAD512(at, z) VMOVDQU64 at(AX), z
#define MEET512(at, z) VPANDQ at(AX), z, z

#define KEEP512(at, z) \
	VMOVDQU64 z, at(DI); \
	VPTESTMQ  z, z, K1; \
	KMOVW     K1, AX; \
	ORQ       AX, R11; \
	RORQ      $8, R11

// func intersectAVX512(out *Tile, rows []byte, probes []uint32, sure int) uint64
TEXT ·intersectAVX512(SB), NOSPLIT, $0-72
	MOVQ out+0(FP), DI
	MOVQ rows_base+8(FP), SI
	MOVQ probes_base+32(FP), R8
	MOVQ probes_len+40(FP), R9
	MOVQ sure+56(FP), R10
	XORL R11, R11
	MOVL (R8), AX
	ADDQ SI, AX
	EACH8Z(LOAD512)
	MOVL $1, BX

probe:
	CMPQ       BX, R9
	JGE        keep
	MOVL       (R8)(BX*4), AX
	ADDQ       SI, AX
	EACH8Z(MEET512)
	INCQ       BX
	CMPQ       BX, R10
	JLT        probe
	VPORQ      Z0, Z1, Z8
	VPTERNLOGQ $0xfe, Z2, Z3, Z8
	VPTERNLOGQ $0xfe, Z4, Z5, Z8
	VPTERNLOGQ $0xfe, Z6, Z7, Z8
	VPTESTMQ   Z8, Z8, K1
	KORTESTW   K1, K1
	JNZ        probe
	JMP        done

keep:
	EACH8Z(KEEP512)

done:
	MOVQ R11, ret+64(FP)
	VZEROUPPER
	RET
