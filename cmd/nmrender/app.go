package main

import (
	"context"
	"io"
	"os"

	"github.com/urfave/cli/v2"
)

func commands() []*cli.Command {
	return []*cli.Command{
		renderCommand(), checkCommand(), encodeCommand(), submitCommand(), cleanCommand(),
		storyboardCommand(), infoCommand(), exportCommand(),
		devicesCommand(), benchCommand(), initCommand(), completionCommand(), manualCommand(), versionCommand(),
	}
}

func run(ctx context.Context, args []string) error {
	app := &cli.App{
		Name:      "nmrender",
		Usage:     "ray-traced stills and films of molecules and whole cells",
		UsageText: "nmrender COMMAND [FILE]... [FLAG]...\nnmrender render 4hhb.cif\nnmrender COMMAND --help",
		Commands:  commands(),
		Writer:    os.Stdout,
		// Errors are returned to main, which prints them once and picks the exit status.
		ErrWriter:                 io.Discard,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true,
	}
	for _, command := range app.Commands {
		command.HideHelpCommand = true
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error { return usageErrorf("%w", err) }
	}
	ordered, err := arrange(args, app.Commands)
	if err != nil {
		return err
	}
	return app.RunContext(ctx, append([]string{app.Name}, ordered...))
}

// oneFile returns the only file of a command that takes exactly one.
func oneFile(c *cli.Context) (string, error) {
	if c.NArg() != 1 {
		return "", usageErrorf("%s takes one file, not %d: nmrender %[1]s %[3]s", c.Command.Name, c.NArg(), c.Command.ArgsUsage)
	}
	return c.Args().First(), nil
}

func noFiles(c *cli.Context) error {
	if c.NArg() > 0 {
		return usageErrorf("%s takes no files, but was given %q", c.Command.Name, c.Args().First())
	}
	return nil
}
