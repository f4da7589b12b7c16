package cli

import (
	"cmp"
	"context"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/measure"
)

// patternKinds returns the kinds whose patterns are shown one at a time.
func patternKinds() []measure.Sensing {
	return []measure.Sensing{measure.Walsh, measure.Fourier, measure.Pixels, measure.Matrix}
}

func patternImport() importFamily {
	return importFamily{
		kinds: patternKinds(),
		flags: []string{"encoding", "ratio", "seed", "order", "rows", "index-base", "matrix", "block", "pixel-order", "dark"},
		load: func(_ context.Context, q *importRequest) (err error) {
			q.rig, err = q.load(q.warn)
			return err
		},
		describe: func(a *app, r instrument.Rig) {
			a.fieldf("encoding", "%s", r.Encoding)
			if p := r.Patterns; p.Sensing == measure.Walsh && p.Rows == nil && p.Mask == nil {
				a.fieldf("order", "%s, pixels by %s", cmp.Or(p.Order, measure.Zigzag), cmp.Or(p.PixelOrder, measure.ByRows))
			}
		},
	}
}
