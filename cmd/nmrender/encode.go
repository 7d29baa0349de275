package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

func encodeCommand() *cli.Command {
	return &cli.Command{
		Name:        "encode",
		Usage:       "write films and stills from the frames that shards have rendered",
		ArgsUsage:   "SOURCE...",
		Description: "Give it the sources, --out, --store, --size and --quality that render had. It needs no device.",
		Flags: slices.Concat([]cli.Flag{outFlag(), shotFlag()}, outputFlags(), []cli.Flag{
			switchFlag("force", "write every output again, and replace files that nmrender did not write"),
			&cli.StringFlag{Name: "device", Usage: "the `DEVICE` that render had; it has no effect here"},
			&cli.StringFlag{Name: "memory", Usage: "the `SIZE` that render had; it has no effect here"},
		}, sceneFlags()),
		Action: withProgress(supervised(jobs.Encode)),
	}
}
