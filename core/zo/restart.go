package zo

import (
	"errors"
	"fmt"
	"math"
)

// Restarted is the paper's Algorithm 4: it runs a method in stages, each from the
// last one's answer. Each stage assumes half the squared distance to the optimum,
// and is twice as long. That pays when the function is strongly convex.
type Restarted struct {
	Method Method
	// Stages is their number. The default is as many as leave the first one 20 steps for each dimension.
	Stages int
}

const maxStages = 40

func (r Restarted) sampling() Sampling { return r.Method.sampling() }

func (r Restarted) check(start []float64) (float64, error) {
	if r.Method == nil {
		return 0, errors.New("zo: Restarted needs a Method")
	}
	if r.Stages < 0 || r.Stages > maxStages {
		return 0, fmt.Errorf("zo: Stages must be from 0 to %d, not %d", maxStages, r.Stages)
	}
	return r.Method.check(start)
}

func (r Restarted) solve(s *search, steps int) error {
	stages := r.Stages
	if stages == 0 {
		stages = max(1, int(math.Log2(1+float64(steps)/float64(20*len(s.answer)))))
	}
	for left := stages; left > 0; left-- {
		length := int(float64(steps) / (math.Exp2(float64(left)) - 1))
		if err := r.Method.solve(s, length); err != nil {
			return err
		}
		steps -= length
		// The reach grows again by itself if the next stage has further to go than this.
		s.shrink, s.reach = s.shrink/math.Sqrt2, s.reach/2
	}
	return nil
}
