package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/motifscan/motifscan/internal/pwm"
	"github.com/motifscan/motifscan/internal/scan"
)

//go:embed page.html
var pageTemplate string

// A view is what the template shows.
type view struct {
	Command, Version string
	scan.Totals
	MotifCount, WithHits int64

	Motifs     []motifView
	Mismatches []barView
	Tracks     []chartView
	TrackCount int64
	Positions  *chartView
	Reads      bool
}

type motifView struct {
	Name, Pattern    string
	Hits             int64
	Forward, Reverse barView
	Logo             []glyph
	LogoWidth        int
}

type barView struct {
	Label   string
	Count   int64
	Percent float64 // of the longest bar
}

type chartView struct {
	Name, File               string
	Hits, Length, Peak, Step int64
	Bins                     float64
	Outline                  string
	Percent                  float64 // of the longest chart's width
}

// A glyph is a letter of a logo, on a scale of one unit a position and two bits of height.
type glyph struct {
	Base      string
	X         int
	Y, Height float64
}

// Write renders the page, once the scan has ended.
func (p *Page) Write(w io.Writer, command, version string, totals scan.Totals) error {
	v := view{
		Command: command, Version: version, Totals: totals,
		MotifCount: int64(len(p.motifs)), TrackCount: p.trackCount, Reads: p.reads,
	}
	v.Motifs, v.WithHits = p.motifViews()
	for n := len(p.mismatches) - 1; n >= 0; n-- {
		if count := p.mismatches[n]; count > 0 || len(v.Mismatches) > 0 {
			v.Mismatches = slices.Insert(v.Mismatches, 0, bar(strconv.Itoa(n), count, slices.Max(p.mismatches[:])))
		}
	}
	if len(v.Mismatches) == len(p.mismatches) {
		v.Mismatches[len(v.Mismatches)-1].Label += " or more"
	}
	for _, t := range p.byReference {
		p.keep(t)
	}
	for _, t := range slices.SortedFunc(slices.Values(p.tracks), func(a, b *track) int { return cmp.Compare(a.order, b.order) }) {
		chart := t.chart(p.tracks[0].length)
		chart.Name = t.name
		if slices.ContainsFunc(p.tracks, func(other *track) bool { return other.file != t.file }) {
			chart.File = t.file
		}
		v.Tracks = append(v.Tracks, chart)
	}
	if p.positions.total > 0 && (p.reads || p.trackCount > maxTracks) {
		v.Positions = new(p.positions.chart(p.positions.length))
	}
	t, err := template.New("page").Funcs(template.FuncMap{"number": grouped, "short": shortened}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, v)
}

func bar(label string, count, most int64) barView {
	return barView{label, count, math.Round(1000*float64(count)/float64(max(1, most))) / 10}
}

// motifViews returns the motifs with the most hits, and how many have any.
func (p *Page) motifViews() (views []motifView, withHits int64) {
	hits := func(i int) int64 { return p.counts[i].forward + p.counts[i].reverse }
	var top []int
	for i := range p.motifs {
		if hits(i) > 0 {
			withHits++
		}
		at, _ := slices.BinarySearchFunc(top, i, func(a, b int) int { return cmp.Or(cmp.Compare(hits(b), hits(a)), a-b) })
		top = slices.Insert(top, at, i)[:min(len(top)+1, maxMotifRows)]
	}
	for _, i := range top {
		m, n, most := p.motifs[i], p.counts[i], hits(top[0])
		view := motifView{Name: m.Name, Pattern: m.Pattern, Hits: hits(i)}
		view.Forward, view.Reverse = bar("", n.forward, most), bar("", n.reverse, most)
		if m.Matrix != nil {
			const widest = 40
			view.LogoWidth = min(widest, len(m.Matrix.Counts))
			view.Logo = logo(m.Matrix.Counts[:view.LogoWidth])
		}
		views = append(views, view)
	}
	return views, withHits
}

// logo stacks each position's bases, the most frequent on top, to the height of its information.
func logo(columns []pwm.Column) (glyphs []glyph) {
	for x, counts := range columns {
		frequencies, bits := counts.Scaled(1), 2.0
		for _, f := range frequencies {
			if f > 0 {
				bits += f * math.Log2(f)
			}
		}
		bases, y := []int{0, 1, 2, 3}, 2.0
		slices.SortStableFunc(bases, func(a, b int) int { return cmp.Compare(frequencies[a], frequencies[b]) })
		for _, base := range bases {
			height := bits * frequencies[base]
			y -= height
			if height > 0.02 {
				glyphs = append(glyphs, glyph{"ACGT"[base : base+1], x, y, height})
			}
		}
	}
	return glyphs
}

func (h *histogram) chart(longest int64) chartView {
	step := int64(1) << h.shift
	bins := h.bins[:(h.length+step-1)/step]
	c := chartView{Hits: h.total, Length: h.length, Peak: slices.Max(h.bins[:]), Step: step}
	c.Bins = max(1, float64(h.length)/float64(step))
	c.Percent = max(8, bar("", h.length, longest).Percent)
	var outline strings.Builder
	outline.WriteString("M0 100")
	for _, count := range bins {
		// Rounding up keeps a lone hit visible beside a peak.
		fmt.Fprintf(&outline, "V%dh1", 100-(100*count+c.Peak-1)/max(1, c.Peak)*min(1, count))
	}
	c.Outline = outline.String() + "V100z"
	return c
}

// grouped writes a number with commas between thousands.
func grouped(n int64) string {
	s := strconv.FormatInt(n, 10)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// shortened cuts a text to some characters, and makes it valid UTF-8.
func shortened(most int, s string) string {
	if runes := []rune(s[:min(len(s), 4*most+4)]); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return strings.ToValidUTF8(s, "\ufffd")
}
