package report

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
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
	decimals         int
	of               func(point) spread
}

var (
	psnrMeasure = measure{"psnr", "PSNR", "mean PSNR (dB)", 2, func(p point) spread { return p.psnr }}
	ssimMeasure = measure{"ssim", "SSIM", "mean SSIM", 4, func(p point) spread { return p.ssim }}
	measures    = []measure{psnrMeasure, ssimMeasure}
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
	entries, targeted := len(s.series), s.sweep.TargetPSNR != 0 && m.file == psnrMeasure.file
	if s.sweep.TargetPSNR != 0 { // both charts are of one height
		entries++
	}
	rows := (entries + legendColumns - 1) / legendColumns
	c := &chart{plot: s.newPlot(m), height: plotHeight + vg.Length(rows)*legendLine + 2*chartMargin}
	for i := range c.legends {
		l := plot.NewLegend()
		l.Top, l.Left, l.ThumbnailWidth, l.YPosition = true, true, 28, draw.PosCenter
		l.TextStyle.Font, l.TextStyle.Color = font.From(sans, 12), ink
		l.Padding = legendLine - l.TextStyle.Rectangle("l").Max.Y
		c.legends[i] = l
	}
	for i, key := range s.series {
		line, markers, err := c.addSeries(s.penOf(key), s.set[key], m)
		if err != nil {
			return nil, err
		}
		c.legends[i/rows].Add(s.label(key), line, markers)
	}
	x, y := &c.plot.X, &c.plot.Y
	if y.Min > y.Max {
		c.plot.Title.Text = "With exact or failed runs at every ratio, " + m.name + " has no mean"
		x.Min, x.Max, y.Min, y.Max, y.Tick.Marker = 0, 1, 0, 1, plot.ConstantTicks(nil)
		return c, nil
	}
	if targeted {
		c.legends[len(s.series)/rows].Add(fmt.Sprintf("target, %g dB", s.sweep.TargetPSNR), targetLine())
		y.Min, y.Max = min(y.Min, s.sweep.TargetPSNR), max(y.Max, s.sweep.TargetPSNR)
	}
	x.Min, x.Max = 0, 1.04*x.Max
	room := max((y.Max-y.Min)/20, math.Abs(y.Max)/1000)
	y.Min, y.Max = y.Min-room, y.Max+room
	if targeted {
		return c, c.addTarget(s)
	}
	return c, nil
}

func (s *Summary) newPlot(m measure) *plot.Plot {
	p := plot.New()
	p.Title.Text = m.name + " over " + s.scope()
	if s.mostTrials() > 1 {
		p.Title.Text += ", with the trials' range"
	}
	p.Title.TextStyle.Font, p.Title.TextStyle.Color, p.Title.Padding = font.From(sans, 13), ink, 8
	p.X.Label.Text, p.Y.Label.Text = "sampling ratio", m.axis
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = font.From(sans, 12), font.From(sans, 11)
		axis.Label.TextStyle.Color, axis.Tick.Label.Color = ink, faintInk
		axis.Color, axis.Tick.Color = faintInk, faintInk
		axis.Tick.Length, axis.Label.Padding, axis.Padding = 4, 5, 0
	}
	p.X.Tick.Marker = roundTicks(formatRatio)
	p.Y.Tick.Marker = roundTicks(formatTick)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = rule, rule
	p.Add(grid)
	return p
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
		left := indent + vg.Length(i)*(page.Size().X-indent)/legendColumns
		c.legends[i].Draw(draw.Crop(page, left, 0, 0, -plotHeight-4))
	}
}

func (c *chart) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(chartWidth, c.height), vgimg.UseDPI(chartDPI))
	c.draw(canvas)
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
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
