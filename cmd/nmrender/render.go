package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

const sourcesHelp = "A SOURCE is a shot list (film.toml), a built-in scene (builtin:virion), a wwPDB id (4HHB), or a file:\n" +
	"a structure (4hhb.cif), simulation (md.gro), volume (emd.map) or cellPACK result (hiv.cpr).\n" +
	"Flags may come before or after it."

func renderCommand() *cli.Command {
	return &cli.Command{
		Name:        "render",
		Usage:       "check shot lists and render their stills and films, or take a picture of a file",
		ArgsUsage:   "SOURCE...",
		Description: sourcesHelp,
		Flags:       renderFlags(),
		Action:      withProgress(supervised(jobs.Render)),
	}
}

// withProgress is the action of a command that traces frames of its sources.
func withProgress(work func(context.Context, []string, jobs.Options) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		screen := newConsole()
		defer screen.closeBar()
		o, err := readOptions(c, screen)
		if err := errors.Join(someFiles(c), err); err != nil {
			return err
		}
		return work(c.Context, c.Args().Slice(), o)
	}
}

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Usage:       "find every mistake, missing input and unwritable output that render would",
		ArgsUsage:   "SOURCE...",
		Description: sourcesHelp,
		Flags:       append(renderFlags(), switchFlag("estimate", "also trace a small probe of each shot, and print its time and disk")),
		Action: func(c *cli.Context) error {
			screen := newConsole()
			o, err := readOptions(c, screen)
			if err := errors.Join(someFiles(c), err); err != nil {
				return err
			}
			work, err := jobs.Check(c.Context, c.Args().Slice(), o)
			if err != nil {
				return err
			}
			screen.print(fmt.Sprintf("no mistakes: %s, %s, on %s",
				counted(int64(work.Shots), "shot"), counted(int64(work.Frames), "frame"), work.Device))
			if c.Bool("estimate") {
				return printEstimates(c, o)
			}
			return nil
		},
	}
}

func someFiles(c *cli.Context) error {
	if c.NArg() == 0 {
		return usageErrorf("%s needs a shot list, a built-in scene, a structure file or a wwPDB id", c.Command.Name)
	}
	return nil
}
