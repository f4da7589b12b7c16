package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Okabe and Ito's colours, which colour-blind readers can tell apart.
var (
	methodColours = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
		{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	}
	markerShapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
	sensingDashes = [][]vg.Length{nil, {1.5, 2}, {8, 2, 1.5, 2}, {10, 3}}
)

// A pen is how a series is drawn.
type pen struct {
	colour color.Color
	marker draw.GlyphDrawer
	dashes []vg.Length
}

// penOf gives a method the same colour in every sweep. Dashes and markers tell its
// kinds of sensing apart.
func (s *Summary) penOf(key series) pen {
	if key == yardstick {
		return pen{ink, draw.RingGlyph{}, []vg.Length{5, 3}}
	}
	var sensings []string
	for _, other := range s.series {
		sensings = append(sensings, other.sensing)
	}
	method := max(slices.Index(s.sweep.Methods, key.method), 0)
	sensing := slices.Index(slices.Compact(sensings), key.sensing)
	return pen{
		methodColours[method%len(methodColours)], markerShapes[(method+sensing)%len(markerShapes)],
		sensingDashes[sensing%len(sensingDashes)],
	}
}

// addSeries draws a line through a curve's means. Those of the table get a marker,
// and the range of their trials as a bar.
func (c *chart) addSeries(p pen, points curve, m measure) (*plotter.Line, *plotter.Scatter, error) {
	var path plotter.XYs
	var marked struct {
		plotter.XYs
		plotter.YErrors
	}
	varies := false
	for _, at := range points.where(point.hasMean) {
		v := m.of(at)
		if path = append(path, plotter.XY{X: at.first.Ratio, Y: v.mean}); inTables(at) {
			marked.XYs = append(marked.XYs, path[len(path)-1])
			marked.YErrors = append(marked.YErrors, struct{ Low, High float64 }{v.mean - v.lo, v.hi - v.mean})
			varies = varies || v.lo < v.hi
		}
	}
	line := &plotter.Line{XYs: path, LineStyle: draw.LineStyle{Color: p.colour, Width: 1.5, Dashes: p.dashes}}
	glyph := draw.GlyphStyle{Color: p.colour, Radius: 2.75, Shape: p.marker}
	markers := &plotter.Scatter{XYs: marked.XYs, GlyphStyle: glyph}
	if len(marked.XYs) > 0 {
		c.plot.Add(line, markers)
	}
	if varies {
		bars, err := plotter.NewYErrorBars(marked)
		if err != nil {
			return nil, nil, err
		}
		bars.Color, bars.Width, bars.CapWidth = p.colour, 0.75, 10
		c.plot.Add(bars)
	}
	return line, markers, nil
}

// targetLine is the target's level, and its entry in the legend.
func targetLine(ends ...plotter.XY) *plotter.Line {
	return &plotter.Line{XYs: ends, LineStyle: draw.LineStyle{Color: faintInk, Width: 1}}
}

// addTarget draws the target across a chart whose axes are settled, and a line down
// from where each series reaches it. The answer's is labelled.
func (c *chart) addTarget(s *Summary) error {
	x, y, level := c.plot.X, c.plot.Y, s.sweep.TargetPSNR
	c.plot.Add(targetLine(plotter.XY{X: x.Min, Y: level}, plotter.XY{X: x.Max, Y: level}))
	answer, _ := s.cheapest()
	for _, key := range s.series {
		t := s.targetOf(s.set[key])
		if !t.reached() || t.lowest {
			continue
		}
		crossing := plotter.XY{X: t.ratio, Y: level}
		drop := targetLine(plotter.XY{X: t.ratio, Y: y.Min}, crossing)
		drop.Color, drop.Width = s.penOf(key).colour, 0.75
		if c.plot.Add(drop); key != answer {
			continue
		}
		label, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{crossing}, Labels: []string{t.String()}})
		if err != nil {
			return err
		}
		// No contender is above and to the left of the answer.
		style := &label.TextStyle[0]
		style.Font, style.Color, style.XAlign, label.Offset = font.From(sans, 12), ink, draw.XRight, vg.Point{X: -6, Y: 3}
		c.plot.Add(label)
	}
	return nil
}
