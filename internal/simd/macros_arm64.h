// Go's assembler lacks these two. Each takes register numbers, the destination last, and works on 16 bytes.
#define UQADD(m, n, d) WORD $(0x6e200c00 | (m)<<16 | (n)<<5 | (d))
#define USHL(m, n, d) WORD $(0x6e204400 | (m)<<16 | (n)<<5 | (d))

// UNION leaves in R10 the OR of a vector's two halves. It uses R11.
#define UNION(v) \
	VMOV v.D[0], R10; \
	VMOV v.D[1], R11; \
	ORR  R11, R10

#define EACH8(op) op(V0); op(V1); op(V2); op(V3); op(V4); op(V5); op(V6); op(V7)

// FOLD8 combines V0 to V7 into V16. It uses V17.
#define FOLD8(op) \
	op V0.B16, V1.B16, V16.B16; op V2.B16, V3.B16, V17.B16; \
	op V4.B16, V16.B16, V16.B16; op V5.B16, V17.B16, V17.B16; \
	op V6.B16, V16.B16, V16.B16; op V7.B16, V17.B16, V17.B16; \
	op V17.B16, V16.B16, V16.B16

// LOAD8 fills V16 to V23 from the address in R7, which it changes.
#define LOAD8 \
	VLD1.P 64(R7), [V16.B16, V17.B16, V18.B16, V19.B16]; \
	VLD1   (R7), [V20.B16, V21.B16, V22.B16, V23.B16]
