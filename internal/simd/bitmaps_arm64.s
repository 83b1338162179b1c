#include "textflag.h"
#include "go_asm.h"
#include "macros_arm64.h"

// NIBBLES looks up the low halves of v's bytes into v, and the high halves into high.
#define NIBBLES(v, high) \
	VUSHR $4, v.B16, high.B16; \
	VAND  V30.B16, v.B16, v.B16; \
	VTBL  v.B16, [V31.B16], v.B16; \
	VTBL  high.B16, [V31.B16], high.B16

// func membersNEON(dst *Row, codes []byte, table *[16]byte)
TEXT ·membersNEON(SB), NOSPLIT, $0-40
	MOVD  dst+0(FP), R0
	MOVD  $const_RowSize, R1
	MOVD  codes_base+8(FP), R2
	MOVD  table+32(FP), R3
	VLD1  (R3), [V31.B16]
	VMOVI $0x0f, V30.B16

round:
	VLD2.P 32(R2), [V0.B16, V1.B16]
	NIBBLES(V0, V2)
	NIBBLES(V1, V3)
	VSLI   $2, V2.B16, V0.B16
	VSLI   $4, V1.B16, V0.B16
	VSLI   $6, V3.B16, V0.B16
	VST1.P [V0.B16], 16(R0)
	SUBS   $16, R1
	BGT    round
	RET

// func shiftNEON(rows *Shifted, wanted uint64)
TEXT ·shiftNEON(SB), NOSPLIT, $0-16
	MOVD wanted+8(FP), R5

row:
	MOVD rows+0(FP), R2
	RBIT R5, R3
	CLZ  R3, R3
	MOVD $const_RowSize, R1
	MADD R1, R2, R3, R0
	SUB  $32, R1
	NEG  R3, R3
	VDUP R3, V30.B16
	ADD  $8, R3
	VDUP R3, V31.B16
	ADD  $1, R2, R3

round:
	VLD1.P 16(R2), [V0.B16]
	VLD1.P 16(R3), [V1.B16]
	USHL(30, 0, 0)
	USHL(31, 1, 1)
	VORR   V1.B16, V0.B16, V0.B16
	VST1.P [V0.B16], 16(R0)
	SUBS   $16, R1
	BGT    round
	SUB    $1, R5, R3
	ANDS   R3, R5
	BNE    row
	RET

#define SET(v) VMOVI $0xff, v.B16
#define MEET(row, v) VAND row.B16, v.B16, v.B16

// func intersectNEON(out *Tile, rows []byte, probes []uint32, sure int) uint64
TEXT ·intersectNEON(SB), NOSPLIT, $0-72
	MOVD  out+0(FP), R0
	MOVD  rows_base+8(FP), R1
	MOVD  probes_base+32(FP), R2
	MOVD  probes_len+40(FP), R3
	MOVD  sure+56(FP), R4
	CMP   R3, R4
	CSEL  GT, R3, R4, R4
	MOVD  $4, R5
	MOVD  ZR, R8

quarter:
	EACH8(SET)
	MOVD ZR, R6

probe:
	MOVWU (R2)(R6<<2), R7
	ADD   R1, R7
	LOAD8
	MEET(V16, V0); MEET(V17, V1); MEET(V18, V2); MEET(V19, V3)
	MEET(V20, V4); MEET(V21, V5); MEET(V22, V6); MEET(V23, V7)
	ADD   $1, R6
	CMP   R4, R6
	BLT   probe
	FOLD8(VORR)
	UNION(V16)
	CBZ   R10, keep
	CMP   R3, R6
	BLT   probe

keep:
	ORR    R10, R8
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	ADD    $128, R1
	SUBS   $1, R5
	BGT    quarter
	MOVD   R8, ret+64(FP)
	RET

// PLANE fills v with bit i of R4.
#define PLANE(i, v) SBFX $i, R4, $1, R7; VDUP R7, v.D2

// ADD3 is a full adder: sum takes the sum of itself, a and b, and a the carry. It uses b.
#define ADD3(sum, a, b) \
	VEOR a.B16, b.B16, b.B16; \
	VBIT b.B16, sum.B16, a.B16; \
	VEOR b.B16, sum.B16, sum.B16

#define FETCH(v) MOVWU.P 4(R6), R7; ADD R1, R7; VLD1 (R7), [v.B16]

// As tallyAVX2, but V4 gathers the positions that are lost.
//
// func tallyNEON(out *Tile, rows []byte, probes []uint32, k int) uint64
TEXT ·tallyNEON(SB), NOSPLIT, $0-72
	MOVD  out+0(FP), R0
	MOVD  rows_base+8(FP), R1
	MOVD  probes_base+32(FP), R2
	MOVD  probes_len+40(FP), R3
	ADD   R3<<2, R2, R3
	MOVD  k+56(FP), R4
	EOR   $12, R4
	PLANE(0, V20)
	PLANE(1, V21)
	PLANE(2, V22)
	PLANE(3, V23)
	VMOVI $0xff, V31.B16
	VMOVI $0, V30.B16
	MOVD  $32, R5

block:
	VMOV  V20.B16, V0.B16
	VMOV  V21.B16, V1.B16
	VMOV  V22.B16, V2.B16
	VMOV  V23.B16, V3.B16
	VMOVI $0, V4.B16
	MOVD  R2, R6

four:
	FETCH(V5)
	FETCH(V6)
	ADD3(V0, V5, V6)
	FETCH(V6)
	FETCH(V7)
	ADD3(V0, V6, V7)
	ADD3(V1, V5, V6)
	VEOR V31.B16, V5.B16, V5.B16
	VAND V2.B16, V5.B16, V6.B16
	VEOR V5.B16, V2.B16, V2.B16
	VAND V3.B16, V6.B16, V5.B16
	VEOR V6.B16, V3.B16, V3.B16
	VORR V5.B16, V4.B16, V4.B16
	CMP  R3, R6
	BLT  four

	VEOR   V31.B16, V4.B16, V4.B16
	VST1.P [V4.B16], 16(R0)
	VORR   V4.B16, V30.B16, V30.B16
	ADD    $16, R1
	SUBS   $1, R5
	BGT    block
	UNION(V30)
	MOVD   R10, ret+64(FP)
	RET
