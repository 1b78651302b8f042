package zo

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// SSTM is ZO-clipped-med-SSTM, the paper's Algorithm 1: the accelerated method
// of similar triangles, for unconstrained problems. With M = 0 it is ZO-clipped-SSTM.
type SSTM struct {
	Sampling
	// Step is the paper's 1/(aL), so that αₖ = Step·(k+1)/2. The default adapts to the distance travelled.
	Step float64
	// Clip is the longest move that z may make, so that λₖ = Clip/αₖ; math.Inf(1) turns clipping off.
	// It needs Step. The default clips at twice the running median norm of the estimates.
	Clip float64
}

// DefaultSSTM has the median size that the paper found best.
func DefaultSSTM() SSTM { return SSTM{Sampling: Sampling{M: 2}} }

// sstmPace, like the other paces, was chosen on eight synthetic problems of 2 to 60 dimensions.
const sstmPace = 0.2

func (m SSTM) sampling() Sampling { return m.Sampling }

func (m SSTM) check([]float64) (float64, error) {
	if m.Step == 0 && m.Clip > 0 && !math.IsInf(m.Clip, 1) {
		return 0, errors.New("zo: SSTM's Clip is measured in steps, so it needs Step to be set too")
	}
	return math.Inf(1), checkStepAndClip(m.Step, m.Clip)
}

func (m SSTM) solve(s *search, steps int) error {
	start, y, z := slices.Clone(s.answer), slices.Clone(s.answer), slices.Clone(s.answer)
	x, g := make([]float64, len(y)), make([]float64, len(y))
	var clipper clipper
	var total, squares float64 // of the weights, and of the weighted gradients
	for k := range steps {
		weight := float64(k+2) / 2
		total += weight
		blend(x, y, z, weight/total)
		if err := s.gradient(g, x); err != nil {
			return err
		}
		level, step := m.Clip*s.shrink, m.Step*math.Pow(s.shrink, 4) // the step goes as radius over length^(3/2)
		if step > 0 {
			level /= step * weight
		}
		norm := weight * clipper.clip(g, level, 2)
		if squares += norm * norm; step == 0 {
			step = adaptiveStep(sstmPace*s.reach, squares)
		}
		floats.AddScaled(z, -step*weight, g)
		blend(y, y, z, weight/total)
		s.stray(y, start)
		if err := s.publish(y); err != nil {
			return err
		}
	}
	return nil
}

// blend sets dst a share of the way from a to b.
func blend(dst, a, b []float64, share float64) {
	for i := range dst {
		dst[i] = a[i] + share*(b[i]-a[i])
	}
}
