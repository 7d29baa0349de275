package main

import (
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

func storyboardCommand() *cli.Command {
	return &cli.Command{
		Name:      "storyboard",
		Usage:     "draw a contact sheet of each film in seconds, and warn of jerks and of turns that are too fast",
		ArgsUsage: "SOURCE...",
		Description: "A SOURCE is a shot list (film.toml) or a built-in scene (builtin:virion). The sheet of the shot NAME is\n" +
			"NAME-storyboard.png.",
		Flags: shotFlags(
			&cli.StringFlag{Name: "count", Usage: "show `N` evenly spaced frames, and the keys", DefaultText: strconv.Itoa(jobs.DefaultCount)},
			&cli.StringFlag{Name: "frames", Usage: "show only the part from frame to frame, `A-B`, counted from 0"},
			&cli.StringFlag{Name: "size", Usage: "the size `WxH` of each frame on the sheet", DefaultText: "small, in the shot's shape"},
			overwriteFlag(),
			switchFlag("force", "the same as --overwrite"),
		),
		Action: withProgress(jobs.Storyboard),
	}
}
