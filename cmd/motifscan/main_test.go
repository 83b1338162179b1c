package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/motifscan/motifscan/internal/fixture"
)

// root is the top of the checkout.
var root = fixture.Must(filepath.Abs("../.."))

var lambda = filepath.Join(root, "testdata", "fasta", "lambda.fa")

// TestMain puts the command on the PATH of every test.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"motifscan": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("LAMBDA", lambda)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// fails CODE PATTERN ARGS... expects an exit code, and one line on standard error.
			"fails": func(ts *testscript.TestScript, _ bool, args []string) {
				code := exitCodeOf(ts.Exec("motifscan", args[2:]...))
				message := ts.ReadFile("stderr")
				if strconv.Itoa(code) != args[0] || strings.Count(message, "\n") != 1 || !regexp.MustCompile(args[1]).MatchString(message) {
					ts.Fatalf("exit code %d and %q; want %s and one line that matches %s", code, message, args[0], args[1])
				}
			},
		},
	})
}

func exitCodeOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	fixture.Must(0, err)
	return 0
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, stdin []byte, name string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		t.Skipf("%s is not installed", name)
	}
	cmd, stderr := exec.Command(name, args...), new(bytes.Buffer)
	cmd.Stdin, cmd.Stderr, cmd.Env = bytes.NewReader(stdin), stderr, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v: %s", name, args, err, stderr)
	}
	return string(out)
}

func motifscan(t *testing.T, args ...string) string {
	t.Helper()
	return run(t, nil, "motifscan", args...)
}

// table splits output into cells.
func table(text string) (rows [][]string) {
	for line := range strings.Lines(text) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows
}
