package motif

import (
	"slices"
	"strings"
	"unicode"

	"github.com/motifscan/motifscan/encode"
)

// A dialect is a way to split lines into cells.
type dialect struct {
	separator string // empty for any blank space
	runs      bool   // whether several separators count as one

	alphabet encode.Alphabet

	// With blank space only:
	named   bool // whether the first word is always a name, even one like MYC before CAC GTG
	columns int  // if not 0, the words before the last columns-1 are one cell
}

var separated = []dialect{
	{separator: "\t"}, {separator: ","}, {separator: ";"}, {separator: "|"},
	{separator: "\t", runs: true}, {separator: "  ", runs: true},
}

// dialects lists those that could apply to some lines, the most trustworthy first.
func dialects(lines []line, a encode.Alphabet) (all []dialect) {
	for _, d := range separated {
		if slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.text, d.separator) }) {
			d.alphabet = a
			all = append(all, d)
		}
	}
	blanks, widest := dialect{alphabet: a}, 0
	for _, l := range lines {
		cells := blanks.split(nil, l.text)
		widest = max(widest, len(cells))
		if len(cells) > 1 && !strings.Contains(cells[0], " ") && strings.Contains(cells[1], " ") {
			blanks.named = true
		}
	}
	all = append(all, blanks)
	for blanks.columns = 2; blanks.columns <= min(widest, 6); blanks.columns++ {
		all = append(all, blanks)
	}
	return all
}

// split appends a line's cells, trimmed and unquoted. A comment at its end is dropped.
func (d dialect) split(cells []string, text string) []string {
	if at := strings.LastIndexByte(text, '#'); at > 0 && (text[at-1] == ' ' || text[at-1] == '\t') {
		// "Sample #" and "primer #2" are names.
		if after := text[at+1:]; after != "" && (after[0] < '0' || after[0] > '9') && (d.separator == "" || !strings.Contains(after, d.separator)) {
			text = text[:at]
		}
	}
	if d.separator == "" {
		return d.splitAtBlanks(cells, text)
	}
	for more := true; more; {
		var cell string
		cell, text, more = cutCell(text, d.separator)
		if cell != "" || !d.runs {
			cells = append(cells, cell)
		}
	}
	return cells
}

// cutCell returns the first cell, and what follows its separator.
func cutCell(text, separator string) (cell, rest string, more bool) {
	if inside, after, ok := cutQuoted(strings.TrimLeft(text, " ")); ok {
		if junk, rest, more := strings.Cut(after, separator); strings.TrimSpace(junk) == "" {
			return strings.TrimSpace(inside), rest, more
		}
	}
	cell, rest, more = strings.Cut(text, separator)
	return strings.TrimSpace(cell), rest, more
}

// cutQuoted reads the quoted string that text starts with, if it does.
func cutQuoted(text string) (inside, after string, ok bool) {
	for _, q := range [][2]string{{`"`, `"`}, {"“", "”"}, {"'", "'"}} {
		rest, opens := strings.CutPrefix(text, q[0])
		for end := 0; opens; end += 2 * len(q[1]) {
			i := strings.Index(rest[end:], q[1])
			if i < 0 {
				break
			}
			end += i
			if !strings.HasPrefix(rest[end+len(q[1]):], q[1]) {
				return strings.ReplaceAll(rest[:end], q[1]+q[1], q[1]), rest[end+len(q[1]):], true
			}
		}
	}
	return "", "", false
}

func (d dialect) splitAtBlanks(cells []string, text string) []string {
	// A column saved from a wider sheet keeps its separators.
	for text = strings.Trim(text, " \t,;|"); text != ""; text = strings.TrimLeftFunc(text, unicode.IsSpace) {
		cell, after, quoted := cutQuoted(text)
		if !quoted || after != "" && after[0] > ' ' {
			end := strings.IndexFunc(text, unicode.IsSpace)
			if end < 0 {
				end = len(text)
			}
			cell, after = text[:end], text[end:]
		}
		text = after
		if strings.TrimSpace(cell) != "" {
			cells = append(cells, strings.TrimSpace(cell))
		}
	}
	if len(cells) > 1 && d.alphabet == encode.DNA {
		cells = d.joinSpacedBases(cells)
	}
	if name := len(cells) - d.columns + 1; d.columns > 0 && name >= 0 && len(cells) > 0 {
		cells = slices.Replace(cells, 0, name, strings.Join(cells[:name], " "))
	}
	return cells
}

// joinSpacedBases makes one cell of bases that are spaced in threes, and of a motif and the marks of its ends.
func (d dialect) joinSpacedBases(words []string) []string {
	first := 0
	if d.named || isNameBeforeBases(words) {
		first = 1
	}
	for i := first; i < len(words)-1; i++ {
		end := i + 1
		marked := words[i][0] == '5'
		if marked && firstEnd().FindString(words[i]) == words[i] && baseCount(words[end]) > 0 {
			end++
		}
		end += max(0, spacedRun(words[end-1:])-1)
		if marked && end < len(words) && lastEnd().FindString(words[end]) == words[end] {
			end++
		}
		words = slices.Replace(words, i, end, strings.Join(words[i:end], " "))
	}
	return words
}

// isNameBeforeBases reports whether the first word has ambiguity codes, like MYC, and the others have none.
func isNameBeforeBases(words []string) bool {
	return judge(words[0], encode.DNA).vague > 1 && judge(strings.Join(words[1:], ""), encode.DNA).vague == 0
}

// baseCount returns the length of the motif that a word spells, or 0.
func baseCount(word string) int {
	pattern, _ := normalize(word, encode.DNA)
	return len(pattern)
}

// spacedRun counts the words from the first on that are bases in threes. Among two or more
// threes, a group may be a little short or long; the first is not, since it could be a name.
func spacedRun(words []string) int {
	n, threes := 0, 0
	for ; n < len(words); n++ {
		count := baseCount(words[n])
		if count == 3 {
			threes++
			continue
		}
		uneven := count > 0 && count <= 5 && styleOf(words[n]) == styleOf(words[0]) && judge(words[n], encode.DNA).vague <= 1
		if !uneven || n == 0 && count != 2 {
			break
		}
	}
	if threes < 2 && (n != 2 || baseCount(words[0]) != 3 || baseCount(words[1]) > 3) {
		return 0
	}
	return n
}
