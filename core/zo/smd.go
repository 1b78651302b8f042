package zo

import (
	"errors"
	"slices"

	"github.com/clipfolio/clipfolio/core/mirror"
)

// SMD is ZO-clipped-med-SMD, the paper's Algorithm 2: mirror descent on a convex
// compact set. With M = 0 it is ZO-clipped-SMD. Its answer is the mean of its
// points and always lies in the set, but the oracle is asked up to Smoothing outside it.
type SMD struct {
	Sampling
	// Set is required: mirror.Ball or Box for the ball set-up, Simplex or L1Ball for the entropy set-up.
	Set mirror.Set
	// Step is the paper's ν. The default is in proportion to the set's radius over the root of the summed squared gradients.
	Step float64
	// Clip is the paper's λ, in the set's dual norm; math.Inf(1) turns clipping off.
	// The default is twice the running median norm of the estimates.
	Clip float64
}

// DefaultSMD is SMD on a set with the median size that the paper found best.
func DefaultSMD(set mirror.Set) SMD { return SMD{Sampling: Sampling{M: 2}, Set: set} }

const smdPace = 0.15

func (m SMD) sampling() Sampling { return m.Sampling }

func (m SMD) check(start []float64) (float64, error) {
	if m.Set == nil {
		return 0, errors.New("zo: SMD needs a Set")
	}
	walker, err := m.Set.Start(start)
	if err != nil {
		return 0, err
	}
	radius, _ := walker.Geometry()
	return radius, checkStepAndClip(m.Step, m.Clip)
}

func (m SMD) solve(s *search, steps int) error {
	walker, err := m.Set.Start(s.answer)
	if err != nil {
		return s.stop(Diverged, err)
	}
	radius, dualNorm := walker.Geometry()
	radius *= s.shrink
	x, mean := slices.Clone(s.answer), slices.Clone(s.answer)
	g := make([]float64, len(x))
	var clipper clipper
	var squares float64
	for k := range steps {
		if err := s.gradient(g, x); err != nil {
			return err
		}
		norm, step := clipper.clip(g, m.Clip, dualNorm), m.Step*s.shrink*s.shrink
		if squares += norm * norm; m.Step == 0 {
			step = adaptiveStep(smdPace*radius, squares)
		}
		walker.Step(x, g, step)
		blend(mean, mean, x, 1/float64(k+2))
		if err := s.publish(mean); err != nil {
			return err
		}
	}
	return nil
}
