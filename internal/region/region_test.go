package region

import (
	"math"
	"slices"
	"strings"
	"testing"
)

const bed = "\ufeffbrowser hide all\r\ntrack name=x\r\n# a comment\r\n\r\nb 30 40 name\r\nb\t0\t10\r\nb 5 12\r\nb 12 15\r\nb 20 20\r\ntrack 1 2"

func TestRead(t *testing.T) {
	s, err := Read(strings.NewReader(bed))
	if err != nil {
		t.Fatal(err)
	}
	if got := s.Overlapping([]byte("b"), 14, 31); !slices.Equal(got, []Interval{{0, 15}, {30, 40}}) || len(s.Overlapping([]byte("b"), 15, 30)) > 0 {
		t.Errorf("got %v", got)
	}
	if got := s.Unseen(); !slices.Equal(got, []string{"track"}) {
		t.Errorf("unseen: %q", got)
	}
	for _, bad := range []string{"a 1", "a -1 5", "a 5 1", "chrom start end", "a 1 99999999999999999999"} {
		if _, err := Read(strings.NewReader("a 1 2\n" + bad)); err == nil || !strings.Contains(err.Error(), "line 2") {
			t.Errorf("%q: %v", bad, err)
		}
	}
}

func FuzzBED(f *testing.F) {
	f.Add(bed)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Read(strings.NewReader(text))
		for i := 0; err == nil && i < len(s.names); i++ {
			end := int64(-1)
			for _, in := range s.Overlapping([]byte(s.names[i]), 0, math.MaxInt64) {
				if in.Start <= end || in.End <= in.Start {
					t.Fatalf("%v follows an interval that ends at %d", in, end)
				}
				end = in.End
			}
		}
	})
}
