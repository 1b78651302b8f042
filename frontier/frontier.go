// Package frontier estimates mean-variance models and finds their long-only
// efficient portfolios exactly.
//
// A singular covariance has many optimal portfolios. A ridge of one billionth of
// the mean variance is then added, which picks the most evenly spread of them.
package frontier

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ErrNoExcess means that no allowed portfolio is expected to beat the risk-free rate.
var ErrNoExcess = errors.New("frontier: no portfolio's mean return beats the risk-free rate")

// Model is a market's expected returns and their covariance, in the same period.
type Model struct {
	Mean []float64
	Cov  *mat.SymDense
	// Cap is the most weight that one asset may have. The default is no limit.
	Cap float64
}

// Portfolio is weights that sum to 1, with what the model expects of them.
type Portfolio struct {
	Weights    []float64
	Return     float64
	Volatility float64
}

func (m Model) portfolio(weights []float64) Portfolio {
	x := mat.NewVecDense(len(weights), weights)
	return Portfolio{weights, floats.Dot(m.Mean, weights), math.Sqrt(max(mat.Inner(x, m.Cov, x), 0))}
}

// MinVariance returns the portfolio of least variance.
func (m Model) MinVariance() (Portfolio, error) {
	line, err := newLine(m)
	if err != nil {
		return Portfolio{}, err
	}
	x, err := line.at(0)
	if err != nil {
		return Portfolio{}, err
	}
	return m.portfolio(x), nil
}

// MaxSharpe returns the tangency portfolio, or ErrNoExcess.
func (m Model) MaxSharpe(riskFree float64) (Portfolio, error) {
	line, err := newLine(m)
	if err != nil {
		return Portfolio{}, err
	}
	if !finite(riskFree) {
		return Portfolio{}, fmt.Errorf("frontier: the risk-free rate is %v", riskFree)
	}
	if floats.Dot(m.Mean, line.richest()) <= riskFree {
		return Portfolio{}, ErrNoExcess
	}
	x, err := line.uncappedTangency(riskFree)
	if err == nil && floats.Max(x) > line.cap {
		// The tangent from the risk-free rate touches where t = variance / excess return.
		x, err = line.search(func(t float64, x []float64) float64 {
			return t*(floats.Dot(m.Mean, x)-riskFree) - line.variance(x)
		})
	}
	if err != nil {
		return Portfolio{}, err
	}
	return m.portfolio(x), nil
}

// TargetReturn returns the portfolio of least variance whose expected return is at least target.
func (m Model) TargetReturn(target float64) (Portfolio, error) {
	line, err := newLine(m)
	if err != nil {
		return Portfolio{}, err
	}
	return line.reach(target)
}

// Frontier returns efficient portfolios at evenly spaced returns, from the
// least variance to the greatest return.
func (m Model) Frontier(points int) ([]Portfolio, error) {
	if points < 2 {
		return nil, fmt.Errorf("frontier: a frontier needs at least 2 points, not %d", points)
	}
	line, err := newLine(m)
	if err != nil {
		return nil, err
	}
	safest, err := line.at(0)
	if err != nil {
		return nil, err
	}
	targets := floats.Span(make([]float64, points), floats.Dot(m.Mean, safest), floats.Dot(m.Mean, line.richest()))
	curve := make([]Portfolio, points)
	curve[0] = m.portfolio(safest)
	for i := 1; i < points; i++ {
		if curve[i], err = line.reach(targets[i]); err != nil {
			return nil, err
		}
	}
	return curve, nil
}
