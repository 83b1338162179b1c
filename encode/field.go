package encode

// Signatures live in the Galois field GF(2^8) with the polynomial 0x11d, where
// addition is XOR and the powers of α = 2 are the 255 elements other than zero.
const (
	polynomial = 0x11d
	order      = 255
)

// zeroLog stands in for the logarithm that zero lacks: it leads to the zeros at the end of antilog.
const zeroLog = 2 * order

var logarithm, antilog = func() (log [256]uint16, antilog [1024]byte) {
	log[0] = zeroLog
	for i, x := 0, 1; i < order; i++ {
		log[x], antilog[i], antilog[i+order] = uint16(i), byte(x), byte(x)
		x <<= 1
		if x > 255 {
			x ^= polynomial
		}
	}
	return log, antilog
}()

// timesAlpha returns x·α^power, for a power from 0 to order.
func timesAlpha(x byte, power int) byte {
	return antilog[(int(logarithm[x])+power)%len(antilog)]
}
