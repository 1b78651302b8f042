package zo

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/clipfolio/clipfolio/core/robust"
)

// The shares of the budget by which each part of calibration must be over.
const (
	noiseShare   = 0.04
	bearingShare = 0.08
	scoutShare   = 0.16
	// overrunShare is for a scout that is still going downhill, as no method does well from a guess that is far too low.
	overrunShare = 0.5
)

// calibrate finds the two scales that the defaults need: how noisy the oracle is, and how far away the optimum.
func (s *search) calibrate(radius float64) error {
	bounded := !math.IsInf(radius, 1)
	s.reach = 1e-3 * (1 + floats.Norm(s.answer, 2))
	if bounded {
		s.reach = radius / 4
	}
	if s.estimator.sampling.Smoothing == 0 {
		if err := s.measureBlur(radius / 16); err != nil {
			return err
		}
	}
	if bounded {
		return nil
	}
	s.reach = max(s.reach, s.blur)
	return s.scout()
}

// sample gathers up to about 25 of the oracle's answers, and stops when a share of the budget is spent.
func (s *search) sample(share float64, ask func() error) ([]float64, error) {
	var answers []float64
	for asked := 0; asked < min(25, 5+s.settings.Calls/250) && s.affords(share); asked += len(s.estimator.differences) {
		if err := ask(); err != nil {
			return nil, s.stop(OracleFailed, err)
		}
		for _, d := range s.estimator.differences {
			if !math.IsNaN(d) {
				answers = append(answers, d)
			}
		}
	}
	return answers, nil
}

func (s *search) affords(share float64) bool {
	return float64(s.estimator.calls+len(s.estimator.differences)) <= share*float64(s.settings.Calls) && s.ctx.Err() == nil
}

// measureBlur widens the probes, up to a limit, until the function's change stands out from the noise. It compares with the
// centre: opposite probes on a cone never differ by more than the distance to its tip, however wide they are.
func (s *search) measureBlur(limit float64) error {
	typical := func(tau float64) (float64, error) {
		answers, err := s.sample(noiseShare, func() error { return s.estimator.probe(s.answer, tau, 0) })
		for i, d := range answers {
			answers[i] = math.Abs(d)
		}
		return robust.Median(answers), err
	}
	// With both probes at one point, only independent noise makes a difference.
	noise, err := typical(0)
	if s.noise = noise; err != nil || noise == 0 {
		return err
	}
	for tau := min(32*s.reach, limit/16); tau <= min(limit, largestSlope); tau *= 4 {
		difference, err := typical(tau)
		if err != nil || difference == 0 {
			return err
		}
		if s.blur = tau * min(noise/difference, 1); difference >= 3*noise {
			break
		}
	}
	return nil
}

// scout takes a bearing downhill, and lengthens a step along it for as long as the function falls.
// Adaptive steps outgrow a low guess at the distance only slowly, so a fair first one matters.
func (s *search) scout() error {
	dim := len(s.answer)
	bearing, g, far := make([]float64, dim), make([]float64, dim), make([]float64, dim)
	for k := range 20 * dim {
		if !s.affords(bearingShare) && (k >= 2*dim || !s.affords(scoutShare)) {
			break
		}
		if err := s.gradientOver(g, s.answer, max(s.smoothing(s.answer), 3*s.blur)); err != nil {
			return err
		}
		if norm := floats.Norm(g, 2); norm > 0 {
			floats.AddScaled(bearing, -1/norm, g)
		}
	}
	length := floats.Norm(bearing, 2)
	best, misses := 0.0, 0
	growth := 2.0
	if s.settings.Calls < 2000 { // too few for a dozen doublings
		growth = 4
	}
	for distance := s.reach; length > 0 && misses < 3 && distance < largestSlope; distance *= growth {
		floats.AddScaledTo(far, s.answer, distance/length, bearing)
		share := scoutShare
		if misses == 0 {
			share = overrunShare
		}
		changes, err := s.sample(share, func() error { return s.estimator.compare(far, s.answer) })
		if err != nil || len(changes) == 0 {
			return err
		}
		if change := robust.Median(changes); change < best {
			best, misses, s.reach = change, 0, distance
		} else if change-best >= s.noise {
			misses++
		}
	}
	return nil
}
