package bandit

import "math"

// indexPolicy plays each arm a few times, and then the one whose estimated loss less a bonus is least.
type indexPolicy struct {
	arms     []armRecord
	arm      int
	round    float64
	opening  int // pulls of each arm before the index is used
	estimate func(losses []float64, round float64) float64
	bonus    func(pulls, round float64) float64
}

// armRecord keeps every loss, as these baselines' estimates need them all.
type armRecord struct {
	losses    []float64
	estimate  float64
	estimated int // how many losses that was from
}

func (p *indexPolicy) Choose() int {
	best := math.Inf(1)
	for i := range p.arms {
		arm := &p.arms[i]
		if len(arm.losses) < p.opening {
			p.arm = i
			return i
		}
		if index := arm.estimate - p.bonus(float64(len(arm.losses)), p.round); index < best {
			p.arm, best = i, index
		}
	}
	return p.arm
}

func (p *indexPolicy) Observe(loss float64) {
	loss, ok := usable(loss)
	if !ok {
		return
	}
	p.round++
	arm := &p.arms[p.arm]
	// An estimate takes time in proportion to the pulls, so it is redone only when they have grown by 5%.
	if arm.losses = append(arm.losses, loss); len(arm.losses) > arm.estimated+arm.estimated/20 {
		arm.estimate, arm.estimated = p.estimate(arm.losses, p.round), len(arm.losses)
	}
}
