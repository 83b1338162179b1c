package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/internal/fixture"
	"github.com/motifscan/motifscan/internal/oracle"
)

// TestTheReportInABrowser reads the page as Chromium has parsed it.
func TestTheReportInABrowser(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a browser")
	}
	const hostile = `<img src=x onerror="document.title='pwned'"></td>`
	random, examples := rand.New(rand.NewPCG(1, 1)), filepath.Join(root, "testdata", "examples")
	var library, contigs strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&library, "g%d,%s\n", i, oracle.Letters(random, "ACGT", 12))
		fmt.Fprintf(&contigs, ">c%d\n%s\n", i, oracle.Letters(random, "ACGT", 20+i%50))
	}
	for name, c := range map[string]struct{ args, want []string }{
		"genome": {
			[]string{"-p", "GAATTC", "-p", strings.ReplaceAll(hostile, "=", " ") + "=GGATCC", lambda},
			[]string{`id="hits">10<`, "&lt;img src x", `id="tracks"`, "48,502", "motifscan -p GAATTC", currentVersion()},
		},
		"reads": {
			[]string{"-m", filepath.Join(examples, "barcodes.csv"), "-k", "1", filepath.Join(examples, "reads.fq")},
			[]string{"Position in the read", `id="mismatches"`, "<td>1</td>", "2 of 3"},
		},
		"matrices": {[]string{"-m", filepath.Join(examples, "operator.jaspar"), lambda}, []string{`class="logo"`, `<use href="#C"`}},
		"large": {
			[]string{"-m", fixture.File(t, "m", []byte(library.String())), fixture.File(t, "c", []byte(contigs.String()+">"+hostile+"\n"+strings.Repeat("A", 99)))},
			[]string{"The 50 motifs with the most hits", "The 30 longest of 100,001 records", "Position in the record", "&lt;img"},
		},
	} {
		page := filepath.Join(t.TempDir(), "report.html")
		motifscan(t, append(c.args, "--report", page, "-o", os.DevNull)...)
		flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom")
		if os.Geteuid() == 0 {
			flags = append(flags, "--no-sandbox")
		}
		dom := run(t, nil, "chromium", append(flags, "--user-data-dir="+t.TempDir(), "file://"+page)...)
		for _, want := range c.want {
			if !strings.Contains(dom, want) {
				t.Errorf("%s: the page lacks %q", name, want)
			}
		}
		if bad := regexp.MustCompile(`<(img|script|link|iframe)|https?:|ZgotmplZ|NaN`).FindString(dom); bad != "" || len(dom) > 100<<10 {
			t.Errorf("%s: the page has %d bytes, and %q", name, len(dom), bad)
		}
	}
}
