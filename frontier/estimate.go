package frontier

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Sample estimates a model from returns, one row a period and one column an
// asset: arithmetic means, and the covariance with divisor n − 1.
func Sample(returns mat.Matrix) (Model, error) {
	m, centred, err := scatter(returns)
	if err != nil {
		return Model{}, err
	}
	periods, _ := centred.Dims()
	m.Cov.ScaleSym(1/float64(periods-1), m.Cov)
	return m, nil
}

// LedoitWolf is Sample with the covariance (divisor n) shrunk toward a scaled
// identity, by Ledoit and Wolf (2004). It also returns the shrinkage, from 0 to 1.
func LedoitWolf(returns mat.Matrix) (Model, float64, error) {
	m, centred, err := scatter(returns)
	if err != nil {
		return Model{}, 0, err
	}
	periods, assets := centred.Dims()
	n := float64(periods)
	m.Cov.ScaleSym(1/n, m.Cov)
	level := m.Cov.Trace() / float64(assets)

	var size, distance, fourth float64
	for i := range assets {
		for j := range assets {
			s := m.Cov.At(i, j)
			size += s * s
			if i == j {
				s -= level
			}
			distance += s * s
		}
	}
	for k := range periods {
		square := floats.Dot(centred.RawRowView(k), centred.RawRowView(k))
		fourth += square * square
	}
	shrinkage := 0.0
	if distance > 0 {
		shrinkage = min(max(fourth/n-size, 0)/n, distance) / distance
	}
	m.Cov.ScaleSym(1-shrinkage, m.Cov)
	for i := range assets {
		m.Cov.SetSym(i, i, m.Cov.At(i, i)+shrinkage*level)
	}
	return m, shrinkage, nil
}

// scatter returns the means with the undivided sums of products, and the centred returns.
func scatter(returns mat.Matrix) (Model, *mat.Dense, error) {
	periods, assets := returns.Dims()
	if periods < 2 || assets < 1 {
		return Model{}, nil, fmt.Errorf("frontier: a covariance needs two periods and one asset, not %d and %d", periods, assets)
	}
	centred := mat.DenseCopyOf(returns)
	mean := make([]float64, assets)
	for k := range periods {
		floats.Add(mean, centred.RawRowView(k))
	}
	if !finite(floats.Sum(mean)) {
		return Model{}, nil, errors.New("frontier: a return is NaN or infinite")
	}
	floats.Scale(1/float64(periods), mean)
	for k := range periods {
		floats.Sub(centred.RawRowView(k), mean)
	}
	// With one asset to a row, the products run along contiguous memory.
	cov := mat.NewSymDense(assets, nil)
	cov.SymOuterK(1, mat.DenseCopyOf(centred.T()))
	return Model{Mean: mean, Cov: cov}, centred, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
