package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"strings"
)

// row is one timed take.
type row struct {
	setting
	cost
	// cant is empty if the program made the picture.
	cant cantError
	// rms and offset, the mean difference, are against the reference. They are 0 where there is none.
	rms, offset float64
}

// agreement compares what a peer and nmrender converge to.
type agreement struct {
	peer           setting
	theirs, ourOwn reference
}

// result is all that was measured on one crowd.
type result struct {
	crowd      crowd
	rows       []row
	agreements []agreement
}

// find returns a row that has a picture.
func (r result) find(s setting) (row, bool) {
	for _, found := range r.rows {
		if found.setting == s {
			return found, found.cant == ""
		}
	}
	return row{}, false
}

func (s studio) measure(ctx context.Context, c crowd, h heat) (result, error) {
	r := result{crowd: c}
	log.Print(c)
	// The strips wait until all is timed, for a program that can't draw the crowd needs no reference.
	var strips []picture
	for _, asked := range h.settings {
		t := take{setting: asked, crowd: c, window: s.frame, threads: s.threads}
		if asked.oneThread {
			t.threads = 1
		}
		p, spent, err := shoot(ctx, t, s.caps)
		measured := row{setting: asked, cost: spent}
		switch {
		case errors.As(err, &measured.cant):
			log.Printf("  %s, %s: %v", asked.series(), asked.rays, err)
		case err != nil:
			return r, err
		default:
			log.Printf("  %s, %s: %.2f s, %d MiB", asked.series(), asked.rays, spent.seconds, spent.memory/mebibyte)
			if err := p.writePNG(filepath.Join(s.out, pictureName(t))); err != nil {
				return r, err
			}
			p = p.middle(s.strip())
		}
		r.rows, strips = append(r.rows, measured), append(strips, p)
	}
	if h.timedOnly {
		return r, nil
	}
	return r, s.grade(ctx, &r, strips, h.crossChecked)
}

// grade fills in the errors of the rows, whose strips are given.
func (s studio) grade(ctx context.Context, r *result, strips []picture, crossChecked bool) error {
	byReach := map[float64]reference{}
	for i, graded := range r.rows {
		if graded.cant != "" {
			continue
		}
		truth, known := byReach[graded.reach()]
		if !known {
			var err error
			if truth, err = s.truthFor(ctx, r, graded.endless, crossChecked); err != nil {
				return err
			}
			byReach[graded.reach()] = truth
		}
		r.rows[i].rms, r.rows[i].offset = truth.errorOf(strips[i]), strips[i].mean()-truth.mean()
	}
	return nil
}

// truthFor returns the reference for a reach, and notes how well the programs agree on it.
func (s studio) truthFor(ctx context.Context, r *result, endless, crossChecked bool) (reference, error) {
	own, peer := ours, cyclesSetting
	if endless {
		own, peer = oursEndless, tachyonSetting
	}
	ourOwn, err := s.converge(ctx, r.crowd, own)
	if err != nil || !crossChecked {
		return ourOwn, err
	}
	theirs, err := s.converge(ctx, r.crowd, peer)
	if err != nil {
		return theirs, err
	}
	r.agreements = append(r.agreements, agreement{peer, theirs, ourOwn})
	if endless {
		return theirs, nil
	}
	return theirs.joined(ourOwn), nil
}

func pictureName(t take) string {
	series := strings.NewReplacer(", ", "-", " ", "-").Replace(strings.ToLower(t.series()))
	return fmt.Sprintf("%d-%s-%dx%d.png", t.crowd.molecules(), series, t.rays.camera, t.rays.occlusion)
}
