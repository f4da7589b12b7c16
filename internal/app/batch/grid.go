package batch

import (
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// A Grid is the settings that a sweep tries on every image.
type Grid struct {
	// Sensings each have a sensing kind's settings, and its first seed.
	Sensings []Settings
	// Yardstick has the settings of lowpass sensing. It is always tried too,
	// with linear recovery.
	Yardstick Settings
	Methods   []recover.Options
	Ratios    []float64
	Trials    int
	// TargetPSNR, if not 0, is searched for between the ratios.
	TargetPSNR float64
}

// A series is a way to sense and recover, at any ratio.
type series struct {
	Settings
	trials int
}

func (g Grid) series() (all []series) {
	add := func(s Settings, method recover.Options, trials int) {
		s.Spec.Recovery = method
		all = append(all, series{s, trials})
	}
	hasYardstick := false
	for _, s := range g.Sensings {
		for _, method := range g.Methods {
			add(s, method, g.Trials)
			hasYardstick = hasYardstick || s.Spec.Sensing.Sensing == measure.Lowpass && method.Method == recover.Linear
		}
	}
	if !hasYardstick {
		trials := 1 // only noise would make its trials differ
		if sensing := g.Yardstick.Spec.Sensing; sensing.Noise > 0 || sensing.SNR != nil {
			trials = g.Trials
		}
		add(g.Yardstick, recover.Options{Method: recover.Linear}, trials)
	}
	return all
}

// tasks returns the trials of a source at one ratio.
func (s series) tasks(source Source, ratio float64) []Task {
	tasks := make([]Task, s.trials)
	for i := range tasks {
		t := s.task(source)
		t.Spec.Sensing.Ratio = ratio
		t.Spec.Sensing.Seed += uint64(i)
		t.Trial = &job.Trial{Number: i + 1, Seed: t.Spec.Sensing.Seed}
		tasks[i] = t
	}
	return tasks
}
