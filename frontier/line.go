package frontier

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/clipfolio/clipfolio/internal/qp"
)

const ridge = 1e-9

// line is the critical line: for each t ≥ 0, the portfolio that minimises
// variance/2 − t·return. It is piecewise linear in t.
type line struct {
	model  Model
	q      *mat.Dense // the covariance, scaled to a mean variance of 1
	cap    float64
	x      []float64 // the latest point, from which the next solve starts
	solver qp.Solver
}

func newLine(m Model) (*line, error) {
	n := len(m.Mean)
	switch {
	case n == 0 || m.Cov == nil || m.Cov.SymmetricDim() != n:
		return nil, fmt.Errorf("frontier: %d means need a covariance of the same size, at least 1", n)
	case !finite(floats.Sum(m.Mean)) || !finite(mat.Sum(m.Cov)):
		return nil, errors.New("frontier: the model holds NaN or an infinity")
	case m.Cap != 0 && !(m.Cap*float64(n) >= 1-1e-12):
		return nil, fmt.Errorf("frontier: %d assets capped at %v cannot sum to 1", n, m.Cap)
	}
	scaled := mat.NewSymDense(n, nil)
	if trace := m.Cov.Trace(); trace != 0 {
		scaled.ScaleSym(float64(n)/math.Abs(trace), m.Cov)
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(scaled) || cholesky.Cond() > 1/ridge {
		for i := range n {
			scaled.SetSym(i, i, scaled.At(i, i)+ridge)
		}
		if !cholesky.Factorize(scaled) {
			return nil, errors.New("frontier: the covariance is not positive semi-definite")
		}
	}
	l := &line{model: m, q: mat.DenseCopyOf(scaled), cap: math.Inf(1)}
	if m.Cap != 0 {
		l.cap = m.Cap
	}
	l.x = l.richest()
	return l, nil
}

// richest fills the assets of highest mean up to the cap.
func (l *line) richest() []float64 {
	n := len(l.model.Mean)
	order, x := make([]int, n), make([]float64, n)
	floats.Argsort(slices.Clone(l.model.Mean), order)
	left := 1.0
	for _, i := range slices.Backward(order) {
		x[i] = min(left, l.cap)
		left -= x[i]
	}
	return x
}

func (l *line) variance(x []float64) float64 {
	v := mat.NewVecDense(len(x), x)
	return mat.Inner(v, l.q, v)
}

func (l *line) at(t float64) ([]float64, error) {
	// Under a budget only the differences between means matter, and they keep their digits for a large t.
	pull := slices.Clone(l.model.Mean)
	floats.AddConst(-floats.Max(pull), pull)
	floats.Scale(t, pull)
	if err := l.solver.Solve(qp.Problem{Q: l.q.RawMatrix().Data, C: pull, Cap: l.cap, Budget: true}, l.x); err != nil {
		return nil, fmt.Errorf("frontier: %w", err)
	}
	return slices.Clone(l.x), nil
}

// uncappedTangency needs no search: the best y ≥ 0 for variance/2 − excess return points the same way.
func (l *line) uncappedTangency(riskFree float64) ([]float64, error) {
	excess := slices.Clone(l.model.Mean)
	floats.AddConst(-riskFree, excess)
	y := make([]float64, len(excess))
	if err := l.solver.Solve(qp.Problem{Q: l.q.RawMatrix().Data, C: excess, Cap: math.Inf(1)}, y); err != nil {
		return nil, fmt.Errorf("frontier: %w", err)
	}
	total := floats.Sum(y)
	if total == 0 {
		return nil, ErrNoExcess // the excess is lost in rounding
	}
	floats.Scale(1/total, y)
	return y, nil
}

func (l *line) reach(target float64) (Portfolio, error) {
	mean := l.model.Mean
	best, slack := floats.Dot(mean, l.richest()), 1e-13*floats.Norm(mean, math.Inf(1))
	if !(target <= best+slack) {
		return Portfolio{}, fmt.Errorf("frontier: a return of %v is out of reach; the most is %v", target, best)
	}
	target = min(target, best-slack)
	x, err := l.search(func(_ float64, x []float64) float64 { return floats.Dot(mean, x) - target })
	if err != nil {
		return Portfolio{}, err
	}
	return l.model.portfolio(x), nil
}

// search returns the first point of the line at which miss is no longer
// negative. miss is linear on each piece of the line, so once bisection has put
// both ends on one piece, interpolating between them is exact.
func (l *line) search(miss func(t float64, x []float64) float64) ([]float64, error) {
	type point struct {
		t, miss float64
		x       []float64
	}
	var below, above point
	spread := floats.Max(l.model.Mean) - floats.Min(l.model.Mean)
	t := 0.0
	for range 200 {
		x, err := l.at(t)
		if err != nil {
			return nil, err
		}
		p := point{t, miss(t, x), x}
		if t == 0 && (p.miss >= 0 || spread == 0) {
			return x, nil
		}
		if p.miss < 0 {
			below = p
		} else {
			above = p
		}
		if above.x == nil {
			t = max(4*t, 1/spread)
			continue
		}
		if l.samePiece(below.x, above.x) || above.t-below.t <= 1e-15*above.t {
			break
		}
		t = (below.t + above.t) / 2
	}
	if above.x == nil {
		return below.x, nil // the end of the line, short of the root by rounding alone
	}
	share := below.miss / (below.miss - above.miss)
	floats.Scale(1-share, below.x)
	floats.AddScaled(below.x, share, above.x)
	return below.x, nil
}

func (l *line) samePiece(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool {
		return (u == 0) == (v == 0) && (u == l.cap) == (v == l.cap)
	})
}
