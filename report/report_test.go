package report

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/internal/scan"
)

func TestNumbersAgreeWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := []int64{math.MaxInt64}
	for n := int64(1); n < math.MaxInt64/10; n *= 10 {
		numbers = append(numbers, n-1, n, n+1)
	}
	for range 100_000 {
		numbers = append(numbers, random.Int64()>>random.IntN(63))
	}
	for _, n := range numbers {
		if got := string(appendNumber([]byte("x"), n)); got != "x"+strconv.FormatInt(n, 10) {
			t.Fatalf("%d is written as %s", n, got)
		}
	}
}

func TestPValuesOfAnySize(t *testing.T) {
	for log, want := range map[float32]string{0: "1.000e-00", -4: "1.000e-04", -4.00001: "1.000e-04", -10.5: "3.162e-11", -500: "1.000e-500"} {
		if got := string((&row{Hit: &scan.Hit{Log10P: log}}).appendPValue(nil)); got != want {
			t.Errorf("10^%v is written as %s, want %s", log, got, want)
		}
	}
}

func TestNoNameAddsAColumnOrARow(t *testing.T) {
	const name = "a b\tc\nd\re\u00a0f\u2028g\u0085é\xff"
	if word, cell := string(appendWord(nil, name)), string(appendCell(nil, name)); word != "a_b_c_d_e_f_g_é\xff" || cell != "a b_c_d_e\u00a0f_g_é\xff" {
		t.Errorf("got %q and %q", word, cell)
	}
}

func TestHistogramsKeepEveryHitAsTheyWiden(t *testing.T) {
	var h histogram
	for position := range int64(1000) {
		h.add(position)
	}
	h.cover(4000)
	if h.shift != 4 || h.bins[0] != 16 || h.bins[62] != 8 || h.bins[63] != 0 || h.total != 1000 {
		t.Errorf("got %+v", h)
	}
}

func merge(parts ...string) (string, error) {
	var inputs []scan.Input
	for _, part := range parts {
		inputs = append(inputs, scan.Input{Reader: strings.NewReader(part)})
	}
	var out bytes.Buffer
	err := Merge(inputs, func(scan.Format) (io.Writer, error) { return &out, nil })
	return out.String(), err
}

func TestMergeRefusesACutPart(t *testing.T) {
	if _, err := merge("", "s\t1\t5\tm\t0\t+\ns\t1\t5\tm\t0\t+"); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Error(err)
	}
}

func FuzzMerge(f *testing.F) {
	for _, part := range []string{"", "s\t1\t5\tm\t0\t+\n", countsHeader + "m\tA\t3\t2\t1\t1\tf\n", gffHeader, tsvColumns + "\n"} {
		f.Add(part, part)
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		if merged, err := merge(first, second); err == nil {
			if again, err := merge(merged); err == nil && again != merged {
				t.Fatalf("%q, merged alone, gives %q, %v", merged, again, err)
			}
		}
	})
}
