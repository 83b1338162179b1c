package motif

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/letters"
)

const maxLength = 1_000_000

var (
	errEmpty   = errors.New("it has no letters")
	errTooLong = fmt.Errorf("it is longer than the limit of %d letters", maxLength)
)

// Parse reads one motif in any notation that motif files may use, such as
// 5'-GAT tac a-3', G^AATTC, CAC[AG]TG, N{4} or GATTACA<NGG>.
// An empty name gives a motif that is named by its pattern.
func Parse(name, notation string, a encode.Alphabet) (Motif, error) {
	pattern, err := normalize(notation, a)
	if err != nil {
		return Motif{}, fmt.Errorf("%s is no motif: %w", fault.Quote(notation), err)
	}
	return Motif{Name: cmp.Or(name, pattern), Pattern: pattern}, nil
}

func normalize(notation string, a encode.Alphabet) (string, error) {
	table, plain, lower := letters.InMotif(a), 0, false
	for ; plain < len(notation) && table[notation[plain]].Mask != 0; plain++ {
		lower = lower || notation[plain] >= 'a'
	}
	switch {
	case notation == "":
		return "", errEmpty
	case plain > maxLength:
		return "", errTooLong
	case plain == len(notation) && !lower:
		return notation, nil
	case a == encode.Text:
		upper := []byte(notation)
		for i, c := range upper {
			upper[i] = letters.Upper(c)
		}
		return string(upper), nil
	}
	p, backwards := parser{alphabet: a, rest: notation}, false
	if a == encode.DNA {
		p.rest, backwards = trimEnds(notation)
		p.rest = dropSugars(p.rest)
	}
	if err := p.parse(); err != nil {
		return "", err
	}
	if backwards {
		slices.Reverse(p.positions)
	}
	return p.pattern(), nil
}

// lazyRegexp compiles on first use: most runs need none, and some last only milliseconds.
func lazyRegexp(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

type position struct {
	spelling string // a letter, or for protein a class in brackets
	exact    bool
}

type parser struct {
	alphabet  encode.Alphabet
	rest      string
	positions []position
	exact     bool
}

func (p *parser) add(spelling string) {
	p.positions = append(p.positions, position{strings.ToUpper(spelling), p.exact})
}

func (p *parser) parse() error {
	for p.rest != "" {
		n, err := p.token()
		if err != nil {
			return err
		}
		p.rest = p.rest[n:]
		if len(p.positions) > maxLength {
			return errTooLong
		}
	}
	if p.exact {
		return errors.New("its '<' has no '>'")
	}
	if len(p.positions) == 0 {
		return errEmpty
	}
	return nil
}

// token reads what the rest starts with, and returns its length.
func (p *parser) token() (int, error) {
	r, size := utf8.DecodeRuneInString(p.rest)
	if p.alphabet == encode.DNA && strings.ContainsRune("(/[", r) {
		if n, err := p.annotation(); n > 0 {
			return n, err
		}
	}
	switch {
	case letters.InMotif(p.alphabet)[p.rest[0]].Mask != 0:
		p.add(p.rest[:1])
	case r == '<' && !p.exact, r == '>' && p.exact:
		p.exact = !p.exact
	case p.alphabet == encode.Protein && (strings.HasPrefix(p.rest, "[^") || r == '{' && len(p.rest) > 1 && p.rest[1] >= 'A'):
		return p.exclusion()
	case r == '[':
		return p.class(']')
	case r == '(' && p.alphabet == encode.DNA:
		return p.class(')')
	case r == '(':
		return p.repeat(')')
	case r == '{':
		return p.repeat('}')
	case unicode.IsSpace(r), r == '\u200b':
	case p.alphabet == encode.DNA && strings.ContainsRune("^_↓↑▼▲*+", r): // cuts, phosphorothioates, locked bases
	case p.alphabet == encode.DNA && r == '/' && strings.Count(p.rest, "/") == 1:
		return 1, errors.New("'/' could be a cut or a choice; write G^AATTC or CAC(A/G)TG")
	case p.alphabet == encode.Protein && r == '-': // PROSITE's separator
	default:
		return 0, p.badLetter(r)
	}
	return size, nil
}

func (p *parser) badLetter(r rune) error {
	if p.alphabet == encode.Protein {
		return fmt.Errorf("%q is no amino acid code", r)
	}
	if strings.ContainsRune("EFJLOPQZ", unicode.ToUpper(r)) {
		return fmt.Errorf("%q is no IUPAC code (for protein, use --alphabet protein)", r)
	}
	return fmt.Errorf("%q is no IUPAC code", r)
}

func (p *parser) enclosed(closer byte) (string, error) {
	end := strings.IndexByte(p.rest, closer)
	if end < 0 {
		return "", fmt.Errorf("its %q has no %q", p.rest[0], closer)
	}
	return p.rest[1:end], nil
}

// class reads [AG], [A/G] or (A/G).
func (p *parser) class(closer byte) (int, error) {
	inside, err := p.enclosed(closer)
	if err != nil {
		return 0, err
	}
	var class letters.Class
	var members []byte
	choices := strings.FieldsFunc(inside, func(r rune) bool { return strings.ContainsRune("/|, ", r) })
	for _, choice := range choices {
		if len(choice) > 1 && (closer == ')' || len(choices) > 1) {
			return 0, fmt.Errorf("%s is not a choice of single letters, as in [AG] or (A/G)", fault.Quote(p.rest[:len(inside)+2]))
		}
		for i, r := range choice {
			member := letters.InMotif(p.alphabet)[choice[i]]
			if member.Mask == 0 {
				return 0, p.badLetter(r)
			}
			if p.alphabet == encode.DNA && member.Size() > 1 && len(choice) > 2 {
				return 0, fmt.Errorf("[%s] is no choice of bases; if it is a label, leave it out", inside)
			}
			class, members = class.Union(member), append(members, choice[i])
		}
	}
	switch {
	case len(members) == 0:
		return 0, errors.New("it has empty brackets")
	case p.alphabet == encode.DNA:
		p.add(string(letters.IUPAC(class)))
	default:
		p.add("[" + string(members) + "]")
	}
	return len(inside) + 2, nil
}

// exclusion reads [^P] or PROSITE's {P}, as a class of the other amino acids.
func (p *parser) exclusion() (int, error) {
	inside, err := p.enclosed(p.rest[0] + 2) // in ASCII, that closes either
	if err != nil {
		return 0, err
	}
	var excluded letters.Class
	for _, r := range strings.TrimPrefix(inside, "^") {
		if r >= utf8.RuneSelf || letters.InMotif(encode.Protein)[r].Mask == 0 {
			return 0, p.badLetter(r)
		}
		excluded = excluded.Union(letters.InMotif(encode.Protein)[r])
	}
	others := slices.DeleteFunc([]byte("ACDEFGHIKLMNOPQRSTUVWY"), excluded.Has)
	if len(others) == 0 {
		return 0, errors.New("it excludes every amino acid")
	}
	p.add("[" + string(others) + "]")
	return len(inside) + 2, nil
}

// repeat reads the count in N{4}.
func (p *parser) repeat(closer byte) (int, error) {
	inside, err := p.enclosed(closer)
	if err != nil {
		return 0, err
	}
	count, err := strconv.Atoi(strings.TrimSpace(inside))
	if err != nil || count < 1 || len(p.positions) == 0 {
		return 0, fmt.Errorf("%s must be one count after a letter, as in N{4}; for a range, give a motif for each length", fault.Quote(p.rest[:len(inside)+2]))
	}
	if count > maxLength {
		return 0, errTooLong
	}
	p.positions = append(p.positions, slices.Repeat(p.positions[len(p.positions)-1:], count-1)...)
	return len(inside) + 2, nil
}

func (p *parser) pattern() string {
	var b strings.Builder
	for i, at := range p.positions {
		if at.exact && (i == 0 || !p.positions[i-1].exact) {
			b.WriteByte('<')
		}
		b.WriteString(at.spelling)
		if at.exact && (i == len(p.positions)-1 || !p.positions[i+1].exact) {
			b.WriteByte('>')
		}
	}
	return b.String()
}
