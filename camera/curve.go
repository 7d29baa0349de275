package camera

// moment is a time, as the span between two keys that it falls in and the share of that span that has passed.
type moment struct {
	span  int
	share float64
}

// curve passes through a value at each key, smoothly and without overshoot: a monotone cubic with the slopes of
// Fritsch and Butland (1984). It starts and ends at the mean rate of its outer spans, so two keys give a line.
type curve struct {
	values []float64
	// rates are, for each span, the slopes at its two ends as multiples of its mean slope.
	rates [][2]float64
}

func newCurve(times, values []float64) curve {
	c := curve{values, make([][2]float64, len(times)-1)}
	for i := range c.rates {
		c.rates[i] = [2]float64{1, 1}
	}
	for i := 1; i < len(c.rates); i++ {
		before, after := times[i]-times[i-1], times[i+1]-times[i]
		weight := (before + 2*after) / (3 * (before + after))
		c.rates[i-1][1], c.rates[i][0] = meet((values[i]-values[i-1])/before, (values[i+1]-values[i])/after, weight)
	}
	return c
}

// meet returns the factors that bring two slopes to their weighted harmonic mean, or to rest where they disagree.
func meet(in, out, weightIn float64) (inFactor, outFactor float64) {
	if in*out <= 0 {
		return 0, 0
	}
	mean := 1 / (weightIn/in + (1-weightIn)/out)
	return mean / in, mean / out
}

func (c curve) at(m moment) float64 {
	return mix(c.values[m.span], c.values[m.span+1], c.progress(m))
}

// progress returns how much of the span's change has happened.
func (c curve) progress(m moment) float64 { return ease(m.share, c.rates[m.span]) }

// ease is the cubic from (0, 0) to (1, 1) with the given slopes at its ends. It never falls while both are at most 3.
func ease(x float64, slopes [2]float64) float64 {
	bend := float64((slopes[0]-1)*(1-x)) - float64((slopes[1]-1)*x)
	return x + float64(x*(1-x)*bend)
}

// mix is exact at both ends.
func mix(a, b, share float64) float64 {
	if share == 1 {
		return b
	}
	return a + float64((b-a)*share)
}
