package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/nmrender/nmrender/jobs"
)

func outFlag() cli.Flag {
	return &cli.StringFlag{Name: "out", Usage: "the `DIR` that outputs are relative to", DefaultText: "the current folder"}
}

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

func threadsFlag() cli.Flag {
	return &cli.StringFlag{Name: "threads", Usage: "use at most `N` cores", DefaultText: "all"}
}

// sceneFlags belong to every command that loads a scene.
func sceneFlags() []cli.Flag {
	return []cli.Flag{
		threadsFlag(),
		switchFlag("offline", "download nothing"),
		switchFlag("stand-ins", "draw a blob for a wwPDB entry that can't be had, with a warning"),
	}
}

// shotFlags belong to every command that traces rays. The command's own stand among them.
func shotFlags(own ...cli.Flag) []cli.Flag {
	return slices.Concat([]cli.Flag{outFlag(), shotFlag()}, own, []cli.Flag{
		&cli.StringFlag{Name: "device", Value: "auto", Usage: "trace on `DEVICE`: auto, cpu, vulkan, vulkan:N, vulkan:N,M or vulkan:all"},
		&cli.StringFlag{Name: "memory", Usage: "keep at most `SIZE` of the scene, such as 8GiB"},
	}, sceneFlags())
}

// renderFlags belong to check too, so that one line can be checked by day and rendered by night.
func renderFlags() []cli.Flag {
	return shotFlags(append(outputFlags(),
		&cli.StringFlag{Name: "frames", Usage: "render only the frames `A-B`, or one frame, counted from 0"},
		&cli.StringFlag{Name: "shard", Usage: "render only share `I/N` of the work, for encode to put together"},
		switchFlag("force", "render every frame again, and replace files that nmrender did not write"),
		switchFlag("no-store", "keep no frames: it takes less disk, but nothing resumes"),
		switchFlag("timings", "end a render by saying where its time went"),
	)...)
}

// outputFlags belong to every command that writes the outputs of shots.
func outputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "quality", Usage: "the preset `Q` for every shot: draft, normal or final"},
		&cli.StringFlag{Name: "size", Usage: "the size `WxH` for every shot, such as 640x360"},
		storeFlag(),
		overwriteFlag(),
		switchFlag("no-report", "write no report.html and report.json"),
	}
}

func overwriteFlag() cli.Flag {
	return switchFlag("overwrite", "replace files that nmrender did not write")
}

func storeFlag() cli.Flag {
	return &cli.StringFlag{Name: "store", Usage: "the `DIR` that keeps traced frames", DefaultText: ".nmrender in --out"}
}

func shotFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "shot", Usage: "take only the shot `NAME`; may be repeated", KeepSpace: true}
}

// readOptions reads those of the shared flags that the command has, and bounds the process by --threads.
func readOptions(c *cli.Context, screen *console) (jobs.Options, error) {
	o := jobs.Options{
		Out: c.String("out"), Shots: c.StringSlice("shot"), Quality: c.String("quality"), Size: c.String("size"),
		Device: c.String("device"), Offline: c.Bool("offline"), StandIns: c.Bool("stand-ins"), Events: screen.events(),
		Force: c.Bool("force"), Overwrite: c.Bool("overwrite"), Store: c.String("store"), NoStore: c.Bool("no-store"),
		NoReport: c.Bool("no-report"), Timings: c.Bool("timings"),
	}
	err := errors.Join(
		parseFlag(c, "threads", parseThreads, &o.Threads),
		parseFlag(c, "memory", parseMemory, &o.Memory),
		parseFlag(c, "frames", parseFrames, &o.Frames),
		parseFlag(c, "shard", parseShard, &o.Shard),
		parseFlag(c, "count", parseCount, &o.Count),
	)
	if o.Threads > 0 {
		runtime.GOMAXPROCS(min(o.Threads, runtime.GOMAXPROCS(0)))
	}
	return o, err
}

func parseFlag[T any](c *cli.Context, name string, parse func(string) (T, error), into *T) error {
	if !c.IsSet(name) {
		return nil
	}
	value, err := parse(c.String(name))
	if err != nil {
		return &jobs.MistakeError{Err: fmt.Errorf("--%s %s: %w", name, c.String(name), err)}
	}
	*into = value
	return nil
}
