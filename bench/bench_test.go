// Package bench measures the whole program, as a user runs it. `make bench` runs each benchmark once.
package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/nmrender/nmrender/internal/sample"
)

// rig is a built program, with a folder for its lists, its outputs and its cache.
type rig struct{ folder, structures string }

func newRig(tb testing.TB) rig {
	tb.Helper()
	r := rig{tb.TempDir(), sample.Path(tb, "pdb")}
	tags, err := exec.CommandContext(tb.Context(), "../scripts/tags").Output()
	if err != nil {
		tb.Fatal(err)
	}
	build := exec.CommandContext(tb.Context(), "go", "build", "-tags", strings.TrimSpace(string(tags)), "-o", r.folder, "../cmd/nmrender")
	if said, err := build.CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%s", err, said)
	}
	return r
}

// run gives a list to a command, and returns the most memory that the process had, in MiB.
func (r rig) run(tb testing.TB, command, list string) float64 {
	tb.Helper()
	if err := os.WriteFile(filepath.Join(r.folder, "list.toml"), []byte(list), 0o666); err != nil {
		tb.Fatal(err)
	}
	cmd := exec.CommandContext(tb.Context(), filepath.Join(r.folder, "nmrender"), command, "list.toml", "--device", "cpu", "--offline", "--stand-ins")
	cmd.Dir, cmd.Env = r.folder, append(os.Environ(), "NMRENDER_PDB_PATH="+r.structures, "NMRENDER_CACHE="+r.cache())
	if said, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("%v\n%s", err, said)
	}
	const kibPerMiB = 1024
	return float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / kibPerMiB
}

func (r rig) cache() string { return filepath.Join(r.folder, "cache") }

func (r rig) measure(b *testing.B, name, command, list string) {
	b.Run(name, func(b *testing.B) {
		peak := 0.0
		for b.Loop() {
			peak = max(peak, r.run(b, command, list))
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s")
		b.ReportMetric(peak, "MiB")
	})
}

// draft is a 1920 × 1080 shot.
func draft(keys string) string {
	return fmt.Sprintf("[[shot]]\nname = 'frame'\nquality = 'draft'\n%s\n", keys)
}
