package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// endless would take days, and hours for one frame, so a test ends only if its signal is heeded.
const endless = `
[[shot]]
name = "endless"
size = [3840, 2160]
quality = "final"
duration = 3000
spin = 360
`

func still(name string) string { return "[[shot]]\nname = \"" + name + "\"\nsize = [16, 16]\n" }

func TestASignalKeepsWhatIsDoneAndLeavesNothingElse(t *testing.T) {
	const frames = 30000
	for _, c := range []struct {
		name              string
		signal            syscall.Signal
		toParent, toChild bool
		status            int
	}{
		{"SIGINT", syscall.SIGINT, true, false, 130},
		{"SIGTERM", syscall.SIGTERM, true, false, 143},
		{"Ctrl-C, which reaches both", syscall.SIGINT, true, true, 130},
		{"SIGTERM to the child", syscall.SIGTERM, false, true, 143},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newProject(t, threeAtomScene+still("quick")+strings.Replace(turn(frames), `, "turn/%03d.png"`, "", 1))
			r := p.render("out")
			r.awaitText("turn: 0%", 1)
			r.await("three pieces", func() bool { return p.countPieces("out") >= 3 })
			done, child := p.pieces("out"), r.child()
			if c.toChild {
				r.signalChild(c.signal)
			}
			if c.toParent {
				_ = r.command.Process.Signal(c.signal)
			}
			r.expect(c.status, "stopped by a signal")
			if strings.Count(r.said(), "stopped by") != 1 || strings.Contains(r.said(), "crashed") {
				t.Errorf("it said\n%s", r.said())
			}
			if alive, _ := stateOf(child); alive {
				t.Error("the child has outlived its supervisor")
			}
			p.expectKept("out", done)
			p.expectFiles("out", "quick.png")
			p.expectNoUnfinished("out")
			if _, err := os.Stat(p.path("out/turn.mkv")); err == nil {
				t.Error("a part of the film stands under the name of the whole")
			}
		})
	}
}

func (p *project) expectFiles(out string, names ...string) {
	p.t.Helper()
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(p.path(out), name)); err != nil {
			p.t.Error(err)
		}
	}
}

func (p *project) expectNoUnfinished(out string) {
	p.t.Helper()
	_ = filepath.WalkDir(p.path(out), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || strings.HasSuffix(path, ".part") {
			p.t.Errorf("%s is left: %v", path, err)
		}
		return nil
	})
}
