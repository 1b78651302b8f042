package bandit

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/clipfolio/clipfolio/core/robust"
)

// NewMedianOfMeansUCB returns Robust UCB with the median of means (Bubeck,
// Cesa-Bianchi and Lugosi, 2013). It assumes E|loss − mean|^moment ≤ bound, with 1 < moment ≤ 2.
func NewMedianOfMeansUCB(arms int, moment, bound float64) (Policy, error) {
	if err := cmp.Or(checkArms(arms), checkMoment(moment), checkPositive("bound", bound)); err != nil {
		return nil, err
	}
	size := math.Pow(12*bound, 1/moment)
	var means []float64
	return &indexPolicy{
		arms: make([]armRecord, arms), opening: 2,
		estimate: func(losses []float64, round float64) float64 {
			blocks := max(1, min(int(1+16*math.Log(round)), len(losses)/2))
			length := len(losses) / blocks
			means = means[:0]
			for k := range blocks {
				means = append(means, floats.Sum(losses[k*length:(k+1)*length])/float64(length))
			}
			return robust.Median(means)
		},
		bonus: func(pulls, round float64) float64 { return size * math.Pow((2+32*math.Log(round))/pulls, 1-1/moment) },
	}, nil
}
