// Package textfile reads the small text files that people edit, however they were saved.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/motifscan/motifscan/internal/unzip"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\ufeff"

const maxSize = 2<<30 - 1

// UTF16 returns the encoding of text that starts with head, if it is UTF-16, and otherwise nil.
func UTF16(head []byte) encoding.Encoding {
	switch {
	case len(head) < 2:
	case string(head[:2]) == "\xff\xfe", len(head) >= 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case string(head[:2]) == "\xfe\xff", len(head) >= 4 && head[1] != 0 && head[0] == 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Foreign returns an error that says how to convert a file that starts with head, if it is of a known kind that is not read.
func Foreign(head []byte) error {
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	holds := func(part string) bool { return bytes.Contains(head, []byte(part)) }
	switch {
	case has("PK\x03\x04") && (holds("[Content_Types]") || holds("xl/") || holds("rels/")):
		return errors.New("this is an Excel (xlsx) or other Office file; save it as CSV or text")
	case has("PK\x03\x04"), has("PK\x05\x06"):
		return errors.New("this is a zip archive, or an xlsx file; unpack it with unzip, or save the sheet as CSV")
	case has("\xd0\xcf\x11\xe0"):
		return errors.New("this is an Excel (xls) or other Office file; save it as CSV or text")
	case has("CRAM") && len(head) > 4 && head[4] < '\t':
		return errors.New("this is CRAM; convert it on the way in: samtools view -u FILE.cram | motifscan -m MOTIFS")
	case has("LOCUS  "):
		return errors.New("this is GenBank; convert it to FASTA, as with: seqret -osformat fasta FILE out.fa")
	case has("ID   ") && holds(" BP."):
		return errors.New("this is EMBL; convert it to FASTA, as with: seqret -osformat fasta FILE out.fa")
	}
	return nil
}

// Open returns r's content, decompressed.
func Open(r io.Reader) *bufio.Reader {
	buffered := bufio.NewReader(r)
	for range unzip.MaxLayers {
		if kind := unzip.Sniff(buffered); kind != unzip.None {
			buffered = bufio.NewReader(unzip.NewReader(kind, buffered))
		}
	}
	return buffered
}

// Read returns r's content decompressed, with "\n" for every line end, and in UTF-8.
// With keepBytes, text that is not Unicode stays as it is; otherwise it is taken for Windows-1252.
func Read(r io.Reader, keepBytes bool, note func(string)) (string, error) {
	var b strings.Builder
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			b.Grow(int(min(info.Size(), maxSize)))
		}
	}
	if n, err := io.Copy(&b, io.LimitReader(Open(r), maxSize)); err != nil {
		return "", err
	} else if n == maxSize {
		return "", errors.New("it is larger than the limit of 2 GiB; is it the sequence file?")
	}
	text := b.String()
	head := []byte(text[:min(len(text), 512)])
	if err := Foreign(head); err != nil {
		return "", err
	}
	if utf16 := UTF16(head); utf16 != nil {
		var err error
		if text, err = utf16.NewDecoder().String(text); err != nil {
			return "", fmt.Errorf("cannot decode its UTF-16: %w", err)
		}
	} else if !keepBytes && !utf8.ValidString(text) {
		text = fromWindows(text, note)
	}
	if !keepBytes && strings.Contains(text, "\x00") {
		return "", errors.New("it holds binary data, not text")
	}
	// Files joined with cat have marks in the middle.
	for _, pair := range [][2]string{{BOM, ""}, {"\r\n", "\n"}, {"\r", "\n"}} {
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text, nil
}

// fromWindows decodes the bytes that are not UTF-8. Western words rarely have three of them in a row.
func fromWindows(text string, note func(string)) string {
	var b strings.Builder
	run, longest := 0, 0
	for i, r := range text {
		run++
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			r, longest = charmap.Windows1252.DecodeByte(text[i]), max(longest, run)
		} else if r < utf8.RuneSelf {
			run = 0
		}
		b.WriteRune(r)
	}
	if longest >= 3 && note != nil {
		note("read it as Windows-1252; if names come out garbled, save it as UTF-8")
	}
	return b.String()
}

// Lines yields each line without its end, and its number from 1.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for number, rest := 1, text; rest != ""; number++ {
			var line string
			line, rest, _ = strings.Cut(rest, "\n")
			if !yield(number, line) {
				return
			}
		}
	}
}
