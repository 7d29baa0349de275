package main

import (
	"fmt"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:   "version",
		Usage:  "say which build this is",
		Before: noFiles,
		Action: func(c *cli.Context) error {
			_, err := fmt.Fprintf(c.App.Writer, "%s %s %s/%s\n", jobs.Software(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
