//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/motifscan/motifscan/internal/fixture"
)

// A process is a scan of a pipe that stays open.
type process struct {
	*exec.Cmd
	in     io.WriteCloser
	out    io.ReadCloser
	lines  *bufio.Reader
	stderr strings.Builder
}

func start(t *testing.T, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), "motifscan", args...)}
	p.in, p.out, p.Stderr = fixture.Must(p.StdinPipe()), fixture.Must(p.StdoutPipe()), &p.stderr
	p.lines = bufio.NewReader(p.out)
	fixture.Must(0, p.Start())
	return p
}

func (p *process) send(text string) { fixture.Must(io.WriteString(p.in, text)) }

// expect waits for a row, and so fails by the test's deadline if the row is held back.
func (p *process) expect(t *testing.T, want string) {
	t.Helper()
	if got, _ := p.lines.ReadString('\n'); strings.Join(strings.Fields(got), " ") != want {
		t.Fatalf("got %q, want %q", got, want)
	}
}

func TestHitsComeAsReadsArriveAndMotifsJoin(t *testing.T) {
	for _, compression := range []string{"none", "gzip", "BGZF"} {
		motifs := fixture.File(t, "motifs.csv", []byte("name,sequence\nfirst,GATTACA\n"))
		p := start(t, "-m", motifs, "--watch", "--engine", "conpair")
		read := func(name string) {
			p.send(string(fixture.Compress(compression, []byte("@"+name+"\nGATTACACCGGAATTCCGGT\n+\nIIIIIIIIIIIIIIIIIIII\n"), 99)))
		}
		read("a")
		p.expect(t, "a 0 7 first 0 +")
		file := fixture.Must(os.OpenFile(motifs, os.O_WRONLY|os.O_APPEND, 0))
		fixture.Must(file.WriteString("longer,ACACCGGAATTCCGGT\nunfinished,CC"))
		fixture.Must(0, file.Close())
		read("b")
		p.expect(t, "b 0 7 first 0 +")
		p.expect(t, "b 4 20 longer 0 +")
		fixture.Must(0, p.in.Close())
		p.expect(t, "")
		if err := p.Wait(); err != nil || !strings.Contains(p.stderr.String(), "added 1 motif") {
			t.Errorf("%s: %v: %s", compression, err, &p.stderr)
		}
	}
}

func TestALongerMotifJoinsInTheMiddleOfARecord(t *testing.T) {
	motifs := fixture.File(t, "motifs.txt", []byte("GAT\n"))
	p := start(t, "-m", motifs, "--watch", "-t", "4")
	p.send(">s\nGATCCCCC\n")
	p.expect(t, "s 0 3 GAT 0 +")
	p.expect(t, "s 1 4 GAT 0 -")
	long := strings.Repeat("AAC", 40)
	fixture.Must(0, os.WriteFile(motifs, []byte("GAT\nlong "+long+"\n"), 0o600))
	for i := range 6 {
		p.send(long + "GGATGG" + strings.Repeat("G", 120) + "\n")
		p.expect(t, fmt.Sprintf("s %d %d long 0 +", 8+246*i, 128+246*i))
		p.expect(t, fmt.Sprintf("s %d %d GAT 0 +", 129+246*i, 132+246*i))
	}
	fixture.Must(0, p.in.Close())
	fixture.Must(0, p.Wait())
}

func TestASignalLeavesTheOlderOutput(t *testing.T) {
	for signal, want := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143, syscall.SIGKILL: -1} {
		output := fixture.File(t, "hits.bed", []byte("older"))
		p := start(t, "-p", "A", "-o", output)
		p.send(">s\n" + strings.Repeat("ACGTTTTT", 1<<18)) // more than the pipe holds, so the scan has begun
		fixture.Must(0, p.Process.Signal(signal))
		code, left := exitCodeOf(p.Wait()), fixture.Must(os.ReadDir(filepath.Dir(output)))
		if code != want || string(fixture.Must(os.ReadFile(output))) != "older" || len(left) > 1 && signal != syscall.SIGKILL || p.stderr.Len() > 0 {
			t.Errorf("%v: exit code %d, files %v, and %q", signal, code, left, &p.stderr)
		}
	}
}

func TestAClosedPipeIsSilent(t *testing.T) {
	p := start(t, "-p", "N", lambda)
	fixture.Must(p.lines.ReadString('\n'))
	fixture.Must(0, p.out.Close())
	if err := p.Wait(); err != nil || p.stderr.Len() > 0 {
		t.Errorf("%v: %q", err, &p.stderr)
	}
}

func TestNamedPipesAreReadAndWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	script := `mkfifo in out; cat "$0" > in & cat out & motifscan -m <(echo GAATTC | gzip) in -o out; wait; test -p out`
	if got := run(t, nil, "bash", "-ec", script, lambda); strings.Count(got, "\n") != 5 {
		t.Error(got)
	}
}

func TestATerminalGetsHelpProgressAndASummary(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the flags are those of util-linux's script")
	}
	for command, want := range map[string][]string{
		"motifscan":            {"Usage:", "Examples:"},
		"motifscan -p A; true": {"no sequence to read"},
		"(cat " + lambda + "; sleep 1) | motifscan -p GAATTC": {"scanning", "5 hits in 48502 letters of 1 record"},
	} {
		got := run(t, nil, "script", "-qec", command, "/dev/null")
		if slices.ContainsFunc(want, func(s string) bool { return !strings.Contains(got, s) }) {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
}
