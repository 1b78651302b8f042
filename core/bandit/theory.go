package bandit

import (
	"cmp"
	"errors"
	"math"
)

// Theory is what the paper's regret theorem assumes to be known.
type Theory struct {
	Arms, Horizon int
	Kappa         float64 // the noise has moments of order below it
	Delta         float64 // the scale of the noise
	Bound         float64 // of any arm's mean loss, in size
}

// Settings returns the theorem's median size, step and clip level, and its bound on the expected regret.
// The theorem leaves the Lipschitz constant of the losses open; it is taken as Bound·√Arms.
func (t Theory) Settings() (settings Settings, regret float64, err error) {
	if t.Arms < 2 {
		return Settings{}, 0, errors.New("bandit: the theorem needs at least two arms")
	}
	err = cmp.Or(checkPositive("Horizon", float64(t.Horizon)), checkPositive("Kappa", t.Kappa), checkPositive("Delta", t.Delta), checkPositive("Bound", t.Bound))
	if err != nil {
		return Settings{}, 0, err
	}
	d, rounds, r2 := float64(t.Arms), float64(t.Horizon), t.Bound*t.Bound
	m := math.Ceil(2/t.Kappa) + 1
	c2 := (32*math.Log(d) - 8) * (8*r2*d + 2*t.Delta*t.Delta*(2*m+1)*math.Pow(4/t.Kappa, 2/t.Kappa))
	if math.IsInf(c2, 1) {
		return Settings{}, 0, errors.New("bandit: the theorem's constants overflow for so small a Kappa")
	}
	settings = Settings{M: int(m), Step: math.Sqrt((2*m + 1) / (rounds * (36*c2 + 2*r2))), Clip: math.Sqrt(rounds)}
	return settings, math.Sqrt(d*rounds) * (8*c2/math.Sqrt(d) + 4*math.Sqrt((2*m+1)*(18*c2+r2))), nil
}
