// Package mirror holds mirror-descent steps: each moves a point against a
// gradient, in the geometry that suits its set, and keeps it inside the set.
package mirror

import (
	"math"
	"slices"
)

const (
	sumTolerance = 1e-13
	// Newton's method needs about a dozen steps at worst; the limit only guards against NaN.
	maxNewtonSteps = 100
)

// Tsallis takes, in place, the mirror step on the probability simplex for the
// prox-function 2(1 − Σ√xᵢ): xᵢ ← (xᵢ^(−1/2) + step·gᵢ + z)^(−2), with z making
// the sum 1. Entries of x that are zero stay zero. step·g must be finite.
func Tsallis(x, g []float64, step float64) {
	g = g[:len(x)]
	least := math.Inf(1)
	var mass, drift float64
	for i, p := range x {
		root := math.Sqrt(p)
		mass += p * root
		drift += p * root * g[i]
		x[i] = 1/root + step*g[i]
		if x[i] < least {
			least = x[i]
		}
	}
	// The root of the linearised sum is left of the true one, by convexity, and
	// very near it for a small step. After a huge one it has lost its digits.
	start := least - step*drift/mass
	if start < 1 || math.Abs(least) > 1e6 {
		start = 1
	}
	normalizeSquares(x, least, start)
}

// Normalize replaces each c[i] with (c[i] + z)^(−q), where z makes the sum 1.
// This is the distribution that an implicitly normalised forecaster plays for
// scaled losses c. It needs q > 0 and one finite entry; +Inf gives probability 0.
func Normalize(c []float64, q float64) {
	least := slices.Min(c)
	if q == 2 {
		normalizeSquares(c, least, 1)
		return
	}
	z := 1.0
	for range maxNewtonSteps {
		var sum, slope float64
		for _, v := range c {
			p := math.Pow(v-least+z, -q)
			sum += p
			slope += p / (v - least + z)
		}
		if math.Abs(sum-1) < sumTolerance {
			break
		}
		// Newton's method on sum^(−1/q), which is concave and nearly linear in z.
		z += (math.Pow(sum, 1/q) - 1) * sum / slope
	}
	for i, v := range c {
		c[i] = math.Pow(v-least+z, -q)
	}
}

// normalizeSquares is Normalize for q = 2, from a z at or left of the root.
func normalizeSquares(c []float64, least, z float64) {
	for range maxNewtonSteps {
		var sum, slope float64
		for _, v := range c {
			r := 1 / (v - least + z)
			sum += r * r
			slope += r * r * r
		}
		z += (math.Sqrt(sum) - 1) * sum / slope
		// Convergence is quadratic, so the step just taken has left less than the tolerance.
		if miss := sum - 1; miss*miss < sumTolerance/100 {
			break
		}
	}
	for i, v := range c {
		r := 1 / (v - least + z)
		c[i] = r * r
	}
}
