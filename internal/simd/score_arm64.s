#include "textflag.h"
#include "go_asm.h"
#include "macros_arm64.h"

#define CLEAR(v) VMOVI $0, v.B16

// PENALISE looks up the triples in v, register number n, and adds them to register n-16.
#define PENALISE(v, n) VTBL v.B16, [V24.B16, V25.B16, V26.B16, V27.B16], v.B16; UQADD(n, n-16, n-16)

// LOST leaves each lost position's own bit in its byte.
#define LOST(v) VCMEQ V31.B16, v.B16, v.B16; VAND V30.B16, v.B16, v.B16

// Sums saturate at 255, which marks a position as lost.
//
// func scoreNEON(out *Tile, triples []byte, groups []Group) uint64
TEXT ·scoreNEON(SB), NOSPLIT, $0-64
	MOVD  out+0(FP), R0
	MOVD  triples_base+8(FP), R1
	MOVD  groups_base+32(FP), R2
	VMOVI $0xff, V31.B16
	MOVD  $0x8040201008040201, R3
	VDUP  R3, V30.D2
	MOVD  $32, R5
	MOVD  ZR, R8

block:
	EACH8(CLEAR)
	MOVD R2, R6
	MOVD groups_len+40(FP), R3

group:
	VLD1 (R6), [V24.B16, V25.B16, V26.B16, V27.B16]
	MOVD Group_Offset(R6), R7
	ADD  R1, R7
	LOAD8
	PENALISE(V16, 16); PENALISE(V17, 17); PENALISE(V18, 18); PENALISE(V19, 19)
	PENALISE(V20, 20); PENALISE(V21, 21); PENALISE(V22, 22); PENALISE(V23, 23)
	ADD  $Group__size, R6
	SUBS $1, R3
	BGT  group

	FOLD8(VAND)
	VEOR V31.B16, V16.B16, V16.B16
	UNION(V16)
	CBZ  R10, keep
	ORR  R10, R8
	EACH8(LOST)
	VADDP V1.B16, V0.B16, V0.B16
	VADDP V3.B16, V2.B16, V2.B16
	VADDP V5.B16, V4.B16, V4.B16
	VADDP V7.B16, V6.B16, V6.B16
	VADDP V2.B16, V0.B16, V0.B16
	VADDP V6.B16, V4.B16, V4.B16
	VADDP V4.B16, V0.B16, V0.B16
	VEOR  V31.B16, V0.B16, V16.B16

keep:
	VST1.P [V16.B16], 16(R0)
	ADD    $128, R1
	SUBS   $1, R5
	BGT    block
	MOVD   R8, ret+56(FP)
	RET
