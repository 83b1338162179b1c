package shifttable

import (
	"strings"
	"testing"
)

func TestTable83OfTheThesis(t *testing.T) {
	table := newTable(4)
	for pattern := range strings.FieldsSeq("aaba aabab aababc aababcd aababcde abcb zmnd qope jmqfm") {
		table.add([]byte(pattern))
	}
	for code, got := range table.byCode {
		want := 4
		if strings.ContainsRune("abcdefmnpq", rune(code)) {
			want = 1
		} else if strings.ContainsRune("ojz", rune(code)) {
			want = 3
		}
		if got != want {
			t.Errorf("%c shifts by %d, want %d", code, got, want)
		}
	}
}
