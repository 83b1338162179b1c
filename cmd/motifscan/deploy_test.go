package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/motifscan/motifscan/internal/fixture"
)

// shell runs a script in a new directory, with $ROOT and $LAMBDA set, if the programs that it needs are there.
func shell(t *testing.T, script string, needs ...string) string {
	t.Helper()
	for _, program := range needs {
		if _, err := exec.LookPath(program); err != nil || testing.Short() {
			t.Skipf("it is slow, and needs %s", program)
		}
	}
	t.Chdir(t.TempDir())
	t.Setenv("ROOT", root)
	t.Setenv("LAMBDA", lambda)
	return run(t, nil, "bash", "-euo", "pipefail", "-c", script)
}

func TestTheArchiveRunsOutsideTheCheckout(t *testing.T) {
	got := shell(t, `
		VERSION=9.8.7 "$ROOT/scripts/release.sh" dist `+runtime.GOOS+"/"+runtime.GOARCH+` >/dev/null
		cd dist && sha256sum --quiet -c SHA256SUMS && tar -xzf *.tar.gz && cd motifscan-9.8.7-*/
		test -s man/motifscan.1 -a -s completions/motifscan.zsh && bash -n completions/motifscan.bash
		./motifscan --version && ./motifscan -p GAATTC "$LAMBDA" | wc -l`, "go", "sha256sum")
	if strings.Join(strings.Fields(got), " ") != "motifscan 9.8.7 5" {
		t.Error(got)
	}
}

func TestInstallingFromAGitURLAndUsingTheLibrary(t *testing.T) {
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		t.Skip("this is no clone")
	}
	program := fixture.File(t, "main.go", []byte(`package main

import ("context"; "fmt"; "os"; "github.com/motifscan/motifscan")

func main() {
	scanner, _ := motifscan.Compile([]motifscan.Motif{{Pattern: "GAATTC"}}, motifscan.Options{})
	for hit, err := range scanner.Scan(context.Background(), os.Stdin) {
		fmt.Println(hit.Start, err)
	}
}`))
	got := shell(t, `
		git clone --quiet "file://$ROOT" clone
		(cd clone && GOBIN=$PWD/../bin go install ./cmd/motifscan)
		bin/motifscan --version | grep -Ec '^motifscan [0-9]+\.[0-9]+\.[0-9]+'
		bin/motifscan -p GAATTC "$LAMBDA" | wc -l
		mkdir other && cd other && cp `+program+` ../clone/go.sum . && go mod init example.org/other
		go mod edit -require github.com/motifscan/motifscan@v0.0.0 -replace github.com/motifscan/motifscan=../clone
		go run -mod=mod . <"$LAMBDA" | tail -n 1`, "go", "git")
	if strings.Join(strings.Fields(got), " ") != "1 5 44971 <nil>" {
		t.Error(got)
	}
}

func TestSnakemakeRedoesOnlyTheKilledJob(t *testing.T) {
	got := shell(t, `
		mkdir bin
		cat >bin/motifscan <<-END
			#!/bin/bash
			echo "\$*" >>calls
			if [[ \$* == *"--shard 2/3 -o results/parts/b."* && ! -e killed ]]; then touch killed; kill -KILL \$\$; fi
			exec $(command -v motifscan) "\$@"
		END
		chmod +x bin/motifscan
		echo GGATGAC >motifs.txt
		cp "$ROOT/testdata/examples/reads.fq" 'my reads.fq'
		printf 'motifs: motifs.txt\nsamples: {a: "%s", b: my reads.fq}\nflags: -k 1\nshards: 3\nformat: tsv\n' "$LAMBDA" >config.yaml
		workflow() { PATH=$PWD/bin:$PATH snakemake --snakefile "$ROOT/scripts/Snakefile" --configfile config.yaml --cores 2 --keep-going; }
		if workflow || [[ -e results/b.tsv ]]; then exit 1; fi
		rm calls
		workflow
		motifscan -m motifs.txt -k 1 -f tsv "$LAMBDA" | cmp - results/a.tsv
		motifscan -m motifs.txt -k 1 -f tsv 'my reads.fq' | cmp - results/b.tsv
		cat calls`, "snakemake")
	if calls := table(got); len(calls) != 2 || !strings.Contains(calls[0][0], "--shard 2/3") || !strings.HasPrefix(calls[1][0], "merge") {
		t.Errorf("the second run made these calls:\n%s", got)
	}
}
