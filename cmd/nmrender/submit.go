package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

const submitName = "submit"

func submitCommand() *cli.Command {
	return &cli.Command{
		Name:      submitName,
		Usage:     "check shot lists, and have a Slurm cluster render them in shards and encode them",
		ArgsUsage: "SOURCE... [-- SBATCH-OPTION...]",
		Description: "The words after -- go to sbatch, such as -- --gres=gpu:1 --cpus-per-task=8 --time=8:00:00.\n" +
			"The nodes must see this program, the sources and --out under the same paths.",
		Flags: append([]cli.Flag{
			switchFlag("slurm", "the scheduler is Slurm; required"),
			&cli.StringFlag{Name: "tasks", Usage: "render in `N` shards", DefaultText: "up to 8"},
			switchFlag("wait", "stay until the outputs are written, and end with the status of encode"),
			switchFlag("dry-run", "check, print the jobs, and submit nothing"),
			&cli.StringFlag{Name: "encode-partition", Usage: "encode in the partition `NAME`", DefaultText: "that of the tasks"},
		}, taskFlags()...),
		Action: submit,
	}
}

// taskFlags are those of render that make sense for a shard.
func taskFlags() []cli.Flag {
	return slices.DeleteFunc(renderFlags(), func(f cli.Flag) bool {
		return slices.Contains([]string{"frames", "shard", "no-store"}, f.Names()[0])
	})
}

func submit(c *cli.Context) error {
	screen := newConsole()
	o, optionsErr := readOptions(c, screen)
	program, programErr := os.Executable()
	b := jobs.Batch{
		Program: program, RenderFlags: spell(c, taskFlags()), EncodeFlags: spell(c, encodeCommand().Flags),
		EncodePartition: c.String("encode-partition"), Wait: c.Bool("wait"), DryRun: c.Bool("dry-run"),
	}
	sources := c.Args().Slice()
	if end := slices.Index(sources, "--"); end >= 0 {
		sources, b.Sbatch = sources[:end], sources[end+1:]
	}
	errs := []error{optionsErr, programErr, parseFlag(c, "tasks", parseTasks, &b.Tasks)}
	if !c.Bool("slurm") {
		errs = append(errs, usageErrorf("submit needs --slurm, the one scheduler that it knows"))
	}
	if len(sources) == 0 {
		errs = append(errs, usageErrorf("submit needs a shot list, before any --"))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	commands, err := jobs.Submit(c.Context, sources, o, b)
	_, printErr := fmt.Fprint(c.App.Writer, commands)
	return errors.Join(err, printErr)
}

// spell writes out again those of some flags that the user gave. A job is always offline.
func spell(c *cli.Context, flags []cli.Flag) []string {
	var words []string
	for _, flag := range flags {
		name := flag.Names()[0]
		_, repeats := flag.(*cli.StringSliceFlag)
		switch {
		case !c.IsSet(name) || name == "offline":
		case repeats:
			for _, value := range c.StringSlice(name) {
				words = append(words, "--"+name+"="+value)
			}
		case takesValue(flag):
			words = append(words, "--"+name+"="+c.String(name))
		case c.Bool(name):
			words = append(words, "--"+name)
		}
	}
	return words
}

func parseTasks(text string) (int, error) {
	tasks, err := strconv.Atoi(text)
	if err != nil || tasks < 1 {
		return 0, errors.New("expected a whole number from 1")
	}
	return tasks, nil
}
