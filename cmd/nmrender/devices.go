package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/pipeline"
)

func devicesCommand() *cli.Command {
	return &cli.Command{
		Name:   "devices",
		Usage:  "list what --device can name on this machine",
		Before: noFiles,
		Action: func(c *cli.Context) error {
			table := newTable(c)
			fmt.Fprintln(table, "DEVICE\tKIND\tUSABLE\tNAME")
			for _, d := range pipeline.Devices() {
				usable, name := "no", d.Name
				if d.Usable {
					usable = "yes"
				}
				if d.Note != "" {
					name += " (" + d.Note + ")"
				}
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", d.ID, d.Kind, usable, name)
			}
			return table.Flush()
		},
	}
}

func newTable(c *cli.Context) *tabwriter.Writer {
	const gap = 2
	return tabwriter.NewWriter(c.App.Writer, 0, 0, gap, ' ', 0)
}
