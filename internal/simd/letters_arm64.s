#include "textflag.h"
#include "macros_arm64.h"

// func squeezeNEON(dst, src []byte) (written, read int)
TEXT ·squeezeNEON(SB), NOSPLIT, $0-64
	MOVD  dst_base+0(FP), R0
	MOVD  src_base+24(FP), R1
	MOVD  src_len+32(FP), R2
	ADD   R1, R2
	SUB   $16, R2
	VMOVI $0x41, V30.B16
	VMOVI $0x3f, V31.B16

round:
	CMP   R2, R1
	BGT   done
	VLD1  (R1), [V0.B16]
	VST1  [V0.B16], (R0)
	VSUB  V30.B16, V0.B16, V0.B16
	VUMAX V31.B16, V0.B16, V1.B16
	VCMEQ V0.B16, V1.B16, V1.B16
	VMOV  V1.D[0], R3
	VMOV  V1.D[1], R4
	CBNZ  R3, special
	CBNZ  R4, secondHalf
	ADD   $16, R0
	ADD   $16, R1
	B     round

secondHalf:
	ADD  $8, R0
	ADD  $8, R1
	MOVD R4, R3

special:
	RBIT  R3, R3
	CLZ   R3, R3
	ADD   R3>>3, R0
	ADD   R3>>3, R1
	MOVBU (R1), R3
	CMP   $'\n', R3
	CCMP  NE, R3, $'\r', $4
	BNE   done
	ADD   $1, R1
	B     round

done:
	MOVD dst_base+0(FP), R3
	MOVD src_base+24(FP), R4
	SUB  R3, R0
	SUB  R4, R1
	MOVD R0, written+48(FP)
	MOVD R1, read+56(FP)
	RET

// KNOWN sets the bytes of k where v has a base, and moves v's codes to its low bits.
#define KNOWN(v, k) \
	VAND  V29.B16, v.B16, k.B16; \
	VTBL  k.B16, [V31.B16], k.B16; \
	VAND  V30.B16, v.B16, V8.B16; \
	VCMEQ V8.B16, k.B16, k.B16; \
	VUSHR $1, v.B16, v.B16

// HALF packs 64 letters, loaded four ways, and leaves four bits of flags in each byte of k.
#define HALF(k) \
	VLD4.P 64(R2), [V0.B16, V1.B16, V2.B16, V3.B16]; \
	KNOWN(V0, k); KNOWN(V1, V5); KNOWN(V2, V6); KNOWN(V3, V7); \
	VSLI   $2, V1.B16, V0.B16; \
	VSLI   $4, V2.B16, V0.B16; \
	VSLI   $6, V3.B16, V0.B16; \
	VST1.P [V0.B16], 16(R0); \
	VSLI   $1, V5.B16, k.B16; \
	VSLI   $2, V6.B16, k.B16; \
	VSLI   $3, V7.B16, k.B16

// func packNEON(codes, unknown, letters []byte) bool
TEXT ·packNEON(SB), NOSPLIT, $0-73
	MOVD  codes_base+0(FP), R0
	MOVD  unknown_base+24(FP), R1
	MOVD  letters_base+48(FP), R2
	MOVD  letters_len+56(FP), R3
	MOVD  $·baseByNibble(SB), R4
	VLD1  (R4), [V31.B16]
	VMOVI $0xdf, V30.B16
	VMOVI $0x0f, V29.B16
	VMOVI $0xff, V28.B16
	VMOVI $0, V27.B16

round:
	HALF(V16)
	HALF(V17)
	VUZP1  V17.B16, V16.B16, V0.B16
	VUZP2  V17.B16, V16.B16, V1.B16
	VSLI   $4, V1.B16, V0.B16
	VEOR   V28.B16, V0.B16, V0.B16
	VST1.P [V0.B16], 16(R1)
	VORR   V0.B16, V27.B16, V27.B16
	SUBS   $128, R3
	BGT    round
	UNION(V27)
	CMP    $0, R10
	CSET   NE, R10
	MOVB   R10, ret+72(FP)
	RET

// func translateNEON(b []byte, table *NibbleTable)
TEXT ·translateNEON(SB), NOSPLIT, $0-32
	MOVD  b_base+0(FP), R0
	MOVD  b_len+8(FP), R1
	MOVD  table+24(FP), R2
	VLD1  (R2), [V30.B16, V31.B16]
	VMOVI $0x0f, V29.B16

round:
	VLD1   (R0), [V0.B16]
	VUSHR  $4, V0.B16, V1.B16
	VAND   V29.B16, V0.B16, V0.B16
	VTBL   V0.B16, [V30.B16], V0.B16
	VTBL   V1.B16, [V31.B16], V1.B16
	VORR   V1.B16, V0.B16, V0.B16
	VST1.P [V0.B16], 16(R0)
	SUBS   $16, R1
	BGT    round
	RET
