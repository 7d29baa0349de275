package main

import (
	_ "embed"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strconv"
)

//go:embed cycles.py
var cyclesScript string

// cycles renders a .blend file, which a run of Blender that is not timed has saved.
type cycles struct{}

func (cycles) String() string { return "Cycles" }

func (cycles) versionCommand() []string { return []string{"blender", "--version"} }

func (cycles) prepare(t take, in workplace) ([]string, error) {
	for name, write := range map[string]func(io.Writer){
		"crowd.csv": func(w io.Writer) { writeInstances(w, t.crowd) },
		"take.json": func(w io.Writer) { writeCyclesTake(w, t) },
		"cycles.py": func(w io.Writer) { fmt.Fprint(w, cyclesScript) },
	} {
		if err := writeFile(in.folder, name, write); err != nil {
			return nil, err
		}
	}
	save := exec.Command("blender", "--background", "--factory-startup", "--python-exit-code", "1", "--python", "cycles.py")
	save.Dir = in.folder
	if said, err := save.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("blender did not save the scene: %w\n%s", err, said)
	}
	return []string{"blender", "--background", "--factory-startup", "-noaudio", "crowd.blend",
		"--threads", strconv.Itoa(t.threads), "--render-frame", "1"}, nil
}

func (cycles) read(folder string) (picture, error) {
	return readPNG(filepath.Join(folder, "picture1.png"))
}

func writeCyclesTake(w io.Writer, t take) {
	eye := t.crowd.eye()
	fmt.Fprintf(w, `{"width": %d, "height": %d, "pitch": %g, "eye": [%g, %g, %g],`,
		t.window.width, t.window.height, t.window.pitch, eye.X, eye.Y, eye.Z)
	fmt.Fprintf(w, `"camera_rays": %d, "occlusion_rays": %d, "reach": %g, "seed": %d, "spheres": [`,
		t.rays.camera, t.rays.occlusion, t.reach(), t.half)
	separator := ""
	for _, atom := range t.crowd.atoms {
		fmt.Fprintf(w, "%s[%g, %g, %g, %g]", separator, atom.Position[0], atom.Position[1], atom.Position[2], atom.Radius)
		separator = ","
	}
	fmt.Fprintln(w, "]}")
}
