package output

var hevc = codec{
	name: "hevc", title: "HEVC", encoder: "libx265",
	maxSide: maxFilmSide, maxPixels: level62Pixels, minSide: 16, defaultCRF: 20, maxCRF: 51,
	// x265 leaves its decoding times unset in a film of one or two frames.
	reorder: 2,
	// Apple's players refuse FFmpeg's usual hev1.
	tag: "hvc1",
	pixels: func(s Settings) (pixelFormat, error) {
		if isDeep(s) {
			return yuv420Deep, nil
		}
		return yuv420, nil
	},
	options: func(Settings) []option {
		// x265 writes its log to standard error, past FFmpeg. Its info would record the processor's features, and its
		// pool would follow the number of cores.
		return []option{
			{"preset", "medium"},
			{"x265-params", "log-level=none:info=0:frame-threads=2:pools=" + encoderThreads},
		}
	},
}
