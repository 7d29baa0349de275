package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

const (
	// stripShare is the part of the frame's rows in which errors are measured.
	stripShare = 1.0 / 22
	// marginPixels widens each half of a reference by another amount. Samplers hash a pixel's place, and this moves it.
	marginPixels = 7
	// referenceVersion changes with anything that alters a reference and that its key does not see.
	referenceVersion = "v1"
	// referencePatience is how many times the time cap half a reference may take.
	referencePatience = 4
)

// studio makes takes.
type studio struct {
	frame   window
	threads int
	caps    caps
	// out gets the results, and cache the references.
	out, cache string
	versions   map[program]string
}

// strip is the rows across the middle of the frame.
func (s studio) strip() window {
	strip := s.frame
	strip.height = max(int(float64(strip.height)*stripShare), 1)
	strip.height += (s.frame.height - strip.height) % 2
	return strip
}

func shoot(ctx context.Context, t take, within caps) (picture, cost, error) {
	folder, err := os.MkdirTemp("", "nmrender-peers")
	if err != nil {
		return picture{}, cost{}, err
	}
	defer os.RemoveAll(folder)
	in := workplace{folder, within}
	command, err := t.program.prepare(t, in)
	if err != nil {
		return picture{}, cost{}, err
	}
	spent, err := in.run(ctx, command)
	if err != nil {
		return picture{}, cost{}, err
	}
	p, err := t.program.read(folder)
	if err == nil && (p.width != t.window.width || p.height != t.window.height) {
		err = fmt.Errorf("%s made %d × %d pixels, not %d × %d", t.program, p.width, p.height, t.window.width, t.window.height)
	}
	return p, spent, err
}

// converge returns the strip as a program draws it with many rays.
func (s studio) converge(ctx context.Context, c crowd, by setting) (r reference, err error) {
	patient := caps{s.caps.time * referencePatience, s.caps.memory}
	for i := range r {
		t := take{setting: by.with(halfRays), crowd: c, window: s.strip(), threads: s.threads, half: i + 1}
		t.window.width += 2 * marginPixels * t.half
		path := filepath.Join(s.cache, referenceName(t, s.versions[by.program]))
		if r[i], err = readPNG(path); err == nil {
			continue
		}
		whole, spent, err := shoot(ctx, t, patient)
		if err != nil {
			return r, fmt.Errorf("the reference by %s: %w", by.series(), err)
		}
		log.Printf("  half a reference by %s: %.1f s", by.series(), spent.seconds)
		r[i] = whole.middle(s.strip())
		if err := r[i].writePNG(path); err != nil {
			return r, err
		}
	}
	return r, nil
}

// referenceName is a hash of the program's version and of all that it is told.
func referenceName(t take, version string) string {
	hash := sha256.New()
	fmt.Fprintln(hash, version, t.series(), t.half, t.rays, t.reach(), t.window, t.crowd.eye(), t.crowd.atoms)
	writeInstances(hash, t.crowd)
	if t.program == (cycles{}) {
		fmt.Fprint(hash, cyclesScript)
	}
	return fmt.Sprintf("%s-%x.png", referenceVersion, hash.Sum(nil))
}
