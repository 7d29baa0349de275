package main

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"text/template"

	"github.com/urfave/cli/v2"
)

//go:embed manual.roff
var manualTemplate string

// manualCommand prints the manual page, for those who make a package.
func manualCommand() *cli.Command {
	return &cli.Command{
		Name:   "manual",
		Usage:  "print the manual page",
		Hidden: true,
		Before: noFiles,
		Action: func(c *cli.Context) error {
			page, err := template.New("manual").Funcs(template.FuncMap{
				"text": roffText, "spelling": roffFlag, "meaning": flagMeaning,
			}).Parse(manualTemplate)
			if err != nil {
				return err
			}
			return page.Execute(c.App.Writer, struct {
				Usage    string
				Commands []*cli.Command
			}{c.App.Usage, visibleCommands()})
		},
	}
}

func visibleCommands() []*cli.Command {
	return slices.DeleteFunc(commands(), func(c *cli.Command) bool { return c.Hidden })
}

// flagUsage returns the name of a flag's value, which its usage has in back quotes, and the usage without them.
func flagUsage(flag cli.Flag) (placeholder, usage string) {
	described, ok := flag.(cli.DocGenerationFlag)
	if !ok {
		return "", ""
	}
	usage = described.GetUsage()
	if described.TakesValue() {
		_, rest, _ := strings.Cut(usage, "`")
		placeholder, _, _ = strings.Cut(rest, "`")
		placeholder = cmp.Or(placeholder, "VALUE")
	}
	return placeholder, strings.ReplaceAll(usage, "`", "")
}

func flagMeaning(flag cli.Flag) string {
	_, usage := flagUsage(flag)
	if described, ok := flag.(cli.DocGenerationFlag); ok && described.TakesValue() && described.GetDefaultText() != "" {
		usage += " (default: " + strings.Trim(described.GetDefaultText(), `"`) + ")"
	}
	return usage
}

func roffFlag(flag cli.Flag) string {
	var names []string
	for _, name := range flag.Names() {
		names = append(names, `\fB`+roffText("--"[:min(len(name), 2)]+name)+`\fR`)
	}
	spelling := strings.Join(names, ", ")
	if placeholder, _ := flagUsage(flag); placeholder != "" {
		spelling += ` \fI` + roffText(placeholder) + `\fR`
	}
	return spelling
}

// roffEscapes keep what can be typed as it is typed. A line that begins with a full stop would be a request.
var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "\n", "\n\\&")

func roffText(text string) string { return `\&` + roffEscapes.Replace(text) }
