package zo

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"
)

// maxLostSteps is how many steps in a row may bring only NaN.
const maxLostSteps = 200

// search is the state that every method shares.
type search struct {
	ctx       context.Context
	settings  Settings
	estimator *Estimator
	answer    []float64
	status    Status
	steps     int
	lost      int // the latest steps, in a row, that brought only NaN

	// reach is a guess at the distance to the optimum. It grows if the search strays further than that.
	reach float64
	// widest is the most that it has been. Restarts narrow the reach, but independent noise stays as loud.
	widest float64
	// noise is the typical size of independent noise, and blur the distance over which the function changes as much.
	noise, blur float64
	// shrink is what restarts have multiplied the first radius by.
	shrink float64
}

func (s *search) stop(status Status, err error) error {
	s.status = status
	return err
}

func (s *search) gradient(g, x []float64) error { return s.gradientOver(g, x, s.smoothing(x)) }

func (s *search) gradientOver(g, x []float64, tau float64) error {
	if err := s.ctx.Err(); err != nil {
		return s.stop(Canceled, err)
	}
	s.steps++
	err := s.estimator.gradient(g, x, tau)
	if err == nil {
		s.lost = 0
		return nil
	}
	if errors.Is(err, ErrNoSignal) {
		if s.lost++; s.lost < maxLostSteps {
			return nil // g is zero
		}
	}
	return s.stop(OracleFailed, err)
}

// publish makes x the answer so far.
func (s *search) publish(x []float64) error {
	if !finite(x) {
		return s.stop(Diverged, errors.New("zo: the point diverged; use a smaller Step, or leave Step and Clip at their defaults"))
	}
	copy(s.answer, x)
	if s.settings.Recorder != nil {
		if err := s.settings.Recorder(s.estimator.calls, s.answer); err != nil {
			return s.stop(RecorderStopped, err)
		}
	}
	return nil
}

func finite(x []float64) bool {
	// Each term is NaN for an infinity or a NaN, and 0 otherwise.
	sum := 0.0
	for _, v := range x {
		sum += v * 0
	}
	return sum == 0
}

// stray widens the reach to a point's distance from the stage's start.
func (s *search) stray(x, start []float64) {
	s.reach = max(s.reach, floats.Distance(x, start, 2))
}
