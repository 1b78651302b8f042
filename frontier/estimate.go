package frontier

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Sample estimates a model from returns, one row a period and one column an
// asset: arithmetic means, and the covariance with divisor n − 1.
func Sample(returns mat.Matrix) (Model, error) {
	m, _, err := scatter(returns)
	if err != nil {
		return Model{}, err
	}
	periods, _ := returns.Dims()
	m.Cov.ScaleSym(1/float64(periods-1), m.Cov)
	return m, nil
}

// LedoitWolf is Sample with the covariance (divisor n) shrunk toward a scaled
// identity, by Ledoit and Wolf (2004). It also returns the shrinkage, from 0 to 1.
func LedoitWolf(returns mat.Matrix) (Model, float64, error) {
	m, fourth, err := scatter(returns)
	if err != nil {
		return Model{}, 0, err
	}
	periods, assets := returns.Dims()
	n := float64(periods)
	m.Cov.ScaleSym(1/n, m.Cov)
	level := m.Cov.Trace() / float64(assets)

	var size, distance float64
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

// workspaces spare the collector a copy of the returns at each of a backtest's thousands of fits.
var workspaces = sync.Pool{New: func() any { return new([]float64) }}

// scatter returns the means with the undivided sums of products, and the sum of each centred period's norm to the fourth.
func scatter(returns mat.Matrix) (m Model, fourth float64, err error) {
	periods, assets := returns.Dims()
	if periods < 2 || assets < 1 {
		return Model{}, 0, fmt.Errorf("frontier: a covariance needs two periods and one asset, not %d and %d", periods, assets)
	}
	workspace := workspaces.Get().(*[]float64)
	defer workspaces.Put(workspace)
	*workspace = slices.Grow((*workspace)[:0], (assets+1)*periods)[:(assets+1)*periods]
	// With one asset to a row, the products run along contiguous memory.
	squares, centred := (*workspace)[:periods], mat.NewDense(assets, periods, (*workspace)[periods:])
	centred.Copy(returns.T())
	clear(squares)
	m = Model{Mean: make([]float64, assets), Cov: mat.NewSymDense(assets, nil)}
	for i := range assets {
		row := centred.RawRowView(i)
		mean := floats.Sum(row) / float64(periods)
		if m.Mean[i] = mean; !finite(mean) {
			return Model{}, 0, errors.New("frontier: a return is NaN or infinite")
		}
		for k, r := range row {
			row[k] = r - mean
			squares[k] += (r - mean) * (r - mean)
		}
	}
	m.Cov.SymOuterK(1, centred)
	return m, floats.Dot(squares, squares), nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
