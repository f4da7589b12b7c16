package report

import (
	"bytes"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A measure is what a chart shows against the ratio.
type measure struct {
	file, name, axis string
	of               func(point) spread
}

var (
	psnrMeasure = measure{"psnr", "PSNR", "mean PSNR (dB)", func(p point) spread { return p.psnr }}
	ssimMeasure = measure{"ssim", "SSIM", "mean SSIM", func(p point) spread { return p.ssim }}
	measures    = []measure{psnrMeasure, ssimMeasure}
)

// Okabe and Ito's colours, which colour-blind readers can tell apart; a series
// also has its own marker.
var (
	seriesColours = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
		{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	}
	seriesMarkers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
)

const (
	chartWidth, plotHeight vg.Length = 400, 280
	chartMargin            vg.Length = 10
	legendLine             vg.Length = 17
	legendColumns                    = 2
	chartDPI                         = 192
)

// A chart is a plot with its legend underneath, where it hides no data.
type chart struct {
	plot    *plot.Plot
	legends [legendColumns]plot.Legend
	height  vg.Length
}

func (s *Summary) newChart(m measure) (*chart, error) {
	rows := (len(s.series) + legendColumns - 1) / legendColumns
	c := &chart{plot: s.newPlot(m), height: plotHeight + vg.Length(rows)*legendLine + 2*chartMargin}
	for i := range c.legends {
		l := plot.NewLegend()
		l.Top, l.Left, l.ThumbnailWidth, l.YPosition = true, true, 28, draw.PosCenter
		l.TextStyle.Font, l.TextStyle.Color = font.From(sans, 12), ink
		l.Padding = legendLine - l.TextStyle.Rectangle("l").Max.Y
		c.legends[i] = l
	}
	for i, key := range s.series {
		line, markers, err := c.addSeries(i, key, s.set[key], m)
		if err != nil {
			return nil, err
		}
		c.legends[i/rows].Add(key.String(), line, markers)
	}
	x, y := &c.plot.X, &c.plot.Y
	if y.Min > y.Max { // every recovery was exact
		c.plot.Title.Text = "Every recovery is exact, so " + m.name + " has no mean"
		x.Max, y.Min, y.Max, y.Tick.Marker = 1, 0, 1, plot.ConstantTicks(nil)
	}
	x.Min, x.Max = 0, 1.04*x.Max
	room := max((y.Max-y.Min)/20, math.Abs(y.Max)/1000)
	y.Min, y.Max = y.Min-room, y.Max+room
	return c, nil
}

func (s *Summary) newPlot(m measure) *plot.Plot {
	p := plot.New()
	p.Title.Text = m.name + " over " + s.scope()
	if s.trials > 1 {
		p.Title.Text += ", with the trials' range"
	}
	p.Title.TextStyle.Font, p.Title.TextStyle.Color, p.Title.Padding = font.From(sans, 13), ink, 8
	p.X.Label.Text, p.Y.Label.Text = "sampling ratio", m.axis
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = font.From(sans, 12), font.From(sans, 11)
		axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, faintInk
		axis.Color, axis.Tick.Color, axis.Tick.Length, axis.Label.Padding, axis.Padding = faintInk, faintInk, 4, 5, 0
	}
	p.X.Tick.Marker = roundTicks(formatRatio)
	p.Y.Tick.Marker = roundTicks(formatTick)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rule, rule
	p.Add(grid)
	return p
}

// addSeries draws a curve's means, and the range of its trials as bars.
func (c *chart) addSeries(index int, key series, points curve, m measure) (*plotter.Line, *plotter.Scatter, error) {
	var data struct {
		plotter.XYs
		plotter.YErrors
	}
	for _, p := range points {
		if v := m.of(p); !p.allExact() {
			data.XYs = append(data.XYs, plotter.XY{X: p.first.Ratio, Y: v.mean})
			data.YErrors = append(data.YErrors, struct{ Low, High float64 }{v.mean - v.lo, v.hi - v.mean})
		}
	}
	line, markers, err := plotter.NewLinePoints(data)
	if err != nil {
		return nil, nil, err
	}
	var colour color.Color = seriesColours[index%len(seriesColours)]
	markers.Shape = seriesMarkers[index%len(seriesMarkers)]
	if key == yardstick {
		colour, markers.Shape, line.Dashes = ink, draw.RingGlyph{}, []vg.Length{5, 3}
	}
	line.Color, line.Width, markers.Color, markers.Radius = colour, 1.5, colour, 2.75
	if len(data.XYs) == 0 {
		return line, markers, nil
	}
	c.plot.Add(line, markers)
	if points[0].trials > 1 {
		bars, err := plotter.NewYErrorBars(data)
		if err != nil {
			return nil, nil, err
		}
		bars.Color, bars.Width, bars.CapWidth = colour, 0.75, 10
		c.plot.Add(bars)
	}
	return line, markers, nil
}

func (c *chart) draw(on vg.CanvasSizer) {
	page := draw.New(on)
	page.SetColor(color.White)
	page.Fill(page.Path())
	page = draw.Crop(page, chartMargin, -chartMargin, chartMargin, -chartMargin)
	below := page.Size().Y - plotHeight
	c.plot.Draw(draw.Crop(page, 0, 0, below, 0))
	const indent = 40
	for i := range c.legends {
		c.legends[i].Draw(draw.Crop(page, indent+vg.Length(i)*(page.Size().X-indent)/legendColumns, 0, 0, -plotHeight-4))
	}
}

func (c *chart) png() ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(chartWidth, c.height), vgimg.UseDPI(chartDPI))
	c.draw(canvas)
	var file bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&file)
	return file.Bytes(), err
}

func (c *chart) svg() ([]byte, error) {
	canvas := vgsvg.New(chartWidth, c.height)
	c.draw(canvas)
	var file bytes.Buffer
	_, err := canvas.WriteTo(&file)
	// Few readers have Liberation Sans; Arial and Helvetica have its widths.
	const family = "font-family:Liberation Sans"
	return bytes.ReplaceAll(file.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")), err
}
