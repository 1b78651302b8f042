// Package qp solves the small, strictly convex quadratic programs behind
// long-only portfolios exactly, by a primal active-set method.
package qp

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Problem is: minimise ½xᵀQx − Cᵀx over 0 ≤ x ≤ Cap.
type Problem struct {
	Q      []float64 // positive definite, whole rows one after another
	C      []float64
	Cap    float64 // may be +Inf
	Budget bool    // also keep the sum of x as it is at the start
}

// Solver holds scratch space, so that solving again does not allocate. Its zero value is ready.
type Solver struct {
	Problem
	x, gradient, direction, hessian []float64
	free                            []int
	isFree                          []bool
}

// Solve moves the feasible point x to the optimum. A start near it, or with few
// entries above zero, is fastest.
func (s *Solver) Solve(p Problem, x []float64) error {
	s.reset(p, x)
	for range 50 * (len(x) + 2) {
		s.updateGradient()
		if err := s.findDirection(); err != nil {
			return err
		}
		if s.advance() {
			continue
		}
		s.updateGradient()
		release := s.mostViolated()
		if release < 0 {
			return nil
		}
		s.release(release)
	}
	return errors.New("the active-set method did not settle")
}

func (s *Solver) reset(p Problem, x []float64) {
	n := len(x)
	if len(s.gradient) != n {
		s.gradient, s.direction, s.hessian = make([]float64, n), make([]float64, n), make([]float64, n*n)
		s.free, s.isFree = make([]int, 0, n), make([]bool, n)
	}
	s.Problem, s.x, s.free = p, x, s.free[:0]
	clear(s.isFree)
	for i, v := range x {
		if v > 0 && v < p.Cap {
			s.release(i)
		}
	}
	if p.Budget && len(s.free) == 0 {
		s.release(floats.MaxIdx(x)) // the budget's multiplier is read off a free variable
	}
}

func (s *Solver) release(i int) {
	s.free = append(s.free, i)
	s.isFree[i] = true
}

func (s *Solver) updateGradient() {
	n := len(s.x)
	floats.ScaleTo(s.gradient, -1, s.C)
	for i, v := range s.x {
		if v != 0 {
			floats.AddScaled(s.gradient, v, s.Q[i*n:(i+1)*n])
		}
	}
}

// findDirection computes the Newton step of the free variables. Under a budget
// the last of them is eliminated, which keeps the sum exact however ill-conditioned Q is.
func (s *Solver) findDirection() error {
	n, k := len(s.x), len(s.free)
	pivot := 0
	if s.Budget {
		k--
		pivot = s.free[k]
		s.direction[k] = 0
	}
	if k == 0 {
		return nil
	}
	for a, i := range s.free[:k] {
		s.direction[a] = -s.gradient[i]
		for b := a; b < k; b++ {
			j := s.free[b]
			s.hessian[a*k+b] = s.Q[i*n+j]
			if s.Budget {
				s.hessian[a*k+b] += s.Q[pivot*n+pivot] - s.Q[i*n+pivot] - s.Q[pivot*n+j]
			}
		}
		if s.Budget {
			s.direction[a] += s.gradient[pivot]
		}
	}
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: k, Stride: k, Data: s.hessian[:k*k]})
	if !ok {
		return errors.New("the matrix is not positive definite")
	}
	step := blas64.Vector{N: k, Inc: 1, Data: s.direction[:k]}
	blas64.Trsv(blas.Trans, factor, step)
	blas64.Trsv(blas.NoTrans, factor, step)
	if s.Budget {
		s.direction[k] = -floats.Sum(s.direction[:k])
	}
	return nil
}

// advance goes along the direction, and reports whether a bound stopped it short.
func (s *Solver) advance() bool {
	length, blocker, bound := 1.0, -1, 0.0
	for a, i := range s.free {
		limit := 0.0
		if s.direction[a] > 0 {
			limit = s.Cap
		}
		if room := (limit - s.x[i]) / s.direction[a]; s.direction[a] != 0 && room < length {
			length, blocker, bound = room, a, limit
		}
	}
	for a, i := range s.free {
		s.x[i] = min(max(s.x[i]+length*s.direction[a], 0), s.Cap)
	}
	if blocker < 0 {
		return false
	}
	s.x[s.free[blocker]], s.isFree[s.free[blocker]] = bound, false
	s.free = append(s.free[:blocker], s.free[blocker+1:]...)
	return true
}

// mostViolated returns the variable at a bound that most wants to leave it, or -1.
func (s *Solver) mostViolated() int {
	n := len(s.x)
	scale := floats.Norm(s.C, math.Inf(1))
	for i, v := range s.x {
		scale += v * s.Q[i*n+i]
	}
	multiplier := 0.0
	if s.Budget {
		multiplier = s.gradient[s.free[0]]
	}
	worst, violation := -1, 1e-13*scale
	for i, g := range s.gradient {
		pull := multiplier - g
		if s.x[i] > 0 {
			pull = -pull
		}
		if !s.isFree[i] && pull > violation {
			worst, violation = i, pull
		}
	}
	return worst
}
