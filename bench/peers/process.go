package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const (
	mebibyte = 1 << 20
	// watchEvery is how often memory is read. The kernel keeps the peak between two readings.
	watchEvery = 20 * time.Millisecond
)

// caps bound one process and its children. Memory is in bytes.
type caps struct {
	time   time.Duration
	memory int64
}

// cantError says that a take is beyond a program, within the caps. It is a result, and ends no run.
type cantError string

func (e cantError) Error() string { return "can't: " + string(e) }

func (c caps) overMemory() error { return cantError(fmt.Sprintf("over %d MiB", c.memory/mebibyte)) }

// cost is the wall time of a command, and the sum of the peak resident bytes of its processes.
type cost struct {
	seconds float64
	memory  int64
}

// run times a command from its start to its end, and stops it at a cap.
func (in workplace) run(ctx context.Context, command []string) (cost, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var said bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = in.folder, &said, &said
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return cost{}, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	watch := time.NewTicker(watchEvery)
	defer watch.Stop()
	seen := peaks{}
	for {
		select {
		case <-watch.C:
			if seen.note(cmd.Process.Pid); seen.sum() > in.caps.memory {
				stop(in.caps.overMemory())
			} else if time.Since(start) > in.caps.time {
				stop(cantError(fmt.Sprintf("over %g s", in.caps.time.Seconds())))
			}
		case err := <-ended:
			if ctx.Err() != nil {
				return cost{}, context.Cause(ctx)
			}
			if err != nil {
				return cost{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &said)
			}
			return cost{time.Since(start).Seconds(), seen.sum()}, nil
		}
	}
}

// peaks has the most resident bytes of each process, by its id. What wait4 reports would not do: it is the largest
// process of a family rather than their sum, and nmrender resets its own peak before each shot.
type peaks map[int]int64

// note reads a process and its descendants. One that has just ended has nothing to read.
func (p peaks) note(pid int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	if _, err := fmt.Sscan(peak, &kibibytes); err == nil {
		p[pid] = max(p[pid], kibibytes<<10)
	}
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for field := range strings.FieldsSeq(string(children)) {
			if child, err := strconv.Atoi(field); err == nil {
				p.note(child)
			}
		}
	}
}

func (p peaks) sum() (total int64) {
	for _, peak := range p {
		total += peak
	}
	return total
}
