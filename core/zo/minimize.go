// Package zo minimises a convex function from noisy values alone, where the
// noise may be so wild that it has no mean. The noise should be about symmetric.
//
// The methods are those of arXiv 2402.02461. Their step, clip level and smoothing
// tune themselves unless set, so Minimize needs only an oracle, a start and a budget.
package zo

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Settings control a run.
type Settings struct {
	// Calls is the budget of oracle calls. It is required, and never exceeded.
	Calls int
	// Seed decides the directions, and the noise that the oracle is handed.
	Seed uint64
	// Workers is how many of a step's calls may run at once. The result does not depend on it. The default is 1.
	Workers int
	// Recorder, if set, is told the answer so far after each step. It must not change or keep x. An error from it ends the run.
	Recorder func(calls int, x []float64) error
}

// Status says why a run stopped.
type Status int

// Every status but BudgetSpent comes with an error.
const (
	BudgetSpent     Status = iota + 1
	Canceled               // the context ended
	OracleFailed           // it returned an error, or nothing but NaN for a long while
	RecorderStopped        // it returned an error
	Diverged               // the point left the range of a float64
)

func (s Status) String() string {
	if s < BudgetSpent || s > Diverged {
		return "not started"
	}
	return [...]string{"budget spent", "canceled", "oracle failed", "recorder stopped", "diverged"}[s-1]
}

// Result is where a run got to. X is finite whatever the status.
type Result struct {
	X      []float64
	Status Status
	Calls  int
	Steps  int
}

// Method is a solver: SSTM, SMD, SGD, or one of those Restarted.
type Method interface {
	sampling() Sampling
	// check returns the radius of the set that the method keeps to, or +Inf.
	check(start []float64) (radius float64, err error)
	// solve goes on from s.answer for so many steps.
	solve(s *search, steps int) error
}

// Minimize runs a method from start, which it leaves unchanged. A nil method
// means DefaultSGD, which is the least sensitive to a poor first guess at the scale.
func Minimize(ctx context.Context, oracle Oracle, start []float64, settings Settings, method Method) (Result, error) {
	if method == nil {
		method = DefaultSGD()
	}
	if !finite(start) {
		return Result{}, errors.New("zo: the start holds NaN or an infinity")
	}
	radius, err := method.check(start)
	if err != nil {
		return Result{}, err
	}
	sampling := method.sampling()
	estimator, err := NewEstimator(oracle, len(start), sampling, settings.Seed, settings.Workers)
	if err != nil {
		return Result{}, err
	}
	defer estimator.Close()
	if settings.Calls < sampling.calls() {
		return Result{}, fmt.Errorf("zo: a budget of %d calls is less than the %d of one step", settings.Calls, sampling.calls())
	}
	s := &search{ctx: ctx, settings: settings, estimator: estimator, answer: slices.Clone(start), status: BudgetSpent, shrink: 1}
	if err = s.calibrate(radius); err == nil {
		err = method.solve(s, (settings.Calls-estimator.calls)/sampling.calls())
	}
	if err == nil && s.lost == s.steps {
		err = s.stop(OracleFailed, ErrNoSignal)
	}
	return Result{s.answer, s.status, estimator.calls, s.steps}, err
}
