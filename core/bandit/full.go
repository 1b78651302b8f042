package bandit

import (
	"math"

	"github.com/clipfolio/clipfolio/core/mirror"
	"github.com/clipfolio/clipfolio/core/robust"
)

// FullSettings configures a FullFeedback learner.
type FullSettings struct {
	// M makes each update from the median of 2M+1 rounds. Zero updates on every round.
	M int
	// Step is the mirror step. The default is 0.25/√(Σ updates Σᵢ xᵢ^(3/2)(gᵢ − ⟨x,g⟩)²),
	// which makes the learner free of the losses' scale.
	Step float64
	// Clip bounds the largest median loss of an update; math.Inf(1) turns that off.
	// The default is three times the running mean of the earlier, clipped, ones.
	Clip float64
}

const (
	autoStepScale  = 0.25
	autoClipFactor = 3
	autoClipMemory = 50 // updates
)

// FullFeedback is Clipped-INF-med-SMD for the case where every arm's loss is
// seen in every round, as in a portfolio. It needs no importance weights.
type FullFeedback struct {
	settings FullSettings
	x, g     []float64
	block    []float64 // each arm's losses in the current block, side by side
	seen     []int     // how many of them each arm has
	round    int

	variation float64 // the sum under the root of the automatic step
	typical   float64 // the mean behind the automatic clip
	updates   int
}

// NewFullFeedback returns a learner that starts with equal weights.
func NewFullFeedback(arms int, settings FullSettings) (*FullFeedback, error) {
	if err := checkArms(arms); err != nil {
		return nil, err
	}
	if err := checkMedianClip(settings.M, settings.Step, settings.Clip); err != nil {
		return nil, err
	}
	return &FullFeedback{
		settings: settings,
		x:        uniform(arms),
		g:        make([]float64, arms),
		block:    make([]float64, arms*(2*settings.M+1)),
		seen:     make([]int, arms),
	}, nil
}

// Weights copies the current point of the simplex into dst.
func (f *FullFeedback) Weights(dst []float64) { copy(dst, f.x) }

// Suspend takes an arm's weight away and shares it among the others. The arm
// comes back, with an equal share, at the first update that has seen its loss.
// The last arm with any weight keeps it.
func (f *FullFeedback) Suspend(arm int) {
	rest := 0.0
	for i, p := range f.x {
		if i != arm {
			rest += p
		}
	}
	if rest == 0 {
		return
	}
	f.x[arm] = 0
	for i := range f.x {
		f.x[i] /= rest
	}
}

// Observe takes one round of losses, and reports whether the weights were
// updated. NaN stands for a loss that was not seen. An arm that is unseen for a
// whole block is given the average loss, so it neither gains nor falls behind.
func (f *FullFeedback) Observe(losses []float64) bool {
	size := 2*f.settings.M + 1
	for i, loss := range losses[:len(f.x)] {
		if !(math.Abs(loss) <= maxLoss) {
			if math.IsNaN(loss) {
				continue
			}
			loss = math.Copysign(maxLoss, loss)
		}
		f.block[i*size+f.seen[i]] = loss
		f.seen[i]++
	}
	if f.round++; f.round < size {
		return false
	}
	f.admit()
	f.medians(size)
	f.clip()
	if step := f.step(); step > 0 {
		mirror.Tsallis(f.x, f.g, step)
	}
	f.round = 0
	clear(f.seen)
	return true
}

// admit gives an equal share to each suspended arm that has been seen again.
func (f *FullFeedback) admit() {
	var active, joining float64
	for i, p := range f.x {
		if p > 0 {
			active++
		} else if f.seen[i] > 0 {
			joining++
		}
	}
	if joining == 0 {
		return
	}
	for i, p := range f.x {
		if f.x[i] = p * active / (active + joining); p == 0 && f.seen[i] > 0 {
			f.x[i] = 1 / (active + joining)
		}
	}
}

func (f *FullFeedback) medians(size int) {
	var weight, average float64
	for i, count := range f.seen {
		if count > 0 {
			f.g[i] = robust.Median(f.block[i*size : i*size+count])
			weight += f.x[i]
			average += f.x[i] * f.g[i]
		}
	}
	if weight > 0 {
		average /= weight
	}
	for i, count := range f.seen {
		if count == 0 {
			f.g[i] = average
		}
	}
}

func (f *FullFeedback) clip() {
	if f.settings.Clip > 0 {
		robust.Clip(f.g, f.settings.Clip, math.Inf(1))
		return
	}
	level := math.Inf(1)
	if f.updates > 0 {
		level = autoClipFactor * f.typical
	}
	// A flat block says nothing about scale, and must not shrink the level to nothing.
	if norm := robust.Clip(f.g, level, math.Inf(1)); norm > 0 {
		f.updates = min(f.updates+1, autoClipMemory)
		f.typical += (min(norm, level) - f.typical) / float64(f.updates)
	}
}

func (f *FullFeedback) step() float64 {
	if f.settings.Step > 0 {
		return f.settings.Step
	}
	var mean, size, spread float64
	for i, p := range f.x {
		mean += p * f.g[i]
		size += p * math.Abs(f.g[i])
	}
	for i, p := range f.x {
		spread += p * math.Sqrt(p) * (f.g[i] - mean) * (f.g[i] - mean)
	}
	// Equal losses differ from their mean by rounding, which a step free of scale would magnify.
	if spread > 1e-20*size*size {
		f.variation += spread
	}
	if f.variation == 0 {
		return 0
	}
	return autoStepScale / math.Sqrt(f.variation)
}
