package mirror

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Simplex is the vectors of probabilities, with the entropy prox-function Σ xᵢ ln xᵢ.
type Simplex struct{}

// Start implements Set.
func (Simplex) Start(x []float64) (Walker, error) {
	if len(x) == 0 || !(floats.Min(x) >= 0 && math.Abs(floats.Sum(x)-1) <= slack) {
		return nil, errOutside
	}
	return newEntropy(x), nil
}

// entropy keeps logarithms, so that a weight that underflows can still come back.
type entropy struct {
	logs   []float64
	radius float64
}

func newEntropy(x []float64) *entropy {
	w := &entropy{logs: make([]float64, len(x))}
	for i, p := range x {
		if p < slack { // a multiplicative step never leaves zero, so such a start is moved inside
			p = 0.01 / float64(len(x))
		}
		w.logs[i] = math.Log(p)
	}
	// The furthest point by this divergence is the corner of the least weight.
	w.radius = math.Sqrt(max(-2*floats.Min(w.logs), 0))
	return w
}

func (w *entropy) Step(x, g []float64, step float64) {
	floats.AddScaled(w.logs, -step, g)
	floats.AddConst(-floats.Max(w.logs), w.logs)
	for i, v := range w.logs {
		x[i] = math.Exp(v)
	}
	floats.Scale(1/floats.Sum(x), x)
}

func (w *entropy) Geometry() (radius, dualNorm float64) {
	return w.radius, math.Inf(1)
}

// L1Ball is the points with Σ|xᵢ| ≤ Radius. Each is written as Radius·(u − v) with
// (u, v) on the simplex of twice the dimension, which has the entropy prox-function.
type L1Ball struct {
	Radius float64
}

// Start implements Set.
func (b L1Ball) Start(x []float64) (Walker, error) {
	if err := checkRadius(b.Radius); err != nil {
		return nil, err
	}
	n, spare := len(x), 1-floats.Norm(x, 1)/b.Radius
	if !(spare >= -slack) {
		return nil, errOutside
	}
	lifted := make([]float64, 2*n)
	for i, v := range x {
		lifted[i], lifted[n+i] = max(v, 0)/b.Radius, max(-v, 0)/b.Radius
	}
	floats.AddConst(max(spare, 0)/float64(2*n), lifted)
	return &signedEntropy{newEntropy(lifted), b.Radius, lifted, make([]float64, 2*n)}, nil
}

type signedEntropy struct {
	simplex   *entropy
	radius    float64
	lifted, g []float64
}

func (w *signedEntropy) Step(x, g []float64, step float64) {
	n := len(x)
	copy(w.g, g)
	floats.ScaleTo(w.g[n:], -1, g)
	w.simplex.Step(w.lifted, w.g, step/w.radius)
	floats.Scale(w.radius, floats.SubTo(x, w.lifted[:n], w.lifted[n:]))
}

func (w *signedEntropy) Geometry() (radius, dualNorm float64) {
	radius, dualNorm = w.simplex.Geometry()
	return w.radius * radius, dualNorm
}
