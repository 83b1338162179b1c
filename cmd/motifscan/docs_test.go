package main

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/motifscan/motifscan/internal/fixture"
)

var update = flag.Bool("update", false, "write the flags of --help into docs/reference.md")

func document(name string) string {
	return string(fixture.Must(os.ReadFile(filepath.Join(root, name))))
}

func TestTheReferenceHasTheFlagsOfHelp(t *testing.T) {
	command := newRoot(new(terminal))
	want := "<!-- help -->\n```text\n" + command.Use + "\n\n" + command.Flags().FlagUsages()
	for _, sub := range command.Commands() {
		want += "\nmotifscan " + sub.Use + "\n  " + sub.Short + "\n"
		sub.Flags().VisitAll(func(f *pflag.Flag) {
			if shared := command.Flags().Lookup(f.Name); shared != nil && shared.Usage == f.Usage {
				f.Hidden = true
			}
		})
		want += sub.Flags().FlagUsages()
	}
	want += "```\n"
	have := document("docs/reference.md")
	current := regexp.MustCompile("(?s)<!-- help -->\n(```text.*?```\n)?").ReplaceAllLiteralString(have, want)
	if *update {
		fixture.Must(0, os.WriteFile(filepath.Join(root, "docs/reference.md"), []byte(current), 0o600))
	} else if current != have || !strings.Contains(have, want) {
		t.Error("docs/reference.md is out of date; run: go test ./cmd/motifscan -run Reference -update")
	}
}

// TestTheDocumentedCommandsRun runs each block of shell, and compares its output with the block of text that follows, if one does.
func TestTheDocumentedCommandsRun(t *testing.T) {
	const runTests = "go test ./...\n"
	if !strings.Contains(document("README.md"), runTests) || !strings.Contains(document(".ci/run"), runTests) {
		t.Error("the README and CI do not run the tests with the same command")
	}
	scratch := t.TempDir()
	fixture.Must(0, os.CopyFS(filepath.Join(scratch, "testdata"), os.DirFS(filepath.Join(root, "testdata"))))
	for name, dir := range map[string]string{"README.md": scratch, "docs/recipes.md": filepath.Join(scratch, "testdata")} {
		blocks := regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?").FindAllStringSubmatch(document(name), -1)
		if len(blocks) < 3 {
			t.Errorf("%s has only %d blocks", name, len(blocks))
		}
		for _, block := range blocks {
			cmd := exec.Command("bash", "-eo", "pipefail", "-c", strings.Replace(block[1], runTests, "", 1))
			cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOBIN="+scratch)
			if strings.HasPrefix(block[1], "go ") {
				cmd.Dir = root
				if testing.Short() {
					continue
				}
			}
			if out, err := cmd.Output(); err != nil || block[2] != "" && string(out) != block[2] {
				t.Errorf("%s: %s gives %v and:\n%s", name, block[1], err, out)
			}
		}
	}
}
