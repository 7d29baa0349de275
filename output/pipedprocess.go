//go:build ffmpegpipe

package output

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// A process is a run of ffmpeg or ffprobe. Either wait or kill must follow its start.
type process struct {
	program string
	cmd     *exec.Cmd
	// input and output are the ends of its standard streams.
	input  io.WriteCloser
	output *os.File
	log    complaints
	// exit is set when ended is closed.
	ended chan struct{}
	exit  error
}

func findProgram(name string) (string, error) {
	path, err := exec.LookPath(name)
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("films need the program %s, which is not on the PATH; install the package ffmpeg", name)
	}
	return path, err
}

func start(program string, args ...string) (*process, error) {
	path, err := findProgram(program)
	if err != nil {
		return nil, err
	}
	p := &process{program: program, ended: make(chan struct{})}
	p.cmd = exec.Command(path, append([]string{"-v", "error"}, args...)...)
	p.cmd.Env = append(os.Environ(), "AV_LOG_FORCE_NOCOLOR=1")
	// In a group of its own, it does not hear the terminal's Ctrl-C: when to stop is for us to decide.
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	// Unlike Cmd's own pipe, this one can still be read when the process has ended.
	output, theirs, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	p.output, p.cmd.Stdout, p.cmd.Stderr = output, theirs, &p.log
	if p.input, err = p.cmd.StdinPipe(); err == nil {
		started := make(chan error)
		go p.run(started)
		err = <-started
	}
	if err != nil {
		_ = output.Close()
		return nil, fmt.Errorf("starting %s: %w", program, err)
	}
	return p, nil
}

// run keeps to one thread, since the kernel sends Pdeathsig when the thread that started a process ends.
func (p *process) run(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	err := p.cmd.Start()
	if started <- err; err == nil {
		p.exit = p.cmd.Wait()
		close(p.ended)
	}
}

// wait ends the input, and reports a failure in the program's own words.
func (p *process) wait() error {
	_ = p.input.Close()
	<-p.ended
	_ = p.output.Close()
	if p.exit == nil {
		return nil
	}
	err := fmt.Errorf("%s failed: %w", p.program, p.exit)
	if state := p.cmd.ProcessState; state != nil {
		if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signal() == syscall.SIGXFSZ {
			err = systemError{"File too large", syscall.EFBIG}
		}
	}
	return p.log.explain(err)
}

// waitForFile is wait for a run that writes a film. FFmpeg 5 complains of an index that it can't write, and then exits
// as if all were well.
func (p *process) waitForFile() error {
	if err := p.wait(); err != nil || len(p.log.lines()) == 0 {
		return err
	}
	return p.log.explain(errors.New(p.program + " failed"))
}

// Write passes data to the program. If that has ended, the error says why.
func (p *process) Write(data []byte) (int, error) {
	n, err := p.input.Write(data)
	if err != nil {
		err = cmp.Or(p.waitForFile(), errors.New(p.program+" ended before the film did"))
	}
	return n, err
}

// kill does nothing to a process that has ended.
func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	_ = p.wait()
}

// printed returns the output of a short run.
func printed(program string, args ...string) ([]byte, error) {
	p, err := start(program, args...)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(p.output)
	return text, cmp.Or(p.wait(), err)
}
