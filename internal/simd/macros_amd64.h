// SPLAT fills the vector y, whose low half is x, with a 32-bit constant. It uses AX.
#define SPLAT(value, x, y) \
	MOVL $value, AX; \
	VMOVD AX, x; \
	VPBROADCASTD x, y

// EACH8 applies a macro to eight registers and the offsets of their bytes.
#define EACH8(op) \
	op(0, Y0); op(32, Y1); op(64, Y2); op(96, Y3); \
	op(128, Y4); op(160, Y5); op(192, Y6); op(224, Y7)

#define EACH8Z(op) \
	op(0, Z0); op(64, Z1); op(128, Z2); op(192, Z3); \
	op(256, Z4); op(320, Z5); op(384, Z6); op(448, Z7)

// FOLD8 combines Y0 to Y7 into Y8. It uses Y9.
#define FOLD8(op) \
	op Y0, Y1, Y8; op Y2, Y3, Y9; \
	op Y4, Y8, Y8; op Y5, Y9, Y9; \
	op Y6, Y8, Y8; op Y7, Y9, Y9; \
	op Y9, Y8, Y8

// FILLED adds to the mask in R11 those of y's four words that are not zero; CX is
// the number of the first, and advances. Y15 must be zero. It uses AX and y.
#define FILLED(y) \
	VPCMPEQQ Y15, y, y; \
	VMOVMSKPD y, AX; \
	XORL $15, AX; \
	SHLXQ CX, AX, AX; \
	ORQ AX, R11; \
	ADDQ $4, CX
