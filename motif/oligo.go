package motif

import (
	"fmt"
	"strings"
)

// The marks that vendors and catalogues of enzymes add to a motif of DNA.
const (
	dash  = `[-‐‑–—]`
	prime = `['′’‘´ʹ` + "`]"
)

var (
	firstEnd     = lazyRegexp(`^\s*([53])\s*(?:` + prime + `\s*` + dash + `?|` + dash + `)`)
	lastEnd      = lazyRegexp(`(?:` + dash + `?\s*[53]\s*` + prime + `|` + dash + `\s*[53])\s*$`)
	cutSite      = lazyRegexp(`^\(\s*-?\d+\s*/\s*-?\d+\s*\)`)
	modification = lazyRegexp(`^/(?:([53i])([\w.+ -]+)|ZEN|TAO)/`)
	modifiedBase = lazyRegexp(`(?:deoxy|d|2F|2MOEr|Super-)([ACGTUI])$|^Fluor(T)$`)
	label        = lazyRegexp(`^\[(?i:\d?-?FAM|HEX|TET|ROX|JOE|TAMRA|Cy\d(?:\.5)?|BHQ-?\d|Phos|Btn|Biotin|AmC\d+|` +
		`VIC|NED|PET|ABY|JUN|TAM|MGB|MGB-?NFQ|NFQ|DAB|Dabcyl)\]`)
)

// trimEnds removes the marks of the 5' and 3' ends, and reports whether the 3' end came first.
func trimEnds(s string) (_ string, backwards bool) {
	if !strings.ContainsAny(s, "53") {
		return s, false
	}
	if m := firstEnd().FindStringSubmatch(s); m != nil {
		s, backwards = s[len(m[0]):], m[1] == "3"
	}
	return lastEnd().ReplaceAllString(s, ""), backwards
}

// dropSugars removes the prefixes of rA, mA and dT, with which vendors order RNA, 2'-O-methyl and DNA bases.
// One or two such letters are left to be IUPAC codes, unless another mark shows that this is an order.
func dropSugars(s string) string {
	prefixes, inModification := 0, false
	for i := range len(s) {
		switch c := s[i]; {
		case c == '/':
			inModification = !inModification
		case inModification || c < 'a' || c > 'z':
		case (c == 'r' || c == 'm' || c == 'd') && i+1 < len(s) && strings.IndexByte("ACGTUN", s[i+1]) >= 0:
			prefixes++
		default:
			return s
		}
	}
	if prefixes < 3 && !strings.ContainsAny(s, "*/") && !strings.HasSuffix(s, "dTdT") {
		return s
	}
	parts := strings.Split(s, "/")
	for i := 0; i < len(parts); i += 2 {
		parts[i] = strings.NewReplacer("r", "", "m", "", "d", "").Replace(parts[i])
	}
	return strings.Join(parts, "/")
}

// annotation reads a cut site such as (1/5), or a vendor's modification. It returns 0 for anything else.
func (p *parser) annotation() (int, error) {
	if n := len(cutSite().FindString(p.rest)) + len(label().FindString(p.rest)); n > 0 {
		return n, nil
	}
	m := modification().FindStringSubmatch(p.rest)
	if m == nil {
		return 0, nil
	}
	// An inverted dT caps an end, and pairs with nothing.
	if base := modifiedBase().FindStringSubmatch(m[2]); base != nil && !strings.HasPrefix(m[2], "Inv") {
		p.add(base[1] + base[2])
	} else if m[1] == "i" && !strings.HasPrefix(m[2], "Sp") {
		return len(m[0]), fmt.Errorf("%s may stand for a base; write that base instead", m[0])
	}
	return len(m[0]), nil
}
