package instrument

import (
	"image"
	"math"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// An adaptive slide is dark outside one block. Inside, it shows (1+P)/2, so a reading
// holds half the block's whole light, which the block's uniform pattern has measured.

// darkenOutside blacks out a slide around the block of a row.
func darkenOutside(light []float64, m *measure.Measurements, row int32) {
	block := sensing.Of(m).Layout().Block(row)
	for i := range light {
		if !image.Pt(i%m.Width, i/m.Width).In(block) {
			light[i] = 0
		}
	}
}

// decodeRound sets Y to the readings that the signed patterns would have given.
func (im *importer) decodeRound(raw [][]float64) error {
	if im.Encoding == Pairs && im.Noise == nil {
		im.Noise = pairNoise(im.m, raw)
	}
	im.decode(raw)
	if im.Encoding == Pairs {
		return nil
	}
	l, rows := sensing.Of(im.m).Layout(), im.m.Rows[0]
	var read, rest []float64 // of the patterns that are not uniform: as read, and less half the block's light
	for p, y := range im.m.Y {
		wholes := im.blockLights(p)
		for i, row := range rows {
			whole, known := wholes[l.Mean(row)]
			switch {
			case l.Mean(row) == row, !known && im.Encoding == Signed:
				continue
			case !known:
				return messagef("the block of pattern %d has had no uniform pattern, which %s needs; "+
					"import the first round first", row, to(settingEncoding, Binary))
			}
			read, rest = append(read, y[i]), append(rest, y[i]-whole/2)
			if im.Encoding == Binary {
				y[i] = 2*y[i] - whole
			}
		}
	}
	im.checkLevel(read, rest)
	return nil
}

// blockLights returns a plane's readings of the uniform patterns, by their rows.
func (im *importer) blockLights(plane int) map[int32]float64 {
	l, wholes := sensing.Of(im.m).Layout(), map[int32]float64{}
	if m := im.Earlier; m != nil {
		for i, row := range m.Rows[plane] {
			if l.Mean(row) == row {
				wholes[row] = m.Y[plane][i] * l.Norm(row)
			}
		}
	}
	for i, row := range im.m.Rows[plane] {
		if l.Mean(row) == row {
			wholes[row] = im.m.Y[plane][i]
		}
	}
	return wholes
}

// checkLevel relies on signed readings lying about zero, and binary ones about half their
// block's light. A smooth ramp can defeat that, so it only warns.
func (im *importer) checkLevel(read, rest []float64) {
	const few, clearly = 8, 2
	if len(read) < few {
		return
	}
	centred, other, encoding := read, rest, Binary
	if im.Encoding == Binary {
		centred, other, encoding = rest, read, Signed
	}
	size, level := median(distances(centred, 0)), median(centred)
	if size <= 1e-3*median(distances(other, 0)) { // the rounding of the slides' grey levels
		return
	}
	switch {
	case size > clearly*median(distances(other, 0)):
		im.warnf("the readings look %s, not %s; if they are, start the scan again with %s",
			encoding, im.Encoding, to(settingEncoding, encoding))
	case len(read) >= enough && math.Abs(level) > 6*spread(centred)/math.Sqrt(float64(len(read))) &&
		math.Abs(level) > size/2:
		im.warnf("the readings lie about %.3g off their expected level, as from stray light or a drifting lamp; "+
			"start the scan again with %s or %s, or with %s, which cancels both",
			level, settingDark, settingMonitor, to(settingEncoding, Pairs))
	}
}

// pairNoise returns the deviation of one reading's error, or nil if too few tell it. Every
// pair on a block adds up to the same light. Only successive ones are compared, so that a
// slow drift does not count.
func pairNoise(m *measure.Measurements, raw [][]float64) *float64 {
	const few = 12
	var total, count float64
	l := sensing.Of(m).Layout()
	for _, values := range raw {
		sums, _ := sumsAndDifferences(values)
		last := map[int32]float64{}
		for i, row := range m.Rows[0] {
			if before, ok := last[l.Mean(row)]; ok {
				total, count = total+math.Abs(sums[i]-before), count+1
			}
			last[l.Mean(row)] = sums[i]
		}
	}
	if count < few {
		return nil
	}
	// Four readings make up a difference, and √(2/π) of a deviation is the mean size.
	return new(total / count / 2 * math.Sqrt(math.Pi/2))
}

// noiseNorm returns the factor between the noise of a pattern's reading and of a row's, in
// the root mean square over the rows.
func noiseNorm(m *measure.Measurements) float64 {
	if !sensing.Of(m).Kind.Adapts {
		const typicalRow = 1 // the few Fourier patterns without a partner have another norm
		return patternNorm(m, typicalRow)
	}
	var squares float64
	for _, row := range m.Rows[0] {
		norm := patternNorm(m, row)
		squares += 1 / (norm * norm)
	}
	return math.Sqrt(float64(len(m.Rows[0])) / squares)
}
