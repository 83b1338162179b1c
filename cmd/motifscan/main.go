// Command motifscan finds every occurrence of motifs in FASTA, FASTQ, BAM, SAM and .2bit files.
package main

import (
	"errors"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/motifscan/motifscan/internal/fault"
	"github.com/motifscan/motifscan/internal/outfile"
)

const (
	exitData   = 1
	exitUsage  = 2
	exitSignal = 128 // plus its number
)

// version is set by the linker in release archives.
var version string

func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		if tagged, ok := strings.CutPrefix(info.Main.Version, "v"); ok && !strings.HasPrefix(tagged, "0.0.0") {
			return tagged
		}
	}
	return baseVersion
}

// baseVersion is what a build reports when git has no tag to give it.
const baseVersion = "0.1.0"

func main() {
	delayFirstCollection()
	signal.Ignore(syscall.SIGPIPE)
	t := new(terminal)
	go exitOnSignal(t) // catching signals takes a millisecond, which the scan need not wait for
	if err := newRoot(t).Execute(); err != nil {
		os.Exit(exitCode(t, err))
	}
}

// delayFirstCollection spares a short run the garbage collector, by letting the heap reach 16 MB in place of 4.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		runtime.AddCleanup(new([64]byte), func(usual int) { debug.SetGCPercent(usual) }, debug.SetGCPercent(400))
	}
}

func exitCode(t *terminal, err error) int {
	if errors.Is(err, syscall.EPIPE) {
		// The reader has what it wanted, unless other outputs were to follow.
		if t.moreOutputs {
			return exitSignal + int(syscall.SIGPIPE)
		}
		return 0
	}
	t.say(err.Error())
	if fault.IsUsage(err) {
		return exitUsage
	}
	return exitData
}

// exitOnSignal does not wait for the workers, which may be blocked on a pipe.
func exitOnSignal(t *terminal) {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if s != syscall.SIGHUP || !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	number, _ := (<-signals).(syscall.Signal)
	outfile.Abandon()
	t.erase()
	os.Exit(exitSignal + int(number))
}
