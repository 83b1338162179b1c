package pattern

// A Place is a pattern at a position of a text. Places sort by position, and then by pattern.
type Place uint64

// At returns the place of a pattern that starts at a position, which may be negative.
func At(start int, id ID) Place { return Place(start)<<32 | Place(id) }

// Start returns the position.
func (p Place) Start() int { return int(int32(p >> 32)) }

// ID returns the pattern.
func (p Place) ID() ID { return ID(p) }
