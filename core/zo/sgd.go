package zo

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// SGD is ZO-clipped-med-SGD: gradient descent with heavy-ball momentum on the
// clipped median estimate. With M = 0 it is ZO-clipped-SGD. Its answer is its last point.
type SGD struct {
	Sampling
	// Momentum is from 0 to under 1: v ← Momentum·v + g, then x ← x − Step·v.
	Momentum float64
	// Step is constant if set. The default adapts to the distance travelled, and falls to zero at the end of the budget.
	Step float64
	// Clip bounds the norm of g; math.Inf(1) turns clipping off. The default is twice its running median.
	Clip float64
}

// DefaultSGD has the paper's median size and momentum.
func DefaultSGD() SGD { return SGD{Sampling: Sampling{M: 2}, Momentum: 0.9} }

const sgdPace = 1

func (m SGD) sampling() Sampling { return m.Sampling }

func (m SGD) check([]float64) (float64, error) {
	if !(m.Momentum >= 0 && m.Momentum < 1) {
		return 0, fmt.Errorf("zo: Momentum must be from 0 to under 1, not %v", m.Momentum)
	}
	return math.Inf(1), checkStepAndClip(m.Step, m.Clip)
}

func (m SGD) solve(s *search, steps int) error {
	start, x := slices.Clone(s.answer), slices.Clone(s.answer)
	g, velocity := make([]float64, len(x)), make([]float64, len(x))
	var clipper clipper
	var squares float64
	for k := range steps {
		if err := s.gradient(g, x); err != nil {
			return err
		}
		norm, step := clipper.clip(g, m.Clip, 2), m.Step*s.shrink*s.shrink
		if squares += norm * norm; m.Step == 0 {
			step = adaptiveStep(sgdPace*s.reach, squares) * (1 - m.Momentum) * float64(steps-k) / float64(steps)
		}
		floats.AddScaledTo(velocity, g, m.Momentum, velocity)
		floats.AddScaled(x, -step, velocity)
		s.stray(x, start)
		if err := s.publish(x); err != nil {
			return err
		}
	}
	return nil
}
