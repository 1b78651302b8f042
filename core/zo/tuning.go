package zo

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/clipfolio/clipfolio/core/robust"
)

// clipFactor is the default clip level, in running medians of the estimate's norm.
const clipFactor = 2

// smoothing balances the bias of smoothing, which grows with τ, against
// independent noise, which falls with it. Without such noise τ is just small.
func (s *search) smoothing(x []float64) float64 {
	if tau := s.estimator.sampling.Smoothing; tau > 0 {
		return tau
	}
	steps := float64(s.settings.Calls) / float64(2*s.estimator.sampling.M+1)
	s.widest = max(s.widest, s.reach, s.blur)
	balanced := math.Sqrt(s.widest * s.blur * math.Sqrt(float64(len(x))/steps))
	// The last term keeps the probes apart in floating point.
	return max(1e-3*s.reach, balanced, 1e-9*floats.Norm(x, math.Inf(1)), 1e-100)
}

// clipper clips at a multiple of the running median of the norms that it has seen.
type clipper struct {
	recent, scratch [31]float64
	seen            int
	level           float64
}

// clip uses the level given, or its own if that is zero, and returns the norm of g afterwards.
func (c *clipper) clip(g []float64, level, q float64) float64 {
	if level > 0 {
		return min(robust.Clip(g, level, q), level)
	}
	// Until there is a median to judge by, the level is zero and nothing moves.
	level = c.level
	norm := robust.Clip(g, level, q)
	if norm > 0 && norm < largestSlope/1e10 {
		c.recent[c.seen%len(c.recent)] = norm
		if c.seen++; c.seen >= 3 && c.seen < len(c.recent) || c.seen%8 == 0 {
			c.scratch = c.recent
			c.level = clipFactor * robust.Median(c.scratch[:min(c.seen, len(c.scratch))])
		}
	}
	return min(norm, level)
}

// adaptiveStep is distance over the root of the summed squares of the gradients so far (Ivgi, Hinder and Carmon, 2023).
func adaptiveStep(distance, squares float64) float64 {
	if squares == 0 {
		return 0
	}
	return distance / math.Sqrt(squares)
}

func checkStepAndClip(step, clip float64) error {
	if !(clip >= 0) {
		return fmt.Errorf("zo: Clip must not be negative or NaN, but is %v", clip)
	}
	return checkFinite("Step", step)
}
