package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/adaptive"
)

// The adapting kinds take basis functions of small blocks, more of them where the
// readings so far have shown detail.
var (
	Adaptive      = adapting("adaptive", "cosine patterns on small blocks, chosen from the readings so far", false)
	AdaptiveWalsh = adapting("adaptive-walsh", "the same with black and white patterns, for mirror arrays", true)
)

func adapting(name, summary string, walsh bool) *Kind {
	return &Kind{
		Name: name, Summary: summary, Version: 2, Takes: []Option{TakesBlock},
		PlanBytes: 16, Traits: Traits{Adapts: true},
		Thin: firstReadings,
		Planewise: &Planewise{
			Adapt: func(s Setup) adaptive.Layout {
				return adaptive.Layout{Width: s.Width, Height: s.Height, Side: s.Block, Walsh: walsh}
			},
			Outlook: adaptiveOutlook, Single: blockRows[float32], Double: blockRows[float64],
		},
	}
}

// Layout returns the blocks of an adapting kind.
func (s Setup) Layout() adaptive.Layout { return s.Kind.Planewise.Adapt(s) }

func blockRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](adaptive.NewTransform[T](s.Layout(), team), s.Pixels(), rows, team)
}
