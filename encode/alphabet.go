// Package encode names the alphabets, and stores sequences as the cumulative
// algebraic signatures of Litwin, Mokadem, Rigaux and Schwarz.
package encode

// An Alphabet says how the bytes of motifs and sequences are read.
// Every alphabet ignores ASCII case.
type Alphabet uint8

const (
	// DNA has two strands, reads U as T, and takes IUPAC codes in motifs.
	DNA Alphabet = iota
	// Protein has one strand, and takes B, Z, J, X and [..] classes in motifs.
	Protein
	// Text has one strand, and takes every byte literally.
	Text
)

// String returns the alphabet's name, as the --alphabet flag spells it.
func (a Alphabet) String() string {
	switch a {
	case DNA:
		return "dna"
	case Protein:
		return "protein"
	case Text:
		return "text"
	}
	return "invalid"
}
