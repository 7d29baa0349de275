package main

import "slices"

var (
	// equalRays are those at which the programs are compared.
	equalRays = rays{4, 16}
	// cleanRays give the picture of Cycles whose error is raced to.
	cleanRays = rays{16, 16}
	// halfRays converge half a reference. Edges need many camera rays.
	halfRays = rays{256, 4}

	ours           = setting{program: nmrender{}, rays: equalRays}
	oursDenoised   = setting{program: nmrender{}, rays: equalRays, denoise: true}
	oursEndless    = setting{program: nmrender{}, rays: equalRays, endless: true}
	oursOneThread  = setting{program: nmrender{}, rays: equalRays, oneThread: true}
	cyclesSetting  = setting{program: cycles{}, rays: equalRays}
	tachyonSetting = setting{program: tachyon{}, rays: equalRays, endless: true}
)

// heat is what is measured on one crowd.
type heat struct {
	side     int
	settings []setting
	// crossChecked has both a peer and nmrender converge each reach. That is too slow for the larger crowds.
	crossChecked bool
	// timedOnly spares the reference, and so the errors.
	timedOnly bool
}

// heats have 1 million, 22 million, 100 million and 2.2 billion atoms of haemoglobin. The last two have a hundred times
// as many as the first two.
var heats = []heat{
	{side: 6, crossChecked: true, settings: slices.Concat(
		ours.ladder(rays{1, 4}, rays{4, 4}, equalRays, rays{16, 4}, rays{16, 8}, rays{16, 12}, cleanRays),
		oursDenoised.ladder(rays{1, 4}, rays{4, 4}, rays{8, 4}, rays{16, 2}, rays{16, 4}, rays{16, 8}),
		[]setting{oursOneThread, oursEndless},
		cyclesSetting.ladder(rays{1, 4}, rays{4, 4}, equalRays, cleanRays),
		tachyonSetting.ladder(rays{1, 4}, rays{4, 4}, equalRays),
	)},
	{side: 17, settings: []setting{ours, cyclesSetting, tachyonSetting}},
	{side: 28, timedOnly: true, settings: []setting{ours}},
	{side: 79, settings: []setting{ours, cyclesSetting, tachyonSetting}},
}

func (s setting) with(r rays) setting {
	s.rays = r
	return s
}

func (s setting) ladder(rungs ...rays) (settings []setting) {
	for _, r := range rungs {
		settings = append(settings, s.with(r))
	}
	return settings
}
