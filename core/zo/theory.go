package zo

import (
	"errors"
	"math"

	"github.com/clipfolio/clipfolio/core/mirror"
)

// Theory is what the paper's theorems assume to be known. Its methods are their
// formulas, with the constants that Θ and Õ hide taken as 1. They are cautious: the defaults usually do better.
type Theory struct {
	Dim       int
	Lipschitz float64 // M₂, of the function
	Kappa     float64 // the noise has moments of order below it
	Delta     float64 // the scale of the noise
	Shared    bool    // the oracle is the Lipschitz one, not the independent one
	Accuracy  float64 // ε
	Risk      float64 // β, the chance of missing ε
}

// Check refuses values for which the formulas mean nothing. Call it before the other methods.
func (t Theory) Check() error {
	if !(t.Dim > 0 && t.Lipschitz > 0 && t.Kappa > 0 && t.Delta >= 0 && t.Accuracy > 0 && t.Risk > 0 && t.Risk <= 1) || !finite([]float64{t.Variance()}) {
		return errors.New("zo: a Theory needs positive, finite values, and a Risk of at most 1")
	}
	return nil
}

// Sampling has m = ⌈2/κ⌉ + 1 and τ = ε/(4M₂).
func (t Theory) Sampling() Sampling {
	return Sampling{M: int(math.Ceil(2/t.Kappa)) + 1, Smoothing: t.Accuracy / (4 * t.Lipschitz)}
}

// Variance is σ², the bound on the median estimate's variance.
func (t Theory) Variance() float64 {
	d, sampling := float64(t.Dim), t.Sampling()
	noise := float64(2*sampling.M+1) * d * d * t.Delta * t.Delta * math.Pow(4/t.Kappa, 2/t.Kappa)
	if t.Shared {
		return 8*d*t.Lipschitz*t.Lipschitz + 8*noise
	}
	return 8*d*t.Lipschitz*t.Lipschitz + 2*noise/(sampling.Smoothing*sampling.Smoothing)
}

// NormFactor is a_q, by which the estimate's deviation changes in the q-norm.
func (t Theory) NormFactor(q float64) float64 {
	d := float64(t.Dim)
	if t.Dim == 1 {
		return 1 // all norms agree, and the formula's root is negative
	}
	return math.Pow(d, 1/q-0.5) * math.Sqrt(min(32*math.Log(d)-8, 2*q-1))
}

// SSTM returns the settings for a run of so many steps from within radius of the optimum.
// The paper prints a as a minimum, with K²; this is the maximum, with K^(3/2), that its restart theorem has.
func (t Theory) SSTM(radius float64, steps, batch int) SSTM {
	sampling, k := t.Sampling(), float64(steps)
	sampling.Batch = batch
	smoothness, log := math.Sqrt(float64(t.Dim))*t.Lipschitz/sampling.Smoothing, math.Log(4*k/t.Risk)
	a := max(log*log, math.Sqrt(t.Variance()*k*k*k*log/float64(sampling.batch()))/(smoothness*radius))
	return SSTM{Sampling: sampling, Step: 1 / (a * smoothness), Clip: radius / log}
}

// SMD returns the settings for a run of so many steps from a point of a set: λ = σ·a_q·√K and ν = D/λ.
func (t Theory) SMD(set mirror.Set, start []float64, steps int) (SMD, error) {
	walker, err := set.Start(start)
	if err != nil {
		return SMD{}, err
	}
	radius, q := walker.Geometry()
	level := t.NormFactor(q) * math.Sqrt(t.Variance()*float64(steps))
	return SMD{Sampling: t.Sampling(), Set: set, Step: radius / level, Clip: level}, nil
}

// Stages is the number of restarts for a μ-strongly convex function, from within radius of the optimum.
func (t Theory) Stages(mu, radius float64) int {
	return int(min(max(1, math.Ceil(math.Log2(mu*radius*radius/(2*t.Accuracy)))), maxStages))
}
