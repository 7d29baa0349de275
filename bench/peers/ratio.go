package main

import (
	"fmt"
	"math"
)

// ratio is a comparison within one run, with the bound that it should keep.
type ratio struct {
	what   string
	value  float64
	goal   float64
	atMost bool
}

func (r ratio) met() bool {
	if r.atMost {
		return r.value <= r.goal
	}
	return r.value >= r.goal
}

// The goals, as times as fast.
const (
	overCycles   = 2
	overTachyon  = 3
	toCleanError = 5
	twoThreads   = 1.8
	// hundredfold is the most times as long that a hundred times the atoms may take.
	hundredfold = 2
)

func ratiosOf(results []result, threads int) (ratios []ratio) {
	for _, r := range results {
		ratios = append(ratios, r.against(ours, cyclesSetting, overCycles)...)
		ratios = append(ratios, r.against(ours, tachyonSetting, overTachyon)...)
		ratios = append(ratios, r.against(oursEndless, tachyonSetting, overTachyon)...)
		ratios = append(ratios, r.raceToClean()...)
		ratios = append(ratios, r.threading(threads)...)
		for _, smaller := range results {
			ratios = append(ratios, r.growth(smaller)...)
		}
	}
	return ratios
}

func (r result) label(format string, values ...any) string {
	return grouped(r.crowd.molecules()) + " molecules: " + fmt.Sprintf(format, values...)
}

// against compares at equal rays. Errors are compared only where both draw the same picture.
func (r result) against(own, peer setting, goal float64) []ratio {
	a, haveOwn := r.find(own)
	b, havePeer := r.find(peer)
	if !haveOwn || !havePeer {
		return nil
	}
	what := r.label("%s, against %s at %s", own.series(), peer.program, peer.rays)
	ratios := []ratio{
		{what + ": speed", b.seconds / a.seconds, goal, false},
		{what + ": memory", float64(a.memory) / float64(b.memory), 1, true},
	}
	if own.endless == peer.endless {
		ratios = append(ratios, ratio{what + ": error", a.rms / b.rms, 1, true})
	}
	return ratios
}

// raceToClean takes the fastest of nmrender's pictures that is as clean. It interpolates nothing.
func (r result) raceToClean() []ratio {
	clean, found := r.find(cyclesSetting.with(cleanRays))
	if !found {
		return nil
	}
	what := r.label("speed to the error of Cycles at %s", cleanRays)
	best := ratio{what: what + ", which no row reaches", goal: toCleanError}
	for _, own := range r.rows {
		runs := own.program == ours.program && !own.endless && own.cant == ""
		if speed := clean.seconds / own.seconds; runs && own.rms <= clean.rms && speed > best.value {
			best.what, best.value = fmt.Sprintf("%s, by %s at %s", what, own.series(), own.rays), speed
		}
	}
	return []ratio{best}
}

func (r result) threading(threads int) []ratio {
	one, haveOne := r.find(oursOneThread)
	all, haveAll := r.find(ours)
	if !haveOne || !haveAll || threads != 2 {
		return nil
	}
	return []ratio{{r.label("speed of two threads against one"), one.seconds / all.seconds, twoThreads, false}}
}

// growth compares with a crowd that has about a hundredth of the atoms.
func (r result) growth(smaller result) []ratio {
	const factor, slack = 100, 5
	many, haveMany := r.find(ours)
	few, haveFew := smaller.find(ours)
	times := float64(r.crowd.molecules()) / float64(smaller.crowd.molecules())
	if !haveMany || !haveFew || math.Abs(times-factor) > slack {
		return nil
	}
	what := r.label("time for %.0f times the atoms of %s", times, grouped(smaller.crowd.molecules()))
	return []ratio{{what, many.seconds / few.seconds, hundredfold, true}}
}
