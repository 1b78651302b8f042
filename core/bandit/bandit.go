// Package bandit learns which of several arms has the least loss when the losses have heavy tails.
//
// MedSMD is the paper's Clipped-INF-med-SMD (arXiv 2402.02461), and FullFeedback
// its form for when every arm's loss is seen. The other policies are baselines.
package bandit

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// Policy plays one arm a round. It is not safe for concurrent use.
type Policy interface {
	// Choose returns the arm to play next.
	Choose() int
	// Observe takes the loss of the arm last chosen. For a reward, pass its negative.
	// NaN is ignored, and an infinity counts as a very large loss or gain.
	Observe(loss float64)
}

// maxLoss keeps every product and square of losses finite.
const maxLoss = 1e100

// usable bounds a loss, and reports false for NaN.
func usable(loss float64) (float64, bool) { return clamp(loss, maxLoss), !math.IsNaN(loss) }

func clamp(v, limit float64) float64 { return min(max(v, -limit), limit) }

// draw picks an arm with the probabilities x.
func draw(rng *rand.Rand, x []float64) (arm int) {
	u := rng.Float64()
	for i, p := range x {
		if p > 0 {
			if arm, u = i, u-p; u < 0 {
				break
			}
		}
	}
	return arm
}

func uniform(arms int) []float64 {
	x := make([]float64, arms)
	for i := range x {
		x[i] = 1 / float64(arms)
	}
	return x
}

func checkArms(arms int) error {
	if arms < 1 {
		return fmt.Errorf("bandit: there must be at least one arm, not %d", arms)
	}
	return nil
}

func checkPositive(name string, v float64) error {
	if !(v >= 1/maxLoss && v <= maxLoss) {
		return fmt.Errorf("bandit: %s must be above 0 and finite, not %v", name, v)
	}
	return nil
}

func checkMoment(order float64) error {
	if !(order > 1 && order <= 2) {
		return fmt.Errorf("bandit: Moment must be above 1 and at most 2, not %v", order)
	}
	return nil
}

func checkMedianClip(m int, step, clip float64) error {
	const maxM = 1 << 20
	switch {
	case m < 0 || m > maxM:
		return fmt.Errorf("bandit: M must be between 0 and %d, not %d", maxM, m)
	case !(step >= 0 && step <= maxLoss):
		return fmt.Errorf("bandit: Step must be positive and finite, not %v", step)
	case !(clip >= 0):
		return fmt.Errorf("bandit: Clip must be positive, not %v", clip)
	}
	return nil
}
