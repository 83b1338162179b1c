package skip

import (
	"testing"

	"github.com/motifscan/motifscan/encode"
	"github.com/motifscan/motifscan/engines/internal/seed"
	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/pattern"
	"github.com/motifscan/motifscan/motif"
)

func TestTable1OfTheWuManberSurvey(t *testing.T) {
	set := fixture.Must(pattern.NewSet(pattern.Rules{Alphabet: encode.Text}).With([]motif.Motif{{Pattern: "CARE"}, {Pattern: "GOOGLE"}, {Pattern: "YAHOO"}}))
	seeds := seed.New(set, []pattern.ID{0, 1, 2}, 4, func(s *pattern.Shape) seed.Cutter { return seed.NewCutter(s, 0, 0) })
	shifts := NewShifts(seeds, 2, false)
	listed := map[string]int{"CA": 2, "AR": 1, "RE": 0, "GO": 2, "OO": 1, "OG": 0, "YA": 2, "AH": 1, "HO": 0}
	for block := range uint64(1 << 16) {
		text := string([]byte{byte(block), byte(block >> 8)})
		want, ok := listed[text]
		if !ok {
			want = 3
		}
		if got := shifts.Of(block); got != want {
			t.Errorf("%q shifts by %d, want %d", text, got, want)
		}
	}
}
