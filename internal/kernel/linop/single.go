package linop

import "github.com/parnes-cs/parnes/internal/kernel/vec"

// InSingle returns a for vectors of float32, which it converts on the way in and out.
func InSingle(a Operator[float64]) Operator[float32] {
	m, n := a.Dims()
	return &single{a, make([]float64, n), make([]float64, m)}
}

type single struct {
	a    Operator[float64]
	x, y []float64
}

func (s *single) Dims() (m, n int) { return len(s.y), len(s.x) }

func (s *single) Apply(dst, x []float32) {
	vec.Convert(s.x, x)
	s.a.Apply(s.y, s.x)
	vec.Convert(dst, s.y)
}

func (s *single) Adjoint(dst, y []float32) {
	vec.Convert(s.y, y)
	s.a.Adjoint(s.x, s.y)
	vec.Convert(dst, s.x)
}
