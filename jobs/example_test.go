package jobs_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nmrender/nmrender/jobs"
)

func ExampleRender() {
	out, err := os.MkdirTemp("", "example")
	if err != nil {
		fmt.Println(err)
		return
	}
	defer os.RemoveAll(out)

	err = jobs.Render(context.Background(), []string{"testdata/lipid.toml"}, jobs.Options{
		Out: out, Quality: "draft", Size: "64x48",
		Events: jobs.Events{
			Finished: func(r jobs.Result) { fmt.Println(filepath.Base(r.Outputs[0]), r.Frames) },
		},
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// figure.png 1
	// turntable.mp4 6
}

func ExampleCheck() {
	_, err := jobs.Check(context.Background(), []string{"testdata/lipid.toml"}, jobs.Options{Shots: []string{"figur"}})
	if mistake, ok := errors.AsType[*jobs.MistakeError](err); ok {
		fmt.Println(mistake)
	}
	// Output: --shot: there is no shot "figur"; did you mean "figure"?
}
