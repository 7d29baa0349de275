package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// The film would take days, so the test ends only if the signal is heeded.
const endlessList = `
[molecule.m]
file = "three.pdb"

[[place]]
molecule = "m"

[[shot]]
name = "quick"
size = [16, 16]

[[shot]]
name = "endless"
size = [1280, 720]
quality = "final"
duration = 3000
spin = 360
`

func TestASignalKeepsFinishedFilesAndLeavesNoOthers(t *testing.T) {
	for signal, want := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		t.Run(signal.String(), func(t *testing.T) {
			folder := t.TempDir()
			for name, text := range map[string]string{"three.pdb": threeAtoms, "list.toml": endlessList} {
				if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			command := exec.CommandContext(t.Context(), "nmrender", "render", "list.toml", "--out", "out", "--device", "cpu")
			command.Dir, command.Env = folder, append(os.Environ(), "NMRENDER_CACHE="+t.TempDir())
			said := signalAt(t, command, "endless: 0%", signal)
			if got := command.ProcessState.ExitCode(); got != want {
				t.Errorf("exit status %d, want %d\n%s", got, want, said)
			}
			if files, _ := os.ReadDir(filepath.Join(folder, "out")); len(files) != 1 || files[0].Name() != "quick.png" {
				t.Errorf("left %v, want only quick.png", files)
			}
		})
	}
}

// signalAt runs a command, signals it when it says the cue, and returns all that it said.
func signalAt(t *testing.T, command *exec.Cmd, cue string, signal os.Signal) string {
	t.Helper()
	stderr, err := command.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	var said strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(stderr, &said)); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), cue) {
			_ = command.Process.Signal(signal)
		}
	}
	_ = command.Wait()
	return said.String()
}
